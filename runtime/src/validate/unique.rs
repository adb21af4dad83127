//! UNIQUE clauses.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::eval::{Cx, Value};
use crate::schema::{EntityId, Type, Unique};
use crate::store::State;
use crate::{Finding, FindingKind, Reading, Severity};

/// Reports each instance whose key an earlier one has. A key with an unset part equals no other.
pub fn check_unique(cx: Cx, entity: EntityId, unique: &Unique) -> Vec<Finding> {
    let store = cx.store;
    let rule = format!("{}.{}", cx.tables().entity(entity).name, unique.label);
    let mut keys = Keys {
        cx,
        unique,
        seen: HashTable::new(),
    };
    let mut findings = Vec::new();
    for index in store.population(entity) {
        if store.record(index).state() == State::Damaged {
            continue;
        }
        let mut finding = match cx.certain(|| keys.first_with_key_of(index)) {
            Ok(None) => continue,
            Ok(Some(first)) => keys.repeat_finding(index, first),
            Err(reason) => Finding {
                not_evaluated: true,
                ..Finding::new(Severity::Error, FindingKind::Unique, reason.to_string())
            },
        };
        finding.rule = Some(rule.clone());
        findings.push(store.locate(index, finding));
    }
    findings
}

struct Keys<'a, 'm> {
    cx: Cx<'m>,
    unique: &'a Unique,
    seen: HashTable<Seen>,
}

struct Seen {
    hash: u64,
    index: u32,
}

impl Keys<'_, '_> {
    /// The earlier instance that has this one's key. If there is none, the key is noted.
    fn first_with_key_of(&mut self, index: u32) -> Option<u32> {
        let parts = |index| key(self.cx, self.unique, index);
        let mut hash = 0_u64;
        for part in parts(index) {
            if part.is_unset() {
                return None;
            }
            hash = hash.rotate_left(7) ^ part.identity_hash();
        }
        let is_same = |other: &Seen| {
            let mut pairs = parts(index).zip(parts(other.index));
            other.hash == hash && pairs.all(|(own, theirs)| own.is_same(&theirs))
        };
        match self.seen.entry(hash, is_same, |seen| seen.hash) {
            Entry::Occupied(entry) => Some(entry.get().index),
            Entry::Vacant(entry) => {
                entry.insert(Seen { hash, index });
                None
            }
        }
    }

    fn repeat_finding(&self, index: u32, first: u32) -> Finding {
        let cx = self.cx;
        let mut values = Vec::new();
        for (&(_, name), part) in self
            .unique
            .attributes
            .iter()
            .zip(key(cx, self.unique, index))
        {
            values.push(Reading {
                path: cx.tables().name(name).to_owned(),
                value: part.describe(cx, &Type::Number),
            });
        }
        let mut holder = cx.store.reference(first).to_string();
        if let Some(line) = cx.store.line_of(first) {
            holder += &format!(" on line {line}");
        }
        let shared = Reading::join(&values);
        let message = format!("{shared} must be unique, and {holder} has the same");
        Finding {
            values,
            ..Finding::new(Severity::Error, FindingKind::Unique, message)
        }
    }
}

fn key<'m>(cx: Cx<'m>, unique: &Unique, index: u32) -> impl Iterator<Item = Value<'m>> {
    let attributes = unique.attributes.iter();
    attributes.map(move |&(owner, name)| cx.instance(index).get_as(owner, name))
}
