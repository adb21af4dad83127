//! Which changes touch a model, and in how many instances.

use std::collections::BTreeSet;

use super::census::{Census, Profile};
use super::change::{Entry, Scope};
use crate::ir::{EntityId, Schema, Type, TypeBody, TypeId};

/// Keeps the entries that touch the model. It is taken to be of the old schema, unless its header says otherwise.
pub fn count(entries: &mut Vec<Entry>, census: &Census, [old, new]: [&Schema; 2]) {
    let shared = |schema: &Schema| {
        let name = schema.head.name.to_ascii_uppercase();
        (
            name == census.schema,
            name.bytes().zip(census.schema.bytes()).take_while(|(own, other)| own == other).count(),
        )
    };
    let schema = if shared(new) > shared(old) { new } else { old };
    let entities = |profile: &Profile| {
        profile.entities.iter().filter_map(|name| schema.find_entity(name)).collect::<Vec<_>>()
    };
    let profiles: Vec<_> =
        census.counts.iter().map(|(profile, &count)| (entities(profile), profile, count)).collect();
    entries.retain_mut(|entry| {
        let touched =
            profiles.iter().filter(|(entities, profile, _)| touches(schema, &entry.scope, entities, profile));
        entry.change.instances = Some(touched.map(|(.., count)| count).sum());
        entry.change.instances > Some(0)
    });
}

fn touches(schema: &Schema, scope: &Scope, entities: &[EntityId], profile: &Profile) -> bool {
    let holds = |name: &str| {
        let mut fields = entities.iter().flat_map(|&entity| schema.fields(entity));
        schema.find_type(name).is_some_and(|wanted| {
            fields.any(|it| can_hold(schema, &schema[it.latest].ty, wanted, profile, &mut BTreeSet::new()))
        })
    };
    match scope {
        Scope::Exactly(names) => {
            names.iter().any(|name| profile.entities.iter().any(|own| own.eq_ignore_ascii_case(name)))
        }
        Scope::Entities(names) => names.iter().any(|name| match schema.find_entity(name) {
            Some(wanted) => entities.iter().any(|&own| schema.inherits(own, wanted)),
            None => holds(name) || profile.entities.iter().any(|own| own.eq_ignore_ascii_case(name)),
        }),
        Scope::Values { ty, mark } => {
            mark.as_ref().is_none_or(|mark| profile.marks.contains(&mark.to_ascii_uppercase())) && holds(ty)
        }
    }
}

/// Within a select, only the members that the record names count.
fn can_hold(
    schema: &Schema,
    ty: &Type,
    wanted: TypeId,
    profile: &Profile,
    seen: &mut BTreeSet<TypeId>,
) -> bool {
    let &Type::Defined(id) = ty.innermost() else { return false };
    let is_named = |member: &&Type| match member {
        Type::Defined(id) => {
            schema.as_select(member).is_some()
                || profile.marks.contains(&schema[*id].head.name.to_ascii_uppercase())
        }
        _ => false,
    };
    match &schema[id].body {
        _ if id == wanted => true,
        _ if !seen.insert(id) => false,
        TypeBody::Alias(inner) => can_hold(schema, inner, wanted, profile, seen),
        TypeBody::Select(members) => {
            members.iter().filter(is_named).any(|member| can_hold(schema, member, wanted, profile, seen))
        }
        TypeBody::Enumeration(_) => false,
    }
}
