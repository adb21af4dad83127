//! Membership, union, difference and intersection, hashed so that large aggregates cost in proportion.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::aggregate::Collection;
use super::budget;
use super::value::{Repr, Value};
use crate::Logical;
use crate::schema::AggregateKind;

/// Up to this size, looking at every member beats hashing.
const SMALL: usize = 24;
const USUAL_SIZE: usize = 12;

impl<'m> Collection<'m> {
    /// The position of the first member that is `wanted`.
    fn position(&self, wanted: &Value<'m>) -> Option<usize> {
        if self.items.len() <= SMALL {
            return self.items.iter().position(|item| item.is_same(wanted));
        }
        let positions = self.positions.get_or_init(|| {
            budget::spend(self.items.len() / 4);
            let mut positions = HashTable::with_capacity(self.items.len());
            for position in 0..self.items.len() {
                index(&mut positions, &self.items, position);
            }
            positions
        });
        positions
            .find(wanted.identity_hash(), |&at| {
                self.items[at as usize].is_same(wanted)
            })
            .map(|&at| at as usize)
    }

    /// At the first position of each member, how often it is there.
    fn counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.items.len()];
        for position in self.items.iter().filter_map(|it| self.position(it)) {
            counts[position] += 1;
        }
        counts
    }

    /// Appends `item`, unless this is a set that has it.
    pub(super) fn add(&mut self, item: Value<'m>) {
        if self.kind != AggregateKind::Set || self.position(&item).is_none() {
            // What grows by one member mostly goes on growing.
            if self.items.is_empty() {
                self.items.reserve(USUAL_SIZE);
            }
            self.items.push(item);
            if let Some(positions) = self.positions.get_mut() {
                index(positions, &self.items, self.items.len() - 1);
            }
        }
    }
}

fn index(positions: &mut HashTable<u32>, items: &[Value], position: usize) {
    let item = &items[position];
    let entry = positions.entry(
        item.identity_hash(),
        |&at| items[at as usize].is_same(item),
        |&at| items[at as usize].identity_hash(),
    );
    entry.or_insert(position as u32);
}

impl<'m> Value<'m> {
    /// Equal for values that are the same instance or the same plain value.
    pub(crate) fn identity_hash(&self) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        match &self.0 {
            Repr::Unset => {}
            Repr::Logical(_, value) => value.hash(&mut hasher),
            Repr::Integer(..) | Repr::Real(..) => self
                .real()
                .map(|value| (value + 0.0).to_bits())
                .hash(&mut hasher),
            Repr::Text(..) | Repr::OwnedText(..) => self.text_bytes().hash(&mut hasher),
            Repr::Bits(_, digits) => digits.hash(&mut hasher),
            Repr::Item(_, item) => item.hash(&mut hasher),
            Repr::Instance(_, index) => index.hash(&mut hasher),
            Repr::Built(built) => Rc::as_ptr(built).hash(&mut hasher),
            // Order must not count, since it does not for sets and bags.
            Repr::Empty(..) | Repr::Stored(..) | Repr::Single(..) | Repr::Collection(..) => {
                self.members()
                    .map(|member| member.identity_hash())
                    .fold(0, u64::wrapping_add)
                    .hash(&mut hasher);
            }
        }
        hasher.finish()
    }

    /// Instance equality in which `?` is the same as `?`.
    #[inline]
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Instance(_, left), Repr::Instance(_, right)) => left == right,
            (Repr::Text(_, left), Repr::Text(_, right)) => left == right,
            (Repr::Unset, Repr::Unset) => true,
            _ => self.identical(other).is_true(),
        }
    }

    fn searchable(&self) -> Rc<Collection<'m>> {
        let copy = || {
            Rc::new(Collection::new(
                AggregateKind::Bag,
                self.members().collect(),
            ))
        };
        match &self.0 {
            Repr::Collection(_, collection) => collection.clone(),
            Repr::Stored(_, at, cx, _) if self.members().len() > SMALL => cx
                .searchable
                .borrow_mut()
                .entry(*at)
                .or_insert_with(copy)
                .clone(),
            Repr::Empty(..) | Repr::Stored(..) | Repr::Single(..) => copy(),
            _ => Rc::new(Collection::new(AggregateKind::Bag, vec![self.clone()])),
        }
    }

    /// `self IN aggregate`
    #[inline]
    pub fn is_in(&self, aggregate: &Self) -> Logical {
        aggregate.contains(self)
    }

    /// `self IN [a, b, c]`
    pub fn is_one_of<T: Clone + Into<Self>>(&self, choices: &[T]) -> Logical {
        Logical::any(choices.iter(), |choice| {
            self.identical(&choice.clone().into())
        })
    }

    fn contains(&self, wanted: &Self) -> Logical {
        if self.shape().is_none() || !wanted.exists() {
            return Logical::Unknown;
        }
        if self.members().len() <= SMALL {
            return Logical::any(self.members(), |member| member.identical(wanted));
        }
        let searchable = self.searchable();
        match searchable.position(wanted) {
            Some(_) => Logical::True,
            None if searchable.position(&Self::UNSET).is_some() => Logical::Unknown,
            None => Logical::False,
        }
    }

    /// `VALUE_IN(self, wanted)`
    pub fn has_value(&self, wanted: impl Into<Self>) -> Logical {
        let wanted = wanted.into();
        if self.shape().is_none() || !wanted.exists() || !budget::spend(self.members().len()) {
            return Logical::Unknown;
        }
        Logical::any(self.members(), |member| member.equals(&wanted))
    }

    /// `self + other`, where one of them is an aggregate.
    pub(super) fn union(self, other: Self) -> Self {
        use AggregateKind::{Bag, Literal, Set};

        let kind_of = |side: &Self| side.shape().map(|(kind, _)| kind);
        match (kind_of(&self), kind_of(&other)) {
            (_, None) => self.with_member(other),
            (None, Some(Bag | Set)) => other.with_member(self),
            (None, Some(kind)) => Self::collection(kind, vec![self]).union(other),
            (Some(Literal), Some(Set)) => self.to_set().union(other),
            (Some(Literal), Some(kind)) | (Some(kind), Some(_)) => self.with_members(&other, kind),
        }
    }

    /// `self := self + other`, if this is an aggregate of its own and `other` is one more member.
    /// Otherwise `other` comes back.
    #[inline]
    pub(super) fn try_to_add(&mut self, other: Self) -> Result<(), Self> {
        if !other.exists() || other.shape().is_some() {
            return Err(other);
        }
        if let Repr::Empty(tag, kind) = self.0 {
            let mut items = Vec::with_capacity(USUAL_SIZE);
            items.push(other);
            self.0 = Repr::Collection(tag, Rc::new(Collection::new(kind, items)));
            return Ok(());
        }
        if let Repr::Collection(_, shared) = &mut self.0
            && let Some(own) = Rc::get_mut(shared)
        {
            own.add(other);
            return Ok(());
        }
        Err(other)
    }

    fn with_member(mut self, member: Self) -> Self {
        let Some(collection) = self.collection_mut() else {
            return Self::UNSET;
        };
        collection.add(member);
        self
    }

    fn with_members(mut self, other: &Self, kind: AggregateKind) -> Self {
        if !budget::spend(other.members().len()) {
            return Self::UNSET;
        }
        // A set that gathers from others mostly comes out as one of them, and can share that.
        if self.members().len() == 0 && other.shape() == Some((kind, 1)) {
            return other.clone();
        }
        if self.is_set_with_all_of(other) {
            return self;
        }
        let Some(collection) = self.collection_mut() else {
            return Self::UNSET;
        };
        collection.kind = kind;
        for member in other.members() {
            collection.add(member);
        }
        self
    }

    fn is_set_with_all_of(&self, other: &Self) -> bool {
        matches!(&self.0, Repr::Collection(_, own) if own.kind == AggregateKind::Set
            && other.members().all(|member| own.position(&member).is_some()))
    }

    /// Tells of one member after the other whether `other` has a match for it. Each match is used
    /// once. `None` if the budget does not cover that.
    fn matcher(&self, other: &Self) -> Option<impl FnMut(&Self) -> bool + use<'m>> {
        if !budget::spend((self.members().len() + other.members().len()) / 4) {
            return None;
        }
        let other = other.searchable();
        let mut used = vec![0_u32; other.items.len()];
        // Few members match twice, so how often `other` has each is counted only once one does.
        let counts = OnceCell::new();
        Some(move |member: &Self| {
            other.position(member).is_some_and(|at| {
                used[at] += 1;
                used[at] == 1 || used[at] <= counts.get_or_init(|| other.counts())[at]
            })
        })
    }

    /// The members that `other` has a match for, or those that it has none for.
    fn matched(&self, other: &Self, wanted: bool) -> Vec<Self> {
        let Some(mut is_matched) = self.matcher(other) else {
            return Vec::new();
        };
        self.members()
            .filter(|member| is_matched(member) == wanted)
            .collect()
    }

    pub(super) fn difference(&self, other: &Self) -> Self {
        let Some((kind, _)) = self.shape() else {
            return Self::UNSET;
        };
        // A select may hold one number as several types, and then the type says which of them goes.
        let is_twin = |it: Self| it.is_same(other) && it.defined_type() == other.defined_type();
        if other.defined_type().is_some()
            && other.shape().is_none()
            && let Some(twin) = self.members().position(is_twin)
            && budget::spend(self.members().len() / 4)
        {
            let mut members: Vec<_> = self.members().collect();
            members.remove(twin);
            return Self::collection(kind, members);
        }
        Self::collection(kind, self.matched(other, false))
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        let (Some((left, _)), Some((right, _))) = (self.shape(), other.shape()) else {
            return Self::UNSET;
        };
        let common = Self::collection(AggregateKind::Bag, self.matched(other, true));
        if left == AggregateKind::Set || right == AggregateKind::Set {
            common.to_set()
        } else {
            common
        }
    }

    pub(super) fn is_subset(&self, other: &Self) -> bool {
        self.matcher(other)
            .is_none_or(|mut is_matched| self.members().all(|it| is_matched(&it)))
    }
}
