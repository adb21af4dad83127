//! The reverse index: for each instance, the references to it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use elsa::sync::FrozenMap;

use super::{Cell, State, Store};
use crate::HashMap;
use crate::schema::Kind;

/// An instance with more references is a crowd: those of one kind are not found by looking at all.
const CROWD: usize = 256;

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
    /// The references to each crowd that was asked about, sorted by kind.
    crowds: FrozenMap<u32, Box<[Use]>>,
    /// How many references each target has that an edit touched. They have all moved to `edited`.
    counts: HashMap<u32, u32>,
    /// How often each reference is made.
    edited: BTreeMap<Key, u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    target: u32,
    /// The referrer's.
    kind: u16,
    place: Use,
}

impl Key {
    fn new(store: &Store, target: u32, place: Use) -> Self {
        Self {
            target,
            kind: store.record(place.referrer).kind,
            place,
        }
    }

    fn first(target: u32, kind: u16) -> Self {
        Self {
            target,
            kind,
            place: Use::default(),
        }
    }
}

impl UseIndex {
    pub fn of_all(store: &Store) -> Self {
        Self::new(store, &Slots::All)
    }

    /// Only the references in attributes that an inverse or a USEDIN names, in the schema itself
    /// or in the layout that `whole` gives.
    pub fn of_roles<'s>(store: &'s Store, whole: impl Fn(&'s Kind) -> &'s Kind) -> Self {
        let is_role = |kind: &Kind, slot| {
            let origin = kind.origin_at(slot);
            origin.is_some_and(|it| kind.tables.roles.contains(&it))
        };
        let role_slots = |own: &'s Kind| {
            let slots = 0..own.slots.len().max(whole(own).slots.len());
            let roles = slots.filter(|&it| is_role(own, it) || is_role(whole(own), it));
            Vec::from_iter(roles.map(|it| it as u16))
        };
        let slots = Vec::from_iter(store.kinds.iter().map(role_slots));
        Self::new(store, &Slots::ByKind(slots))
    }

    /// This walks the records twice, as a list of the references would be twice as large as the index.
    fn new(store: &Store, slots: &Slots) -> Self {
        let mut starts = vec![0_u32; store.records.len() + 2];
        slots.for_each_use(store, |target, _| starts[target as usize + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut packed = vec![Use::default(); total as usize];
        slots.for_each_use(store, |target, entry| {
            let next = &mut starts[target as usize + 1];
            packed[*next as usize] = entry;
            *next += 1;
        });
        Self {
            starts,
            packed,
            crowds: FrozenMap::new(),
            counts: HashMap::default(),
            edited: BTreeMap::new(),
        }
    }

    #[inline]
    fn packed(&self, target: u32) -> &[Use] {
        match self.starts.get(target as usize..target as usize + 2) {
            Some(&[start, end]) => &self.packed[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The references to `target` in the order of the referrers, unless it is a crowd or edited.
    #[inline]
    pub fn few(&self, target: u32) -> Option<&[Use]> {
        Some(self.packed(target)).filter(|it| it.len() <= CROWD && !self.is_edited(target))
    }

    /// Every reference to `target`, in the order of the referrers.
    #[inline]
    pub fn all(&self, target: u32) -> Cow<'_, [Use]> {
        if self.is_edited(target) {
            self.edited(target, &|_| true).into()
        } else {
            self.packed(target).into()
        }
    }

    /// Calls `visit` on those of [`Self::all`] whose referrer is of a wanted kind.
    #[inline]
    pub fn for_each_from(
        &self,
        store: &Store,
        target: u32,
        is_wanted: impl Fn(&Kind) -> bool,
        visit: impl FnMut(Use),
    ) {
        let wants = |kind: u16| is_wanted(&store.kinds[usize::from(kind)]);
        let packed = self.packed(target);
        if self.is_edited(target) {
            self.edited(target, &wants).into_iter().for_each(visit);
        } else if packed.len() > CROWD {
            self.of_crowd(store, target, &wants)
                .into_iter()
                .for_each(visit);
        } else {
            let wanted = packed
                .iter()
                .filter(|it| is_wanted(store.kind(it.referrer)));
            wanted.copied().for_each(visit);
        }
    }

    #[inline]
    fn is_edited(&self, target: u32) -> bool {
        !self.counts.is_empty() && self.counts.contains_key(&target)
    }

    fn edited(&self, target: u32, wants: &dyn Fn(u16) -> bool) -> Vec<Use> {
        let mut found = Vec::new();
        let mut start = Key::first(target, 0);
        while let Some((next, _)) = self.edited.range(start..Key::first(target + 1, 0)).next() {
            start = Key::first(target, next.kind + 1);
            if wants(next.kind) {
                for (key, &repeats) in self.edited.range(*next..start) {
                    found.extend(std::iter::repeat_n(key.place, repeats as usize));
                }
            }
        }
        found.sort();
        found
    }

    fn of_crowd(&self, store: &Store, target: u32, wants: &dyn Fn(u16) -> bool) -> Vec<Use> {
        let kind_of = |place: &Use| store.record(place.referrer).kind;
        let mut rest = self.crowds.get(&target).unwrap_or_else(|| {
            let mut sorted = self.packed(target).to_vec();
            sorted.sort_by_cached_key(kind_of);
            self.crowds.insert(target, sorted.into())
        });
        let mut found = Vec::new();
        while let Some(kind) = rest.first().map(kind_of) {
            let (alike, others) = rest.split_at(rest.partition_point(|it| kind_of(it) == kind));
            if wants(kind) {
                found.extend_from_slice(alike);
            }
            rest = others;
        }
        found.sort();
        found
    }

    /// How many references there are to `target`.
    #[inline(always)]
    pub fn count(&self, target: u32) -> usize {
        if self.is_edited(target) {
            self.counts[&target] as usize
        } else {
            self.packed(target).len()
        }
    }

    pub fn add(&mut self, store: &Store, target: u32, place: Use) {
        *self.count_to_edit(store, target) += 1;
        *self
            .edited
            .entry(Key::new(store, target, place))
            .or_default() += 1;
    }

    pub fn remove(&mut self, store: &Store, target: u32, place: Use) {
        *self.count_to_edit(store, target) -= 1;
        let key = Key::new(store, target, place);
        if let Some(repeats @ 2..) = self.edited.remove(&key) {
            self.edited.insert(key, repeats - 1);
        }
    }

    /// The first edit of the references to a target moves them all out of the packed index.
    fn count_to_edit(&mut self, store: &Store, target: u32) -> &mut u32 {
        let count = self.packed(target).len();
        if !self.is_edited(target) {
            for at in 0..count {
                let key = Key::new(store, target, self.packed(target)[at]);
                *self.edited.entry(key).or_default() += 1;
            }
        }
        self.counts.entry(target).or_insert(count as u32)
    }
}

/// The places of records that an index covers.
enum Slots {
    All,
    /// Those of each kind, in ascending order.
    ByKind(Vec<Vec<u16>>),
}

impl Slots {
    /// Calls `visit` on each reference in them, with its target first.
    #[inline]
    fn for_each_use(&self, store: &Store, mut visit: impl FnMut(u32, Use)) {
        const STRETCH: u32 = 256;
        let count = store.records.len() as u32;
        let mut values = Vec::new();
        for start in (0..count).step_by(STRETCH as usize) {
            values.clear();
            let end = count.min(start.saturating_add(STRETCH));
            self.gather(store, start..end, &mut values);
            for &(place, cell) in &values {
                store.for_each_target(cell, |target| visit(target, place));
            }
        }
    }

    /// The values that some records have in them. No step here waits for a value, so the processor
    /// fetches many at once.
    fn gather(&self, store: &Store, records: Range<u32>, values: &mut Vec<(Use, Cell)>) {
        for (referrer, record) in store.records_in(records) {
            if record.state() == State::Removed {
                continue;
            }
            let cells = store.cells_of(record);
            let value = |slot: u16| Some((Use { referrer, slot }, *cells.get(usize::from(slot))?));
            match self {
                Self::All => values.extend((0..record.count).map_while(value)),
                Self::ByKind(slots) => {
                    let own = &slots[usize::from(record.kind)];
                    values.extend(own.iter().copied().map_while(value));
                }
            }
        }
    }
}
