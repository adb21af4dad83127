//! UNIQUE clauses.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::locate;
use crate::eval::{Cx, Value};
use crate::schema::{EntityId, Type, Unique};
use crate::{Finding, FindingKind, Reading, Severity};

/// Reports each instance whose key an earlier one has. A key with an unset part equals no other.
pub fn check_unique<'m>(cx: Cx<'m>, entity: EntityId, unique: &Unique) -> Vec<Finding> {
    let (store, tables) = (cx.store, cx.tables());
    let key = |index: u32| {
        unique.attributes.iter().map(move |&(owner, name)| cx.instance(index).get_as(owner, name))
    };
    let hash = |index: u32| {
        let mix =
            |sum: u64, part: Value<'m>| part.exists().then(|| sum.rotate_left(7) ^ part.identity_hash());
        key(index).try_fold(0, mix)
    };
    let rule = format!("{}.{}", tables.entity(entity).name, unique.label);
    let mut seen = HashTable::<(u64, u32)>::new();
    let mut findings = Vec::new();
    for index in store.population(entity) {
        let first = cx.metered(|| {
            let hash = hash(index)?;
            let is_same = |&(_, other): &(u64, u32)| {
                key(index).zip(key(other)).all(|(own, theirs)| own.is_same(&theirs))
            };
            match seen.entry(hash, |entry| entry.0 == hash && is_same(entry), |entry| entry.0) {
                Entry::Occupied(entry) => Some(entry.get().1),
                Entry::Vacant(entry) => {
                    entry.insert((hash, index));
                    None
                }
            }
        });
        let finding = match first {
            Ok(None) => continue,
            Ok(Some(first)) => {
                let values: Vec<_> = unique
                    .attributes
                    .iter()
                    .zip(key(index))
                    .map(|(&(_, name), value)| Reading {
                        path: tables.name(name).to_owned(),
                        value: value.describe(cx, &Type::Number),
                    })
                    .collect();
                let shared = values.iter().map(Reading::to_string).collect::<Vec<_>>().join(", ");
                let line = store.line_of(first).map(|line| format!(" on line {line}")).unwrap_or_default();
                let message =
                    format!("{shared} must be unique, and {}{line} has the same", store.reference(first));
                Finding { values, ..Finding::new(Severity::Error, FindingKind::Unique, message) }
            }
            Err(reason) => Finding {
                not_evaluated: true,
                ..Finding::new(Severity::Error, FindingKind::Unique, reason.to_string())
            },
        };
        findings.push(locate(store, index, Finding { rule: Some(rule.clone()), ..finding }));
    }
    findings
}
