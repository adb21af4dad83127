//! A value of any type.

use std::fmt;

use super::entity::Place;
use super::list::Members;
use super::{AnyEntity, Readable};
use crate::store::{Cell, Store, Unpacked};
use crate::{Binary, Data, Logical};

/// A value of any type, borrowed from a model.
///
/// It displays as a person would write it: text with no quotes, and a list in brackets.
#[derive(Clone, Copy)]
pub struct AnyValue<'m> {
    pub(super) type_name: Option<&'m str>,
    pub(super) content: Content<'m>,
}

#[derive(Clone, Copy)]
pub(super) enum Content<'m> {
    Unset,
    IllFormed,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Text(&'m str),
    /// As Part 21 spells it.
    Hexadecimal(&'m str),
    Binary(&'m Binary),
    Item(&'m str),
    Entity(AnyEntity<'m>),
    List(Members<'m>),
}

impl<'m> From<Content<'m>> for AnyValue<'m> {
    #[inline]
    fn from(content: Content<'m>) -> Self {
        Self {
            type_name: None,
            content,
        }
    }
}

impl<'m> AnyValue<'m> {
    /// Whether the attribute has no value: it is `$` in the file, or `?` if it is computed.
    pub fn is_unset(&self) -> bool {
        matches!(self.content, Content::Unset)
    }

    /// Whether it is there and means nothing, such as a reference to an instance that is not.
    pub fn is_ill_formed(&self) -> bool {
        matches!(self.content, Content::IllFormed)
    }

    /// The name of its defined type, such as `IfcLengthMeasure`, or of its entity.
    pub fn type_name(&self) -> Option<&'m str> {
        self.entity().map(|it| it.entity()).or(self.type_name)
    }

    /// It as a number, if it is a real or an integer.
    #[inline]
    pub fn number(&self) -> Option<f64> {
        match self.content {
            Content::Real(value) => Some(value),
            Content::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    /// It as text, if it is a string or an enumeration item.
    #[inline]
    pub fn text(&self) -> Option<&'m str> {
        match self.content {
            Content::Text(text) | Content::Item(text) => Some(text),
            _ => None,
        }
    }

    /// The instance, if it is one.
    #[inline]
    pub fn entity(&self) -> Option<AnyEntity<'m>> {
        match self.content {
            Content::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// It as any type that a view's method can give: a number, text, a view, an enum or a
    /// [`List`](super::List).
    #[inline]
    pub fn get<T: Readable<'m>>(&self) -> Option<T> {
        T::from_value(*self)
    }

    /// An owned copy, as a model's edits take it. An ill-formed value is unset.
    pub fn to_data(&self) -> Data {
        let plain = match self.content {
            Content::Unset | Content::IllFormed => return Data::Unset,
            Content::Logical(value) => Data::Logical(value),
            Content::Integer(value) => Data::Integer(value),
            Content::Real(value) => Data::Real(value),
            Content::Text(text) => Data::Text(text.to_owned()),
            Content::Hexadecimal(digits) => Data::Binary(Binary::from_hex(digits)),
            Content::Binary(bits) => Data::Binary(bits.clone()),
            Content::Item(name) => Data::Item(name.to_owned().into()),
            Content::Entity(AnyEntity {
                place: Place::Built(data),
                ..
            }) => return data.clone(),
            Content::Entity(entity) => return Data::Ref(entity.instance()),
            Content::List(members) => Data::List(members.values().map(|it| it.to_data()).collect()),
        };
        match self.type_name {
            Some(name) => Data::Typed(name.to_owned().into(), plain.into()),
            None => plain,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn named(self, type_name: &'m str) -> Self {
        Self {
            type_name: Some(type_name),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn of_item(name: &'static str) -> Self {
        Content::Item(name).into()
    }

    /// Files hold the items `T`, `F` and `U` as they do truth values.
    #[doc(hidden)]
    pub fn item_among<T: Copy>(&self, items: &[T], spelling: fn(T) -> &'static str) -> Option<T> {
        let own = match self.content {
            Content::Item(name) => name,
            Content::Logical(value) => value.letter(),
            _ => return None,
        };
        items.iter().copied().find(|&item| spelling(item) == own)
    }

    #[inline]
    pub(super) fn of_cell(store: &'m Store, cell: Cell) -> Self {
        let content = match store.unpack(cell) {
            Unpacked::Unset => Content::Unset,
            Unpacked::Logical(value) => Content::Logical(value),
            Unpacked::Integer(value) => Content::Integer(value),
            Unpacked::Real(value) => Content::Real(value),
            Unpacked::Text(text) => str::from_utf8(text).map_or(Content::IllFormed, Content::Text),
            Unpacked::Binary(digits) => Content::Hexadecimal(digits),
            Unpacked::Item(id) => Content::Item(store.tables.item(id)),
            Unpacked::UnknownItem(name) => Content::Item(name),
            Unpacked::Instance(index) => Content::Entity(AnyEntity::of_record(store, index)),
            Unpacked::List(at) => Content::List(Members::Cells(store, store.arena.list(at))),
            Unpacked::Typed(id, inner) => {
                return Self::typed(store, store.tables.defined(id).name, inner);
            }
            Unpacked::UnknownTyped(name, inner) => {
                let tables = store.whole_tables();
                let spelled = tables
                    .find_type(name)
                    .map_or(name, |it| tables.defined(it).name);
                return Self::typed(store, spelled, inner);
            }
            Unpacked::Derived | Unpacked::Dangling(_) | Unpacked::Invalid(_) => Content::IllFormed,
        };
        content.into()
    }

    /// Of several names around a value, the innermost says what it is.
    fn typed(store: &'m Store, name: &'m str, inner: Cell) -> Self {
        let value = Self::of_cell(store, inner);
        Self {
            type_name: value.type_name.or(Some(name)),
            ..value
        }
    }

    pub(super) fn of_data(store: &'m Store, data: &'m Data) -> Self {
        let content = match data {
            Data::Text(text) => Content::Text(text),
            Data::Binary(bits) => Content::Binary(bits),
            Data::Item(name) => Content::Item(name),
            Data::List(members) => Content::List(Members::Kept(store, members)),
            Data::Entity { .. } => Content::Entity(AnyEntity {
                store,
                place: Place::Built(data),
            }),
            Data::Typed(name, inner) => return Self::of_data(store, inner).named(name),
            _ => Self::small(store, data).unwrap_or(Content::IllFormed),
        };
        content.into()
    }

    /// A computed value. The model keeps it, unless it needs nothing to borrow from.
    pub(super) fn keeping(store: &'m Store, data: Data) -> Self {
        let type_name = match &data {
            Data::Typed(name, _) => store
                .tables
                .find_type(name)
                .map(|it| store.tables.defined(it).name),
            _ => None,
        };
        match Self::small(store, data.untyped()) {
            Some(content) => Self { type_name, content },
            None => Self::of_data(store, store.keep(data)),
        }
    }

    fn small(store: &'m Store, data: &Data) -> Option<Content<'m>> {
        Some(match *data {
            Data::Unset => Content::Unset,
            Data::Logical(value) => Content::Logical(value),
            Data::Integer(value) => Content::Integer(value),
            Data::Real(value) => Content::Real(value),
            Data::Ref(instance) => {
                Content::Entity(AnyEntity::of_record(store, store.index_of(instance.id())?))
            }
            _ => return None,
        })
    }
}

impl PartialEq for AnyValue<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.to_data() == other.to_data()
    }
}

impl fmt::Display for AnyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.content {
            Content::Unset => f.pad("$"),
            Content::IllFormed => f.pad("?"),
            Content::Logical(value) => value.fmt(f),
            Content::Integer(value) => value.fmt(f),
            Content::Real(value) => value.fmt(f),
            Content::Text(text) | Content::Hexadecimal(text) | Content::Item(text) => f.pad(text),
            Content::Binary(bits) => bits.fmt(f),
            Content::Entity(entity) => entity.fmt(f),
            Content::List(members) => {
                let texts: Vec<_> = members.values().map(|it| it.to_string()).collect();
                f.pad(&format!("({})", texts.join(", ")))
            }
        }
    }
}

/// In Part 21 notation, with the name of its type.
impl fmt::Debug for AnyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.to_data())
    }
}
