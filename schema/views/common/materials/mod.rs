//! What a material has beyond its attributes.

mod appearance;
mod cavity;
mod classification;
mod conflicts;
mod properties;

pub use self::appearance::SurfaceColour;
pub(crate) use self::conflicts::DETAILS;
pub use self::conflicts::MaterialConflict;
pub use self::properties::{MaterialProperty, PropertyKind};
pub(crate) use self::properties::{TYPED_ENTITIES, list_attribute};
use super::{building, units, view};
