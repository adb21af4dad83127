//! The value type, and how one is made from a literal or loaded from the store.

use std::rc::Rc;

use super::aggregate::Collection;
use super::built::Built;
use super::caveat;
use super::context::Cx;
use crate::schema::{Aggregate, AggregateKind, ItemId, Type, TypeBody, TypeId};
use crate::store::{Cell, List, Unpacked};
use crate::{Binary, Logical};

/// Any EXPRESS value. It borrows from the model, and is cheap to clone.
#[derive(Clone)]
pub struct Value<'m>(pub(super) Repr<'m>);

/// The variants that own memory come last, so that one comparison says that a drop has nothing to do.
#[derive(Clone)]
pub(super) enum Repr<'m> {
    Unset,
    Logical(Tag, Logical),
    Integer(Tag, i64),
    Real(Tag, f64),
    /// Always UTF-8. Comparing and measuring seldom need to know that.
    Text(Tag, &'m [u8]),
    Item(Tag, ItemId),
    Instance(Cx<'m>, u32),
    /// An aggregate with no members and no bounds. Most functions start with one.
    Empty(Tag, AggregateKind),
    Stored(Tag, List, Cx<'m>, &'static Aggregate),
    /// An aggregate of one instance, which is what most inverse attributes have.
    Single(Tag, u32, Cx<'m>, &'static Aggregate),
    OwnedText(Tag, Rc<str>),
    /// The digits `0` and `1`.
    Bits(Tag, Rc<str>),
    Built(Rc<Built<'m>>),
    Collection(Tag, Rc<Collection<'m>>),
}

/// The defined type of a value, if it has one, for TYPEOF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u16);

impl Tag {
    pub const NONE: Self = Self(u16::MAX);

    #[inline]
    pub fn of(ty: Option<TypeId>) -> Self {
        ty.map_or(Self::NONE, |id| Self(id.0))
    }
}

impl<'m> Value<'m> {
    /// `?`
    pub const UNSET: Self = Self(Repr::Unset);
    /// `TRUE`
    pub const TRUE: Self = Self(Repr::Logical(Tag::NONE, Logical::True));
    /// `FALSE`
    pub const FALSE: Self = Self(Repr::Logical(Tag::NONE, Logical::False));
    /// `UNKNOWN`
    pub const UNKNOWN: Self = Self(Repr::Logical(Tag::NONE, Logical::Unknown));

    /// A `%0101` literal, less its `%`.
    pub fn bits(digits: &str) -> Self {
        Self(Repr::Bits(Tag::NONE, digits.into()))
    }

    pub(super) fn from_binary(binary: &Binary) -> Self {
        let digit = |&bit: &bool| if bit { '1' } else { '0' };
        Self::bits(&binary.bits().iter().map(digit).collect::<String>())
    }

    pub(super) fn owned_text(text: &str) -> Self {
        Self(Repr::OwnedText(Tag::NONE, text.into()))
    }

    /// The value in a cell whose declared type is `ty`. One that is invalid is `?`.
    #[inline(always)]
    pub(crate) fn load(cx: Cx<'m>, cell: Cell, ty: &'static Type) -> Self {
        if let Some(index) = cell.as_instance() {
            return cx.instance(index);
        }
        let tag = match ty {
            Type::Defined(id) => Tag(id.0),
            _ => Tag::NONE,
        };
        match cell.as_real() {
            Some(value) => Self(Repr::Real(tag, value)),
            None if cell == Cell::UNSET => Self::UNSET,
            None => Self::load_tagged(cx, cell, ty, tag),
        }
    }

    fn load_tagged(cx: Cx<'m>, cell: Cell, ty: &'static Type, tag: Tag) -> Self {
        let tables = cx.tables();
        Self(match cx.store.unpack(cell) {
            Unpacked::Logical(value) => match tables.body(ty) {
                Some(TypeBody::Enumeration(_)) => tables
                    .find_item(value.letter())
                    .map_or(Repr::Unset, |item| Repr::Item(tag, item)),
                _ => Repr::Logical(tag, value),
            },
            Unpacked::Integer(value) if matches!(tables.underlying(ty), Type::Real) => {
                Repr::Real(tag, value as f64)
            }
            Unpacked::Integer(value) => Repr::Integer(tag, value),
            Unpacked::Real(value) => Repr::Real(tag, value),
            Unpacked::Text(text) => Repr::Text(tag, text),
            Unpacked::Binary(hex) => return Self::from_binary(&Binary::from_hex(hex)).tagged(tag),
            Unpacked::Item(item) => Repr::Item(tag, item),
            Unpacked::Instance(index) => Repr::Instance(cx, index),
            Unpacked::List(at) => match tables.underlying(ty) {
                Type::Aggregate(aggregate) => Repr::Stored(tag, at, cx, aggregate),
                _ => Repr::Stored(tag, at, cx, &Aggregate::UNTYPED),
            },
            Unpacked::Typed(id, inner) => return Self::load_typed(cx, inner, id),
            Unpacked::UnknownTyped(_, inner) => return Self::load(cx, inner, &Type::Any),
            Unpacked::Invalid(_) => return Self::unread(),
            Unpacked::Dangling(id) if cx.store.unread.external.contains(&id) => {
                return Self::unread();
            }
            Unpacked::Unset
            | Unpacked::Derived
            | Unpacked::UnknownItem(_)
            | Unpacked::Dangling(_) => Repr::Unset,
        })
    }

    /// A value that is there, though nobody here can tell what it is.
    fn unread() -> Self {
        caveat::doubt();
        Self::UNSET
    }

    /// The value in a cell, as one of the defined type `id`.
    pub(crate) fn load_typed(cx: Cx<'m>, cell: Cell, id: TypeId) -> Self {
        let tables = cx.tables();
        match (&tables.defined(id).body, cx.store.unpack(cell)) {
            (TypeBody::Alias(inner), _) => Self::load_tagged(cx, cell, inner, Tag(id.0)),
            (TypeBody::Enumeration(_), Unpacked::Logical(value)) => tables
                .find_item(value.letter())
                .map_or(Self::UNSET, Self::from)
                .tagged(Tag(id.0)),
            _ => Self::load_tagged(cx, cell, &Type::Any, Tag(id.0)),
        }
    }

    #[inline]
    fn tag_mut(&mut self) -> Option<&mut Tag> {
        match &mut self.0 {
            Repr::Unset | Repr::Instance(..) | Repr::Built(_) => None,
            Repr::Logical(tag, _)
            | Repr::Integer(tag, _)
            | Repr::Real(tag, _)
            | Repr::Text(tag, _)
            | Repr::OwnedText(tag, _)
            | Repr::Bits(tag, _)
            | Repr::Item(tag, _)
            | Repr::Empty(tag, _)
            | Repr::Stored(tag, ..)
            | Repr::Single(tag, ..)
            | Repr::Collection(tag, _) => Some(tag),
        }
    }

    fn tagged(mut self, tag: Tag) -> Self {
        if let Some(own) = self.tag_mut() {
            *own = tag;
        }
        self
    }

    #[inline]
    pub(super) fn tag(&self) -> Tag {
        match self.0 {
            Repr::Unset | Repr::Instance(..) | Repr::Built(_) => Tag::NONE,
            Repr::Logical(tag, _)
            | Repr::Integer(tag, _)
            | Repr::Real(tag, _)
            | Repr::Text(tag, _)
            | Repr::OwnedText(tag, _)
            | Repr::Bits(tag, _)
            | Repr::Item(tag, _)
            | Repr::Empty(tag, _)
            | Repr::Stored(tag, ..)
            | Repr::Single(tag, ..)
            | Repr::Collection(tag, _) => tag,
        }
    }

    pub(crate) fn defined_type(&self) -> Option<TypeId> {
        let tag = self.tag();
        (tag != Tag::NONE).then_some(TypeId(tag.0))
    }

    #[inline]
    pub(super) fn set_type_if_none(&mut self, id: TypeId) {
        if let Some(tag @ &mut Tag::NONE) = self.tag_mut() {
            *tag = Tag(id.0);
        }
    }

    /// This value as one of the defined type `id`, unless it has a defined type already.
    pub fn or_typed(&self, id: TypeId) -> Self {
        let mut value = self.clone();
        value.set_type_if_none(id);
        value
    }

    /// `EXISTS`
    #[inline]
    pub fn exists(&self) -> bool {
        !matches!(self.0, Repr::Unset)
    }

    /// `NOT EXISTS`
    #[inline]
    pub fn is_unset(&self) -> bool {
        !self.exists()
    }

    /// `NVL`
    pub fn or_else(&self, substitute: impl FnOnce() -> Self) -> Self {
        if self.exists() {
            self.clone()
        } else {
            substitute()
        }
    }

    /// This as a LOGICAL. Anything else is UNKNOWN.
    #[inline]
    pub fn truth(&self) -> Logical {
        if let Repr::Logical(_, value) = self.0 {
            value
        } else {
            Logical::Unknown
        }
    }

    /// Whether this is TRUE.
    #[inline]
    pub fn is_true(&self) -> bool {
        self.truth().is_true()
    }

    /// Whether this is FALSE.
    #[inline]
    pub fn is_false(&self) -> bool {
        self.truth().is_false()
    }

    /// The enumeration item, if this is one.
    #[inline]
    pub fn item(&self) -> Option<ItemId> {
        if let Repr::Item(_, item) = self.0 {
            Some(item)
        } else {
            None
        }
    }

    /// The string, if this is one.
    pub fn text(&self) -> Option<&str> {
        match &self.0 {
            Repr::OwnedText(_, text) => Some(text),
            _ => str::from_utf8(self.text_bytes()?).ok(),
        }
    }

    #[inline]
    pub(crate) fn text_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Repr::Text(_, text) => Some(text),
            Repr::OwnedText(_, text) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// A whole number, even if it is held as a real.
    #[inline]
    pub fn integer(&self) -> Option<i64> {
        match self.0 {
            Repr::Integer(_, value) => Some(value),
            Repr::Real(_, value) if value as i64 as f64 == value => Some(value as i64),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn real(&self) -> Option<f64> {
        match self.0 {
            Repr::Integer(_, value) => Some(value as f64),
            Repr::Real(_, value) => Some(value),
            _ => None,
        }
    }

    /// The record, if this is an instance of the model.
    #[inline]
    pub(crate) fn index(&self) -> Option<u32> {
        if let Repr::Instance(_, index) = self.0 {
            Some(index)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn of_count(count: usize) -> Self {
        (count as i64).into()
    }

    /// An aggregate with no members, which takes no memory.
    #[inline]
    pub(super) fn none_of(cx: Cx<'m>, aggregate: &'static Aggregate) -> Self {
        Self(Repr::Stored(Tag::NONE, List::EMPTY, cx, aggregate))
    }

    pub(super) fn collection(kind: AggregateKind, items: Vec<Self>) -> Self {
        Self(Repr::Collection(
            Tag::NONE,
            Rc::new(Collection::new(kind, items)),
        ))
    }
}

impl From<i64> for Value<'_> {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Repr::Integer(Tag::NONE, value))
    }
}

/// An unsuffixed literal is an `i32`.
impl From<i32> for Value<'_> {
    #[inline]
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

/// Overflow, division by zero and the like give `?`.
impl From<f64> for Value<'_> {
    #[inline]
    fn from(value: f64) -> Self {
        if value.is_finite() {
            Self(Repr::Real(Tag::NONE, value))
        } else {
            Self::UNSET
        }
    }
}

impl From<Logical> for Value<'_> {
    #[inline]
    fn from(value: Logical) -> Self {
        Self(Repr::Logical(Tag::NONE, value))
    }
}

impl From<bool> for Value<'_> {
    #[inline]
    fn from(value: bool) -> Self {
        Logical::from(value).into()
    }
}

impl From<&'static str> for Value<'_> {
    #[inline]
    fn from(text: &'static str) -> Self {
        Self(Repr::Text(Tag::NONE, text.as_bytes()))
    }
}

impl From<ItemId> for Value<'_> {
    #[inline]
    fn from(item: ItemId) -> Self {
        Self(Repr::Item(Tag::NONE, item))
    }
}

impl<'m> From<&Value<'m>> for Value<'m> {
    #[inline]
    fn from(value: &Self) -> Self {
        // Most are the variable of a loop, and a copy that is spelt out compiles to nothing.
        match value.0 {
            Repr::Integer(tag, number) => Self(Repr::Integer(tag, number)),
            _ => value.clone(),
        }
    }
}
