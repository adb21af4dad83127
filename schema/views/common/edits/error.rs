//! Why an edit is not made.

use std::fmt;

use expressgen_runtime::{Error, Finding, Ref};

use super::units::UnitError;

pub(crate) type Result<T> = std::result::Result<T, EditError>;

/// Why an edit was not made. The model is as it was.
#[derive(Debug)]
#[non_exhaustive]
pub enum EditError {
    /// The model refused one of the edit's steps.
    Model(Error),
    /// A size cannot be put in the model's units.
    Unit(UnitError),
    /// An argument is of the wrong entity.
    NotA {
        /// The argument.
        found: String,
        /// What it should be.
        wanted: String,
    },
    /// A number is infinite, or no number.
    NotFinite(f64),
    /// A layer would be less than nothing thick.
    NegativeThickness(f64),
    /// A set of layers would be empty.
    NoLayers,
    /// No element or type was given.
    NoSubjects,
    /// The model has no project.
    NoProject,
    /// The model has this project already.
    SecondProject(String),
    /// An element or a type has no such property of its own.
    NoSuchProperty {
        /// The element or the type.
        subject: String,
        /// The names of the set and the property.
        property: String,
    },
    /// A material was given as its own duplicate.
    MergedWithItself(Ref),
    /// Each of two materials to merge is a mixture.
    BothHaveIngredients(Ref, Ref),
    /// IFC2X3 allows a material only one of these two sets.
    RivalSets(String, String),
    /// This instance cannot have a material.
    TakesNoMaterial(String),
    /// This standard case would lose its usage.
    NeedsUsage(String),
    /// A value does not suit its property.
    BadValue {
        /// The property.
        name: String,
        /// The value.
        value: String,
        /// What is wrong with it.
        fault: String,
    },
    /// The model would gain this error.
    WouldBreak(Box<Finding>),
}

impl std::error::Error for EditError {}

impl From<Error> for EditError {
    fn from(error: Error) -> Self {
        Self::Model(error)
    }
}

impl From<UnitError> for EditError {
    fn from(error: UnitError) -> Self {
        Self::Unit(error)
    }
}

impl From<EditError> for Error {
    fn from(refusal: EditError) -> Self {
        match refusal {
            EditError::Model(error) => error,
            other => Self::Refused(other.to_string()),
        }
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(error) => error.fmt(f),
            Self::Unit(error) => error.fmt(f),
            Self::NotA { found, wanted } => write!(f, "{found} is no {wanted}"),
            Self::NotFinite(number) => write!(f, "a file cannot hold the number {number}"),
            Self::NegativeThickness(metres) => write!(f, "a layer cannot be {metres} m thick"),
            Self::NoLayers => f.write_str("a set needs at least one layer"),
            Self::NoSubjects => f.write_str("a material needs something to be given to"),
            Self::NoProject => f.write_str("the model has no project"),
            Self::NoSuchProperty { subject, property } => {
                write!(f, "{subject} has no {property} of its own")
            }
            Self::NeedsUsage(subject) => write!(
                f,
                "{subject} is a standard case, and so needs a set with a usage"
            ),
            Self::SecondProject(first) => write!(f, "the model has a project already, {first}"),
            Self::MergedWithItself(material) => {
                write!(f, "{material} cannot be merged with itself")
            }
            Self::BothHaveIngredients(kept, duplicate) => write!(
                f,
                "{kept} and {duplicate} both have ingredients, and a material has only one list of them"
            ),
            Self::RivalSets(first, second) => {
                write!(f, "a material cannot have both {first} and {second}")
            }
            Self::TakesNoMaterial(subject) => {
                write!(f, "{subject} cannot have a material in this version of IFC")
            }
            Self::BadValue { name, value, fault } => write!(f, "{name} cannot be {value}: {fault}"),
            Self::WouldBreak(finding) => {
                write!(f, "the edit would make the model invalid: {finding}")
            }
        }
    }
}
