//! Aggregates: making, measuring, indexing and querying them.

use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashTable;

use super::budget;
use super::context::Cx;
use super::declared::Bounds;
use super::value::{Repr, Tag, Value};
use crate::schema::{AggregateKind, Bound, Type};
use crate::store::Cell;

/// An aggregate that a rule made.
#[derive(Clone)]
pub(super) struct Collection<'m> {
    pub kind: AggregateKind,
    pub first_index: i64,
    pub bounds: Bounds,
    pub items: Vec<Value<'m>>,
    /// The positions of the distinct items, made when a large collection is first searched.
    pub positions: OnceCell<HashTable<u32>>,
}

impl<'m> Collection<'m> {
    pub fn new(kind: AggregateKind, items: Vec<Value<'m>>) -> Self {
        Self {
            kind,
            first_index: 1,
            bounds: Bounds::NONE,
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
    Single(Cx<'m>, std::option::IntoIter<u32>),
    Made(std::slice::Iter<'a, Value<'m>>),
}

impl<'m> Iterator for Members<'_, 'm> {
    type Item = Value<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'m>> {
        match self {
            Self::Stored(cx, ty, cells) => cells.next().map(|&cell| Value::load(cx, cell, ty)),
            Self::Single(cx, only) => only.next().map(|index| cx.instance(index)),
            Self::Made(items) => items.next().cloned(),
        }
    }

    #[inline(always)]
    fn nth(&mut self, skipped: usize) -> Option<Value<'m>> {
        match self {
            Self::Stored(cx, ty, cells) => {
                cells.nth(skipped).map(|&cell| Value::load(cx, cell, ty))
            }
            Self::Single(cx, only) => only.nth(skipped).map(|index| cx.instance(index)),
            Self::Made(items) => items.nth(skipped).cloned(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Stored(.., cells) => cells.size_hint(),
            Self::Single(_, only) => only.size_hint(),
            Self::Made(items) => items.size_hint(),
        }
    }
}

impl ExactSizeIterator for Members<'_, '_> {}

impl<'m> Value<'m> {
    /// `[]`
    pub fn empty() -> Self {
        Self(Repr::Empty(Tag::NONE, AggregateKind::Literal))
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
            Repr::Single(_, index, cx, _) => Members::Single(cx, Some(*index).into_iter()),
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
            Repr::Single(.., ty) => Some((ty.kind, 1)),
            Repr::Collection(_, collection) => Some((collection.kind, collection.first_index)),
            Repr::Empty(_, kind) => Some((*kind, 1)),
            _ => None,
        }
    }

    /// `SIZEOF`
    pub fn size(&self) -> Self {
        self.member_count().map_or(Self::UNSET, Self::of_count)
    }

    #[inline]
    fn member_count(&self) -> Option<usize> {
        match &self.0 {
            Repr::Stored(_, at, cx, _) => Some(cx.store.arena.length_of(*at)),
            Repr::Single(..) => Some(1),
            Repr::Collection(_, collection) => Some(collection.items.len()),
            Repr::Empty(..) => Some(0),
            _ => None,
        }
    }

    /// `LOINDEX`
    pub fn low_index(&self) -> Self {
        self.shape().map_or(Self::UNSET, |(_, first)| first.into())
    }

    /// `HIINDEX`
    pub fn high_index(&self) -> Self {
        let Some(((_, first), count)) = self.shape().zip(self.member_count()) else {
            return Self::UNSET;
        };
        let last = first.checked_add(count as i64 - 1);
        last.map_or(Self::UNSET, Self::from)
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
        if let Repr::Stored(_, list, cx, aggregate) = self.0
            && aggregate.kind != AggregateKind::Array
            && let Some(cell) = cx.store.arena.member(list, index.wrapping_sub(1) as u64)
            && let Some(instance) = cell.as_instance()
        {
            return cx.instance(instance);
        }
        self.any_member(index)
    }

    #[inline(never)]
    fn any_member(&self, index: i64) -> Self {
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

    /// The member at `index`. A list grows by one if that is just past its end, and one that has
    /// no value yet starts empty.
    pub(super) fn member_mut(&mut self, index: i64) -> Option<&mut Self> {
        if self.is_unset() {
            *self = Self::collection(AggregateKind::List, Vec::new());
        }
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
                bounds: self.bounds(),
                ..Collection::new(kind, self.members().collect())
            };
            self.0 = Repr::Collection(self.tag(), Rc::new(copy));
        }
        if let Repr::Collection(_, collection) = &mut self.0 {
            Rc::get_mut(collection)
        } else {
            None
        }
    }
}
