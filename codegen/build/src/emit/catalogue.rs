//! The structure of a schema as text, which the runtime reads into tables with no code behind them.
//!
//! `docs/architecture.md` describes the format.

use std::fmt::Write;

use crate::ir::{
    AggregateKind, AttributeId, Bound, Entity, EntityId, Role, Schema, Subtypes, Type, TypeBody,
};

/// A line for each type, each entity and each attribute.
pub fn catalogue(schema: &Schema) -> String {
    let partial = if schema.is_partial { " partial" } else { "" };
    let mut lines = vec![format!("schema {}{partial}", schema.head.name)];
    for defined in &schema.types {
        let name = &defined.head.name;
        lines.push(match &defined.body {
            TypeBody::Alias(inner) => format!("type {name} {}", ty(schema, inner)),
            TypeBody::Enumeration(items) => {
                format!(
                    "items {name}{}",
                    spaced(items.iter().map(|it| it.name.to_ascii_uppercase()))
                )
            }
            TypeBody::Select(members) => {
                format!(
                    "choice {name}{}",
                    spaced(members.iter().map(|it| ty(schema, it)))
                )
            }
        });
    }
    for id in schema.entity_ids() {
        let entity = &schema[id];
        lines.push(heading(schema, entity));
        if !is_exclusive(entity) {
            lines.extend(
                entity
                    .constraints
                    .iter()
                    .map(|it| format!("  ! {}", subtypes(schema, it))),
            );
        }
        lines.extend(schema.attribute_ids(id).map(|it| attribute(schema, it)));
    }
    lines.join("\n") + "\n"
}

fn heading(schema: &Schema, entity: &Entity) -> String {
    let flags = [
        ("abstract", entity.is_abstract),
        ("exclusive", is_exclusive(entity)),
        ("opaque", entity.is_opaque),
        ("outline", entity.is_outline),
        ("dependent", entity.is_dependent),
    ];
    let set = flags
        .into_iter()
        .filter(|(_, is_set)| *is_set)
        .map(|(flag, _)| flag);
    let mut line = format!("entity {}{}", entity.head.name, spaced(set));
    if !entity.supertypes.is_empty() {
        line += &format!(" <{}", names(schema, &entity.supertypes));
    }
    line
}

/// Whether all that it says of its subtypes is that an instance is at most one of them.
fn is_exclusive(entity: &Entity) -> bool {
    let [Subtypes::OneOf(terms)] = &entity.constraints[..] else {
        return false;
    };
    let is_listed = |id: &EntityId| {
        terms
            .iter()
            .any(|it| matches!(it, Subtypes::Entity(own) if own == id))
    };
    terms.len() == entity.subtypes.len() && entity.subtypes.iter().all(is_listed)
}

/// An operator comes first, with the number of its terms.
fn subtypes(schema: &Schema, constraint: &Subtypes) -> String {
    let (operator, terms) = match constraint {
        Subtypes::Entity(id) => return schema[*id].head.name.clone(),
        Subtypes::TotalOver(ids) => return format!("total/{}{}", ids.len(), names(schema, ids)),
        Subtypes::OneOf(terms) => ("one", terms),
        Subtypes::And(terms) => ("all", terms),
        Subtypes::AndOr(terms) => ("any", terms),
    };
    format!(
        "{operator}/{}{}",
        terms.len(),
        spaced(terms.iter().map(|it| subtypes(schema, it)))
    )
}

fn attribute(schema: &Schema, id: AttributeId) -> String {
    let path =
        |id: AttributeId| format!("{}.{}", schema[id.entity].head.name, schema[id].head.name);
    let attribute = &schema[id];
    let role = match attribute.role {
        Role::Explicit { optional: false } => ":".to_owned(),
        Role::Explicit { optional: true } => "?".to_owned(),
        Role::Derived { .. } => "=".to_owned(),
        Role::Inverse(referring) => format!("< {}", path(referring)),
    };
    let redeclared = attribute.redeclares.map(|it| format!(" ^ {}", path(it)));
    let name = &attribute.head.name;
    format!(
        "  {name} {role} {}{}",
        ty(schema, &attribute.ty),
        redeclared.unwrap_or_default()
    )
}

fn ty(schema: &Schema, ty: &Type) -> String {
    let simple = match ty {
        Type::Any => "generic",
        Type::Integer => "integer",
        Type::Real => "real",
        Type::Number => "number",
        Type::Boolean => "boolean",
        Type::Logical => "logical",
        Type::String { width, is_fixed } => return sized("string", width, *is_fixed),
        Type::Binary { width, is_fixed } => return sized("binary", width, *is_fixed),
        Type::Entity(id) => &schema[*id].head.name,
        Type::Defined(id) => &schema[*id].head.name,
        Type::Aggregate(it) => {
            let kind = match it.kind {
                AggregateKind::Array => "array",
                AggregateKind::List => "list",
                AggregateKind::Set => "set",
                AggregateKind::Bag | AggregateKind::Any => "bag",
            };
            let unique = if it.unique { "/unique" } else { "" };
            let sparse = if it.sparse { "/sparse" } else { "" };
            let element = self::ty(schema, &it.element);
            return format!(
                "{kind}/{}..{}{unique}{sparse} {element}",
                bound(&it.lower),
                bound(&it.upper)
            );
        }
    };
    simple.to_owned()
}

fn sized(name: &str, width: &Bound, is_fixed: bool) -> String {
    match width.value() {
        Some(size) if is_fixed => format!("{name}/{size}..{size}"),
        Some(size) => format!("{name}/..{size}"),
        None => name.to_owned(),
    }
}

/// A computed bound would need code, so it allows anything.
fn bound(bound: &Bound) -> String {
    bound.value().map(|it| it.to_string()).unwrap_or_default()
}

fn names(schema: &Schema, entities: &[EntityId]) -> String {
    spaced(entities.iter().map(|&it| &schema[it].head.name))
}

/// Each word with a space before it.
fn spaced(words: impl Iterator<Item = impl std::fmt::Display>) -> String {
    words.fold(String::new(), |mut text, word| {
        // Writing to a string cannot fail.
        let _ = write!(text, " {word}");
        text
    })
}
