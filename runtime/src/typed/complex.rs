//! Building instances that are several entities at once.

use std::marker::PhantomData;

use super::{Entity, Schema};
use crate::kind::{Kind, Spelling};
use crate::schema::{EntityId, NameId, Role};
use crate::store::Store;
use crate::{Data, Error, Ref, Result};

/// The parts of a complex instance, such as `#1=(A(..)B(..));`, for [`Model::insert_complex`](crate::Model::insert_complex).
pub struct Complex<S> {
    parts: Vec<(EntityId, Vec<Data>)>,
    schema: PhantomData<fn() -> S>,
}

impl<S: Schema> Complex<S> {
    /// Starts with one part.
    pub fn new(part: impl Entity<Schema = S>) -> Self {
        Self { parts: Vec::new(), schema: PhantomData }.and(part)
    }

    /// Adds a part. Attributes that several parts inherit must have the same value in each.
    pub fn and<T: Entity<Schema = S>>(mut self, part: T) -> Self {
        self.parts.push((T::ID, part.encode()));
        self
    }

    pub(crate) fn insert_into(self, store: &mut Store) -> Result<Ref> {
        insert(store, self.parts)
    }
}

fn insert(store: &mut Store, parts: Vec<(EntityId, Vec<Data>)>) -> Result<Ref> {
    let tables = store.tables;
    let whole = Kind::of_entities(tables, &parts.iter().map(|&(entity, _)| entity).collect::<Vec<_>>());
    if let Some(reason) = crate::validate::illegal_combination(tables, &whole) {
        return Err(Error::Refused(reason));
    }
    let mut given: Vec<((EntityId, NameId), Data)> = Vec::new();
    for (entity, values) in parts {
        for (field, value) in store.layout(entity).fields().zip(values) {
            let is_derived =
                whole.member_from(field.origin).is_some_and(|it| matches!(it.role, Role::Derived(_)));
            match given.iter().find(|(origin, _)| *origin == field.origin) {
                Some((_, other)) if other.untyped() != value.untyped() && !is_derived => {
                    let name = tables.name(field.name);
                    return Err(Error::Refused(format!("the parts disagree on {name}: {other} and {value}")));
                }
                _ => given.push((field.origin, value)),
            }
        }
    }
    let kind = store.limited_kind_for(spelling(store, &whole))?;
    let layout = &store.kinds[usize::from(kind)];
    let value =
        |slot| given.iter().find(|(origin, _)| layout.member_at(slot).is_some_and(|it| it.origin == *origin));
    let values =
        (0..layout.slots.len()).map(|slot| value(slot).map_or(Data::Derived, |(_, value)| value.clone()));
    let index = store.insert(kind, values.collect());
    Ok(store.reference(index))
}

/// Part 21 writes one name where there is one leaf, and otherwise every entity, in alphabetical order.
fn spelling(store: &Store, whole: &Kind) -> Spelling {
    let name = |entity: EntityId| store.tables.entity(entity).name.to_ascii_uppercase();
    if let [leaf] = whole.leaves[..] {
        return Spelling::Simple(name(leaf));
    }
    let count =
        |entity| whole.members.iter().filter(|member| member.is_written && member.origin.0 == entity).count();
    let mut parts: Vec<_> = whole.entities.iter().map(|&entity| (name(entity), count(entity))).collect();
    parts.sort_unstable();
    Spelling::Complex(parts)
}
