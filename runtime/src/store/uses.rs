//! The reverse index: who refers to an instance, and in which place.

use std::collections::BTreeSet;

use super::{Mention, State, Store};
use crate::HashSet;
use crate::schema::{EntityId, NameId};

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
        Self {
            starts,
            packed,
            outdated: HashSet::default(),
            added: BTreeSet::new(),
        }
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
    /// Calls `visit` on the target and the place of each reference in a record.
    #[inline]
    pub(super) fn for_each_reference(&self, index: u32, mut visit: impl FnMut(u32, u32)) {
        for (slot, &cell) in (0..).zip(self.cells(index)) {
            self.for_each_leaf(cell, &mut |leaf| {
                if let Some(target) = leaf.as_instance() {
                    visit(target, slot);
                }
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
        let packed = uses
            .packed(target)
            .iter()
            .map(|&(referrer, slot)| Use { referrer, slot });
        if uses.outdated.is_empty() {
            return packed.for_each(visit);
        }
        let added = uses.added.range(
            (
                target,
                Use {
                    referrer: 0,
                    slot: 0,
                },
                0,
            )..,
        );
        let added = added
            .take_while(|entry| entry.0 == target)
            .map(|entry| entry.1);
        let mut all: Vec<_> = packed
            .filter(|entry| !uses.outdated.contains(&entry.referrer))
            .chain(added)
            .collect();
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
                && kind
                    .member_at(slot as usize)
                    .is_some_and(|member| member.origin == attribute)
                && (previous.replace(referrer) != Some(referrer) || with_repeats)
            {
                visit(referrer);
            }
        });
    }

    /// The records that refer to `target`, also from beyond a syntax error.
    pub fn referrers(&self, target: u32) -> Vec<u32> {
        let mut referrers = Vec::new();
        self.for_each_use(target, |entry| referrers.push(entry.referrer));
        for mention in self.mentions_of(target) {
            if let Mention::Record(referrer) = *mention {
                referrers.push(referrer);
            }
        }
        referrers.sort_unstable();
        referrers.dedup();
        referrers
    }

    /// Where the number of `target` stands in text that was not read, and is still there.
    pub(super) fn mentions_of(&self, target: u32) -> impl Iterator<Item = &Mention> {
        let mentions = self.unread.mentions_of(self.record(target).id);
        mentions.iter().filter(|mention| match mention {
            Mention::Record(index) => self.record(*index).state != State::Removed,
            _ => true,
        })
    }

    /// Whether something that could not be read may refer to `target`, and may be an `entity`.
    #[inline]
    pub fn may_have_unread_user(&self, target: u32, entity: Option<EntityId>) -> bool {
        !self.unread.is_empty() && self.has_unread_user(target, entity)
    }

    #[cold]
    fn has_unread_user(&self, target: u32, entity: Option<EntityId>) -> bool {
        let mut found = self.mentions_of(target).any(|mention| match *mention {
            Mention::Anchor(_) => false,
            Mention::Text(_) => true,
            Mention::Record(index) => {
                let kind = self.kind(index);
                kind.is_unknown || entity.is_none_or(|entity| kind.is(entity))
            }
        });
        self.for_each_use(target, |entry| {
            found |= self.kind(entry.referrer).is_misfit();
        });
        found
    }

    /// Takes a record's present references out of the index, or puts them in.
    pub(super) fn index_references(&mut self, referrer: u32, are_present: bool) {
        let Some(mut uses) = self.uses.take() else {
            return;
        };
        uses.outdated.insert(referrer);
        let mut serial = 0;
        self.for_each_reference(referrer, |target, slot| {
            let entry = (target, Use { referrer, slot }, serial);
            if are_present {
                uses.added.insert(entry);
            } else {
                uses.added.remove(&entry);
            }
            serial += 1;
        });
        self.uses = uses.into();
    }
}
