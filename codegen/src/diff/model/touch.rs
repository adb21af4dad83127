//! Whether a change touches the records of one profile.

use std::collections::BTreeSet;

use super::reading::Profile;
use crate::diff::entry::{Entry, Scope};
use crate::ir::{EntityId, Schema, Type, TypeBody, TypeId};

/// `schema` is the one that the model is of.
pub fn touches(schema: &Schema, entry: &Entry, profile: &Profile) -> bool {
    match &entry.scope {
        Scope::Exactly(names) => names.iter().any(|name| profile.is_spelled(name)),
        Scope::Entities(names) => names.iter().any(|name| match schema.find_entity(name) {
            Some(wanted) => profile
                .entity_ids(schema)
                .any(|own| schema.inherits(own, wanted)),
            None => profile.is_spelled(name) || profile.holds(schema, name),
        }),
        Scope::Values { ty, mark } => {
            // A record of the old schema has a renamed item under its old name.
            let old_mark = entry
                .change
                .renamed_from
                .as_ref()
                .and_then(|it| it.rsplit('.').next());
            let is_marked = match mark {
                Some(mark) => {
                    profile.has_mark(mark) || old_mark.is_some_and(|it| profile.has_mark(it))
                }
                None => true,
            };
            is_marked && profile.holds(schema, ty)
        }
    }
}

impl Profile {
    fn is_spelled(&self, entity: &str) -> bool {
        self.entities
            .iter()
            .any(|it| it.eq_ignore_ascii_case(entity))
    }

    fn has_mark(&self, mark: &str) -> bool {
        self.marks.contains(&mark.to_ascii_uppercase())
    }

    fn entity_ids(&self, schema: &Schema) -> impl Iterator<Item = EntityId> {
        self.entities.iter().filter_map(|it| schema.find_entity(it))
    }

    /// Whether one of its attributes can hold a value of the type with this name.
    fn holds(&self, schema: &Schema, ty: &str) -> bool {
        let Some(wanted) = schema.find_type(ty) else {
            return false;
        };
        let mut fields = self.entity_ids(schema).flat_map(|it| schema.fields(it));
        fields.any(|it| self.can_hold(schema, &schema[it.latest].ty, wanted, &mut BTreeSet::new()))
    }

    /// Within a select, only the members that the record names count.
    fn can_hold(
        &self,
        schema: &Schema,
        ty: &Type,
        wanted: TypeId,
        seen: &mut BTreeSet<TypeId>,
    ) -> bool {
        let &Type::Defined(id) = ty.innermost() else {
            return false;
        };
        let is_named = |member: &&Type| match member {
            Type::Defined(id) => {
                schema.as_select(member).is_some() || self.has_mark(&schema[*id].head.name)
            }
            _ => false,
        };
        match &schema[id].body {
            _ if id == wanted => true,
            _ if !seen.insert(id) => false,
            TypeBody::Alias(inner) => self.can_hold(schema, inner, wanted, seen),
            TypeBody::Select(members) => members
                .iter()
                .filter(is_named)
                .any(|it| self.can_hold(schema, it, wanted, seen)),
            TypeBody::Enumeration(_) => false,
        }
    }
}
