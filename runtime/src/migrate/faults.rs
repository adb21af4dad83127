//! The errors that a migration has caused.

use std::collections::BTreeMap;

use crate::store::Store;
use crate::validate::{check_across_instances, check_one, validate};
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
pub fn new_in(result: &mut Store, source: &Store, made_for: &BTreeMap<Ref, Ref>) -> Vec<Finding> {
    let mut errors = errors_of(result);
    result.forget_indexes();
    // Most old errors show on their own instance, which spares validating the whole source.
    errors.retain(|error| {
        let origin = std::iter::successors(error.instance, |it| made_for.get(it).copied()).last();
        let index = origin.and_then(|it| source.index_of(it.id()));
        let before = index.map(|it| check_one(source, it)).unwrap_or_default();
        !before
            .iter()
            .any(|it| it.severity == Severity::Error && it.kind == error.kind)
    });
    let owners = errors
        .iter()
        .filter_map(|it| it.rule.as_deref()?.split('.').next());
    let findings = check_across_instances(source, &owners.collect());
    let before: HashSet<_> = findings
        .iter()
        .filter(|it| it.severity == Severity::Error)
        .map(blame)
        .collect();
    errors.retain(|error| !before.contains(&blame(error)));
    errors
}

fn errors_of(store: &Store) -> Vec<Finding> {
    let warnings = store.tables.rules.iter().filter(|it| it.is_warning);
    let options = warnings.fold(ValidateOptions::default(), |options, rule| {
        options.skip(rule.name)
    });
    let mut findings = validate(store, &options, &|_| ());
    findings.retain(|it| it.severity == Severity::Error);
    findings
}

fn blame(error: &Finding) -> Blame {
    match error.instance {
        Some(instance) => Blame::Instance(instance, error.kind),
        None => Blame::Model(error.rule.clone().unwrap_or_else(|| error.message.clone())),
    }
}
