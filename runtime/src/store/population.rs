//! The instances of an entity, found at a cost in proportion to their number.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::{State, Store};
use crate::schema::{EntityId, Kind};

/// A kind that has more than one record in so many is listed only once it is asked for. That
/// takes a pass over all records, which is then still in proportion.
const COMMON: usize = 16;

/// The records of each kind, in the order of the file. Removed ones stay.
pub struct ByKind(Vec<OnceLock<Vec<u32>>>);

impl ByKind {
    fn new(store: &Store) -> Self {
        let mut counts = vec![0; store.kinds.len()];
        for record in &store.records {
            counts[usize::from(record.kind)] += 1;
        }
        let room_for =
            |count| (count <= store.records.len() / COMMON).then(|| Vec::with_capacity(count));
        let mut lists: Vec<_> = counts.into_iter().map(room_for).collect();
        for (index, record) in (0..).zip(&store.records) {
            if let Some(list) = &mut lists[usize::from(record.kind)] {
                list.push(index);
            }
        }
        let lists = lists.into_iter();
        Self(
            lists
                .map(|it| it.map_or_else(OnceLock::new, OnceLock::from))
                .collect(),
        )
    }

    /// `None` for a common kind that nobody has asked for.
    fn count(&self, kind: usize) -> Option<usize> {
        self.0
            .get(kind)
            .map_or(Some(0), |it| it.get().map(Vec::len))
    }

    fn list(&self, store: &Store, kind: usize) -> &[u32] {
        let Some(list) = self.0.get(kind) else {
            return &[];
        };
        list.get_or_init(|| {
            let is_of_kind = |&index: &u32| usize::from(store.record(index).kind) == kind;
            (0..store.records.len() as u32).filter(is_of_kind).collect()
        })
    }

    pub(super) fn add(&mut self, kind: u16, index: u32) {
        let kind = usize::from(kind);
        if self.0.len() <= kind {
            self.0.resize_with(kind + 1, || Vec::new().into());
        }
        if let Some(list) = self.0[kind].get_mut() {
            list.push(index);
        }
    }

    /// Undoes the last [`Self::add`] of a kind.
    pub(super) fn take_back(&mut self, kind: u16) {
        if let Some(list) = self.0[usize::from(kind)].get_mut() {
            list.pop();
        }
    }
}

impl Store {
    /// The instances of `entity` and its subtypes, in the order of the file.
    pub fn population(&self, entity: EntityId) -> impl Iterator<Item = u32> + use<'_> {
        self.records_where(&|kind| kind.is(entity))
    }

    /// Those of [`Self::population`] that are among `records`.
    pub fn population_among(&self, entity: EntityId, records: Range<u32>) -> Vec<u32> {
        if records.is_empty() || !self.may_have(entity) {
            return Vec::new();
        }
        let is_wanted = Vec::from_iter(self.kinds.iter().map(|it| it.is(entity)));
        let kinds = (0..is_wanted.len()).filter(|&it| is_wanted[it]);
        let by_kind = self.by_kind();
        let count = |kind| by_kind.count(kind).unwrap_or(self.records.len());
        let mut found = Vec::new();
        if kinds.clone().map(count).sum::<usize>() > self.records.len() / COMMON {
            found.reserve(records.len());
            for (index, record) in self.records_in(records) {
                if is_wanted[usize::from(record.kind)] {
                    found.push(index);
                }
            }
        } else {
            for kind in kinds {
                let list = by_kind.list(self, kind);
                let position = |index| list.partition_point(|&it| it < index);
                found.extend_from_slice(&list[position(records.start)..position(records.end)]);
            }
            found.sort();
        }
        found.retain(|&it| self.record(it).state() != State::Removed);
        found
    }

    fn by_kind(&self) -> &ByKind {
        self.by_kind.get_or_init(|| ByKind::new(self))
    }

    pub fn instances_where<F: Fn(&Kind) -> bool>(
        &self,
        wanted: F,
    ) -> impl Iterator<Item = u32> + use<'_, F> {
        self.records_where(&wanted)
    }

    fn records_where(&self, wanted: &dyn Fn(&Kind) -> bool) -> impl Iterator<Item = u32> + use<'_> {
        // With every kind wanted, the first record must not cost a pass over all.
        let indices = (!self.kinds.iter().all(wanted)).then(|| self.merged(wanted));
        let count = indices.as_ref().map_or(self.records.len(), |it| it.len());
        (0..count)
            .map(move |at| indices.as_ref().map_or(at as u32, |it| it[at]))
            .filter(|&it| self.record(it).state() != State::Removed)
    }

    fn merged(&self, wanted: &dyn Fn(&Kind) -> bool) -> Cow<'_, [u32]> {
        if !self.kinds.iter().any(wanted) {
            return Cow::Borrowed(&[]);
        }
        let by_kind = self.by_kind();
        let kinds = (0..self.kinds.len()).filter(|&it| wanted(&self.kinds[it]));
        let lists: Vec<_> = kinds.map(|it| by_kind.list(self, it)).collect();
        if let [only] = lists[..] {
            return Cow::Borrowed(only);
        }
        let mut merged = lists.concat();
        // This sort merges runs that are in order already.
        merged.sort();
        Cow::Owned(merged)
    }
}
