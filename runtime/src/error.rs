//! Why a call could not do its work. Faults in a model that can still be read are findings, not errors.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::{Ref, Refusal};

/// The result of a call on a model.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a model could not be opened, read, changed or written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    #[non_exhaustive]
    Io {
        /// The file, if there was one.
        path: Option<PathBuf>,
        /// What it said.
        source: io::Error,
    },
    /// The input is no Part 21 file, or is past a limit.
    Unreadable(String),
    /// The file's header names a schema that is nothing like the ones at hand.
    #[non_exhaustive]
    WrongSchema {
        /// The name in the header.
        found: String,
        /// The schemas that were tried.
        known: Vec<&'static str>,
        /// How to read the file all the same, if that can be of use.
        advice: Option<&'static str>,
    },
    /// The model has no such instance, or no longer has it.
    NoInstance(Ref),
    /// An instance cannot be read as asked.
    #[non_exhaustive]
    IllFormed {
        /// The instance.
        instance: Ref,
        /// Its entity.
        entity: String,
        /// The attribute at fault, unless it is the record as a whole.
        attribute: Option<String>,
        /// Where the record starts, if it came from a file.
        line: Option<u64>,
        /// What is wrong.
        problem: String,
    },
    /// An instance cannot be removed while others refer to it.
    #[non_exhaustive]
    StillReferenced {
        /// The instance.
        instance: Ref,
        /// The instances that refer to it.
        referrers: Vec<Ref>,
    },
    /// The request makes no sense, or cannot be carried out without loss.
    Refused(String),
    /// The same, from a call that gives the reason as data.
    Rejected(Refusal),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Io {
            path: Some(path.to_owned()),
            source,
        }
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::Io { path: None, source }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io {
                path: Some(path),
                source,
            } => write!(f, "{}: {source}", path.display()),
            Self::Io { path: None, source } => source.fmt(f),
            Self::Unreadable(reason) | Self::Refused(reason) => f.write_str(reason),
            Self::Rejected(refusal) => refusal.fmt(f),
            Self::WrongSchema {
                found,
                known,
                advice,
            } => {
                if found.is_empty() {
                    f.write_str("the header names no schema")?;
                } else {
                    write!(f, "the file's schema is {}", found.escape_debug())?;
                }
                write!(f, "; this reader knows {}", known.join(", "))?;
                advice.map_or(Ok(()), |it| write!(f, "; {it}"))
            }
            Self::NoInstance(instance) => write!(f, "the model has no instance {instance}"),
            Self::IllFormed {
                instance,
                entity,
                attribute,
                line,
                problem,
            } => {
                write!(f, "{instance} {entity}")?;
                if let Some(attribute) = attribute {
                    write!(f, ".{attribute}")?;
                }
                if let Some(line) = line {
                    write!(f, " (line {line})")?;
                }
                write!(f, ": {problem}")
            }
            Self::StillReferenced {
                instance,
                referrers,
            } => {
                write!(
                    f,
                    "{instance} is still referred to by {}",
                    list_some(referrers)
                )
            }
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io { source, .. } => Some(source),
            Self::Rejected(refusal) => Some(refusal),
            _ => None,
        }
    }
}

/// The first few items, and how many more there are.
pub(crate) fn list_some(items: &[impl fmt::Display]) -> String {
    const SHOWN: usize = 8;
    let shown = items
        .iter()
        .take(SHOWN)
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(", ");
    if items.len() > SHOWN {
        format!("{shown} and {} more", items.len() - SHOWN)
    } else {
        shown
    }
}

/// The candidate nearest to `name`, if one is near.
pub(crate) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let name = name.to_ascii_lowercase();
    let most_slips = (name.len() / 3).clamp(1, 4);
    let scored = candidates
        .filter(|it| it.len().abs_diff(name.len()) <= most_slips)
        .map(|it| (strsim::osa_distance(&name, &it.to_ascii_lowercase()), it));
    let (slips, best) = scored.min()?;
    (slips <= most_slips).then(|| best.to_owned())
}
