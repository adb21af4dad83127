//! Which entities and types get Rust types when only some are asked for. All keep their tables and rules.

use std::collections::HashSet;

use crate::concept::Query;
use crate::ir::{EntityId, Schema, Type, TypeBody, TypeId};

#[derive(Default)]
pub struct Selection {
    entities: HashSet<EntityId>,
    types: HashSet<TypeId>,
}

impl Selection {
    /// The named ones, their supertypes, and every type that their fields or a concept's mention.
    pub fn new(schema: &Schema, names: &[String], concepts: &[Query]) -> Self {
        let mut selection = Self::default();
        let mut pending: Vec<Type> = names
            .iter()
            .filter_map(|name| schema.find_named(name))
            .collect();
        for concept in concepts {
            pending.push(concept.root.target.clone());
            pending.extend(concept.columns.iter().map(|column| column.ty.clone()));
        }
        while let Some(ty) = pending.pop() {
            match *ty.innermost() {
                Type::Entity(id) if selection.entities.insert(id) => {
                    pending.extend(schema[id].supertypes.iter().copied().map(Type::Entity));
                    pending.extend(
                        schema
                            .fields(id)
                            .map(|field| schema[field.latest].ty.clone()),
                    );
                }
                Type::Defined(id) if selection.types.insert(id) => match &schema[id].body {
                    TypeBody::Alias(inner) => pending.push(schema.underlying(inner).clone()),
                    TypeBody::Select(members) => pending.extend(members.iter().cloned()),
                    TypeBody::Enumeration(_) => {}
                },
                _ => {}
            }
        }
        selection
    }

    pub fn has(&self, ty: &Type) -> bool {
        match ty.innermost() {
            Type::Entity(id) => self.entities.contains(id),
            Type::Defined(id) => self.types.contains(id),
            _ => true,
        }
    }
}
