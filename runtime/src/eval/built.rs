//! Entity values that functions build, and assignment to parts of local variables. The model never changes.

use std::rc::Rc;

use super::context::{Context, Cx};
use super::value::{Repr, Value};
use crate::schema::Kind;
use crate::schema::{EntityId, NameId, Role};

#[derive(Clone)]
pub(super) struct Built<'m> {
    pub cx: Cx<'m>,
    layout: Layout<'m>,
    /// One value for each place of the kind.
    pub values: Vec<Value<'m>>,
}

#[derive(Clone)]
enum Layout<'m> {
    Plain(&'m Kind),
    Combined(Rc<Kind>),
}

impl<'m> Layout<'m> {
    fn of(cx: Cx<'m>, entities: &[EntityId]) -> Self {
        let is_all = |whole: &Kind| entities.iter().all(|&part| whole.is(part));
        let mut layouts = entities.iter().map(|&id| cx.store.layout(id));
        if let Some(whole) = layouts.find(|layout| is_all(layout)) {
            return Self::Plain(whole);
        }
        let is_parent = |id: EntityId| {
            entities
                .iter()
                .any(|&other| other != id && cx.store.layout(other).is(id))
        };
        let mut leaves = entities.to_vec();
        leaves.retain(|&id| !is_parent(id));
        leaves.sort_unstable();
        leaves.dedup();
        let combine = |leaves: &Vec<_>| Rc::new(Kind::of_entities(cx.tables(), leaves));
        let mut known = cx.combinations.borrow_mut();
        Self::Combined(known.entry(leaves).or_insert_with_key(combine).clone())
    }
}

/// One step from a variable to the part of it that is assigned.
pub enum Step<'m> {
    /// `.name`
    Attribute(NameId),
    /// `[index]`
    Index(Value<'m>),
}

impl<'m> Step<'m> {
    /// `[index]`
    pub fn at(index: impl Into<Value<'m>>) -> Self {
        Self::Index(index.into())
    }
}

impl<'m> Built<'m> {
    /// A value that is all of `entities`, with nothing set.
    pub fn blank(cx: Cx<'m>, entities: &[EntityId]) -> Self {
        let mut built = Self {
            cx,
            layout: Layout::of(cx, entities),
            values: Vec::new(),
        };
        built.values = vec![Value::UNSET; built.kind().slots.len()];
        built
    }

    /// One value with the entities and the explicit attributes of all `parts`.
    fn merged(cx: Cx<'m>, parts: &[&Value<'m>]) -> Self {
        let kinds = || {
            parts
                .iter()
                .filter_map(|part| Some((part, part.entity()?.1)))
        };
        let entities: Vec<_> = kinds()
            .flat_map(|(_, kind)| kind.leaves.iter().copied())
            .collect();
        let mut merged = Self::blank(cx, &entities);
        for (part, kind) in kinds() {
            for member in kind.fields() {
                let value = part.read(cx, member);
                if let Some(slot) = merged
                    .kind()
                    .member_from(member.origin)
                    .and_then(|own| own.slot)
                    && value.exists()
                {
                    merged.values[slot] = value;
                }
            }
        }
        merged
    }

    #[inline]
    pub fn kind(&self) -> &Kind {
        match &self.layout {
            Layout::Plain(kind) => kind,
            Layout::Combined(kind) => kind,
        }
    }
}

impl<'m> Context<'m> {
    /// An entity constructor. The values are those of the entity's last places: its own, or all.
    pub fn build(&'m self, entity: EntityId, values: &[Value<'m>]) -> Value<'m> {
        let kind = self.store.layout(entity);
        let mut all = Vec::with_capacity(kind.slots.len());
        all.resize(kind.slots.len().saturating_sub(values.len()), Value::UNSET);
        for value in values.iter().take(kind.slots.len()) {
            all.push(match kind.member_at(all.len()) {
                Some(member) => value.conformed(self, member.ty),
                None => Value::UNSET,
            });
        }
        Value(Repr::Built(Rc::new(Built {
            cx: self,
            layout: Layout::Plain(kind),
            values: all,
        })))
    }
}

impl<'m> Value<'m> {
    /// `self || other`
    pub fn join(&self, other: &Self) -> Self {
        match (self.entity(), other.entity()) {
            (Some((cx, _)), Some(_)) => {
                Self(Repr::Built(Rc::new(Built::merged(cx, &[self, other]))))
            }
            _ => Self::UNSET,
        }
    }

    /// `self.a[i] := value`. If there is no such part, the whole that should have it becomes `?`.
    pub fn assign(&mut self, path: &[Step<'m>], value: impl Into<Self>) {
        self.assign_value(path, value.into());
    }

    fn assign_value(&mut self, path: &[Step<'m>], value: Self) {
        let Some((step, rest)) = path.split_first() else {
            *self = value;
            return;
        };
        let part = match step {
            Step::Attribute(name) => self.attribute_mut(*name),
            Step::Index(index) if self.text_bytes().is_some() => {
                *self = self.with_character(index, &value);
                return;
            }
            Step::Index(index) => index.integer().and_then(|index| self.member_mut(index)),
        };
        match part {
            Some(part) => part.assign_value(rest, value),
            None => *self = Self::UNSET,
        }
    }

    fn attribute_mut(&mut self, name: NameId) -> Option<&mut Self> {
        if let Repr::Instance(cx, _) = self.0 {
            *self = Self(Repr::Built(Rc::new(Built::merged(cx, &[self]))));
        }
        let Repr::Built(built) = &mut self.0 else {
            return None;
        };
        let member = built
            .kind()
            .member(name)
            .filter(|member| !matches!(member.role, Role::Inverse(..)))?;
        let slot = member.slot?;
        Rc::make_mut(built).values.get_mut(slot)
    }
}
