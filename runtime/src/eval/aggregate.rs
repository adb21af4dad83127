//! Aggregates: making, measuring, indexing and querying them.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashTable;

use super::budget;
use super::context::Cx;
use super::value::{Repr, Tag, Value};
use crate::schema::{AggregateKind, Bound, Type};
use crate::store::Cell;

/// An aggregate that a rule made.
#[derive(Clone)]
pub(super) struct Collection<'m> {
    pub kind: AggregateKind,
    pub first_index: i64,
    pub items: Vec<Value<'m>>,
    /// The positions of the distinct items, made when a large collection is first searched.
    pub positions: OnceCell<HashTable<u32>>,
}

impl<'m> Collection<'m> {
    pub fn new(kind: AggregateKind, items: Vec<Value<'m>>) -> Self {
        Self {
            kind,
            first_index: 1,
            items,
            positions: OnceCell::new(),
        }
    }

    pub fn items_mut(&mut self) -> &mut Vec<Value<'m>> {
        self.positions.take();
        &mut self.items
    }
}

/// The members of an aggregate. Anything else has none.
pub(crate) enum Members<'a, 'm> {
    Stored(Cx<'m>, &'static Type, std::slice::Iter<'m, Cell>),
    Made(std::slice::Iter<'a, Value<'m>>),
}

impl<'m> Iterator for Members<'_, 'm> {
    type Item = Value<'m>;

    #[inline]
    fn next(&mut self) -> Option<Value<'m>> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Value<'m>> {
        match self {
            Self::Stored(cx, ty, cells) => {
                cells.nth(skipped).map(|&cell| Value::load(cx, cell, ty))
            }
            Self::Made(items) => items.nth(skipped).cloned(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Stored(.., cells) => cells.size_hint(),
            Self::Made(items) => items.size_hint(),
        }
    }
}

impl ExactSizeIterator for Members<'_, '_> {}

impl<'m> Value<'m> {
    /// `[]`
    pub fn empty() -> Self {
        Self::collection(AggregateKind::Literal, Vec::new())
    }

    /// `[a, b, c]`
    pub fn list<T: Clone + Into<Self>>(items: &[T]) -> Self {
        Self::collection(
            AggregateKind::Literal,
            items.iter().cloned().map(Into::into).collect(),
        )
    }

    /// `[self : count]`
    pub fn repeated(&self, count: impl Into<Self>) -> Self {
        match count
            .into()
            .integer()
            .and_then(|count| usize::try_from(count).ok())
        {
            Some(count) if budget::spend(count) => {
                Self::collection(AggregateKind::Literal, vec![self.clone(); count])
            }
            _ => Self::UNSET,
        }
    }

    #[inline]
    pub(crate) fn members(&self) -> Members<'_, 'm> {
        match &self.0 {
            Repr::Stored(_, at, cx, ty) => {
                Members::Stored(cx, &ty.element, cx.store.arena.list(*at).iter())
            }
            Repr::Collection(_, collection) => Members::Made(collection.items.iter()),
            _ => Members::Made([].iter()),
        }
    }

    /// The kind of aggregate and its first index.
    #[inline]
    pub(crate) fn shape(&self) -> Option<(AggregateKind, i64)> {
        match &self.0 {
            Repr::Stored(.., ty) => match (ty.kind, ty.lower) {
                (AggregateKind::Array, Bound::At(lower)) => Some((ty.kind, lower)),
                _ => Some((ty.kind, 1)),
            },
            Repr::Collection(_, collection) => Some((collection.kind, collection.first_index)),
            _ => None,
        }
    }

    /// `SIZEOF`
    pub fn size(&self) -> Self {
        self.shape()
            .map_or(Self::UNSET, |_| Self::of_count(self.members().len()))
    }

    /// `LOINDEX`
    pub fn low_index(&self) -> Self {
        self.shape().map_or(Self::UNSET, |(_, first)| first.into())
    }

    /// `HIINDEX`
    pub fn high_index(&self) -> Self {
        let Some((_, first)) = self.shape() else {
            return Self::UNSET;
        };
        let last = first.checked_add(self.members().len() as i64 - 1);
        last.map_or(Self::UNSET, Self::from)
    }

    /// `LOBOUND`
    pub fn low_bound(&self) -> Self {
        match (&self.0, self.shape()) {
            (_, None | Some((AggregateKind::Array, _))) => self.low_index(),
            (Repr::Stored(.., ty), _) => Self::of_bound(ty.lower),
            _ => 0.into(),
        }
    }

    /// `HIBOUND`
    pub fn high_bound(&self) -> Self {
        match (&self.0, self.shape()) {
            (_, Some((AggregateKind::Array, _))) => self.high_index(),
            (Repr::Stored(.., ty), _) => Self::of_bound(ty.upper),
            _ => Self::UNSET,
        }
    }

    fn of_bound(bound: Bound) -> Self {
        if let Bound::At(value) = bound {
            value.into()
        } else {
            Self::UNSET
        }
    }

    /// `self[index]`
    #[inline]
    pub fn at(&self, index: impl Into<Self>) -> Self {
        index
            .into()
            .integer()
            .map_or(Self::UNSET, |index| self.member(index))
    }

    fn member(&self, index: i64) -> Self {
        let Some((_, first)) = self.shape() else {
            return self.slice(index, index);
        };
        let position = index
            .checked_sub(first)
            .and_then(|position| usize::try_from(position).ok());
        position
            .and_then(|position| self.members().nth(position))
            .unwrap_or(Self::UNSET)
    }

    /// The member at `index`. A list grows by one if that is just past its end.
    pub(super) fn member_mut(&mut self, index: i64) -> Option<&mut Self> {
        let collection = self.collection_mut()?;
        let position = usize::try_from(index.checked_sub(collection.first_index)?).ok()?;
        if position == collection.items.len() && collection.kind != AggregateKind::Array {
            collection.items.push(Self::UNSET);
        }
        collection.items_mut().get_mut(position)
    }

    /// This aggregate as one that nothing else shares.
    pub(super) fn collection_mut(&mut self) -> Option<&mut Collection<'m>> {
        let (kind, first_index) = self.shape()?;
        let is_own =
            matches!(&self.0, Repr::Collection(_, shared) if Rc::strong_count(shared) == 1);
        if !is_own {
            if !budget::spend(self.members().len() / 4) {
                return None;
            }
            let copy = Collection {
                first_index,
                ..Collection::new(kind, self.members().collect())
            };
            self.0 = Repr::Collection(self.tag_mut().map_or(Tag::NONE, |tag| *tag), Rc::new(copy));
        }
        if let Repr::Collection(_, collection) = &mut self.0 {
            Rc::get_mut(collection)
        } else {
            None
        }
    }

    /// This aggregate as a LIST holds it.
    pub fn to_list(&self) -> Self {
        self.reshaped(AggregateKind::List, 1)
    }

    /// This aggregate as a BAG holds it.
    pub fn to_bag(&self) -> Self {
        self.reshaped(AggregateKind::Bag, 1)
    }

    /// This aggregate as a SET holds it, without repeats.
    pub fn to_set(&self) -> Self {
        self.reshaped(AggregateKind::Set, 1)
    }

    /// This aggregate as an ARRAY that starts at `first_index`.
    pub fn to_array(&self, first_index: impl Into<Self>) -> Self {
        first_index.into().integer().map_or(Self::UNSET, |first| {
            self.reshaped(AggregateKind::Array, first)
        })
    }

    /// An array with this value at every index from `low` to `high`.
    pub fn array_of(&self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        let low = low.into();
        self.repeated(high.into() - &low + 1).to_array(low)
    }

    /// This value as a variable or attribute of type `ty` holds it.
    pub(super) fn conformed(&self, cx: Cx<'m>, ty: &'static Type) -> Self {
        match cx.tables().underlying(ty) {
            Type::Aggregate(aggregate) => match (aggregate.kind, aggregate.lower) {
                (AggregateKind::Array, Bound::At(first)) => self.reshaped(aggregate.kind, first),
                (AggregateKind::Array, _) => self.clone(),
                (kind, _) => self.reshaped(kind, 1),
            },
            _ => self.clone(),
        }
    }

    fn reshaped(&self, kind: AggregateKind, first_index: i64) -> Self {
        if self
            .shape()
            .is_none_or(|shape| shape == (kind, first_index))
        {
            return self.clone();
        }
        if !budget::spend(self.members().len() / 4) {
            return Self::UNSET;
        }
        let mut copy = Collection {
            first_index,
            ..Collection::new(kind, Vec::with_capacity(self.members().len()))
        };
        for member in self.members() {
            copy.add(member);
        }
        Self(Repr::Collection(Tag::NONE, Rc::new(copy)))
    }
}
