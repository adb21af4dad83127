//! The errors that a migration has caused.

use std::collections::{BTreeMap, BTreeSet};

use crate::store::{Ids, Store};
use crate::validate::validate;
use crate::{Finding, FindingKind, HashSet, Ref, Result, Severity, ValidateOptions};

/// Rules change their labels between versions, so an instance's errors are compared only by kind.
#[derive(PartialEq, Eq, Hash)]
enum Blame {
    Instance(Ref, FindingKind),
    /// A global rule, or the message of a fault of the file as a whole.
    Model(String),
}

/// All that the checks of a result need of its source, so that the source can be freed before
/// the result is read.
pub struct Before {
    errors: HashSet<Blame>,
    ids: Ids,
}

impl Before {
    /// `source` must have no edits.
    pub fn of(source: &Store) -> Self {
        Self {
            errors: errors_of(source).iter().map(blame).collect(),
            ids: source.ids.clone(),
        }
    }

    /// The errors of `result` that have nothing like them in the source. A new instance may have
    /// taken over a faulty value from the one that it was `made_for`.
    pub fn new_errors(&self, result: &mut Store, made_for: &BTreeMap<Ref, Ref>) -> Vec<Finding> {
        let mut errors = errors_of(result);
        result.forget_indexes();
        errors.retain(|error| {
            let origin =
                std::iter::successors(error.instance, |it| made_for.get(it).copied()).last();
            let blamed = origin.map_or_else(|| blame(error), |it| Blame::Instance(it, error.kind));
            !self.errors.contains(&blamed)
        });
        errors
    }

    /// The last guard of the promise that a migration leaves no reference dangling.
    pub fn refuse_new_dangling(&self, result: &Store) -> Result<()> {
        let faulty: BTreeSet<_> = result.problems.iter().filter_map(|it| it.record).collect();
        for index in faulty {
            let mut targets = result
                .dangling_references(index)
                .into_iter()
                .flat_map(|(_, it)| it);
            if let Some(gone) = targets.find(|it| self.ids.get(it.id()).is_some()) {
                let problem =
                    format!("it is too ill-formed to migrate, and refers to {gone}, which goes");
                return Err(result.ill_formed(index, None, problem));
            }
        }
        Ok(())
    }
}

fn errors_of(store: &Store) -> Vec<Finding> {
    let warnings = store.tables.rules.iter().filter(|it| it.is_warning);
    let options = warnings.fold(ValidateOptions::default(), |options, rule| {
        options.skip(rule.name)
    });
    let mut findings = validate(store, &options, &|_| ()).listed;
    findings.retain(|it| it.severity == Severity::Error);
    findings
}

fn blame(error: &Finding) -> Blame {
    match error.instance {
        Some(instance) => Blame::Instance(instance, error.kind),
        // A message may give a position, which moves with the text before it.
        None => Blame::Model(match &error.rule {
            Some(rule) => rule.clone(),
            None => error.message.replace(|c: char| c.is_ascii_digit(), ""),
        }),
    }
}
