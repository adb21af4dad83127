//! What EXPRESS cannot say, for any version of IFC.

pub mod building;
mod edits;
mod materials;
mod units;

pub use self::edits::{Authoring, new_global_id};
pub use self::materials::{MaterialConflict, MaterialProperty, PropertyKind, SurfaceColour};
pub use self::units::{UnitError, Units};
use super::view;
