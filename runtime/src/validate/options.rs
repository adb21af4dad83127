//! What a caller asks of validation.

use crate::schema::{Rule, Tables};
use crate::{Refusal, Result};

/// What to check and to report.
#[derive(Clone, Debug, Default)]
pub struct ValidateOptions {
    pub(super) undecided: bool,
    pub(super) whole: bool,
    pub(super) errata_as_notes: bool,
    skipped: Vec<String>,
    pub(super) threads: usize,
    /// Beyond this many findings of one sort, the others may be only counted.
    pub(crate) fewest_listed: Option<usize>,
}

impl ValidateOptions {
    /// Also gives a note for each rule that comes out UNKNOWN.
    pub fn undecided(self, undecided: bool) -> Self {
        Self { undecided, ..self }
    }

    /// Under a partial schema, also checks the structure of all that it does not declare, by its
    /// catalogue. A note says that the rules of those entities were not run.
    pub fn whole(self, whole: bool) -> Self {
        Self { whole, ..self }
    }

    /// Makes a note of each finding that has an [`erratum`](crate::Finding::erratum), so that a fault of
    /// the schema's does not count against the file.
    pub fn errata_as_notes(self, errata_as_notes: bool) -> Self {
        Self {
            errata_as_notes,
            ..self
        }
    }

    /// Leaves out a rule, named as findings name it, in any letter case.
    pub fn skip(mut self, rule: impl Into<String>) -> Self {
        self.skipped.push(rule.into());
        self
    }

    /// The most threads to use, or 0 for one on each core. It needs the `threads` feature.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    #[inline]
    pub(super) fn skips(&self, owner: &str, label: &str) -> bool {
        self.skipped
            .iter()
            .any(|skipped| names_rule(skipped, owner, label))
    }

    /// Fails if a rule to skip is in none of `schemas`, which is surely a slip.
    pub(crate) fn check_names(&self, schemas: &[&Tables]) -> Result<()> {
        for name in &self.skipped {
            if !schemas.iter().any(|tables| has_rule(tables, name)) {
                return Err(Refusal::NoRule(name.clone()).into());
            }
        }
        Ok(())
    }
}

fn has_rule(tables: &Tables, name: &str) -> bool {
    let is_among = |owner, rules: &[Rule]| rules.iter().any(|it| names_rule(name, owner, it.label));
    let is_of_entity = tables.entities.iter().any(|entity| {
        let mut unique = entity.unique.iter();
        is_among(entity.name, entity.rules)
            || unique.any(|it| names_rule(name, entity.name, it.label))
    });
    is_of_entity
        || tables.types.iter().any(|ty| is_among(ty.name, ty.rules))
        || tables
            .rules
            .iter()
            .any(|rule| names_rule(name, rule.name, ""))
}

fn names_rule(name: &str, owner: &str, label: &str) -> bool {
    let (named_owner, named_label) = name.split_once('.').unwrap_or((name, ""));
    named_owner.eq_ignore_ascii_case(owner) && named_label.eq_ignore_ascii_case(label)
}
