//! Building instances that are several entities at once.

use std::marker::PhantomData;

use super::addition::{Completeness, conformed};
use super::conform::Conformer;
use super::{Entity, Schema};
use crate::schema::illegal_combination;
use crate::schema::{EntityId, NameId, Role, Tables};
use crate::schema::{Kind, Spelling};
use crate::store::Store;
use crate::{Data, HashMap, Ref, Refusal, Result};

/// The parts of a complex instance, such as `#1=(A(..)B(..));`, for [`Model::add`](crate::Model::add).
/// A tuple does the same for up to four parts, and gives a typed reference.
pub struct Complex<S> {
    parts: Vec<Part>,
    schema: PhantomData<fn() -> S>,
}

struct Part {
    entity: EntityId,
    fields: Vec<Data>,
}

impl<S: Schema> Complex<S> {
    /// Starts with one part.
    pub fn new(part: impl Entity<Schema = S>) -> Self {
        let empty = Self {
            parts: Vec::new(),
            schema: PhantomData,
        };
        empty.and(part)
    }

    /// Adds a part. Attributes that several parts inherit must have the same value in each.
    pub fn and<T: Entity<Schema = S>>(mut self, part: T) -> Self {
        self.parts.push(Part {
            entity: T::ID,
            fields: part.encode(),
        });
        self
    }

    pub(super) fn insert_into(self, store: &mut Store) -> Result<Ref, Refusal> {
        insert(store, self.parts, |_, _, values| Ok(values))
    }

    pub(super) fn add_conformed(self, store: &mut Store) -> Result<Ref, Refusal> {
        store.atomically(|store| insert(store, self.parts, check))
    }
}

/// Gives the values to store for a record of some kind.
type Check = fn(&Store, &Kind, Vec<Data>) -> Result<Vec<Data>, Refusal>;

fn check(store: &Store, kind: &Kind, values: Vec<Data>) -> Result<Vec<Data>, Refusal> {
    let conformer = Conformer {
        store,
        tables: store.tables,
    };
    conformed(
        conformer,
        kind,
        Data::within_limit(values)?,
        Completeness::Required,
    )
}

fn insert(store: &mut Store, parts: Vec<Part>, check: Check) -> Result<Ref, Refusal> {
    let entities: Vec<_> = parts.iter().map(|part| part.entity).collect();
    let whole = Kind::of_entities(store.tables, &entities);
    if let Some(reason) = illegal_combination(store.tables, &whole) {
        return Err(Refusal::Combination(reason));
    }
    let mut given = merge(store, &whole, parts)?;
    let kind = store.limited_kind_for(spelling(store.tables, &whole))?;
    let layout = &store.kinds[usize::from(kind)];
    let values = (0..layout.slots.len()).map(|slot| {
        let value = layout
            .member_at(slot)
            .and_then(|it| given.remove(&it.origin));
        value.unwrap_or(Data::Derived)
    });
    let checked = check(store, layout, values.collect())?;
    let index = store.insert(kind, checked);
    Ok(store.reference(index))
}

/// The value of each attribute, by its first declaration.
fn merge(
    store: &Store,
    whole: &Kind,
    parts: Vec<Part>,
) -> Result<HashMap<(EntityId, NameId), Data>, Refusal> {
    let mut given = HashMap::<_, Data>::default();
    for part in parts {
        for (field, value) in store.layout(part.entity).fields().zip(part.fields) {
            let is_derived = whole
                .member_from(field.origin)
                .is_some_and(|member| matches!(member.role, Role::Derived(_)));
            let first = given.entry(field.origin).or_insert_with(|| value.clone());
            if first.untyped() != value.untyped() && !is_derived {
                let name = store.tables.name(field.name);
                return Err(Refusal::PartsDisagree {
                    attribute: name,
                    first: first.clone(),
                    second: value,
                });
            }
        }
    }
    Ok(given)
}

/// Part 21 writes one name where there is one leaf, and otherwise every entity, in alphabetical order.
fn spelling(tables: &Tables, whole: &Kind) -> Spelling {
    let name = |entity: EntityId| tables.entity(entity).name.to_ascii_uppercase();
    if let [leaf] = whole.leaves[..] {
        return Spelling::Simple(name(leaf));
    }
    let part = |&entity: &EntityId| (name(entity), whole.places_of(entity));
    let mut parts: Vec<_> = whole.entities.iter().map(part).collect();
    parts.sort_unstable();
    Spelling::Complex(parts)
}
