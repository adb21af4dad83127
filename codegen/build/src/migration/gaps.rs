//! The changes of entities and attributes that neither their names nor a map cover.

use std::collections::BTreeSet;

use crate::ir::{EntityId, EntityMap, Member, Migration, Schema, State};

/// One line for each. A model that uses such a thing stops its migration, unless that is lossy.
pub fn gaps(old: &Schema, new: &Schema, migration: &Migration) -> Vec<String> {
    let mut lines = BTreeSet::new();
    let is_concrete =
        |&id: &EntityId| !old[id].is_abstract && !old[id].is_opaque && !old[id].is_outline;
    for entity in old.entity_ids().filter(is_concrete) {
        let is_inlined = migration
            .inlines
            .iter()
            .any(|it| old.inherits(entity, it.source));
        if !is_inlined {
            lines.extend(
                Move {
                    old,
                    new,
                    migration,
                    entity,
                }
                .gaps(),
            );
        }
    }
    lines.into_iter().collect()
}

/// The way of one entity of the old schema.
struct Move<'a> {
    old: &'a Schema,
    new: &'a Schema,
    migration: &'a Migration,
    entity: EntityId,
}

impl Move<'_> {
    fn gaps(&self) -> Vec<String> {
        let Self { old, new, .. } = *self;
        let Some(target) = self.target() else {
            let line = format!("`{}` has no counterpart", old[self.entity].head.name);
            return Vec::from_iter((!self.is_withdrawn(None)).then_some(line));
        };
        let assignments = || self.maps().flat_map(|it| &it.assignments);
        let mut lines = Vec::new();
        for member in old.fields(self.entity) {
            let name = &old[member.latest].head.name;
            let is_read = assignments().any(|it| it.reads.contains(name));
            if !is_read && field(new, target, name).is_none() && !self.is_withdrawn(Some(name)) {
                lines.push(format!("`{}` has no counterpart", path(old, member)));
            }
        }
        for member in new.fields(target).filter(|it| it.state != State::Optional) {
            let name = &new[member.latest].head.name;
            let is_assigned = assignments().any(|it| it.attribute.as_ref() == Some(name));
            let has_namesake = old
                .find_member(self.entity, name)
                .is_some_and(|it| it.state != State::Optional);
            if !is_assigned && !has_namesake && !self.has_blank_item(member) {
                lines.push(format!(
                    "`{}` is required, and may have no value",
                    path(new, member)
                ));
            }
        }
        lines
    }

    /// Whether an item that says nothing can stand in for a value of the new schema's attribute.
    fn has_blank_item(&self, member: &Member) -> bool {
        let Some((_, items)) = self.new.as_enumeration(&self.new[member.latest].ty) else {
            return false;
        };
        let blanks = &self.migration.withdrawn_items;
        items.iter().any(|item| {
            blanks
                .iter()
                .any(|it| it.item.eq_ignore_ascii_case(&item.name))
        })
    }

    fn maps(&self) -> impl Iterator<Item = &EntityMap> {
        self.migration
            .maps
            .iter()
            .filter(|it| self.old.inherits(self.entity, it.source))
    }

    fn target(&self) -> Option<EntityId> {
        let concrete = |name: &str| {
            self.new
                .find_entity(name)
                .filter(|&it| !self.new[it].is_abstract)
        };
        let mapped = self
            .maps()
            .filter(|it| it.condition.is_none())
            .filter_map(|it| Some((it.source, concrete(&it.target)?)));
        let nearest = mapped
            .max_by_key(|(source, _)| self.old[*source].lineage.len())
            .map(|(_, target)| target);
        let namesake = concrete(&self.old[self.entity].head.name);
        namesake
            .filter(|&own| nearest.is_none_or(|it| self.new.inherits(own, it)))
            .or(nearest)
    }

    fn is_withdrawn(&self, attribute: Option<&str>) -> bool {
        let mut withdrawn = self.migration.withdrawn.iter();
        withdrawn.any(|it| {
            self.old.inherits(self.entity, it.entity) && it.attribute.as_deref() == attribute
        })
    }
}

fn field<'a>(schema: &'a Schema, entity: EntityId, name: &str) -> Option<&'a Member> {
    schema
        .fields(entity)
        .find(|it| schema[it.latest].head.name.eq_ignore_ascii_case(name))
}

/// With the entity that declares it, so that its subtypes share one line.
fn path(schema: &Schema, member: &Member) -> String {
    format!(
        "{}.{}",
        schema[member.origin.entity].head.name, schema[member.latest].head.name
    )
}
