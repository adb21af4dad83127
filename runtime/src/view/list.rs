//! The members of an aggregate.

use std::marker::PhantomData;
use std::{fmt, slice, vec};

use super::reading::Attribute;
use super::value::Content;
use super::{AnyEntity, AnyValue, Readable};
use crate::Data;
use crate::store::{Cell, Store};

/// An iterator over an ARRAY, LIST, BAG or SET. One that is unset or ill-formed is empty.
///
/// Among instances and selects, a member that is ill-formed is left out, and spoils no other.
/// Plain values are known by their positions, so one that is ill-formed empties the whole list.
/// Either way the instance has a finding in [`faults`](AnyEntity::faults).
pub struct List<'m, T> {
    values: Values<'m>,
    member: PhantomData<fn() -> T>,
}

/// Where the members of an aggregate are.
#[derive(Clone, Copy)]
pub(super) enum Members<'m> {
    None,
    Cells(&'m Store, &'m [Cell]),
    Kept(&'m Store, &'m [Data]),
    Users {
        store: &'m Store,
        target: u32,
        inverse: Attribute<'m>,
    },
}

/// The members that are still to come.
#[derive(Clone)]
pub(super) enum Values<'m> {
    One(Option<AnyValue<'m>>),
    Cells(&'m Store, slice::Iter<'m, Cell>),
    Kept(&'m Store, slice::Iter<'m, Data>),
    Records(&'m Store, vec::IntoIter<u32>),
}

impl<'m> Members<'m> {
    #[inline]
    pub(super) fn values(self) -> Values<'m> {
        match self {
            Self::None => Values::One(None),
            Self::Cells(store, cells) => Values::Cells(store, cells.iter()),
            Self::Kept(store, members) => Values::Kept(store, members.iter()),
            Self::Users {
                store,
                target,
                inverse,
            } => Values::Records(
                store,
                store
                    .inverse(target, inverse.member, inverse.tables)
                    .into_iter(),
            ),
        }
    }
}

impl<'m> Iterator for Values<'m> {
    type Item = AnyValue<'m>;

    #[inline]
    fn next(&mut self) -> Option<AnyValue<'m>> {
        match self {
            Self::One(value) => value.take(),
            Self::Cells(store, cells) => Some(AnyValue::of_cell(store, *cells.next()?)),
            Self::Kept(store, members) => Some(AnyValue::of_data(store, members.next()?)),
            Self::Records(store, indices) => {
                Some(Content::Entity(AnyEntity::of_record(store, indices.next()?)).into())
            }
        }
    }
}

impl<'m, T: Readable<'m>> List<'m, T> {
    /// Whether no member is left.
    pub fn is_empty(&self) -> bool {
        self.clone().next().is_none()
    }

    /// The next member, without passing it.
    pub fn first(&self) -> Option<T> {
        self.clone().next()
    }

    #[inline]
    fn of(values: Values<'m>) -> Self {
        Self {
            values,
            member: PhantomData,
        }
    }
}

impl<'m, T: Readable<'m>> Iterator for List<'m, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.values.find_map(T::from_value)
    }
}

impl<'m, T: Readable<'m>> Readable<'m> for List<'m, T> {
    /// Where one version of a schema has a single value and another a list, it is a list of one.
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        let values = match value.content {
            Content::Unset | Content::IllFormed => return None,
            Content::List(members) => members.values(),
            _ => Values::One(Some(value)),
        };
        if T::IS_POSITIONAL && !values.clone().all(|it| T::from_value(it).is_some()) {
            return None;
        }
        Some(Self::of(values))
    }

    fn to_value(&self) -> AnyValue<'m> {
        let members = match &self.values {
            Values::One(Some(value)) => return *value,
            Values::One(None) => Members::None,
            Values::Cells(store, cells) => Members::Cells(store, cells.as_slice()),
            Values::Kept(store, members) => Members::Kept(store, members.as_slice()),
            Values::Records(store, indices) => {
                let references = indices.clone().map(|it| Data::Ref(store.reference(it)));
                return AnyValue::keeping(store, Data::List(references.collect()));
            }
        };
        Content::List(members).into()
    }
}

impl<T> Default for List<'_, T> {
    #[inline]
    fn default() -> Self {
        Self {
            values: Values::One(None),
            member: PhantomData,
        }
    }
}

impl<T> Clone for List<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            values: self.values.clone(),
            member: PhantomData,
        }
    }
}

impl<T> PartialEq for List<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        Iterator::eq(self.values.clone(), other.values.clone())
    }
}

impl<T> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.values.clone()).finish()
    }
}
