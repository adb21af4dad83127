//! What only IFC4 and later versions have.

mod cardinal_point;
mod widths;

pub use self::cardinal_point::CardinalPoint;
use super::{common, view};
