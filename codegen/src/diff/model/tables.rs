//! The runtime's tables for a schema that has not been compiled to Rust. They have its structure,
//! and none of its code.
//!
//! The runtime takes tables to be static, so these are leaked. They are about as large as the
//! schema's text.

use crate::emit::names::Names;
use crate::ir::{self, Schema};
use crate::runtime::eval::Value;
use crate::runtime::schema::{
    Aggregate, Attribute, Bound, EntityDef, EntityId, ItemId, NameId, Subtypes, Tables, Type,
    TypeBody, TypeDef, TypeId, Width,
};

struct Builder<'a> {
    schema: &'a Schema,
    /// In upper case, and sorted.
    names: Vec<String>,
    items: Vec<String>,
}

pub fn of(schema: &Schema) -> &'static Tables {
    let names = Names::new(schema);
    let builder = Builder {
        schema,
        names: names.attributes.keys().cloned().collect(),
        items: names.items.iter().cloned().collect(),
    };
    Box::leak(Box::new(Tables {
        name: text(&schema.head.name),
        partial: schema.is_partial,
        entities: slice(schema.entities.iter().map(|it| builder.entity(it))),
        types: slice(schema.type_ids().map(|it| builder.defined_type(it))),
        names: slice(names.attributes.values().map(|it| text(&it.spelling))),
        items: slice(names.items.iter().map(|it| text(it))),
        roles: slice(builder.roles().into_iter()),
        ..Tables::EMPTY
    }))
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn slice<T>(items: impl Iterator<Item = T>) -> &'static [T] {
    items.collect::<Vec<_>>().leak()
}

fn entity_id(id: &ir::EntityId) -> EntityId {
    EntityId(id.0 as u16)
}

fn type_id(id: &ir::TypeId) -> TypeId {
    TypeId(id.0 as u16)
}

fn position(sorted: &[String], name: &str) -> u16 {
    let upper = name.to_ascii_uppercase();
    sorted.partition_point(|it| *it < upper) as u16
}

impl Builder<'_> {
    fn entity(&self, entity: &ir::Entity) -> EntityDef {
        EntityDef {
            name: text(&entity.head.name),
            is_abstract: entity.is_abstract,
            is_opaque: entity.is_opaque,
            is_outline: entity.is_outline,
            is_dependent: entity.is_dependent,
            supertypes: slice(entity.supertypes.iter().map(entity_id)),
            constraints: slice(entity.constraints.iter().map(subtypes)),
            attributes: slice(entity.attributes.iter().map(|it| self.attribute(it))),
            ..EntityDef::EMPTY
        }
    }

    fn roles(&self) -> Vec<(EntityId, NameId)> {
        let key = |id: ir::AttributeId| (entity_id(&id.entity), self.name_id(&self.schema[id]));
        self.schema.roles().into_iter().map(key).collect()
    }

    fn name_id(&self, attribute: &ir::Attribute) -> NameId {
        NameId(position(&self.names, &attribute.head.name))
    }

    fn attribute(&self, attribute: &ir::Attribute) -> Attribute {
        let name = self.name_id(attribute);
        let ty = ty(&attribute.ty);
        let entry = match attribute.role {
            ir::Role::Explicit { optional: false } => Attribute::required(name, ty),
            ir::Role::Explicit { optional: true } => Attribute::optional(name, ty),
            ir::Role::Derived { .. } => Attribute::derived(name, ty, |_, _| Value::UNSET),
            ir::Role::Inverse(id) => Attribute::inverse(
                name,
                ty,
                entity_id(&id.entity),
                self.name_id(&self.schema[id]),
            ),
        };
        match attribute.redeclares {
            Some(id) => entry.redeclares(entity_id(&id.entity), self.name_id(&self.schema[id])),
            None => entry,
        }
    }

    fn defined_type(&self, id: ir::TypeId) -> TypeDef {
        let schema = self.schema;
        let body = match &schema[id].body {
            ir::TypeBody::Alias(inner) => TypeBody::Alias(ty(inner)),
            ir::TypeBody::Enumeration(items) => TypeBody::Enumeration(slice(
                items
                    .iter()
                    .map(|it| ItemId(position(&self.items, &it.name))),
            )),
            ir::TypeBody::Select(_) => {
                let leaves = schema.leaves(id);
                let is_renamed =
                    |it: &&ir::TypeId| matches!(schema[**it].body, ir::TypeBody::Alias(_));
                TypeBody::Select {
                    entities: slice(leaves.entities.iter().map(entity_id)),
                    types: slice(leaves.types.iter().map(type_id)),
                    renamed: slice(leaves.selects.iter().filter(is_renamed).map(type_id)),
                    branches: &[],
                }
            }
        };
        TypeDef {
            name: text(&schema[id].head.name),
            body,
            rules: &[],
        }
    }
}

fn subtypes(constraint: &ir::Subtypes) -> Subtypes {
    let nested = |terms: &[ir::Subtypes]| slice(terms.iter().map(subtypes));
    match constraint {
        ir::Subtypes::Entity(id) => Subtypes::Entity(entity_id(id)),
        ir::Subtypes::OneOf(terms) => Subtypes::OneOf(nested(terms)),
        ir::Subtypes::And(terms) => Subtypes::And(nested(terms)),
        ir::Subtypes::AndOr(terms) => Subtypes::AndOr(nested(terms)),
        ir::Subtypes::TotalOver(ids) => Subtypes::TotalOver(slice(ids.iter().map(entity_id))),
    }
}

fn ty(ty: &ir::Type) -> Type {
    match ty {
        ir::Type::Any => Type::Any,
        ir::Type::Integer => Type::Integer,
        ir::Type::Real => Type::Real,
        ir::Type::Number => Type::Number,
        ir::Type::Boolean => Type::Boolean,
        ir::Type::Logical => Type::Logical,
        ir::Type::String {
            width: it,
            is_fixed,
        } => Type::String(width(it, *is_fixed)),
        ir::Type::Binary {
            width: it,
            is_fixed,
        } => Type::Binary(width(it, *is_fixed)),
        ir::Type::Entity(id) => Type::Entity(entity_id(id)),
        ir::Type::Defined(id) => Type::Defined(type_id(id)),
        ir::Type::Aggregate(it) => Type::Aggregate(Box::leak(Box::new(aggregate(it)))),
    }
}

fn aggregate(declared: &ir::Aggregate) -> Aggregate {
    let make = match declared.kind {
        ir::AggregateKind::Array => Aggregate::array,
        ir::AggregateKind::List => Aggregate::list,
        ir::AggregateKind::Set => Aggregate::set,
        ir::AggregateKind::Bag | ir::AggregateKind::Any => Aggregate::bag,
    };
    let mut aggregate = make(
        bound(&declared.lower),
        bound(&declared.upper),
        ty(&declared.element),
    );
    aggregate.unique |= declared.unique;
    aggregate.sparse = declared.sparse;
    aggregate
}

fn width(width: &ir::Bound, is_fixed: bool) -> Width {
    if is_fixed {
        Width::Fixed(bound(width))
    } else {
        Width::AtMost(bound(width))
    }
}

/// A computed bound would need code, so it allows anything.
fn bound(bound: &ir::Bound) -> Bound {
    bound.value().map_or(Bound::Open, Bound::At)
}

#[cfg(test)]
mod tests;
