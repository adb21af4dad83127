//! The six things that IDS can ask of an element.

mod attribute;
mod classification;
mod entity;
mod material;
mod part_of;
mod property;
mod subject;
mod value;

use std::fmt;

pub use self::attribute::AttributeFacet;
pub use self::classification::ClassificationFacet;
pub use self::entity::{EntityFacet, occurrence_in_ifc2x3};
pub use self::material::MaterialFacet;
pub use self::part_of::{PartOfFacet, RELATIONS};
pub use self::property::PropertyFacet;
pub use self::subject::{Likenesses, Subject};

#[derive(Debug)]
pub enum Facet {
    Entity(EntityFacet),
    Attribute(AttributeFacet),
    Classification(ClassificationFacet),
    Property(PropertyFacet),
    Material(MaterialFacet),
    PartOf(PartOfFacet),
}

/// How an element stands to a facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Meets,
    /// It has nothing of the sort, which an optional requirement allows.
    Lacks,
    /// It has something of the sort, and that is not what the facet says.
    Differs,
}

/// It displays as what an element must do, such as `have a material`.
pub trait Test: fmt::Display {
    fn standing(&self, subject: &Subject) -> Standing;

    /// What the element has of this sort, such as `it has no material`.
    fn found(&self, subject: &Subject) -> String;
}

impl Facet {
    pub fn test(&self) -> &dyn Test {
        match self {
            Self::Entity(it) => it,
            Self::Attribute(it) => it,
            Self::Classification(it) => it,
            Self::Property(it) => it,
            Self::Material(it) => it,
            Self::PartOf(it) => it,
        }
    }
}

impl Standing {
    /// For a facet that any one of `things` may meet.
    fn of_any<T>(things: &[T], meets: impl Fn(&T) -> bool) -> Self {
        match things {
            [] => Self::Lacks,
            _ if things.iter().any(meets) => Self::Meets,
            _ => Self::Differs,
        }
    }
}
