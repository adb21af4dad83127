//! Judging changes by a model: which touch it, and which make one of its records invalid.
//!
//! The runtime reads the model under both schemas and checks its structure. Each fault that only
//! the other schema finds is put down to the changes that explain it.

mod blame;
mod reading;
mod touch;

use std::collections::BTreeSet;
use std::path::Path;

use self::reading::Reading;
use super::change::{Impact, Verdict, breaks, may_break, safe};
use super::entry::Entry;
use super::kind::ChangeKind;
use super::sides::Sides;
use crate::Result;

/// How many records a reason names.
const NAMED: usize = 3;

/// Keeps the entries that touch the model, with the verdicts that its values give.
pub fn judge(entries: &mut Vec<Entry>, path: &Path, sides: Sides) -> Result<()> {
    let model = Reading::new(path, sides)?;
    let broken = blame::broken_records(&model, entries);
    for (entry, broken) in entries.iter_mut().zip(broken) {
        let touched = model
            .profiles
            .iter()
            .filter(|it| touch::touches(model.schema, entry, it));
        let count: usize = touched.map(|profile| profile.count).sum();
        entry.change.instances = Some(count.max(broken.len()));

        let verdict = verdict(entry, &broken, model.is_new);
        let settled = safe("the model is of that schema already");
        let change = &mut entry.change;
        change.broken = Vec::from_iter(broken);
        if model.is_new {
            change.upgrade = settled;
            change.downgrade = verdict;
        } else {
            change.upgrade = verdict;
            change.downgrade = settled;
        }
    }
    entries.retain(|entry| entry.change.instances > Some(0));
    Ok(())
}

/// The verdict on any file that goes the way that the model would.
fn general_verdict(entry: &Entry, is_downgrade: bool) -> &Verdict {
    if is_downgrade {
        &entry.change.downgrade
    } else {
        &entry.change.upgrade
    }
}

fn verdict(entry: &Entry, broken: &BTreeSet<u64>, is_downgrade: bool) -> Verdict {
    use ChangeKind::{InverseChanged, UniqueAdded, UniqueChanged, UniqueRemoved};

    let general = general_verdict(entry, is_downgrade);
    if !broken.is_empty() {
        let records = first_few(broken);
        return match general.impact {
            Impact::Breaks => breaks(format!("{}: {records}", general.reason)),
            _ => breaks(format!("records become invalid: {records}")),
        };
    }
    if general.impact == Impact::Safe {
        return general.clone();
    }
    let unharmed = safe("no record of the model becomes invalid");
    if let Some(by_rules) = &entry.by_rules {
        let verdict = if is_downgrade {
            &by_rules.downgrade
        } else {
            &by_rules.upgrade
        };
        return if verdict.impact == Impact::Safe {
            unharmed
        } else {
            verdict.clone()
        };
    }
    match entry.change.kind {
        UniqueAdded | UniqueChanged | UniqueRemoved => may_break(&general.reason),
        InverseChanged => unharmed,
        _ if general.impact == Impact::Breaks => unharmed,
        _ => general.clone(),
    }
}

fn first_few(records: &BTreeSet<u64>) -> String {
    let named: Vec<_> = records
        .iter()
        .take(NAMED)
        .map(|id| format!("#{id}"))
        .collect();
    match records.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
