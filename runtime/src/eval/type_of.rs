//! TYPEOF. The generator turns tests for names into calls that take ids; the set of names is the last resort.

use super::caveat;
use super::context::Context;
use super::value::{Repr, Value};
use crate::Logical;
use crate::schema::Kind;
use crate::schema::{AggregateKind, EntityId, TypeBody, TypeId};

/// All that decides a value's TYPEOF.
#[derive(PartialEq, Eq, Hash)]
pub struct TypeKey {
    leaves: Vec<EntityId>,
    defined: Option<TypeId>,
    builtin: &'static [&'static str],
}

impl<'m> Value<'m> {
    /// `'SCHEMA.ENTITY' IN TYPEOF(self)`
    pub fn is(&self, entity: EntityId) -> bool {
        if let Repr::Instance(cx, index) = self.0
            && let Some((_, kind)) = cx.store.record_and_kind(index)
            && !kind.is_unknown
        {
            return kind.is(entity);
        }
        self.is_unusually(entity)
    }

    #[inline(never)]
    fn is_unusually(&self, entity: EntityId) -> bool {
        let Some((_, kind)) = self.entity() else {
            return false;
        };
        if kind.is(entity) {
            return true;
        }
        caveat::doubt_if_misfit(kind);
        false
    }

    /// The kind of an entity value, for a question about all that it is and is not.
    pub(super) fn whole_kind(&self) -> Option<&Kind> {
        let (_, kind) = self.entity()?;
        caveat::doubt_if_misfit(kind);
        Some(kind)
    }

    /// [`Self::is`] under a partial schema: UNKNOWN for a foreign instance.
    pub fn may_be(&self, entity: EntityId) -> Logical {
        self.entity()
            .map_or(Logical::False, |(_, kind)| kind.test(entity))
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

    /// [`Self::is_undeclared`], where the schema seems to mean the entity `meant`. The slip
    /// matters, and is noted, only for a value that the test should have passed.
    pub fn is_misspelt(&self, meant: EntityId, note: &'static str) -> bool {
        self.is(meant) && caveat::defect(note, false)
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
}

impl<'m> Context<'m> {
    /// `'SCHEMA.TYPE' IN TYPEOF(value)`, for a defined type.
    pub fn has_type(&self, value: &Value<'m>, wanted: TypeId) -> Logical {
        let tables = self.tables();
        let select = tables.select_behind(wanted);
        if value.entity().is_some() {
            return match select.zip(value.whole_kind()) {
                Some((select, kind)) if kind.is_in_select(select) => Logical::True,
                Some((_, kind)) if kind.is_foreign => Logical::Unknown,
                _ => Logical::False,
            };
        }
        let Some(own) = value.defined_type() else {
            return Logical::False;
        };
        let members = match select.map(|select| &tables.defined(select).body) {
            Some(TypeBody::Select { types, .. }) => *types,
            _ => &[],
        };
        let is_wanted = |id| id == wanted || members.binary_search(&id).is_ok();
        tables.type_chain(own).any(is_wanted).into()
    }

    /// `SIZEOF([..] * TYPEOF(value))`, with defined types among the names.
    pub fn count_types(
        &self,
        value: &Value<'m>,
        entities: &[EntityId],
        types: &[TypeId],
    ) -> Value<'m> {
        let own_types = types
            .iter()
            .filter(|&&id| self.has_type(value, id).is_true());
        value.count_of(entities) + Value::of_count(own_types.count())
    }

    /// `TYPEOF(left) = TYPEOF(right)`
    pub fn same_type(&self, left: &Value<'m>, right: &Value<'m>) -> Logical {
        match (left.whole_kind(), right.whole_kind()) {
            (Some(left), Some(right)) if std::ptr::eq(left, right) => Logical::True,
            (Some(left), Some(right)) if left.is_foreign || right.is_foreign => Logical::Unknown,
            (Some(left), Some(right)) => left.has_same_entities(right).into(),
            (None, None) => match (left.defined_type(), right.defined_type()) {
                (None, None) => (left.builtin_types() == right.builtin_types()).into(),
                (left, right) => (left == right).into(),
            },
            _ => Logical::False,
        }
    }

    /// `TYPEOF` as a set of names.
    pub fn type_of(&self, value: &Value<'m>) -> Value<'m> {
        let kind = value.whole_kind();
        if kind.is_some_and(|kind| kind.is_foreign) {
            return Value::UNSET;
        }
        let key = TypeKey {
            leaves: kind.map(|kind| kind.leaves.clone()).unwrap_or_default(),
            defined: value.defined_type(),
            builtin: value.builtin_types(),
        };
        let mut known = self.type_names.borrow_mut();
        let names = known.entry(key).or_insert_with(|| self.type_names(value));
        names.clone()
    }

    fn type_names(&self, value: &Value<'m>) -> Value<'m> {
        let tables = self.tables();
        let mut declared = Vec::new();
        if let Some((_, kind)) = value.entity() {
            declared.extend(kind.entities.iter().map(|&id| tables.entity(id).name));
        }
        for (id, defined) in (0..).map(TypeId).zip(tables.types) {
            if self.has_type(value, id).is_true() {
                declared.push(defined.name);
            }
        }
        let qualified = declared
            .into_iter()
            .flat_map(|name| tables.qualified_names(name))
            .map(|name| Value::owned_text(&name));
        let builtin = value.builtin_types().iter().map(|&name| name.into());
        Value::collection(AggregateKind::Set, qualified.chain(builtin).collect())
    }

    /// The position of an item in its enumeration, by which `<` and `>` compare items.
    pub fn ordinal(&self, value: &Value<'m>, enumeration: TypeId) -> Value<'m> {
        let TypeBody::Enumeration(items) = self.tables().defined(enumeration).body else {
            return Value::UNSET;
        };
        items
            .iter()
            .position(|&item| Some(item) == value.item())
            .map_or(Value::UNSET, Value::of_count)
    }

    /// [`Self::ordinal`], for a value of any type. What is no item of an enumeration stays as it is.
    pub fn rank(&self, value: &Value<'m>) -> Value<'m> {
        let own = value.item().and(value.defined_type());
        match own.and_then(|own| self.tables().type_chain(own).last()) {
            Some(enumeration) => self.ordinal(value, enumeration),
            None => value.clone(),
        }
    }
}
