//! The reverse index: for each instance, the references to it.

use std::collections::BTreeSet;

use super::{State, Store};
use crate::HashSet;
use crate::schema::{Kind, Member};

/// One reference to an instance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(2))]
pub struct Use {
    pub referrer: u32,
    pub slot: u16,
}

/// A packed index, built once, and what edits have changed since.
pub struct UseIndex {
    starts: Vec<u32>,
    packed: Vec<Use>,
    outdated: HashSet<u32>,
    /// Target and use, with a serial number that keeps repeats apart.
    added: BTreeSet<(u32, Use, usize)>,
}

/// The places of a kind's records that an index covers.
#[derive(Clone)]
enum Slots {
    All,
    Listed(Vec<usize>),
}

impl UseIndex {
    pub fn of_all(store: &Store) -> Self {
        Self::new(store, &vec![Slots::All; store.kinds.len()])
    }

    /// Only the references in attributes that an inverse or a USEDIN names.
    pub fn of_roles(store: &Store) -> Self {
        let role_slots = |kind: &Kind| {
            let is_role = |it: &Member| store.roles.contains(&it.origin);
            let slots = 0..kind.slots.len();
            Slots::Listed(
                slots
                    .filter(|&it| kind.member_at(it).is_some_and(is_role))
                    .collect(),
            )
        };
        Self::new(store, &Vec::from_iter(store.kinds.iter().map(role_slots)))
    }

    /// `slots` has an entry for each kind.
    fn new(store: &Store, slots: &[Slots]) -> Self {
        let mut starts = vec![0_u32; store.records.len() + 2];
        for_each_use(store, slots, |target, _| starts[target as usize + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut packed = vec![Use::default(); total as usize];
        for_each_use(store, slots, |target, entry| {
            let next = &mut starts[target as usize + 1];
            packed[*next as usize] = entry;
            *next += 1;
        });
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
        all.retain(|&Use { referrer, .. }| !self.outdated.contains(&referrer));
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

/// Calls `visit` on each reference in these places, with its target first.
#[inline]
fn for_each_use(store: &Store, slots: &[Slots], mut visit: impl FnMut(u32, Use)) {
    for (referrer, record) in (0..).zip(&store.records) {
        match &slots[usize::from(record.kind)] {
            Slots::Listed(slots) if slots.is_empty() => {}
            _ if record.state() == State::Removed => {}
            Slots::All => {
                store.for_each_reference(referrer, |target, slot| {
                    visit(target, Use { referrer, slot })
                });
            }
            Slots::Listed(slots) => {
                let cells = store.cells_of(record);
                for &slot in slots.iter().take_while(|&&it| it < cells.len()) {
                    let entry = Use {
                        referrer,
                        slot: slot as u16,
                    };
                    store.for_each_target(cells[slot], |target| visit(target, entry));
                }
            }
        }
    }
}
