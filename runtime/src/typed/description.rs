//! What a schema says of an entity or a type, for tools that learn names at run time.

use crate::schema::{EntityId, Kind, Member, Role, Tables, TypeBody, TypeId};

/// An entity of a model's schema.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityInfo {
    /// Its name, in the schema's letter case.
    pub name: &'static str,
    /// Whether every instance is also of a subtype.
    pub is_abstract: bool,
    /// All that it inherits from, the nearest first.
    pub supertypes: Vec<&'static str>,
    /// The entities that inherit from it directly.
    pub subtypes: Vec<&'static str>,
    /// Its own and its inherited attributes, the inherited ones first.
    pub attributes: Vec<AttributeInfo>,
}

/// An attribute, as one entity has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeInfo {
    /// Its name, in the schema's letter case.
    pub name: &'static str,
    /// The entity that first declares it.
    pub owner: &'static str,
    /// Where its value comes from.
    pub kind: AttributeKind,
    /// Its type in EXPRESS, without bounds, such as `LIST OF IfcMaterialLayer`.
    pub type_name: String,
    /// Its place in a record, from 0, if it has one.
    pub position: Option<usize>,
}

/// Where the value of an attribute comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeKind {
    /// The record, which must have it.
    Required,
    /// The record, which may leave it unset.
    Optional,
    /// An expression of the schema.
    Derived,
    /// The instances that refer to this one.
    Inverse,
}

/// A type that a `TYPE` declaration of a model's schema names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeInfo {
    /// Its name, in the schema's letter case.
    pub name: &'static str,
    /// What is behind all names: `ENUMERATION`, `SELECT`, or a type such as `REAL` or `LIST OF REAL`.
    pub built_on: String,
    /// Those of an enumeration, in upper case.
    pub items: Vec<&'static str>,
}

impl TypeInfo {
    pub(super) fn new(tables: &'static Tables, id: TypeId) -> Self {
        let last = tables.type_chain(id).last().unwrap_or(id);
        let (built_on, items) = match &tables.defined(last).body {
            TypeBody::Alias(ty) => (tables.describe(ty), &[][..]),
            TypeBody::Enumeration(items) => ("ENUMERATION".to_owned(), *items),
            TypeBody::Select { .. } => ("SELECT".to_owned(), &[][..]),
        };
        Self {
            name: tables.defined(id).name,
            built_on,
            items: items.iter().map(|&it| tables.item(it)).collect(),
        }
    }
}

impl EntityInfo {
    pub(super) fn new(tables: &'static Tables, id: EntityId) -> Self {
        let layout = Kind::of_entities(tables, &[id]);
        let supertypes = layout.entities.iter().rev().skip(1);
        let subtypes = tables
            .entities
            .iter()
            .filter(|it| it.supertypes.contains(&id));
        Self {
            name: tables.entity(id).name,
            is_abstract: tables.entity(id).is_abstract,
            supertypes: supertypes.map(|&it| tables.entity(it).name).collect(),
            subtypes: subtypes.map(|it| it.name).collect(),
            attributes: layout
                .members
                .iter()
                .map(|it| AttributeInfo::new(tables, it))
                .collect(),
        }
    }
}

impl AttributeInfo {
    fn new(tables: &Tables, member: &Member) -> Self {
        Self {
            name: tables.name(member.name),
            owner: tables.entity(member.origin.0).name,
            kind: match member.role {
                Role::Explicit { optional: false } => AttributeKind::Required,
                Role::Explicit { optional: true } => AttributeKind::Optional,
                Role::Derived(_) => AttributeKind::Derived,
                Role::Inverse(..) => AttributeKind::Inverse,
            },
            type_name: tables.describe(member.ty),
            position: member.slot,
        }
    }
}
