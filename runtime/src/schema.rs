//! The static tables that describe a schema. Generated code fills them in; the rest of the runtime reads them.

use std::cmp::Ordering;

use crate::Logical;
use crate::concept::Concept;
use crate::eval::{Cx, Value};

/// An index into [`Tables::entities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntityId(pub u16);

/// An index into [`Tables::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

/// An index into [`Tables::names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub u16);

/// An index into [`Tables::items`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u16);

/// A compiled expression over `SELF`.
pub type Derive = for<'m> fn(Cx<'m>, &Value<'m>) -> Value<'m>;
/// A compiled WHERE rule over `SELF`.
pub type Check = for<'m> fn(Cx<'m>, &Value<'m>) -> Logical;

/// One schema. Entities, types, names and items are sorted by their upper-case spelling.
pub struct Tables {
    /// As the schema spells it.
    pub name: &'static str,
    /// Whether undeclared entities are foreign, and not errors.
    pub partial: bool,
    /// Declarations that come from other schemas, each with its name as TYPEOF gives it.
    pub imported: &'static [(&'static str, &'static str)],
    /// By [`EntityId`].
    pub entities: &'static [EntityDef],
    /// By [`TypeId`].
    pub types: &'static [TypeDef],
    /// The names of attributes, by [`NameId`].
    pub names: &'static [&'static str],
    /// The items of all enumerations, by [`ItemId`].
    pub items: &'static [&'static str],
    /// The global rules.
    pub rules: &'static [GlobalRule],
    /// Known defects of its rules.
    pub errata: &'static [Erratum],
    /// The concept queries.
    pub concepts: &'static [&'static Concept],
}

impl Tables {
    /// One with nothing in it, to fill in from.
    pub const EMPTY: Self = Self {
        name: "",
        partial: false,
        imported: &[],
        entities: &[],
        types: &[],
        names: &[],
        items: &[],
        rules: &[],
        errata: &[],
        concepts: &[],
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

    pub(crate) fn find_type(&self, name: &str) -> Option<TypeId> {
        search(self.types, name, |defined| defined.name).map(TypeId)
    }

    pub(crate) fn find_name(&self, name: &str) -> Option<NameId> {
        search(self.names, name, |name| name).map(NameId)
    }

    pub(crate) fn find_item(&self, name: &str) -> Option<ItemId> {
        search(self.items, name, |name| name).map(ItemId)
    }

    #[cold]
    pub(crate) fn first_to_declare(&self, name: NameId) -> Option<EntityId> {
        let declares = |entity: &EntityDef| {
            entity.attributes.iter().any(|it| it.name == name && it.redeclares.is_none())
        };
        self.entities.iter().position(declares).map(|at| EntityId(at as u16))
    }

    /// `SCHEMA.NAME`, with the schema that declares the entity or type.
    pub(crate) fn qualified(&self, name: &str) -> String {
        let imported = self.imported.iter().find(|(own, _)| *own == name);
        imported.map_or_else(|| format!("{}.{name}", self.name), |(_, qualified)| (*qualified).to_owned())
    }

    /// Whether this is the schema `name`, or has declarations from it.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        let sources = self.imported.iter().filter_map(|(_, qualified)| qualified.split('.').next());
        sources.chain([self.name]).any(|schema| schema.eq_ignore_ascii_case(name))
    }

    /// Adds `entity` and its supertypes to `into`, each once and after its own supertypes.
    pub(crate) fn collect_lineage(&self, entity: EntityId, into: &mut Vec<EntityId>) {
        if !into.contains(&entity) {
            self.entity(entity).supertypes.iter().for_each(|&parent| self.collect_lineage(parent, into));
            into.push(entity);
        }
    }

    pub(crate) fn inherits(&self, entity: EntityId, ancestor: EntityId) -> bool {
        entity == ancestor || self.entity(entity).supertypes.iter().any(|&up| self.inherits(up, ancestor))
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
                return format!("{} OF {}", aggregate.kind.keyword(), self.describe(&aggregate.element));
            }
        };
        simple.to_owned()
    }
}

fn search<T>(sorted: &[T], name: &str, key: impl Fn(&T) -> &str) -> Option<u16> {
    let compare = |entry: &T| -> Ordering {
        let upper = |byte: u8| byte.to_ascii_uppercase();
        key(entry).bytes().map(upper).cmp(name.bytes().map(upper))
    };
    sorted.binary_search_by(compare).ok().map(|index| index as u16)
}

/// An entity, without what it inherits.
pub struct EntityDef {
    /// As the schema spells it.
    pub name: &'static str,
    /// Whether every instance must also be of a subtype.
    pub is_abstract: bool,
    /// Only named by a partial schema: its instances are foreign.
    pub is_opaque: bool,
    /// The direct ones.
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
    /// One with nothing in it, to fill in from.
    pub const EMPTY: Self = Self {
        name: "",
        is_abstract: false,
        is_opaque: false,
        supertypes: &[],
        constraints: &[],
        attributes: &[],
        unique: &[],
        rules: &[],
    };
}

/// Which subtypes an instance may combine.
pub enum Subtypes {
    /// This entity.
    Entity(EntityId),
    /// `ONEOF` over plain entities, the usual case.
    Exclusive(&'static [EntityId]),
    /// `ONEOF`
    OneOf(&'static [Subtypes]),
    /// `AND`
    And(&'static [Subtypes]),
    /// `ANDOR`
    AndOr(&'static [Subtypes]),
    /// `TOTAL_OVER`
    TotalOver(&'static [EntityId]),
}

/// An explicit, derived or inverse attribute.
pub struct Attribute {
    pub(crate) name: NameId,
    pub(crate) ty: Type,
    pub(crate) role: Role,
    pub(crate) redeclares: Option<(EntityId, NameId)>,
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
    /// As the schema spells it.
    pub const fn required(name: NameId, ty: Type) -> Self {
        Self { name, ty, role: Role::Explicit { optional: false }, redeclares: None }
    }

    /// As the schema spells it.
    pub const fn optional(name: NameId, ty: Type) -> Self {
        Self { name, ty, role: Role::Explicit { optional: true }, redeclares: None }
    }

    /// As the schema spells it.
    pub const fn derived(name: NameId, ty: Type, derive: Derive) -> Self {
        Self { name, ty, role: Role::Derived(derive), redeclares: None }
    }

    /// As the schema spells it.
    pub const fn inverse(name: NameId, ty: Type, owner: EntityId, attribute: NameId) -> Self {
        Self { name, ty, role: Role::Inverse(owner, attribute), redeclares: None }
    }

    /// As the schema spells it.
    pub const fn redeclares(self, owner: EntityId, name: NameId) -> Self {
        Self { redeclares: Some((owner, name)), ..self }
    }
}

/// The type of an attribute or of an aggregate's members.
pub enum Type {
    /// No restriction.
    Any,
    /// `INTEGER`
    Integer,
    /// `REAL`
    Real,
    /// `NUMBER`
    Number,
    /// `BOOLEAN`
    Boolean,
    /// `LOGICAL`
    Logical,
    /// `STRING`
    String(Width),
    /// `BINARY`
    Binary(Width),
    /// This entity.
    Entity(EntityId),
    /// This defined type.
    Defined(TypeId),
    /// An aggregate.
    Aggregate(&'static Aggregate),
}

/// The length of a string or binary.
pub enum Width {
    /// No restriction.
    Any,
    /// `(n)`
    AtMost(Bound),
    /// `(n) FIXED`
    Fixed(Bound),
}

/// One end of an aggregate's size or index range.
#[derive(Clone, Copy)]
pub enum Bound {
    /// `?`
    Open,
    /// A number.
    At(i64),
    /// An expression, which may read the instance.
    Computed(Derive),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AggregateKind {
    Array,
    List,
    Bag,
    Set,
    /// A `[..]` literal, which takes the kind of whatever it meets.
    Literal,
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        ["ARRAY", "LIST", "BAG", "SET", "AGGREGATE"][self as usize]
    }
}

/// An ARRAY, LIST, BAG or SET type.
pub struct Aggregate {
    pub(crate) kind: AggregateKind,
    pub(crate) lower: Bound,
    pub(crate) upper: Bound,
    pub(crate) unique: bool,
    pub(crate) sparse: bool,
    pub(crate) element: Type,
}

impl Aggregate {
    pub(crate) const UNTYPED: Self = Self::list(Bound::At(0), Bound::Open, Type::Any);

    /// `LIST [lower:upper] OF element`
    pub const fn list(lower: Bound, upper: Bound, element: Type) -> Self {
        Self { kind: AggregateKind::List, lower, upper, unique: false, sparse: false, element }
    }

    /// `ARRAY [lower:upper] OF element`
    pub const fn array(lower: Bound, upper: Bound, element: Type) -> Self {
        Self { kind: AggregateKind::Array, ..Self::list(lower, upper, element) }
    }

    /// `BAG [lower:upper] OF element`
    pub const fn bag(lower: Bound, upper: Bound, element: Type) -> Self {
        Self { kind: AggregateKind::Bag, ..Self::list(lower, upper, element) }
    }

    /// `SET [lower:upper] OF element`
    pub const fn set(lower: Bound, upper: Bound, element: Type) -> Self {
        Self { kind: AggregateKind::Set, unique: true, ..Self::list(lower, upper, element) }
    }

    /// `OF UNIQUE`
    pub const fn unique(self) -> Self {
        Self { unique: true, ..self }
    }

    /// `OF OPTIONAL`
    pub const fn sparse(self) -> Self {
        Self { sparse: true, ..self }
    }
}

/// A defined type.
pub struct TypeDef {
    /// As the schema spells it.
    pub name: &'static str,
    /// What it is made of.
    pub body: TypeBody,
    /// Its WHERE rules.
    pub rules: &'static [Rule],
}

/// What a defined type is made of.
pub enum TypeBody {
    /// Another type under a new name.
    Alias(Type),
    /// Its items, in their order.
    Enumeration(&'static [ItemId]),
    /// The members, sorted, with those of nested `selects` flattened in.
    Select {
        /// The entities among them.
        entities: &'static [EntityId],
        /// The defined types among them that are no selects.
        types: &'static [TypeId],
        /// The nested selects that are another select under a new name.
        renamed: &'static [TypeId],
        /// The nested selects that have rules of their own.
        selects: &'static [TypeId],
    },
}

/// A WHERE rule of an entity or a defined type.
pub struct Rule {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The expression as it is written.
    pub text: &'static str,
    /// The compiled expression.
    pub check: Check,
}

/// A UNIQUE clause. Attributes are given as declaring entity and name.
pub struct Unique {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The parts of the key.
    pub attributes: &'static [(EntityId, NameId)],
}

/// A RULE. `run` passes a verdict on each clause, in order, to the context.
pub struct GlobalRule {
    /// As the schema spells it.
    pub name: &'static str,
    /// Whether offenders get a warning each, where the model would get one error.
    pub is_warning: bool,
    /// Its WHERE clauses.
    pub clauses: &'static [Clause],
    /// The compiled rule.
    pub run: for<'m> fn(Cx<'m>),
}

/// One WHERE clause of a global rule.
pub struct Clause {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The expression as it is written.
    pub text: &'static str,
    /// The clause's remark, which a finding gives in place of its text.
    pub reason: &'static str,
}

/// A known defect of a rule. It changes no verdict, and goes on the findings that it explains.
pub struct Erratum {
    /// The rule, as findings name it.
    pub rule: &'static str,
    /// What is wrong with the schema.
    pub note: &'static str,
    /// Whether the defect is why the rule fails on this value. A global rule has no value.
    pub explains: Check,
}
