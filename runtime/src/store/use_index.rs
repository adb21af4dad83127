//! The reverse index: for each instance, the references to it.

use std::collections::BTreeSet;

use super::Store;
use crate::HashSet;
use crate::schema::Kind;

/// One reference to an instance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub referrer: u32,
    pub slot: u32,
}

/// A packed index, built once, and what edits have changed since.
pub struct UseIndex {
    starts: Vec<u32>,
    packed: Vec<Use>,
    outdated: HashSet<u32>,
    /// Target and use, with a serial number that keeps repeats apart.
    added: BTreeSet<(u32, Use, usize)>,
}

impl UseIndex {
    pub fn of_all(store: &Store) -> Self {
        Self::new(store, |referrer, note| {
            store.for_each_reference(referrer, note);
        })
    }

    /// Only the references in attributes that an inverse or a USEDIN names.
    pub fn of_roles(store: &Store) -> Self {
        let role_slots = |kind: &Kind| -> Vec<usize> {
            let roles = kind
                .members
                .iter()
                .filter(|it| store.tables.is_role(it.origin));
            let mut slots: Vec<_> = roles.filter_map(|it| it.slot).collect();
            slots.sort_unstable();
            slots
        };
        let slots: Vec<_> = store.kinds.iter().map(role_slots).collect();
        Self::new(store, |referrer, note| {
            let record = store.record(referrer);
            for &slot in &slots[usize::from(record.kind)] {
                if let Some(&cell) = store.cells_of(record).get(slot) {
                    store.for_each_target(cell, |target| note(target, slot as u32));
                }
            }
        })
    }

    /// `references` tells its second argument the target and the place of each that a record has.
    fn new(store: &Store, references: impl Fn(u32, &mut dyn FnMut(u32, u32))) -> Self {
        let mut starts = vec![0_u32; store.records.len() + 2];
        for referrer in store.indices() {
            references(referrer, &mut |target, _| starts[target as usize + 2] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut packed = vec![Use::default(); total as usize];
        for referrer in store.indices() {
            references(referrer, &mut |target, slot| {
                let next = &mut starts[target as usize + 1];
                packed[*next as usize] = Use { referrer, slot };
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
    fn packed(&self, target: u32) -> &[Use] {
        match self.starts.get(target as usize..target as usize + 2) {
            Some(&[start, end]) => &self.packed[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Calls `visit` on every reference to `target`, in the order of the referrers.
    #[inline]
    pub fn for_each(&self, target: u32, visit: impl FnMut(Use)) {
        if self.outdated.is_empty() {
            self.packed(target).iter().copied().for_each(visit);
        } else {
            self.edited(target).into_iter().for_each(visit);
        }
    }

    fn edited(&self, target: u32) -> Vec<Use> {
        let mut all = self.packed(target).to_vec();
        all.retain(|entry| !self.outdated.contains(&entry.referrer));
        let added = self
            .added
            .range((target, Use::default(), 0)..(target + 1, Use::default(), 0));
        all.extend(added.map(|&(_, entry, _)| entry));
        all.sort_unstable();
        all
    }

    /// No fewer than the references to `target`, and known without looking at them.
    #[inline]
    pub fn most(&self, target: u32) -> usize {
        self.packed(target).len() + self.added.len()
    }

    /// Takes a record's present references out of the index, or puts them in.
    pub fn update(&mut self, store: &Store, referrer: u32, are_present: bool) {
        self.outdated.insert(referrer);
        let mut serial = 0;
        store.for_each_reference(referrer, |target, slot| {
            let entry = (target, Use { referrer, slot }, serial);
            if are_present {
                self.added.insert(entry);
            } else {
                self.added.remove(&entry);
            }
            serial += 1;
        });
    }
}
