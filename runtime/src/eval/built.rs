//! Entity values that functions build. They are no part of the model.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::context::{Context, Cx};
use super::value::{Repr, Value};
use crate::schema::{EntityId, Kind, Member};

#[derive(Clone)]
pub(super) struct Built<'m> {
    pub cx: Cx<'m>,
    layout: Layout<'m>,
    /// One value for each place of the kind.
    pub values: Vec<Value<'m>>,
    /// The built values that refer to this one, or once did.
    users: RefCell<Vec<Weak<Self>>>,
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

impl<'m> Built<'m> {
    /// A value that is all of `entities`, with nothing set.
    pub fn blank(cx: Cx<'m>, entities: &[EntityId]) -> Self {
        let mut built = Self {
            cx,
            layout: Layout::of(cx, entities),
            values: Vec::new(),
            users: RefCell::default(),
        };
        built.values = vec![Value::UNSET; built.kind().slots.len()];
        built
    }

    /// One value with the entities and the explicit attributes of all `parts`.
    pub fn merged(cx: Cx<'m>, parts: &[&Value<'m>]) -> Self {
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
                if value.exists() {
                    merged.set(member, value);
                }
            }
        }
        merged
    }

    /// `member` may be that of another kind.
    pub fn set(&mut self, member: &Member, value: Value<'m>) {
        let own = self.kind().member_from(member.origin);
        if let Some(slot) = own.and_then(|own| own.slot) {
            self.values[slot] = value;
        }
    }

    pub fn into_value(self) -> Value<'m> {
        let built = Rc::new(self);
        built.announce();
        Value(Repr::Built(built))
    }

    /// Tells the built values in its attributes that it uses them.
    pub fn announce(self: &Rc<Self>) {
        for value in &self.values {
            value.for_each_built(&mut |used| {
                let mut users = used.users.borrow_mut();
                // A constant outlives a great many users.
                if users.len() == users.capacity() {
                    users.retain(|user| user.strong_count() > 0);
                }
                users.push(Rc::downgrade(self));
            });
        }
    }

    /// Calls `visit` on the user and the place of each reference that a built value has to this one.
    pub fn for_each_use(self: &Rc<Self>, mut visit: impl FnMut(&Rc<Self>, usize)) {
        let mut seen = Vec::new();
        for user in self.users.borrow().iter().filter_map(Weak::upgrade) {
            if seen.contains(&Rc::as_ptr(&user)) {
                continue;
            }
            seen.push(Rc::as_ptr(&user));
            for (slot, value) in user.values.iter().enumerate() {
                value.for_each_built(&mut |used| {
                    if Rc::ptr_eq(used, self) {
                        visit(&user, slot);
                    }
                });
            }
        }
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
        all.extend(values.iter().take(kind.slots.len()).cloned());
        let mut built = Built {
            cx: self,
            layout: Layout::Plain(kind),
            values: all,
            users: RefCell::default(),
        };
        // A computed bound reads the other values.
        let mut owner = Value::UNSET;
        if kind.members.iter().any(|it| it.needs_conforming) {
            owner = Value(Repr::Built(Rc::new(built.clone())));
        }
        for (slot, value) in built.values.iter_mut().enumerate() {
            if let Some(member) = kind.member_at(slot) {
                *value = std::mem::replace(value, Value::UNSET).conformed(self, member.ty, &owner);
            }
        }
        built.into_value()
    }
}

impl<'m> Value<'m> {
    /// `self || other`
    pub fn join(&self, other: &Self) -> Self {
        match (self.entity(), other.entity()) {
            (Some((cx, _)), Some(_)) => Built::merged(cx, &[self, other]).into_value(),
            _ => Self::UNSET,
        }
    }

    /// `self\entity` as a value of its own, which has only the attributes that `entity` declares.
    pub fn partial(&self, entity: EntityId) -> Self {
        let Some((cx, kind)) = self.entity().filter(|_| self.is(entity)) else {
            return Self::UNSET;
        };
        let mut partial = Built::blank(cx, &[entity]);
        for member in kind
            .members
            .iter()
            .filter(|it| it.origin.0 == entity && it.is_written)
        {
            partial.set(member, self.read(cx, member));
        }
        partial.into_value()
    }

    /// Calls `visit` on this value if it is built, and on such values among its members.
    pub(super) fn for_each_built(&self, visit: &mut dyn FnMut(&Rc<Built<'m>>)) {
        match &self.0 {
            Repr::Built(built) => visit(built),
            Repr::Collection(_, collection) => {
                for item in &collection.items {
                    item.for_each_built(visit);
                }
            }
            _ => {}
        }
    }
}
