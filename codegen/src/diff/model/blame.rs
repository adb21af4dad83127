//! Which changes explain each fault.

use std::collections::{BTreeSet, HashMap};

use super::general_verdict;
use super::reading::{Profile, Reading};
use super::touch::touches;
use crate::diff::change::Impact;
use crate::diff::entry::{Entry, Scope};
use crate::diff::kind::ChangeKind;

/// All that blame depends on, so that it is worked out once for many faults that are alike.
#[derive(PartialEq, Eq, Hash)]
struct Evidence {
    record: Profile,
    attribute: Option<String>,
    targets: Vec<Profile>,
}

/// For each entry, the numbers of the records that it makes invalid.
pub fn broken_records(model: &Reading, entries: &[Entry]) -> Vec<BTreeSet<u64>> {
    let mut broken = vec![BTreeSet::new(); entries.len()];
    let mut culprits_by_evidence = HashMap::new();
    for fault in &model.faults {
        let evidence = Evidence {
            record: model.profile_of(fault),
            attribute: fault.attribute.clone(),
            targets: model.targets_of(fault),
        };
        let culprits = culprits_by_evidence
            .entry(evidence)
            .or_insert_with_key(|evidence| culprits(model, entries, evidence));
        for &position in culprits.iter() {
            broken[position].insert(fault.instance.id());
        }
    }
    broken
}

/// The positions of the entries that give the most direct explanation that there is.
fn culprits(model: &Reading, entries: &[Entry], evidence: &Evidence) -> Vec<usize> {
    let is_harmful = |entry: &Entry| general_verdict(entry, model.is_new).impact != Impact::Safe;
    let is_on_record = |entry: &Entry| touches(model.schema, entry, &evidence.record);
    let is_on_target = |entry: &Entry| {
        evidence
            .targets
            .iter()
            .any(|it| touches(model.schema, entry, it))
    };
    let is_of_attribute = evidence.attribute.is_some();
    let explanations: [&dyn Fn(&Entry) -> bool; 6] = [
        // Where values have shifted, faults in attributes follow from that.
        &|it| is_harmful(it) && is_on_record(it) && changes_places(it),
        &|it| is_harmful(it) && is_on_record(it) && is_about(it, evidence),
        &|it| is_of_attribute && is_harmful(it) && is_on_target(it) && changes_lineage(it),
        &|it| is_of_attribute && is_harmful(it) && is_on_record(it) && is_of_values(it),
        &|it| is_harmful(it) && (is_on_record(it) || is_on_target(it)),
        &|it| is_on_record(it) || is_on_target(it),
    ];
    for explains in explanations {
        let found: Vec<_> = (0..entries.len())
            .filter(|&at| explains(&entries[at]))
            .collect();
        if !found.is_empty() {
            return found;
        }
    }
    // An inverse can lose its referrers to a change that touches only them.
    let is_in_model = |entry: &Entry| {
        model
            .profiles
            .iter()
            .any(|it| touches(model.schema, entry, it))
    };
    (0..entries.len())
        .filter(|&at| changes_places(&entries[at]) && is_in_model(&entries[at]))
        .collect()
}

fn changes_places(entry: &Entry) -> bool {
    use ChangeKind::*;

    matches!(
        entry.change.kind,
        EntityAdded
            | EntityRemoved
            | EntityRenamed
            | AttributeAdded
            | AttributeRemoved
            | AttributeReordered
    )
}

fn changes_lineage(entry: &Entry) -> bool {
    entry.change.kind == ChangeKind::SupertypesChanged
}

/// Whether an entry is about a type that the record can hold, and is no rule.
fn is_of_values(entry: &Entry) -> bool {
    use ChangeKind::{RuleAdded, RuleChanged, RuleRemoved, TypeRenamed};

    match entry.change.kind {
        RuleAdded | RuleChanged | RuleRemoved => false,
        TypeRenamed => true,
        _ => matches!(entry.scope, Scope::Values { .. }),
    }
}

/// Whether an entry is about the very attribute or value at fault, or about the whole record.
fn is_about(entry: &Entry, evidence: &Evidence) -> bool {
    use ChangeKind::{EntityMadeAbstract, EntityMadeConcrete, SubtypeConstraintChanged};

    let Some(attribute) = &evidence.attribute else {
        return matches!(
            entry.change.kind,
            EntityMadeAbstract | EntityMadeConcrete | SubtypeConstraintChanged
        );
    };
    if let Scope::Values { mark, .. } = &entry.scope {
        return mark.is_some();
    }
    let member = entry.change.path.split_once('.').map(|(_, member)| member);
    member.is_some_and(|member| member.eq_ignore_ascii_case(attribute))
}
