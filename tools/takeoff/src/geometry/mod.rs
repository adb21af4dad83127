//! From an element's Body to closed meshes, in metres and in the element's own coordinates.

mod body;
mod boolean;
mod curve;
mod faces;
mod mesh;
mod orient;
mod placement;
mod profile;
mod reader;
mod solid;
mod spline;
mod sweep;

pub use self::body::{Body, Piece};
pub use self::reader::{MOST_WORK, Reader, Unmeasured};
