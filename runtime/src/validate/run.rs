//! Joining what the tasks of validation found, in the order of the file.

use super::global::{self, findings_of};
use super::listing::{Findings, Listing};
use super::tasks::{Checks, Global};
use super::{ValidateOptions, workers};
use crate::eval::Context;
use crate::parallel::Progress;
use crate::store::Store;
use crate::{Finding, Severity};

/// `progress` is told the share of the work that is done.
pub fn validate(store: &Store, options: &ValidateOptions, progress: Progress) -> Findings {
    let cx = Context::new(store);
    let checks = Checks::new(&cx, options);
    let mut done = workers::run(store, &checks, options, progress);
    // An instance's own findings come before those that it has across instances.
    let mut lists = vec![store.reading_findings().collect()];
    lists.extend(done.instances.into_values());
    let mut listing = Listing::new(options.fewest_listed);
    for clause in &checks.unique {
        cx.restore_budget();
        let keys = Vec::from_iter(done.shares.values_mut().filter_map(|it| it.keys.next()));
        lists.push(clause.findings(&cx, &keys, &mut listing));
    }
    lists.push(done.cycles);
    let mut undivided = done.global.into_values();
    for &Global { rule, is_divided } in &checks.global {
        if is_divided {
            cx.restore_budget();
            let shares = done.shares.values_mut().filter_map(|it| it.verdicts.next());
            let verdicts = global::join_shares(shares);
            lists.push(findings_of(
                &cx,
                rule,
                verdicts,
                options.undecided,
                &mut listing,
            ));
        } else {
            lists.extend(undivided.next());
        }
    }
    done.unlisted.extend(listing.into_unlisted());
    let mut findings = Findings {
        listed: merged(lists),
        unlisted: done.unlisted,
    };
    if options.errata_as_notes {
        let examples = findings.unlisted.iter_mut().map(|it| &mut it.example);
        let all = findings.listed.iter_mut().chain(examples);
        for excused in all.filter(|it| it.erratum.is_some()) {
            excused.severity = Severity::Note;
        }
    }
    findings
}

/// In the order of the file. A finding is large, so each is moved only once.
fn merged(mut lists: Vec<Vec<Finding>>) -> Vec<Finding> {
    let mut turns = Vec::new();
    for (number, list) in lists.iter_mut().enumerate() {
        if !list.is_sorted_by_key(Finding::place) {
            list.sort_by_cached_key(Finding::place);
        }
        turns.extend(list.iter().map(|it| (it.place(), number)));
    }
    turns.sort();
    let mut sources = Vec::from_iter(lists.into_iter().map(Vec::into_iter));
    let mut findings = Vec::with_capacity(turns.len());
    for (_, number) in turns {
        findings.extend(sources[number].next());
        if sources[number].len() == 0 {
            // Its memory is free for the rest.
            sources[number] = Default::default();
        }
    }
    findings
}
