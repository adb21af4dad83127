//! What a migration did.

use std::collections::BTreeMap;
use std::fmt;

use crate::error::list_some;
use crate::part21::Document;
use crate::{Data, Finding, Ref};

/// All that a migration changed, added and dropped. It displays as text for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The schema that the model had.
    pub from: &'static str,
    /// The schema that it was moved to.
    pub to: &'static str,
    /// Step by step, with losses first.
    pub entries: Vec<Entry>,
    /// The errors of the result that the source did not have.
    pub new_errors: Vec<Finding>,
}

/// One thing that was done to some instances.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The schema that this step led to.
    pub step: &'static str,
    /// Its kind.
    pub action: Action,
    /// An entity, or `Entity.Attribute`.
    pub subject: String,
    /// What happened, and why.
    pub detail: String,
    /// The instances, which have the same numbers before and after. An entry on the header has none.
    pub instances: Vec<Ref>,
}

/// What kind of thing was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Action {
    /// Data has no place in the other schema, or that schema needs data which the model lacks.
    Lost,
    /// Data was dropped because the other schema has withdrawn it.
    Dropped,
    /// An instance or a value was made that the source did not have.
    Added,
    /// The same data was written in another way.
    Changed,
}

impl Report {
    /// Whether any entry is [`Action::Lost`].
    pub fn has_losses(&self) -> bool {
        self.entries.iter().any(|it| it.action == Action::Lost)
    }

    /// Whether nothing was lost, and the result has no new error.
    pub fn is_clean(&self) -> bool {
        !self.has_losses() && self.new_errors.is_empty()
    }
}

/// The entries so far.
#[derive(Default)]
pub struct Ledger {
    done: Vec<Entry>,
    /// Those of the present step.
    open: BTreeMap<Note, Vec<Ref>>,
    /// For each new instance, the one whose map made it.
    pub made_for: BTreeMap<Ref, Ref>,
}

/// An [`Entry`] without its step and its instances.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub action: Action,
    pub subject: String,
    pub detail: String,
}

impl Note {
    pub fn new(action: Action, subject: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            action,
            subject: subject.into(),
            detail: detail.into(),
        }
    }
}

impl Ledger {
    pub fn add(&mut self, note: Note, instance: Ref) {
        let instances = self.open.entry(note).or_default();
        if instances.last() != Some(&instance) {
            instances.push(instance);
        }
    }

    pub fn end_step(&mut self, step: &'static str) {
        for (
            Note {
                action,
                subject,
                detail,
            },
            instances,
        ) in std::mem::take(&mut self.open)
        {
            self.done.push(Entry {
                step,
                action,
                subject,
                detail,
                instances,
            });
        }
    }

    /// The header's description is free text, which may be true only of the old schema.
    pub fn note_description(&mut self, result: &Document, step: &'static str) {
        let record = result
            .header
            .iter()
            .find(|it| it.name == "FILE_DESCRIPTION");
        let Some(Data::List(lines)) = record.and_then(|it| it.values.first()) else {
            return;
        };
        if let Some(first) = lines
            .iter()
            .find(|it| matches!(it, Data::Text(text) if !text.is_empty()))
        {
            self.done.push(Entry {
                step,
                action: Action::Changed,
                subject: "FILE_SCHEMA".to_owned(),
                detail: format!(
                    "names the new schema, while FILE_DESCRIPTION still says {}, as written for the old one",
                    first.brief()
                ),
                instances: Vec::new(),
            });
        }
    }

    pub fn into_report(self, from: &'static str, to: &'static str) -> Report {
        Report {
            from,
            to,
            entries: self.done,
            new_errors: Vec::new(),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Lost => "lost",
            Self::Dropped => "dropped",
            Self::Added => "added",
            Self::Changed => "changed",
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in self.entries.chunk_by(|left, right| left.step == right.step) {
            writeln!(f, "To {}:", step[0].step)?;
            for Entry {
                action,
                subject,
                detail,
                instances,
                ..
            } in step
            {
                if instances.is_empty() {
                    writeln!(f, "  {action:7} header  {subject}: {detail}")?;
                    continue;
                }
                let count = instances.len();
                let some = list_some(instances);
                writeln!(f, "  {action:7} {count:6}  {subject}: {detail} ({some})")?;
            }
        }
        for error in &self.new_errors {
            writeln!(f, "new {error}")?;
        }
        write!(f, "{} to {}:", self.from, self.to)?;
        for action in [
            Action::Changed,
            Action::Added,
            Action::Dropped,
            Action::Lost,
        ] {
            let entries = self.entries.iter().filter(|it| it.action == action);
            let mut instances: Vec<_> = entries.flat_map(|it| &it.instances).collect();
            instances.sort_unstable();
            instances.dedup();
            write!(f, " {} {action},", instances.len())?;
        }
        write!(f, " {} new errors", self.new_errors.len())
    }
}
