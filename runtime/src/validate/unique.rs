//! UNIQUE clauses.

use crate::eval::budget::Exhausted;
use crate::eval::{Cx, Value};
use crate::schema::{EntityId, Type, Unique};
use crate::store::State;
use crate::{Finding, FindingKind, Reading, Severity};

const BATCH: usize = 128;

/// Reports each instance whose key an earlier one has. A key with an unset part equals no other.
pub fn check_unique(cx: Cx, entity: EntityId, unique: &Unique) -> Vec<Finding> {
    let store = cx.store;
    let rule = format!("{}.{}", cx.tables().entity(entity).name, unique.label);
    let keys = Keys { cx, unique };
    let mut findings = Vec::new();
    let mut report = |index, finding| {
        let rule = Some(rule.clone());
        findings.push(store.locate(index, Finding { rule, ..finding }));
    };
    let mut hashed = keys.hashes(entity, |index, reason| report(index, not_evaluated(reason)));
    hashed.sort_unstable();
    let groups = hashed.chunk_by(|left, right| left.hash() == right.hash());
    for alike in groups.filter(|it| it.len() > 1) {
        let mut firsts = Vec::new();
        for index in alike.iter().map(|it| it.index()) {
            let is_same = |&first: &u32| keys.are_same(index, first);
            match cx.certain(|| firsts.iter().copied().find(is_same)) {
                Ok(None) => firsts.push(index),
                Ok(Some(first)) => report(index, keys.repeat_finding(index, first)),
                Err(reason) => report(index, not_evaluated(reason)),
            }
        }
    }
    findings.sort_by_key(|it| (it.line.unwrap_or(u64::MAX), it.instance));
    findings
}

fn not_evaluated(reason: Exhausted) -> Finding {
    Finding {
        not_evaluated: true,
        ..Finding::new(Severity::Error, FindingKind::Unique, reason.to_string())
    }
}

struct Keys<'a, 'm> {
    cx: Cx<'m>,
    unique: &'a Unique,
}

/// Half of a key's hash above a record's index, so that sorting brings equal keys together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hashed(u64);

impl Hashed {
    fn new(hash: u64, index: u32) -> Self {
        Self(hash << 32 | u64::from(index))
    }

    fn hash(self) -> u64 {
        self.0 >> 32
    }

    fn index(self) -> u32 {
        self.0 as u32
    }
}

/// Keys that wait to be hashed. Their strings lie far apart, and a tight loop fetches many at once.
#[derive(Default)]
struct Batch<'m> {
    indices: Vec<u32>,
    /// Those of each key in turn.
    parts: Vec<Value<'m>>,
}

impl Batch<'_> {
    fn hash_into(&mut self, hashed: &mut Vec<Hashed>) {
        let Some(parts_per_key @ 1..) = self.parts.len().checked_div(self.indices.len()) else {
            return;
        };
        for (index, key) in self.indices.drain(..).zip(self.parts.chunks(parts_per_key)) {
            let add = |hash: u64, part: &Value| hash.rotate_left(7) ^ part.identity_hash();
            hashed.push(Hashed::new(key.iter().fold(0, add), index));
        }
        self.parts.clear();
    }
}

impl Keys<'_, '_> {
    /// Those of the instances that have a whole key. `give_up` is told of each that ran out of budget.
    fn hashes(&self, entity: EntityId, mut give_up: impl FnMut(u32, Exhausted)) -> Vec<Hashed> {
        let store = self.cx.store;
        let mut hashed = Vec::new();
        let mut batch = Batch::default();
        for index in store.population(entity) {
            if store.record(index).state() == State::Damaged {
                continue;
            }
            let earlier_parts = batch.parts.len();
            let outcome = self.cx.certain(|| {
                batch.parts.extend(key(self.cx, self.unique, index));
                let is_whole = batch.parts[earlier_parts..].iter().all(Value::exists);
                is_whole.then_some(index)
            });
            match outcome {
                Ok(Some(index)) => batch.indices.push(index),
                Ok(None) => batch.parts.truncate(earlier_parts),
                Err(reason) => {
                    batch.parts.truncate(earlier_parts);
                    give_up(index, reason);
                }
            }
            if batch.indices.len() == BATCH {
                batch.hash_into(&mut hashed);
            }
        }
        batch.hash_into(&mut hashed);
        hashed
    }

    fn are_same(&self, left: u32, right: u32) -> bool {
        let parts = |index| key(self.cx, self.unique, index);
        parts(left)
            .zip(parts(right))
            .all(|(left, right)| left.is_same(&right))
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
