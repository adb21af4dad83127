//! TYPEOF. The generator turns tests for names into calls that take ids; the set of names is the last resort.

use super::context::Context;
use super::value::{Repr, Tag, Value};
use crate::Logical;
use crate::schema::{AggregateKind, EntityId, TypeBody, TypeId};

impl<'m> Value<'m> {
    /// `'SCHEMA.ENTITY' IN TYPEOF(self)`
    pub fn is(&self, entity: EntityId) -> bool {
        self.entity().is_some_and(|(_, kind)| kind.is(entity))
    }

    /// [`Self::is`] under a partial schema: UNKNOWN for a foreign instance.
    pub fn may_be(&self, entity: EntityId) -> Logical {
        self.entity().map_or(Logical::False, |(_, kind)| kind.test(entity))
    }

    /// `SIZEOF([..] * TYPEOF(self))`, which is `?` for a foreign instance.
    pub fn count_of(&self, entities: &[EntityId]) -> Self {
        match self.entity() {
            Some((_, kind)) if kind.is_foreign => Self::UNSET,
            _ => Self::of_count(entities.iter().filter(|&&entity| self.is(entity)).count()),
        }
    }

    /// `'REAL' IN TYPEOF(self)`, and so for the other built-in types.
    pub fn is_builtin(&self, name: &str) -> bool {
        self.builtin_types().contains(&name)
    }

    /// A test for a name that the schema does not declare, which nothing passes.
    pub fn is_undeclared(&self, _name: &str) -> bool {
        false
    }

    fn builtin_types(&self) -> &'static [&'static str] {
        match (&self.0, self.shape()) {
            (Repr::Integer(..), _) => &["INTEGER", "REAL", "NUMBER"],
            (Repr::Real(..), _) => &["REAL", "NUMBER"],
            (Repr::Logical(_, Logical::Unknown), _) => &["LOGICAL"],
            (Repr::Logical(..), _) => &["BOOLEAN", "LOGICAL"],
            (Repr::Text(..) | Repr::OwnedText(..), _) => &["STRING"],
            (Repr::Bits(..), _) => &["BINARY"],
            (_, Some((AggregateKind::Array, _))) => &["ARRAY"],
            (_, Some((AggregateKind::List | AggregateKind::Literal, _))) => &["LIST"],
            (_, Some((AggregateKind::Bag, _))) => &["BAG"],
            (_, Some((AggregateKind::Set, _))) => &["SET", "BAG"],
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn set_type_if_none(&mut self, id: TypeId) {
        if self.tag_mut().is_some_and(|tag| *tag == Tag::NONE) {
            *self = self.or_typed(id);
        }
    }
}

impl<'m> Context<'m> {
    /// `'SCHEMA.TYPE' IN TYPEOF(value)`, for a defined type.
    pub fn has_type(&self, value: &Value<'m>, wanted: TypeId) -> Logical {
        let tables = self.tables();
        let is_select = |id| matches!(tables.defined(id).body, TypeBody::Select { .. });
        let select = tables.type_chain(wanted).last().filter(|&id| is_select(id));
        if let Some((_, kind)) = value.entity() {
            let is_member = select.is_some_and(|select| kind.is_in_select(select));
            return if kind.is_foreign && select.is_some() && !is_member {
                Logical::Unknown
            } else {
                is_member.into()
            };
        }
        let members = match select.map(|select| &tables.defined(select).body) {
            Some(TypeBody::Select { types, .. }) => *types,
            _ => &[],
        };
        let mut own = value.defined_type().into_iter().flat_map(|id| tables.type_chain(id));
        own.any(|id| id == wanted || members.binary_search(&id).is_ok()).into()
    }

    /// `SIZEOF([..] * TYPEOF(value))`, with defined types among the names.
    pub fn count_types(&self, value: &Value<'m>, entities: &[EntityId], types: &[TypeId]) -> Value<'m> {
        value.count_of(entities)
            + Value::of_count(types.iter().filter(|&&id| self.has_type(value, id).is_true()).count())
    }

    /// `TYPEOF(left) = TYPEOF(right)`
    pub fn same_type(&self, left: &Value<'m>, right: &Value<'m>) -> Logical {
        match (left.entity(), right.entity()) {
            (Some((_, left)), Some((_, right))) if std::ptr::eq(left, right) => Logical::True,
            (Some((_, left)), Some((_, right))) if left.is_foreign || right.is_foreign => Logical::Unknown,
            (Some((_, left)), Some((_, right))) => (left.entities.len() == right.entities.len()
                && left.leaves.iter().all(|&id| right.is(id)))
            .into(),
            (None, None) if left.defined_type() == right.defined_type() => {
                (left.defined_type().is_some() || left.builtin_types() == right.builtin_types()).into()
            }
            _ => Logical::False,
        }
    }

    /// `TYPEOF` as a set of names.
    pub fn type_of(&self, value: &Value<'m>) -> Value<'m> {
        let tables = self.tables();
        let entities = match value.entity() {
            Some((_, kind)) if kind.is_foreign => return Value::UNSET,
            Some((_, kind)) => &kind.entities[..],
            None => &[],
        };
        let key = (
            value.entity().map(|(_, kind)| kind.leaves.clone()),
            value.defined_type(),
            value.builtin_types(),
        );
        let mut known = self.type_names.borrow_mut();
        let names = known.entry(key).or_insert_with(|| {
            let types =
                (0..).map(TypeId).zip(tables.types).filter(|(id, _)| self.has_type(value, *id).is_true());
            let declared =
                entities.iter().map(|&id| tables.entity(id).name).chain(types.map(|(_, ty)| ty.name));
            let declared =
                declared.map(|name| Value::owned_text(&tables.qualified(name).to_ascii_uppercase()));
            let builtin = value.builtin_types().iter().map(|&name| name.into());
            Value::collection(AggregateKind::Set, declared.chain(builtin).collect())
        });
        names.clone()
    }

    /// The position of an item in its enumeration, by which `<` and `>` compare items.
    pub fn ordinal(&self, value: &Value<'m>, enumeration: TypeId) -> Value<'m> {
        let TypeBody::Enumeration(items) = self.tables().defined(enumeration).body else {
            return Value::UNSET;
        };
        items.iter().position(|&item| Some(item) == value.item()).map_or(Value::UNSET, Value::of_count)
    }
}
