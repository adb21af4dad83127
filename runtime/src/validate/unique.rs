//! UNIQUE clauses.

use std::ops::Range;

use super::listing::Listing;
use crate::eval::budget::Exhausted;
use crate::eval::{Cx, Value};
use crate::schema::{EntityId, Type, Unique};
use crate::store::State;
use crate::{Finding, FindingKind, Reading, Severity};

const BATCH: usize = 128;

/// A UNIQUE clause, with the entity that has it.
#[derive(Clone, Copy)]
pub struct OwnedUnique {
    pub entity: EntityId,
    pub unique: &'static Unique,
}

/// The keys of some of a clause's instances, in the order of the file.
#[derive(Default)]
pub struct HashedKeys {
    hashed: Vec<Hashed>,
    not_evaluated: Vec<(u32, Exhausted)>,
}

/// Reports each instance whose key an earlier one has. A key with an unset part equals no other.
pub fn check_unique(cx: Cx, entity: EntityId, unique: &'static Unique) -> Vec<Finding> {
    let clause = OwnedUnique { entity, unique };
    let keys = Keys { cx, unique }.hashes(cx.store.population(entity));
    let mut findings = clause.findings(cx, &[keys], &mut Listing::new(None));
    findings.sort_by_key(Finding::place);
    findings
}

impl OwnedUnique {
    /// The first half of [`check_unique`], for some records.
    pub fn hash_keys(self, cx: Cx, records: Range<u32>) -> HashedKeys {
        let unique = self.unique;
        let instances = cx.store.population_among(self.entity, records);
        let keys = Keys { cx, unique }.hashes(instances.into_iter());
        cx.restore_budget();
        keys
    }

    /// The second half, for all records.
    pub fn findings(self, cx: Cx, shares: &[HashedKeys], listing: &mut Listing) -> Vec<Finding> {
        let Self { entity, unique } = self;
        let keys = Keys { cx, unique };
        let not_hashed = shares.iter().flat_map(|it| &it.not_evaluated);
        let mut faults = Vec::from_iter(not_hashed.map(|&(index, reason)| (index, Err(reason))));
        faults.extend(keys.repeats(shares));
        faults.sort_by_key(|&(index, _)| index);
        let name = format!("{}.{}", cx.tables().entity(entity).name, unique.label);
        let mut findings = Vec::new();
        for (index, first) in faults {
            let mut finding = first.map_or_else(not_evaluated, |it| keys.repeat_finding(index, it));
            finding.rule = Some(name.clone());
            findings.extend(listing.admit(cx.store, index, finding));
        }
        findings
    }
}

/// The keys whose hashes end alike. That is one in ten or so, and sorting only those saves time.
fn possible_repeats(shares: &[HashedKeys]) -> Vec<Hashed> {
    const BITS_FOR_A_KEY: usize = 8;
    let all = shares.iter().flat_map(|it| &it.hashed).copied();
    let count: usize = shares.iter().map(|it| it.hashed.len()).sum();
    let words = (count * BITS_FOR_A_KEY / 64).next_power_of_two();
    let place = |key: Hashed| {
        (
            (key.hash() / 64) as usize & (words - 1),
            1 << (key.hash() % 64),
        )
    };
    let mut seen = vec![0_u64; words];
    let mut repeated = vec![0_u64; words];
    for (word, bit) in all.clone().map(place) {
        repeated[word] |= seen[word] & bit;
        seen[word] |= bit;
    }
    let is_repeated = |&key: &Hashed| {
        let (word, bit) = place(key);
        repeated[word] & bit != 0
    };
    all.filter(is_repeated).collect()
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

/// Keys that wait to be hashed. Their strings lie far apart, and a loop that only touches them fetches many at once.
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
        let texts = self.parts.iter().filter_map(Value::text_bytes);
        std::hint::black_box(texts.filter(|it| it.first() == it.last()).count());
        for (index, key) in self.indices.drain(..).zip(self.parts.chunks(parts_per_key)) {
            let add = |hash: u64, part: &Value| hash.rotate_left(7) ^ part.identity_hash();
            hashed.push(Hashed::new(key.iter().fold(0, add), index));
        }
        self.parts.clear();
    }
}

impl Keys<'_, '_> {
    /// Those of the instances that have a whole key.
    fn hashes(&self, instances: impl Iterator<Item = u32>) -> HashedKeys {
        let store = self.cx.store;
        let mut keys = HashedKeys::default();
        let mut batch = Batch::default();
        for index in instances {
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
                    keys.not_evaluated.push((index, reason));
                }
            }
            if batch.indices.len() == BATCH {
                batch.hash_into(&mut keys.hashed);
            }
        }
        batch.hash_into(&mut keys.hashed);
        keys.hashed.shrink_to_fit();
        keys
    }

    /// Each record whose key an earlier one has, with the first of those.
    fn repeats(&self, shares: &[HashedKeys]) -> Vec<(u32, Result<u32, Exhausted>)> {
        let mut suspects = possible_repeats(shares);
        suspects.sort_unstable();
        let mut repeats = Vec::new();
        let groups = suspects.chunk_by(|left, right| left.hash() == right.hash());
        for alike in groups.filter(|it| it.len() > 1) {
            let mut firsts = Vec::new();
            for index in alike.iter().map(|it| it.index()) {
                let is_same = |&first: &u32| self.are_same(index, first);
                let outcome = self.cx.certain(|| firsts.iter().copied().find(is_same));
                match outcome.transpose() {
                    None => firsts.push(index),
                    Some(first) => repeats.push((index, first)),
                }
            }
        }
        repeats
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
