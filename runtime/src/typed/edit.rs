//! The untyped halves of the model's edits, kept out of generic code so that they compile once.

use super::addition::{Completeness, NewInstance};
use super::conform::Conformer;
use super::fields::field_members;
use super::{ToData, addition, attribute};
use crate::data::is_keyword;
use crate::schema::Spelling;
use crate::schema::{EntityId, Kind, Member, Role, Tables, Type};
use crate::store::{Change, Store};
use crate::{Data, Ref, Refusal, Result};

/// `entity` is one of `tables`. A store of another schema takes the record as it is written.
pub fn insert_entity(
    store: &mut Store,
    tables: &'static Tables,
    entity: EntityId,
    fields: Vec<Data>,
) -> Ref {
    let other = (!std::ptr::eq(tables, store.tables)).then(|| Kind::of_entities(tables, &[entity]));
    let layout = other.as_ref().unwrap_or_else(|| store.layout(entity));
    let mut values = vec![Data::Derived; layout.slots.len()];
    for (field, value) in layout.fields().zip(fields) {
        if let Some(slot) = field.slot {
            values[slot] = value;
        }
    }
    let kind = store.kind_for(layout.spelling.clone());
    let index = store.insert(kind, values);
    store.reference(index)
}

/// As released, it checks no value of an entity that the schema declares.
pub fn insert_named(
    store: &mut Store,
    entity: &str,
    attributes: &[(&str, &dyn ToData)],
) -> Result<Ref> {
    let tables = store.tables;
    let is_declared =
        |&id: &EntityId| !tables.entity(id).is_outline && !tables.entity(id).is_opaque;
    let Some(declared) = tables.find_entity(entity).filter(is_declared) else {
        let new = attributes
            .iter()
            .fold(NewInstance::of(entity), |new, (name, value)| {
                new.with(*name, value)
            });
        return Ok(new.insert(store, Completeness::Optional)?);
    };
    let named = attributes
        .iter()
        .map(|(name, value)| ((*name).to_owned(), value.to_data()));
    let layout = store.layout(declared);
    let values = addition::by_position(layout, named.collect())?;
    let kind = store.kind_for(layout.spelling.clone());
    let index = store.insert(kind, values);
    Ok(store.reference(index))
}

pub fn insert_record(store: &mut Store, entity: &str, given: Vec<Data>) -> Result<Ref> {
    let values = Data::within_limit(given)?;
    let tables = store.tables;
    let may_exist = tables.partial || tables.find_entity(entity).is_some();
    if !is_keyword(entity) || !may_exist {
        return Err(Refusal::NoEntity {
            schema: tables.name,
            name: entity.to_owned(),
            nearest: None,
        }
        .into());
    }
    if values.len() > u16::MAX.into() {
        return Err(Refusal::TooManyValues.into());
    }
    let kind = store.limited_kind_for(Spelling::Simple(entity.to_ascii_uppercase()))?;
    let index = store.insert(kind, values);
    Ok(store.reference(index))
}

/// `seen` are the fields that reading the instance as `entity` gives now, if it can be read.
pub fn set_fields(
    store: &mut Store,
    instance: Ref,
    entity: EntityId,
    fields: Vec<Data>,
    seen: Option<Vec<Data>>,
) -> Result<()> {
    let index = store.require(instance)?;
    let mut seen = seen.into_iter().flatten();
    let mut changes = Vec::new();
    for (member, value) in field_members(store, index, entity)?.into_iter().zip(fields) {
        let Some(slot) = member.slot else {
            let name = store.tables.name(member.name);
            return Err(store.ill_formed(index, Some(name), "the record has no place for it"));
        };
        changes.push(Change {
            slot,
            declared: member.declared,
            value,
            seen: seen.next(),
        });
    }
    store.change(index, changes)
}

pub fn set_attribute(store: &mut Store, instance: Ref, name: &str, given: Data) -> Result<()> {
    let value = given.checked()?;
    let index = store.require(instance)?;
    let member = match (
        attribute::find(store, index, name),
        attribute::find_in_catalogue(store, index, name),
    ) {
        (Err(_), Some(listed)) if matches!(listed.role, Role::Explicit { .. }) => {
            let kind = store.whole_kind(index);
            let conformer = Conformer {
                store,
                tables: kind.tables,
            };
            let change = Change {
                slot: listed.slot.unwrap_or_default(),
                declared: &Type::Any,
                value: conformer.attribute(kind, listed, value, Completeness::Optional)?,
                seen: None,
            };
            return store.change(index, vec![change]);
        }
        (declared, _) => declared?,
    };
    let is_settable = matches!(member.role, Role::Explicit { .. }) || value == Data::Derived;
    let Some(slot) = member.slot.filter(|_| is_settable) else {
        return Err(store.ill_formed(index, Some(name), "only explicit attributes can be set"));
    };
    let change = Change {
        slot,
        declared: member.declared,
        value,
        seen: None,
    };
    store.change(index, vec![change])
}

pub fn set_value(store: &mut Store, instance: Ref, position: usize, given: Data) -> Result<()> {
    let value = given.checked()?;
    let index = store.require(instance)?;
    let count = store.cells(index).len().max(store.kind(index).slots.len());
    if position >= count {
        let problem = format!("the record has {count} values, and so none at position {position}");
        return Err(store.ill_formed(index, None, problem));
    }
    let known = store
        .known_members(index)
        .iter()
        .find(|it| it.slot == Some(position));
    if let Some(member) = known
        && matches!(member.role, Role::Derived(_))
        && value != Data::Derived
    {
        let name = store.tables.name(member.name);
        return Err(store.ill_formed(index, Some(name), "only explicit attributes can be set"));
    }
    let declared = known.map_or(&Type::Any, |it| it.declared);
    store.change(
        index,
        vec![Change {
            slot: position,
            declared,
            value,
            seen: None,
        }],
    )
}

/// The record and the place of an explicit attribute that is an aggregate.
pub fn list_place(store: &Store, instance: Ref, name: &str) -> Result<(u32, u16)> {
    let index = store.require(instance)?;
    let kind = store.whole_kind(index);
    let member = kind.member_called(name);
    let is_list = |it: &&Member| {
        matches!(it.role, Role::Explicit { .. })
            && matches!(kind.tables.underlying(it.ty), Type::Aggregate(_))
    };
    match member.filter(is_list).and_then(|it| it.slot) {
        Some(slot) if slot < store.cells(index).len() => Ok((index, slot as u16)),
        Some(_) => {
            Err(store.ill_formed(index, Some(name), "the record ends before this attribute"))
        }
        None => Err(store.ill_formed(index, Some(name), "the entity has no such list")),
    }
}
