//! From `FALLBACK` statements to a map for each entity that they cover.

use crate::ir::{EntityId, EntityMap, Migration, Schema, Withdrawn};

/// A `FALLBACK`, with its names resolved.
pub struct Fallback {
    pub source: EntityId,
    pub last_resort: Option<EntityId>,
}

/// Gives each entity that would have no counterpart the nearest that its fallback allows.
pub fn expand(old: &Schema, new: &Schema, fallbacks: &[Fallback], migration: &mut Migration) {
    let is_declared = |schema: &Schema, id: EntityId| {
        !schema[id].is_abstract && !schema[id].is_opaque && !schema[id].is_outline
    };
    let namesake = |name: &str| new.find_entity(name).filter(|&it| is_declared(new, it));
    let counterpart = |entity: EntityId| {
        let maps = migration
            .maps
            .iter()
            .filter(|it| it.condition.is_none() && old.inherits(entity, it.source));
        let mapped = maps
            .filter_map(|it| Some((old[it.source].lineage.len(), namesake(&it.target)?)))
            .max();
        namesake(&old[entity].head.name).or(mapped.map(|(_, target)| target))
    };
    let substitute = |entity: EntityId| {
        let covering = fallbacks
            .iter()
            .filter(|it| old.inherits(entity, it.source));
        let fallback = covering.max_by_key(|it| old[it.source].lineage.len())?;
        let supertypes = old[entity]
            .lineage
            .iter()
            .copied()
            .filter(|&it| old.inherits(it, fallback.source));
        let found = supertypes
            .filter_map(|it| Some((old[it].lineage.len(), counterpart(it)?)))
            .max();
        found.map(|(_, target)| target).or(fallback.last_resort)
    };

    let entities: Vec<_> = old
        .entity_ids()
        .filter(|&it| is_declared(old, it))
        .collect();
    let lacking = entities
        .iter()
        .copied()
        .filter(|&it| counterpart(it).is_none());
    let substituted: Vec<_> = lacking
        .filter_map(|it| Some((it, substitute(it)?)))
        .collect();
    // A map serves its entity's subtypes too, so those that have a counterpart must say so.
    let is_below = |&entity: &EntityId| substituted.iter().any(|&(it, _)| old.inherits(entity, it));
    let below = entities.iter().copied().filter(is_below);
    let kept: Vec<_> = below
        .filter_map(|it| Some((it, counterpart(it)?)))
        .collect();

    let maps = substituted
        .iter()
        .chain(&kept)
        .map(|&(source, target)| EntityMap {
            source,
            target: new[target].head.name.clone(),
            condition: None,
            assignments: Vec::new(),
        });
    // Written maps override these.
    migration.maps.splice(0..0, maps);
    migration
        .withdrawn
        .extend(substituted.iter().map(|&(entity, _)| Withdrawn {
            entity,
            attribute: None,
            reason: format!("{} has nothing nearer", new.head.name),
        }));
}
