//! Why a request makes no sense, or cannot be carried out without loss.

use std::fmt;

use crate::{Data, Error, Finding, Ref, limits};

/// Why a request was turned down, with the data that says so. It displays as a sentence.
///
/// Calls that are newer than this type give it in [`Error::Rejected`]. The others give its words
/// in [`Error::Refused`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names of the fields say what they hold")]
pub enum Refusal {
    /// The schema has no entity of this name. `nearest` is the one that may have been meant.
    NoEntity {
        schema: &'static str,
        name: String,
        nearest: Option<String>,
    },
    /// An instance has no attribute of this name.
    NoAttribute {
        instance: String,
        name: String,
        nearest: Option<String>,
    },
    /// An entity has no attribute of this name that a record holds.
    NoExplicitAttribute {
        entity: String,
        name: String,
        nearest: Option<String>,
    },
    /// An enumeration has no such item.
    NoItem { enumeration: String, text: String },
    /// The schema has no rule of this name.
    NoRule(String),
    /// No schema at hand has this name.
    NoSchema {
        name: String,
        known: Vec<&'static str>,
    },
    /// The header has no such record, or that has no such value.
    NoHeaderValue { record: String, position: usize },
    /// The label names no encoding of 8-bit text.
    NoEncoding(String),
    /// An instance or a value is not of the entity that was asked for.
    NotA { found: String, wanted: String },
    /// The schema allows no instance of these entities, for the reason given.
    Combination(String),
    /// Two parts of a complex instance give one attribute different values.
    PartsDisagree {
        attribute: &'static str,
        first: Data,
        second: Data,
    },
    /// A value does not fit its attribute.
    BadValue {
        entity: String,
        attribute: String,
        problem: String,
    },
    /// A partial schema does not know all attributes of an entity.
    Undeclared {
        schema: &'static str,
        entity: String,
    },
    /// This partial schema has no catalogue of the whole.
    NoCatalogue(&'static str),
    /// Only the whole schema's own code can derive this attribute.
    NeedsCode { instance: String, name: String },
    /// A partial schema cannot migrate an instance.
    CannotMigrate {
        schema: &'static str,
        instance: Ref,
        entity: String,
    },
    /// The two models have different schemas.
    OtherSchema {
        own: &'static str,
        other: &'static str,
    },
    /// An anchor of the file refers to the instance.
    HeldByAnchor { instance: Ref, anchor: String },
    /// Text that could not be read refers to the instance.
    HeldByText { instance: Ref, line: u64 },
    /// A record of the header cannot have this name.
    HeaderName(String),
    /// A record of the header cannot hold this value.
    HeaderValue(String),
    /// A value has more levels than a file may.
    TooDeep,
    /// A record has more values than a file's may.
    TooManyValues,
    /// The model has more different entities than a file may.
    TooManyEntities,
    /// A concept query gives more rows than its limit.
    TooManyRows,
    /// An instance's number is larger than a file's may be.
    NumberTooLarge(Ref),
    /// A function's result could not be computed or read, for the reason given.
    Computation(String),
    /// Normalizing would lose the text that this finding is about.
    UnreadText(Box<Finding>),
    /// Damaged text would make a record read back differently.
    WouldNotReadBack(Option<Ref>),
    /// A new instance breaks rules or bounds, as these findings say.
    Faults(Vec<Finding>),
    /// An archive cannot be written, for the reason given.
    Archive(String),
}

/// The edge at which a released call's refusal becomes words.
impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal.to_string())
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hint = |nearest: &Option<String>| {
            nearest
                .as_ref()
                .map(|it| format!("; did you mean {it}?"))
                .unwrap_or_default()
        };
        match self {
            Self::NoEntity {
                schema,
                name,
                nearest,
            } => write!(f, "{schema} has no entity {name:?}{}", hint(nearest)),
            Self::NoAttribute {
                instance,
                name,
                nearest,
            } => write!(f, "{instance} has no attribute {name:?}{}", hint(nearest)),
            Self::NoExplicitAttribute {
                entity,
                name,
                nearest,
            } => {
                write!(
                    f,
                    "{entity} has no explicit attribute {name:?}{}",
                    hint(nearest)
                )
            }
            Self::NoItem { enumeration, text } => write!(f, "{text:?} is no item of {enumeration}"),
            Self::NoRule(name) => write!(
                f,
                "no rule is called `{name}`; name it as findings do: Entity.Label"
            ),
            Self::NoSchema { name, known } => write!(
                f,
                "no schema is called `{name}`; there are {}",
                known.join(", ")
            ),
            Self::NoHeaderValue { record, position } => {
                write!(
                    f,
                    "the header has no {record} with a value at position {position}"
                )
            }
            Self::NoEncoding(label) => write!(
                f,
                "`{label}` is no 8-bit encoding; try windows-1251 or shift_jis"
            ),
            Self::NotA { found, wanted } => write!(f, "{found} is no {wanted}"),
            Self::Combination(reason) | Self::Computation(reason) | Self::Archive(reason) => {
                f.write_str(reason)
            }
            Self::PartsDisagree {
                attribute,
                first,
                second,
            } => {
                write!(f, "the parts disagree on {attribute}: {first} and {second}")
            }
            Self::BadValue {
                entity,
                attribute,
                problem,
            } => write!(f, "{entity}.{attribute} {problem}"),
            Self::Undeclared { schema, entity } => write!(
                f,
                "{schema} does not declare all attributes of {entity}; `insert_record` takes them by position"
            ),
            Self::NoCatalogue(schema) => write!(
                f,
                "this crate has only a part of {schema}, and no catalogue of the rest"
            ),
            Self::NeedsCode { instance, name } => write!(
                f,
                "{name} of {instance} is derived, and only a crate of the whole schema can compute it"
            ),
            Self::CannotMigrate {
                schema,
                instance,
                entity,
            } => write!(
                f,
                "{instance} {entity} cannot be migrated, as this crate has only a part of {schema}; run \
                 `expressgen generate` on the whole schemas, with their `--preset`, and migrate with that crate"
            ),
            Self::OtherSchema { own, other } => write!(
                f,
                "an instance of {other} cannot be copied into a model of {own}"
            ),
            Self::HeldByAnchor { instance, anchor } => {
                write!(
                    f,
                    "{instance} is still referred to by the anchor <{}>",
                    anchor.escape_debug()
                )
            }
            Self::HeldByText { instance, line } => {
                write!(
                    f,
                    "{instance} is still referred to by unread text on line {line}"
                )
            }
            Self::Faults(findings) => {
                let each = findings.iter().map(|it| match &it.rule {
                    Some(rule) => format!("{rule} {}", it.message),
                    None => it.message.clone(),
                });
                f.write_str(&Vec::from_iter(each).join("; "))
            }
            Self::HeaderName(name) => write!(f, "{name:?} cannot name a record of the header"),
            Self::HeaderValue(value) => write!(f, "a header cannot hold `{value}`"),
            Self::TooDeep => write!(
                f,
                "the value is nested past the limit of {}",
                limits::NESTING
            ),
            Self::TooManyValues => write!(f, "a record has at most {} attributes", u16::MAX),
            Self::TooManyEntities => {
                write!(f, "past the limit of {} different entities", limits::KINDS)
            }
            Self::TooManyRows => write!(
                f,
                "one instance gives more than {} rows",
                limits::CONCEPT_ROWS
            ),
            Self::NumberTooLarge(instance) => write!(
                f,
                "{instance} cannot be written, as it is past the limit of {} for a number",
                limits::INSTANCE_NUMBER
            ),
            Self::UnreadText(finding) => write!(
                f,
                "normalizing would lose text that could not be read: {finding}"
            ),
            Self::WouldNotReadBack(instance) => write!(
                f,
                "the model cannot be written, as the file's damaged text would make {} read back \
                 differently; remove the damaged records first",
                instance.map_or("a record".to_owned(), |it| it.to_string())
            ),
        }
    }
}

impl std::error::Error for Refusal {}
