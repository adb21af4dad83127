//! The renames between versions that are beyond doubt, so that a view can answer to both names.

use std::collections::{BTreeSet, HashMap};

use crate::ir::{AlgorithmId, EntityId, Member, Printer, Role, Schema};

/// A supertype is known by its subtypes only if it has at least this many.
const FEWEST_SUBTYPES: usize = 2;

/// Something that has a name in one version.
pub struct Named {
    pub version: usize,
    /// In upper case.
    pub name: String,
    /// Equal for two things that can be the same.
    pub meaning: String,
    /// Whether the meaning alone leaves doubt, so that one name must also contain the other.
    pub needs_like_name: bool,
}

/// The later name of each entity that has one, both in upper case. A supertype was renamed if
/// another took its place, with the same record and most of its subtypes.
pub fn of_entities(schemas: &[&Schema]) -> HashMap<String, String> {
    let mut later_names: HashMap<String, String> = HashMap::new();
    for step in schemas.windows(2) {
        let [old, new] = [step[0], step[1]];
        for id in only_in(old, new) {
            let Some(successor) =
                only_in(new, old).find(|&it| takes_the_place_of((new, it), (old, id)))
            else {
                continue;
            };
            let before = old[id].head.name.to_ascii_uppercase();
            let after = new[successor].head.name.to_ascii_uppercase();
            let is_alone = |it: &&Schema| {
                it.find_entity(&before).is_none() || it.find_entity(&after).is_none()
            };
            if schemas.iter().all(is_alone) && !later_names.contains_key(&after) {
                for name in later_names.values_mut().filter(|it| **it == before) {
                    name.clone_from(&after);
                }
                later_names.insert(before, after);
            }
        }
    }
    later_names
}

fn only_in<'a>(schema: &'a Schema, other: &'a Schema) -> impl Iterator<Item = EntityId> + 'a {
    schema.entity_ids().filter(|&id| {
        schema[id].subtypes.len() >= FEWEST_SUBTYPES
            && other.find_entity(&schema[id].head.name).is_none()
    })
}

fn takes_the_place_of(
    (new, successor): (&Schema, EntityId),
    (old, id): (&Schema, EntityId),
) -> bool {
    let names = |schema: &Schema, ids: &[EntityId]| -> BTreeSet<String> {
        ids.iter()
            .map(|&it| schema[it].head.name.to_ascii_uppercase())
            .collect()
    };
    let record = |schema: &Schema, id| -> Vec<String> {
        schema
            .slots(id)
            .map(|it| schema[it.latest].head.name.to_ascii_uppercase())
            .collect()
    };
    let before = names(old, &old[id].subtypes);
    let after = names(new, &new[successor].subtypes);
    2 * before.intersection(&after).count() > before.len().max(after.len())
        && names(old, &old[id].supertypes) == names(new, &new[successor].supertypes)
        && record(old, id) == record(new, successor)
}

/// `position` is the attribute's among those of its entity.
pub fn attribute(
    schema: &Schema,
    version: usize,
    member: &Member,
    position: Option<usize>,
) -> Named {
    let attribute = &schema[member.latest];
    let mut printer = Printer::canonical(schema);
    let ty = printer.ty(&attribute.ty);
    let meaning = match &attribute.role {
        Role::Explicit { .. } => format!("{ty} AT {position:?}"),
        Role::Derived { expr, .. } => format!("{ty} := {}", printer.expr(expr)),
        Role::Inverse(referring) => {
            format!("{ty} FOR {}", printer.name(&schema[*referring].head.name))
        }
    };
    Named {
        version,
        name: attribute.head.name.to_ascii_uppercase(),
        meaning,
        needs_like_name: matches!(attribute.role, Role::Explicit { .. }),
    }
}

pub fn function(schema: &Schema, version: usize, id: AlgorithmId) -> Named {
    let mut printer = Printer::canonical(schema);
    Named {
        version,
        name: schema[id].head.name.to_ascii_uppercase(),
        meaning: printer.signature(id) + &printer.algorithm(id),
        needs_like_name: false,
    }
}

/// The positions of those among `all` that are what `name` is in other versions, by another name.
pub fn synonyms(all: &[Named], name: &str) -> Vec<usize> {
    let own: Vec<_> = all.iter().filter(|it| it.name == name).collect();
    let is_synonym = |other: &Named| {
        let are_alike = other.name.contains(name) || name.contains(&other.name);
        let meet = |it: &&Named| {
            all.iter()
                .any(|twin| twin.version == it.version && twin.name == other.name)
        };
        own.iter().any(|it| it.meaning == other.meaning)
            && (are_alike || !other.needs_like_name)
            && !own.iter().any(meet)
    };
    (0..all.len()).filter(|&at| is_synonym(&all[at])).collect()
}
