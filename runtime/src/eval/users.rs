//! Who refers to an instance: inverse attributes, USEDIN and ROLESOF.

use std::rc::Rc;

use super::aggregate::Collection;
use super::context::Cx;
use super::declared::Bounds;
use super::memo::Key;
use super::value::{Repr, Tag, Value};
use super::{budget, caveat, surroundings, trace};
use crate::schema::{Aggregate, AggregateKind, EntityId, Member, NameId, Type, Wanted};
use crate::store::Use;

/// The users of an instance that has more references than this are kept. Each of them may well
/// ask for all the others.
const FEW_USES: usize = 64;
/// With this many, they are kept from one block of work to the next.
const CROWD: usize = 4096;
const USES_FOR_A_STEP: usize = 8;
const USUAL_USERS: usize = 8;

/// The users that were found so far. The first takes no memory.
enum Found<'m> {
    None,
    One(u32),
    Several(Vec<Value<'m>>),
}

impl<'m> Found<'m> {
    #[inline(always)]
    fn add(&mut self, cx: Cx<'m>, user: u32) {
        match self {
            Self::None => *self = Self::One(user),
            Self::One(first) => {
                let mut users = Vec::with_capacity(USUAL_USERS);
                users.extend([*first, user].map(|it| cx.instance(it)));
                *self = Self::Several(users);
            }
            Self::Several(users) => users.push(cx.instance(user)),
        }
    }

    /// As the attribute of `owner` that has this type holds them.
    #[inline(always)]
    fn into_value(self, cx: Cx<'m>, aggregate: &'static Aggregate, owner: &Value<'m>) -> Value<'m> {
        let value = match self {
            Self::None => Value::none_of(cx, aggregate),
            Self::One(user) => Value(Repr::Single(Tag::NONE, user, cx, aggregate)),
            Self::Several(users) => {
                let collection = Collection {
                    bounds: Bounds::fixed(aggregate),
                    ..Collection::new(aggregate.kind, users)
                };
                Value(Repr::Collection(Tag::NONE, Rc::new(collection)))
            }
        };
        if aggregate.has_computed_bound() {
            return value.in_aggregate(cx, aggregate, owner);
        }
        value
    }
}

impl<'m> Value<'m> {
    pub(super) fn inverse(&self, cx: Cx<'m>, member: &Member) -> Self {
        let Some(wanted) = Wanted::by(member.role, member.ty) else {
            return Self::UNSET;
        };
        if let Type::Aggregate(aggregate) = member.ty {
            return self.users(cx, wanted, aggregate);
        }
        let users = self.users(cx, wanted, &Aggregate::UNTYPED_BAG);
        if users.members().len() == 1 {
            users.at(1)
        } else {
            Self::UNSET
        }
    }

    /// Most questions have no user or one, among a few references.
    pub(super) fn users(&self, cx: Cx<'m>, wanted: Wanted, aggregate: &'static Aggregate) -> Self {
        surroundings::ask();
        let store = cx.store;
        let is_plain = store.unread.is_empty() && !aggregate.has_computed_bound();
        if is_plain && self.index().is_some() && !store.may_have(wanted.entity) {
            return Self::none_of(cx, aggregate);
        }
        let uses = self
            .index()
            .and_then(|it| store.uses_by(wanted.attribute).few(it));
        let Some(few) = uses.filter(|it| is_plain && it.len() <= FEW_USES) else {
            return self.any_users(cx, wanted, aggregate);
        };
        if few.len() >= USES_FOR_A_STEP && !budget::spend(few.len() / USES_FOR_A_STEP) {
            return Self::none_of(cx, aggregate);
        }
        let is_wanted = |&place: &Use| store.is_use_by(place, wanted);
        let Some(first) = few.iter().position(is_wanted) else {
            return Self::none_of(cx, aggregate);
        };
        if few[first + 1..].iter().any(is_wanted) {
            return self.users_among(cx, &few[first..], wanted, aggregate);
        }
        Self(Repr::Single(Tag::NONE, few[first].referrer, cx, aggregate))
    }

    #[inline(never)]
    fn users_among(
        &self,
        cx: Cx<'m>,
        uses: &[Use],
        wanted: Wanted,
        aggregate: &'static Aggregate,
    ) -> Self {
        let mut found = Found::None;
        cx.store
            .for_each_user_among(uses, wanted, |user| found.add(cx, user));
        found.into_value(cx, aggregate, self)
    }

    #[inline(never)]
    fn any_users(&self, cx: Cx<'m>, wanted: Wanted, aggregate: &'static Aggregate) -> Self {
        let Some(index) = self.index() else {
            return Found::Several(self.built_users(wanted)).into_value(cx, aggregate, self);
        };
        let store = cx.store;
        let most = store.uses_by(wanted.attribute).count(index);
        let key = Key::Users(index, wanted, std::ptr::from_ref(aggregate));
        let gather = || {
            if store.may_have_unread_user(index, Some(wanted.entity)) {
                caveat::doubt();
            }
            if most == 0 || !budget::spend(most / USES_FOR_A_STEP) {
                return Found::None.into_value(cx, aggregate, self);
            }
            let list = || {
                let mut found = Found::None;
                store.for_each_user(index, wanted, |user| found.add(cx, user));
                found.into_value(cx, aggregate, self)
            };
            if most < CROWD || aggregate.has_computed_bound() {
                return list();
            }
            cx.crowds
                .borrow_mut()
                .entry(key)
                .or_insert_with(list)
                .clone()
        };
        if most <= FEW_USES {
            return gather();
        }
        trace::muted(|| cx.memo.get_or_run(key, gather))
    }

    fn built_users(&self, wanted: Wanted) -> Vec<Self> {
        let mut users: Vec<Self> = Vec::new();
        let Repr::Built(built) = &self.0 else {
            return users;
        };
        built.for_each_use(|user, slot| {
            let role = user.kind().origin_at(slot);
            let user = Self(Repr::Built(user.clone()));
            let is_repeat = users.last().is_some_and(|last| last.is_same(&user));
            if role == Some(wanted.attribute)
                && user.is(wanted.entity)
                && (wanted.with_repeats || !is_repeat)
            {
                users.push(user);
            }
        });
        users
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.NAME')`
    pub fn used_in(&self, entity: EntityId, name: NameId) -> Self {
        let Some((cx, _)) = self.entity() else {
            return Self::bag(Vec::new());
        };
        let store = cx.store;
        // `users` would find the same, but only after the entity's layout was worked out.
        let is_plain = self.index().is_some() && store.unread.is_empty() && !cx.may_be_traced.get();
        if is_plain && !store.may_have(entity) {
            surroundings::ask();
            return Self::none_of(cx, &Aggregate::UNTYPED_BAG);
        }
        let Some(member) = store.layout(entity).member(name) else {
            return Self::bag(Vec::new());
        };
        let wanted = Wanted {
            entity,
            attribute: member.origin,
            with_repeats: false,
        };
        let users = self.users(cx, wanted, &Aggregate::UNTYPED_BAG);
        if trace::is_on()
            && let Some(index) = self.index()
        {
            let path = format!(
                "USEDIN({}, {}.{})",
                cx.store.reference(index),
                cx.tables().entity(entity).name,
                cx.tables().name(name)
            );
            trace::note(path, || users.describe(cx, &Type::Any));
        }
        users
    }

    /// `USEDIN(self, '')`
    pub fn used_anywhere(&self) -> Self {
        let Repr::Instance(cx, index) = self.0 else {
            let mut users = Vec::new();
            self.for_each_role(|user, _| users.push(user));
            return Self::bag(users);
        };
        let gather = || {
            let mut found = Found::None;
            for_each_place(cx, index, |user, _| found.add(cx, user));
            found.into_value(cx, &Aggregate::UNTYPED_BAG, self)
        };
        if cx.store.most_uses(index) <= FEW_USES {
            return gather();
        }
        trace::muted(|| cx.memo.get_or_run(Key::AllUsers(index), gather))
    }

    /// `USEDIN` with a role that is only known now, or that names nothing.
    pub fn used_in_role(&self, role: impl Into<Self>) -> Self {
        let role = role.into();
        if role.text() == Some("") {
            return self.used_anywhere();
        }
        match role.text().and_then(|role| self.find_role(role)) {
            Some((entity, name)) => self.used_in(entity, name),
            None => Self::bag(Vec::new()),
        }
    }

    fn find_role(&self, role: &str) -> Option<(EntityId, NameId)> {
        let tables = self.entity()?.0.tables();
        let (entity, name) = role.rsplit_once('.')?;
        Some((
            tables.find_qualified_entity(entity)?,
            tables.find_name(name)?,
        ))
    }

    /// `ROLESOF`
    pub fn roles(&self) -> Self {
        let Some((cx, _)) = self.entity() else {
            return if self.exists() {
                Self::empty().to_set()
            } else {
                Self::UNSET
            };
        };
        let mut attributes = Vec::new();
        self.for_each_role(|user, slot| {
            let origin = user.entity().and_then(|(_, kind)| kind.origin_at(slot));
            attributes.extend(origin.filter(|it| !attributes.contains(it)));
        });
        let tables = cx.tables();
        let mut roles = Vec::new();
        for (owner, name) in attributes {
            for owner in tables.qualified_names(tables.entity(owner).name) {
                let name = tables.name(name).to_ascii_uppercase();
                roles.push(Self::owned_text(&format!("{owner}.{name}")));
            }
        }
        Self::bag(roles).to_set()
    }

    /// Calls `visit` on each user, once for each of its places that refers to this value.
    fn for_each_role(&self, mut visit: impl FnMut(Self, usize)) {
        match self.0 {
            Repr::Instance(cx, index) => {
                for_each_place(cx, index, |user, slot| visit(cx.instance(user), slot));
            }
            Repr::Built(ref built) => {
                surroundings::ask();
                let mut previous = None;
                built.for_each_use(|user, slot| {
                    let entry = (Rc::as_ptr(user), slot);
                    if previous.replace(entry) != Some(entry) {
                        visit(Self(Repr::Built(user.clone())), slot);
                    }
                });
            }
            _ => {}
        }
    }

    fn bag(items: Vec<Self>) -> Self {
        Self::collection(AggregateKind::Bag, items)
    }
}

/// Calls `visit` on the record and the slot of each place that refers to `target`.
#[inline]
fn for_each_place(cx: Cx, target: u32, mut visit: impl FnMut(u32, usize)) {
    surroundings::ask();
    if !budget::spend(cx.store.most_uses(target)) {
        return;
    }
    if cx.store.may_have_unread_user(target, None) {
        caveat::doubt();
    }
    let mut previous = None;
    cx.store.for_each_use(target, |place| {
        if previous.replace(place) != Some(place) {
            visit(place.referrer, place.slot.into());
        }
    });
}
