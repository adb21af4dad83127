//! Elements, their properties and their places, in any version of IFC.
//!
//! Reading needs no import, since it is all methods of `IfcObjectDefinition` and its subtypes. This
//! module has the types that those methods give, and the trait [`Editing`].

mod classes;
mod links;
mod places;
mod properties;
mod section;
mod shapes;
mod values;

pub(crate) use self::links::linked;
pub use self::properties::{Property, PropertySet};
pub(crate) use self::properties::{QUANTITIES, members_attribute};
pub use self::section::{Section, SectionError};
pub use self::values::{PropertyContent, PropertyValue};
pub use super::edits::{EditError, Editing, LayerPlacement};
use super::{units, view};
