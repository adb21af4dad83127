//! One schema, and the questions that are asked of it as a whole.

use std::cmp::Ordering;

use super::{
    Concept, EntityDef, EntityId, Erratum, GlobalRule, ItemId, Method, NameId, SchemaMap, Type,
    TypeBody, TypeDef, TypeId,
};
use crate::Refusal;
use crate::error::nearest;

/// One schema. Entities, types, names and items are sorted by their upper-case spelling.
pub struct Tables {
    /// The name after `SCHEMA`, which file headers repeat.
    pub name: &'static str,
    /// Whether undeclared entities are foreign, and not errors.
    pub partial: bool,
    /// Declarations that come from other schemas, once with each name that TYPEOF gives them.
    pub imported: &'static [(&'static str, &'static str)],
    /// By [`EntityId`].
    pub entities: &'static [EntityDef],
    /// By [`TypeId`].
    pub types: &'static [TypeDef],
    /// The names of attributes, by [`NameId`].
    pub names: &'static [&'static str],
    /// The items of all enumerations, by [`ItemId`].
    pub items: &'static [&'static str],
    /// The attributes that an inverse or a USEDIN names, as declaring entity and name.
    pub roles: &'static [(EntityId, NameId)],
    /// The global rules.
    pub rules: &'static [GlobalRule],
    /// The functions that views call, sorted like the entities.
    pub methods: &'static [Method],
    /// Known defects of its rules.
    pub errata: &'static [Erratum],
    /// The concept queries.
    pub concepts: &'static [&'static Concept],
    /// How its models move to other schemas.
    pub maps: &'static [SchemaMap],
}

impl Tables {
    /// A schema that declares nothing, for reading a file by its syntax alone.
    pub const EMPTY: Self = Self {
        name: "",
        partial: false,
        imported: &[],
        entities: &[],
        types: &[],
        names: &[],
        items: &[],
        roles: &[],
        rules: &[],
        methods: &[],
        errata: &[],
        concepts: &[],
        maps: &[],
    };

    #[inline]
    pub(crate) fn entity(&self, id: EntityId) -> &'static EntityDef {
        &self.entities[usize::from(id.0)]
    }

    #[inline]
    pub(crate) fn defined(&self, id: TypeId) -> &'static TypeDef {
        &self.types[usize::from(id.0)]
    }

    pub(crate) fn name(&self, id: NameId) -> &'static str {
        self.names[usize::from(id.0)]
    }

    pub(crate) fn item(&self, id: ItemId) -> &'static str {
        self.items[usize::from(id.0)]
    }

    pub(crate) fn find_entity(&self, name: &str) -> Option<EntityId> {
        search(self.entities, name, |entity| entity.name).map(EntityId)
    }

    pub(crate) fn require_entity(&self, name: &str) -> Result<EntityId, Refusal> {
        self.find_entity(name).ok_or_else(|| Refusal::NoEntity {
            schema: self.name,
            name: name.to_owned(),
            nearest: nearest(name, self.entities.iter().map(|it| it.name)),
        })
    }

    pub(crate) fn find_type(&self, name: &str) -> Option<TypeId> {
        search(self.types, name, |defined| defined.name).map(TypeId)
    }

    pub(crate) fn find_name(&self, name: &str) -> Option<NameId> {
        search(self.names, name, |name| name).map(NameId)
    }

    pub(crate) fn find_item(&self, name: &str) -> Option<ItemId> {
        search(self.items, name, |name| name).map(ItemId)
    }

    pub(crate) fn find_function(&self, name: &str) -> Option<&'static Method> {
        let position = search(self.methods, name, |method| method.name)?;
        Some(&self.methods[usize::from(position)])
    }

    #[cold]
    pub(crate) fn first_to_declare(&self, name: NameId) -> Option<EntityId> {
        let declares = |entity: &EntityDef| {
            entity
                .attributes
                .iter()
                .any(|it| it.name == name && it.redeclares.is_none())
        };
        self.entities
            .iter()
            .position(declares)
            .map(|at| EntityId(at as u16))
    }

    /// `SCHEMA.NAME` in upper case: with the schema that declares the entity or type, and with
    /// this one if it imports that by name.
    pub(crate) fn qualified_names(&self, name: &str) -> Vec<String> {
        let imported = self.imported.iter().filter(|(own, _)| *own == name);
        let mut names: Vec<_> = imported.map(|&(_, it)| it.to_owned()).collect();
        if names.is_empty() {
            names.push([self.name, name].join(".").to_ascii_uppercase());
        }
        names
    }

    /// The entity that `SCHEMA.NAME` means.
    pub(crate) fn find_qualified_entity(&self, qualified: &str) -> Option<EntityId> {
        let mut imported = self.imported.iter();
        if let Some((own, _)) = imported.find(|(_, it)| it.eq_ignore_ascii_case(qualified)) {
            return self.find_entity(own);
        }
        let (schema, name) = qualified.split_once('.')?;
        self.find_entity(name)
            .filter(|_| schema.eq_ignore_ascii_case(self.name))
    }

    /// Adds `entity` and its supertypes to `into`, each once and after its own supertypes.
    pub(crate) fn collect_lineage(&self, entity: EntityId, into: &mut Vec<EntityId>) {
        if into.contains(&entity) {
            return;
        }
        for &parent in self.entity(entity).supertypes {
            self.collect_lineage(parent, into);
        }
        into.push(entity);
    }

    pub(crate) fn inherits(&self, entity: EntityId, ancestor: EntityId) -> bool {
        entity == ancestor
            || self
                .entity(entity)
                .supertypes
                .iter()
                .any(|&up| self.inherits(up, ancestor))
    }

    /// The type behind any renaming defined types. Selects and enumerations stay `Defined`.
    #[inline]
    pub(crate) fn underlying(&self, mut ty: &'static Type) -> &'static Type {
        while let Type::Defined(id) = ty
            && let TypeBody::Alias(inner) = &self.defined(*id).body
        {
            ty = inner;
        }
        ty
    }

    /// `id`, then each defined type that it is built on.
    pub(crate) fn type_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self.defined(id).body {
            TypeBody::Alias(Type::Defined(inner)) => Some(inner),
            _ => None,
        })
    }

    pub(crate) fn body(&self, ty: &'static Type) -> Option<&'static TypeBody> {
        match self.underlying(ty) {
            Type::Defined(id) => Some(&self.defined(*id).body),
            _ => None,
        }
    }

    /// Whether a type is a select, under any name.
    pub(crate) fn is_select(&self, ty: &Type) -> bool {
        matches!(ty, Type::Defined(id) if self.select_behind(*id).is_some())
    }

    /// The select that `id` is, or is another name for.
    pub(crate) fn select_behind(&self, id: TypeId) -> Option<TypeId> {
        let base = self.type_chain(id).last()?;
        matches!(self.defined(base).body, TypeBody::Select { .. }).then_some(base)
    }

    /// `TYPE t = some_select`. As a member of another select, its values are written `T(INNER(..))`.
    pub(crate) fn renames_select(&self, id: TypeId) -> bool {
        self.is_select(self.aliased(id))
    }

    /// The type that `id` is a new name for, or [`Type::Any`] for a select or an enumeration.
    pub(crate) fn aliased(&self, id: TypeId) -> &'static Type {
        match &self.defined(id).body {
            TypeBody::Alias(inner) => inner,
            _ => &Type::Any,
        }
    }

    /// Whether one of two defined types is built on the other.
    pub(crate) fn are_related(&self, left: TypeId, right: TypeId) -> bool {
        self.type_chain(left).any(|id| id == right) || self.type_chain(right).any(|id| id == left)
    }

    /// The type of an aggregate's members, or [`Type::Any`].
    pub(crate) fn element(&self, ty: &'static Type) -> &'static Type {
        match self.underlying(ty) {
            Type::Aggregate(aggregate) => &aggregate.element,
            _ => &Type::Any,
        }
    }

    /// `ty`, then the type of its members, and so on down.
    pub(crate) fn levels(&self, ty: &'static Type) -> impl Iterator<Item = &'static Type> {
        let below = |&ty: &&'static Type| match ty {
            Type::Aggregate(aggregate) => Some(self.underlying(&aggregate.element)),
            _ => None,
        };
        // A defined type may be an aggregate of itself.
        std::iter::successors(Some(self.underlying(ty)), below).take(crate::limits::NESTING)
    }

    /// A type as EXPRESS spells it.
    pub(crate) fn describe(&self, ty: &Type) -> String {
        let simple = match ty {
            Type::Any => "GENERIC",
            Type::Integer => "INTEGER",
            Type::Real => "REAL",
            Type::Number => "NUMBER",
            Type::Boolean => "BOOLEAN",
            Type::Logical => "LOGICAL",
            Type::String(_) => "STRING",
            Type::Binary(_) => "BINARY",
            Type::Entity(id) => self.entity(*id).name,
            Type::Defined(id) => self.defined(*id).name,
            Type::Aggregate(aggregate) => {
                return format!(
                    "{} OF {}",
                    aggregate.kind.keyword(),
                    self.describe(&aggregate.element)
                );
            }
        };
        simple.to_owned()
    }
}

fn search<T>(sorted: &[T], name: &str, key: impl Fn(&T) -> &str) -> Option<u16> {
    let compare = |entry: &T| -> Ordering {
        let upper = |byte: u8| byte.to_ascii_uppercase();
        let own = key(entry);
        // Names share long prefixes, most often in one letter case, so the exact test comes first.
        let mut pairs = own.bytes().zip(name.bytes());
        match pairs.find(|&(left, right)| left != right && upper(left) != upper(right)) {
            Some((left, right)) => upper(left).cmp(&upper(right)),
            None => own.len().cmp(&name.len()),
        }
    };
    sorted
        .binary_search_by(compare)
        .ok()
        .map(|index| index as u16)
}
