//! What a diff gives: changes, and a verdict on what each breaks.

use std::fmt;
use std::path::PathBuf;

use super::kind::ChangeKind;
use crate::Diagnostic;

/// The changes from one schema to another, sorted by path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiffReport {
    /// The name of the old schema.
    pub old: String,
    /// The name of the new schema.
    pub new: String,
    /// What changed.
    pub changes: Vec<Change>,
    /// The warnings that the new schema has and the old one had not.
    pub new_warnings: Vec<Diagnostic>,
    /// A warning for each line in the file of accepted changes that lists none of these.
    pub stale_acceptances: Vec<Diagnostic>,
    pub(super) hides_api: bool,
}

/// A line of a schema's file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file, as it was named.
    pub file: PathBuf,
    /// The line, from 1.
    pub line: usize,
}

/// Whether something that worked before still does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Impact {
    /// It always does.
    Safe,
    /// That depends on what rules give, which only running them can tell.
    MayBreak,
    /// Not if it uses what changed.
    Breaks,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Safe => "safe",
            Self::MayBreak => "may-break",
            Self::Breaks => "breaks",
        })
    }
}

/// An impact, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether it is safe, may break or breaks.
    pub impact: Impact,
    /// Why, in a few words.
    pub reason: String,
}

pub fn safe(reason: impl Into<String>) -> Verdict {
    Verdict {
        impact: Impact::Safe,
        reason: reason.into(),
    }
}

pub fn may_break(reason: impl Into<String>) -> Verdict {
    Verdict {
        impact: Impact::MayBreak,
        reason: reason.into(),
    }
}

pub fn breaks(reason: impl Into<String>) -> Verdict {
    Verdict {
        impact: Impact::Breaks,
        reason: reason.into(),
    }
}

/// One difference between two schemas, reported where it is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What sort of change it is.
    pub kind: ChangeKind,
    /// `Declaration` or `Declaration.Member`, by the new name if there are two.
    pub path: String,
    /// The old path, for a rename.
    pub renamed_from: Option<String>,
    /// The change in a sentence.
    pub description: String,
    /// The old EXPRESS, if there was any worth showing.
    pub old: Option<String>,
    /// The new EXPRESS.
    pub new: Option<String>,
    /// The subtypes that have the change too.
    pub reaches: Vec<String>,
    /// The rules whose results can change with a function or a derived attribute.
    pub affects: Vec<String>,
    /// Do old files stay valid under the new schema?
    pub upgrade: Verdict,
    /// Do new files stay valid under the old schema?
    pub downgrade: Verdict,
    /// Does Rust that was written against the old generated crate still compile?
    pub api: Verdict,
    /// The instances that it touches, if a model was given.
    pub instances: Option<usize>,
    /// The numbers of the model's records that it makes structurally invalid.
    pub broken: Vec<u64>,
    /// Where the old schema declares it. For an addition, that is the declaration which gains it,
    /// or else the schema's first line.
    pub old_place: Place,
    /// The same in the new schema.
    pub new_place: Place,
    /// Whether the file of accepted changes lists it.
    pub is_accepted: bool,
}
