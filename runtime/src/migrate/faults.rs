//! The errors that a migration has caused.

use std::collections::BTreeMap;

use crate::store::Store;
use crate::validate::{check_one, validate};
use crate::{Finding, FindingKind, HashSet, Ref, Severity, ValidateOptions};

/// Rules change their labels between versions, so an instance's errors are compared only by kind.
#[derive(PartialEq, Eq, Hash)]
enum Blame {
    Instance(Ref, FindingKind),
    /// A global rule, or the message of a fault of the file as a whole.
    Model(String),
}

/// The errors of `result` that have nothing like them in `source`. A new instance may have taken
/// over a faulty value from the one that it was `made_for`.
pub fn new_in(result: &Store, source: &Store, made_for: &BTreeMap<Ref, Ref>) -> Vec<Finding> {
    let mut errors = errors_of(result);
    // Most old errors show on their own instance, which spares validating the whole source.
    errors.retain(|error| {
        let origin = std::iter::successors(error.instance, |it| made_for.get(it).copied()).last();
        let index = origin.and_then(|it| source.index_of(it.id()));
        let before = index.map(|it| check_one(source, it)).unwrap_or_default();
        !before
            .iter()
            .any(|it| it.severity == Severity::Error && it.kind == error.kind)
    });
    if !errors.is_empty() {
        let before: HashSet<_> = errors_of(source).iter().map(blame).collect();
        errors.retain(|error| !before.contains(&blame(error)));
    }
    errors
}

fn errors_of(store: &Store) -> Vec<Finding> {
    let mut findings = validate(store, &ValidateOptions::default(), &|_| ());
    findings.retain(|it| it.severity == Severity::Error);
    findings
}

fn blame(error: &Finding) -> Blame {
    match error.instance {
        Some(instance) => Blame::Instance(instance, error.kind),
        None => Blame::Model(error.rule.clone().unwrap_or_else(|| error.message.clone())),
    }
}
