//! Entities and their attributes.

use super::{Derive, EntityId, NameId, Rule, Type, Unique};

/// An entity, without what it inherits.
pub struct EntityDef {
    /// Its name, in the schema's letter case.
    pub name: &'static str,
    /// Whether every instance must also be of a subtype.
    pub is_abstract: bool,
    /// Only named by a partial schema: its instances are foreign.
    pub is_opaque: bool,
    /// Only its name and its supertype are known, so its records may have further values.
    pub is_outline: bool,
    /// An earlier edition of the schema left it foreign. To structs, it still looks so.
    pub was_foreign: bool,
    /// The schema neither declares nor USEs it, so its instances exist only for others to refer to.
    pub is_dependent: bool,
    /// Those that `SUBTYPE OF` lists.
    pub supertypes: &'static [EntityId],
    /// From SUPERTYPE OF and from subtype constraints.
    pub constraints: &'static [Subtypes],
    /// Explicit ones first, in the order of a record.
    pub attributes: &'static [Attribute],
    /// Its UNIQUE clauses.
    pub unique: &'static [Unique],
    /// Its WHERE rules.
    pub rules: &'static [Rule],
}

impl EntityDef {
    /// The value of each field that a table leaves out.
    pub const EMPTY: Self = Self {
        name: "",
        is_abstract: false,
        is_opaque: false,
        is_outline: false,
        was_foreign: false,
        is_dependent: false,
        supertypes: &[],
        constraints: &[],
        attributes: &[],
        unique: &[],
        rules: &[],
    };

    /// An outlined entity.
    pub const fn outline(name: &'static str, supertypes: &'static [EntityId]) -> Self {
        Self {
            name,
            supertypes,
            is_outline: true,
            ..Self::EMPTY
        }
    }

    /// The same, but abstract.
    pub const fn as_abstract(self) -> Self {
        Self {
            is_abstract: true,
            ..self
        }
    }
}

/// Which subtypes an instance may combine.
pub enum Subtypes {
    /// A term that is one subtype.
    Entity(EntityId),
    /// `ONEOF` over plain entities, the usual case.
    Exclusive(&'static [EntityId]),
    /// `ONEOF`: at most one of the terms.
    OneOf(&'static [Subtypes]),
    /// `AND`: all of the terms, or none.
    And(&'static [Subtypes]),
    /// `ANDOR`: any of the terms.
    AndOr(&'static [Subtypes]),
    /// `TOTAL_OVER`: at least one of the entities.
    TotalOver(&'static [EntityId]),
}

/// An explicit, derived or inverse attribute.
pub struct Attribute {
    pub(crate) name: NameId,
    pub(crate) ty: Type,
    pub(crate) role: Role,
    pub(crate) redeclares: Option<(EntityId, NameId)>,
    pub(crate) is_checked: bool,
    pub(crate) is_direct: bool,
    pub(crate) size_of: Option<NameId>,
    pub(crate) inputs: &'static [NameId],
}

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Explicit {
        optional: bool,
    },
    Derived(Derive),
    /// The referring attribute, as its declaring entity and name.
    Inverse(EntityId, NameId),
}

impl Attribute {
    const fn new(name: NameId, ty: Type, role: Role) -> Self {
        Self {
            name,
            ty,
            role,
            redeclares: None,
            is_checked: false,
            is_direct: false,
            size_of: None,
            inputs: &[],
        }
    }

    /// `name : ty`
    pub const fn required(name: NameId, ty: Type) -> Self {
        Self::new(name, ty, Role::Explicit { optional: false })
    }

    /// `name : OPTIONAL ty`
    pub const fn optional(name: NameId, ty: Type) -> Self {
        Self::new(name, ty, Role::Explicit { optional: true })
    }

    /// `DERIVE name : ty := ..`, whose expression was compiled to `derive`.
    pub const fn derived(name: NameId, ty: Type, derive: Derive) -> Self {
        Self::new(name, ty, Role::Derived(derive))
    }

    /// `INVERSE name : ty FOR owner.attribute`
    pub const fn inverse(name: NameId, ty: Type, owner: EntityId, attribute: NameId) -> Self {
        Self::new(name, ty, Role::Inverse(owner, attribute))
    }

    /// The same, for a derived attribute whose value may lie outside of its type.
    pub const fn checked(self) -> Self {
        Self {
            is_checked: true,
            ..self
        }
    }

    /// The same, for a derived attribute that takes a few steps and can lead to no other.
    pub const fn direct(self) -> Self {
        Self {
            is_direct: true,
            ..self
        }
    }

    /// The same, for a derived attribute that is the size of the attribute `name`.
    pub const fn size_of(self, name: NameId) -> Self {
        Self {
            size_of: Some(name),
            ..self
        }
    }

    /// As [`Rule::reading`], for a derived attribute.
    pub const fn reading(self, inputs: &'static [NameId]) -> Self {
        Self { inputs, ..self }
    }

    /// The same, as a redeclaration of `SELF\owner.name`.
    pub const fn redeclares(self, owner: EntityId, name: NameId) -> Self {
        Self {
            redeclares: Some((owner, name)),
            ..self
        }
    }
}
