//! The reverse index: who refers to an instance, and in which place.

use std::collections::BTreeSet;

use super::Store;
use crate::HashSet;
use crate::schema::{EntityId, NameId, Type, TypeBody};

/// One reference to an instance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub referrer: u32,
    pub slot: u32,
}

/// A packed index, built once, and what edits have changed since.
pub struct Uses {
    starts: Vec<u32>,
    packed: Vec<(u32, u32)>,
    outdated: HashSet<u32>,
    /// Target and use, with a serial number that keeps repeats apart.
    added: BTreeSet<(u32, Use, usize)>,
}

impl Uses {
    fn new(store: &Store) -> Self {
        let mut starts = vec![0_u32; store.records.len() + 2];
        for index in store.indices() {
            store.for_each_reference(index, |target, _| starts[target as usize + 2] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut packed = vec![(0, 0); total as usize];
        for index in store.indices() {
            store.for_each_reference(index, |target, slot| {
                let next = &mut starts[target as usize + 1];
                packed[*next as usize] = (index, slot);
                *next += 1;
            });
        }
        Self { starts, packed, outdated: HashSet::default(), added: BTreeSet::new() }
    }

    #[inline]
    fn packed(&self, target: u32) -> &[(u32, u32)] {
        match self.starts.get(target as usize..target as usize + 2) {
            Some(&[start, end]) => &self.packed[start as usize..end as usize],
            _ => &[],
        }
    }
}

impl Store {
    #[inline]
    fn for_each_reference(&self, index: u32, mut visit: impl FnMut(u32, u32)) {
        for (slot, &cell) in (0..).zip(self.cells(index)) {
            self.for_each_leaf(cell, &mut |leaf| {
                leaf.as_instance().into_iter().for_each(|to| visit(to, slot))
            });
        }
    }

    #[inline]
    pub(crate) fn use_index(&self) -> &Uses {
        self.uses.get_or_init(|| Uses::new(self))
    }

    /// Calls `visit` on every reference to `target`, in the order of the referrers.
    #[inline]
    pub fn for_each_use(&self, target: u32, mut visit: impl FnMut(Use)) {
        let uses = self.use_index();
        let packed = uses.packed(target).iter().map(|&(referrer, slot)| Use { referrer, slot });
        if uses.outdated.is_empty() {
            return packed.for_each(visit);
        }
        let added = uses.added.range((target, Use { referrer: 0, slot: 0 }, 0)..);
        let added = added.take_while(|entry| entry.0 == target).map(|entry| entry.1);
        let mut all: Vec<_> =
            packed.filter(|entry| !uses.outdated.contains(&entry.referrer)).chain(added).collect();
        all.sort_unstable();
        all.into_iter().for_each(&mut visit);
    }

    /// No fewer than the references to `target`, and known without looking at them.
    #[inline]
    pub fn most_uses(&self, target: u32) -> usize {
        let uses = self.use_index();
        uses.packed(target).len() + uses.added.len()
    }

    /// Calls `visit` on each `entity` that refers to `target` by `attribute`, once or once for each reference.
    #[inline]
    pub fn for_each_user(
        &self,
        target: u32,
        entity: EntityId,
        attribute: (EntityId, NameId),
        with_repeats: bool,
        mut visit: impl FnMut(u32),
    ) {
        let mut previous = None;
        self.for_each_use(target, |Use { referrer, slot }| {
            let kind = self.kind(referrer);
            if kind.is(entity)
                && kind.member_at(slot as usize).is_some_and(|member| member.origin == attribute)
                && (previous.replace(referrer) != Some(referrer) || with_repeats)
            {
                visit(referrer);
            }
        });
    }

    pub fn referrers(&self, target: u32) -> Vec<u32> {
        let mut referrers = Vec::new();
        self.for_each_use(target, |entry| referrers.push(entry.referrer));
        referrers.dedup();
        referrers
    }

    /// The entities that attributes which refer to `target` declare it to be.
    pub fn declared_entities(&self, target: u32) -> Vec<EntityId> {
        let mut entities = Vec::new();
        self.for_each_use(target, |Use { referrer, slot }| {
            let mut ty = self.kind(referrer).member_at(slot as usize).map_or(&Type::Any, |member| member.ty);
            while let Type::Aggregate(aggregate) = ty {
                ty = &aggregate.element;
            }
            let declared = match (ty, self.tables.body(ty)) {
                (Type::Entity(entity), _) => Some(*entity),
                (_, Some(TypeBody::Select { entities, .. })) => self.nearest_common_supertype(entities),
                _ => None,
            };
            entities.extend(declared.filter(|entity| !entities.contains(entity)));
        });
        entities
    }

    fn nearest_common_supertype(&self, entities: &[EntityId]) -> Option<EntityId> {
        let is_common =
            |&ancestor: &EntityId| entities.iter().all(|&entity| self.tables.inherits(entity, ancestor));
        self.layout(*entities.first()?).entities.iter().copied().rfind(is_common)
    }

    /// Takes a record's present references out of the index, or puts them in.
    pub(super) fn index_references(&mut self, referrer: u32, present: bool) {
        let Some(mut uses) = self.uses.take() else { return };
        uses.outdated.insert(referrer);
        let mut serial = 0;
        self.for_each_reference(referrer, |target, slot| {
            let entry = (target, Use { referrer, slot }, serial);
            if present {
                uses.added.insert(entry)
            } else {
                uses.added.remove(&entry)
            };
            serial += 1;
        });
        self.uses = uses.into();
    }
}
