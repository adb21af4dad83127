//! The errors that a migration has caused.

use std::collections::{BTreeMap, BTreeSet};

use crate::store::Store;
use crate::validate::{check_across_instances, check_one, validate};
use crate::{Finding, FindingKind, HashMap, HashSet, Ref, Result, Severity, ValidateOptions};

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
    let mut known = HashMap::default();
    errors.retain(|error| {
        let origin = std::iter::successors(error.instance, |it| made_for.get(it).copied()).last();
        let Some(index) = origin.and_then(|it| source.index_of(it.id())) else {
            return true;
        };
        let kinds = known
            .entry(index)
            .or_insert_with(|| kinds_of_error(source, index));
        !kinds.contains(&error.kind)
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

/// The last guard of the promise that a migration leaves no reference dangling.
pub fn refuse_new_dangling(result: &Store, source: &Store) -> Result<()> {
    let faulty: BTreeSet<_> = result.problems.iter().filter_map(|it| it.record).collect();
    for index in faulty {
        let mut targets = result
            .dangling_references(index)
            .into_iter()
            .flat_map(|(_, it)| it);
        if let Some(gone) = targets.find(|it| source.index_of(it.id()).is_some()) {
            let problem =
                format!("it is too ill-formed to migrate, and refers to {gone}, which goes");
            return Err(result.ill_formed(index, None, problem));
        }
    }
    Ok(())
}

fn kinds_of_error(store: &Store, index: u32) -> HashSet<FindingKind> {
    let findings = check_one(store, index).into_iter();
    findings
        .filter(|it| it.severity == Severity::Error)
        .map(|it| it.kind)
        .collect()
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
        // A message may give a position, which moves with the text before it.
        None => Blame::Model(match &error.rule {
            Some(rule) => rule.clone(),
            None => error.message.replace(|c: char| c.is_ascii_digit(), ""),
        }),
    }
}
