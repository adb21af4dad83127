//! Why an edit is not made.

use std::fmt;

use expressgen_runtime::{Error, Finding, Ref};

use super::units::UnitError;

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

#[derive(Debug)]
pub(crate) enum Refusal {
    Model(Error),
    Unit(UnitError),
    NotA {
        found: String,
        wanted: String,
    },
    NotFinite(f64),
    NegativeThickness(f64),
    NoLayers,
    NoSubjects,
    SecondProject(String),
    MergedWithItself(Ref),
    BothHaveIngredients(Ref, Ref),
    RivalSets(String, String),
    TakesNoMaterial(String),
    BadValue {
        name: String,
        value: String,
        fault: String,
    },
    WouldBreak(Box<Finding>),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Model(error)
    }
}

impl From<UnitError> for Refusal {
    fn from(error: UnitError) -> Self {
        Self::Unit(error)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Model(error) => error,
            other => Self::Refused(other.to_string()),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Model(error) => error.fmt(f),
            Self::Unit(error) => error.fmt(f),
            Self::NotA { found, wanted } => write!(f, "{found} is no {wanted}"),
            Self::NotFinite(number) => write!(f, "a file cannot hold the number {number}"),
            Self::NegativeThickness(metres) => write!(f, "a layer cannot be {metres} m thick"),
            Self::NoLayers => f.write_str("a set needs at least one layer"),
            Self::NoSubjects => f.write_str("a material needs something to be given to"),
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
