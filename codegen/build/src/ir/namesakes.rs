//! Attributes that cannot be read by their name alone, because another has it too.

use std::collections::{HashMap, HashSet};

use crate::ir::{AttributeId, Entity, EntityId, Schema, Subtypes};

pub struct Namesakes {
    /// Those that one instance may have two of under one name.
    in_one_instance: HashSet<AttributeId>,
    /// Those whose name any other attribute has.
    in_the_schema: HashSet<AttributeId>,
}

impl Namesakes {
    pub fn new(schema: &Schema) -> Self {
        let in_the_schema = among(schema, schema.entity_ids());
        let in_one_instance = if schema.entities.iter().all(is_plain) {
            let lineages = schema.entities.iter().map(|entity| &entity.lineage);
            lineages
                .flat_map(|lineage| among(schema, lineage.iter().copied()))
                .collect()
        } else {
            in_the_schema.clone()
        };
        Self {
            in_one_instance,
            in_the_schema,
        }
    }

    /// Whether its name alone could mean another attribute. A foreign instance could have any.
    pub fn has(&self, attribute: AttributeId, may_be_foreign: bool) -> bool {
        if may_be_foreign {
            self.in_the_schema.contains(&attribute)
        } else {
            self.in_one_instance.contains(&attribute)
        }
    }
}

/// Whether an entity has one supertype at most, and its instances are of one subtype at most.
fn is_plain(entity: &Entity) -> bool {
    let has_exclusive_subtypes = match &entity.constraints[..] {
        [Subtypes::OneOf(terms)] => {
            let is_entity = |term| matches!(term, &Subtypes::Entity(_));
            terms.len() == entity.subtypes.len() && terms.iter().all(is_entity)
        }
        _ => entity.subtypes.len() <= 1,
    };
    // The subtypes of an outline have no attributes, so combining them does no harm.
    (has_exclusive_subtypes || entity.is_outline) && entity.supertypes.len() <= 1
}

/// The attributes of these entities that share a name.
fn among(schema: &Schema, entities: impl Iterator<Item = EntityId>) -> HashSet<AttributeId> {
    let mut namesakes = HashSet::new();
    let mut first_by_name = HashMap::new();
    for id in entities.flat_map(|entity| schema.attribute_ids(entity)) {
        let origin = schema[id].redeclares.unwrap_or(id);
        let name = schema[id].head.name.to_ascii_uppercase();
        let first = *first_by_name.entry(name).or_insert(origin);
        if first != origin {
            namesakes.extend([first, origin]);
        }
    }
    namesakes
}
