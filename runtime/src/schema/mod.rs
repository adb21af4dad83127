//! The static tables that describe a schema. Generated code fills them in, and the rest of the
//! runtime reads them.

mod bits;
pub mod catalogue;
pub mod choice;
mod combination;
mod concept;
mod entity;
mod kind;
mod map;
mod member;
mod member_names;
mod rules;
mod tables;
mod types;

pub use bits::Bits;
pub use catalogue::{Catalogue, Version};
pub use combination::illegal_combination;
pub use concept::{Branch, Concept, Pattern, Target};
pub(crate) use entity::Role;
pub use entity::{Attribute, EntityDef, Subtypes};
pub use kind::{Kind, Spelling};
pub use map::{Assignment, EntityMap, Inline, SchemaMap, Withdrawn};
pub use member::{Access, Member, Wanted};
pub use rules::{Check, Clause, Derive, Erratum, Function, GlobalRule, Method, Rule, Unique};
pub use tables::Tables;
pub(crate) use types::AggregateKind;
pub use types::{Aggregate, Bound, Type, TypeBody, TypeDef, Width};

/// An index into [`Tables::entities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u16);

/// An index into [`Tables::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

/// An index into [`Tables::names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub u16);

/// An index into [`Tables::items`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u16);

/// Names ignore letter case, though they are nearly always spelled alike.
#[inline]
pub fn is_same_name(left: &str, right: &str) -> bool {
    left.len() == right.len() && (left == right || left.eq_ignore_ascii_case(right))
}
