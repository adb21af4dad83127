//! The instances of an entity, found at a cost in proportion to their number.

use std::borrow::Cow;

use super::{State, Store};
use crate::schema::{EntityId, Kind};

/// The records of each kind, in the order of the file. Removed ones stay.
pub struct ByKind(Vec<Vec<u32>>);

impl ByKind {
    fn new(store: &Store) -> Self {
        let mut counts = vec![0; store.kinds.len()];
        for record in &store.records {
            counts[usize::from(record.kind)] += 1;
        }
        let mut lists: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for (index, record) in (0..).zip(&store.records) {
            lists[usize::from(record.kind)].push(index);
        }
        Self(lists)
    }

    pub(super) fn add(&mut self, kind: u16, index: u32) {
        let kind = usize::from(kind);
        if self.0.len() <= kind {
            self.0.resize_with(kind + 1, Vec::new);
        }
        self.0[kind].push(index);
    }
}

impl Store {
    /// The instances of `entity` and its subtypes, in the order of the file.
    pub fn population(&self, entity: EntityId) -> impl Iterator<Item = u32> + use<'_> {
        self.records_where(&|kind| kind.is(entity))
    }

    pub fn instances_where<F: Fn(&Kind) -> bool>(
        &self,
        wanted: F,
    ) -> impl Iterator<Item = u32> + use<'_, F> {
        self.records_where(&wanted)
    }

    fn records_where(&self, wanted: &dyn Fn(&Kind) -> bool) -> impl Iterator<Item = u32> + use<'_> {
        let indices = self.merged(wanted);
        (0..indices.len())
            .map(move |at| indices[at])
            .filter(|&it| self.record(it).state() != State::Removed)
    }

    fn merged(&self, wanted: &dyn Fn(&Kind) -> bool) -> Cow<'_, [u32]> {
        if !self.kinds.iter().any(wanted) {
            return Cow::Borrowed(&[]);
        }
        let by_kind = self.by_kind.get_or_init(|| ByKind::new(self));
        let lists = self
            .kinds
            .iter()
            .zip(&by_kind.0)
            .filter(|(kind, _)| wanted(kind));
        let lists: Vec<&[u32]> = lists.map(|(_, list)| &list[..]).collect();
        if let [only] = lists[..] {
            return Cow::Borrowed(only);
        }
        let mut merged = lists.concat();
        // This sort merges runs that are in order already.
        merged.sort();
        Cow::Owned(merged)
    }
}
