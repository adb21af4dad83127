//! Which findings are listed, and which are only counted.
//!
//! An exporter that makes a mistake makes it thousands of times, and a report for people shows the
//! first few. Locating the others would take most of the time, and keeping them most of the memory.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::Finding;
use crate::store::Store;

/// What validation gives.
#[derive(Default)]
pub struct Findings {
    /// In the order of the file.
    pub listed: Vec<Finding>,
    pub unlisted: Vec<Unlisted>,
}

/// Findings that were only counted.
pub struct Unlisted {
    /// One that differs from them only in its instance and in what it says of that.
    pub example: Finding,
    pub count: usize,
}

/// What one worker has met of each sort of finding.
pub struct Listing {
    /// So many of each sort, from the start of the file, are sure to be listed. `None` is all.
    fewest: Option<usize>,
    sorts: HashTable<Sort>,
}

struct Sort {
    kind: u16,
    listed: usize,
    /// The last line that has one of the fewest that must be listed.
    last_line: Option<u64>,
    /// A record that is known to lie beyond that line.
    counted_from: u32,
    unlisted: Unlisted,
}

impl Listing {
    pub fn new(fewest: Option<usize>) -> Self {
        Self {
            fewest,
            sorts: HashTable::new(),
        }
    }

    /// Locates a finding on the record `index`, or counts it and gives `None`.
    pub fn admit(&mut self, store: &Store, index: u32, finding: Finding) -> Option<Finding> {
        let Some(fewest) = self.fewest else {
            return Some(store.locate(index, finding));
        };
        let sort = self.sort_of(store, index, &finding);
        if index >= sort.counted_from {
            sort.unlisted.count += 1;
            return None;
        }
        let located = store.locate(index, finding);
        sort.listed += 1;
        if sort.listed <= fewest {
            sort.last_line = sort.last_line.max(located.line);
        } else if located.line > sort.last_line {
            sort.counted_from = index;
        }
        Some(located)
    }

    /// Whether [`Self::admit`] would give `None`.
    pub fn would_count(&mut self, store: &Store, index: u32, finding: &Finding) -> bool {
        self.fewest.is_some() && index >= self.sort_of(store, index, finding).counted_from
    }

    fn sort_of(&mut self, store: &Store, index: u32, finding: &Finding) -> &mut Sort {
        let kind = store.record(index).kind;
        let entry = self.sorts.entry(
            hash(kind, finding),
            |it| it.kind == kind && are_alike(&it.unlisted.example, finding),
            |it| hash(it.kind, &it.unlisted.example),
        );
        let first = || Sort {
            kind,
            listed: 0,
            last_line: None,
            counted_from: u32::MAX,
            unlisted: Unlisted {
                example: store.locate(index, finding.clone()),
                count: 0,
            },
        };
        entry.or_insert_with(first).into_mut()
    }

    pub fn into_unlisted(self) -> impl Iterator<Item = Unlisted> {
        let all = self.sorts.into_iter().map(|it| it.unlisted);
        all.filter(|it| it.count > 0)
    }
}

fn hash(kind: u16, finding: &Finding) -> u64 {
    FixedState::default().hash_one((kind, finding.rule.as_ref().or(finding.attribute.as_ref())))
}

fn are_alike(left: &Finding, right: &Finding) -> bool {
    left.severity == right.severity
        && left.kind == right.kind
        && left.rule == right.rule
        && left.attribute == right.attribute
        && left.expression == right.expression
        && left.part == right.part
        && left.erratum == right.erratum
}
