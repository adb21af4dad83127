//! Who refers to an instance: inverse attributes, USEDIN and ROLESOF.

use super::context::Cx;
use super::memo::Key;
use super::value::{Repr, Value};
use super::{budget, caveat, surroundings, trace};
use crate::schema::{Aggregate, AggregateKind, EntityId, Member, NameId, Type};

/// The users of an instance that has more references than this are kept. Each of them may well
/// ask for all the others.
const FEW_USES: usize = 64;
/// With this many, they are kept from one block of work to the next.
const CROWD: usize = 4096;

/// The users that one question asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wanted {
    entity: EntityId,
    attribute: (EntityId, NameId),
    /// Whether a user counts once for each of its references.
    with_repeats: bool,
}

impl Wanted {
    fn users_of<'m>(self, cx: Cx<'m>, index: u32) -> Vec<Value<'m>> {
        let mut users = Vec::new();
        let add = |user| users.push(cx.instance(user));
        cx.store
            .for_each_user(index, self.entity, self.attribute, self.with_repeats, add);
        users
    }
}

impl<'m> Value<'m> {
    pub(super) fn inverse(
        &self,
        cx: Cx<'m>,
        member: &Member,
        attribute: (EntityId, NameId),
    ) -> Self {
        let Some((entity, kind)) = member.inverse_shape() else {
            return Self::UNSET;
        };
        let wanted = Wanted {
            entity,
            attribute,
            with_repeats: kind == Some(AggregateKind::Bag),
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

    fn users(&self, cx: Cx<'m>, wanted: Wanted, aggregate: &'static Aggregate) -> Self {
        let Some(index) = self.index() else {
            return self.gathered(cx, self.built_users(wanted), aggregate);
        };
        surroundings::ask();
        let store = cx.store;
        let most = store.most_uses_by(index, wanted.attribute);
        let key = Key::Users(index, wanted, std::ptr::from_ref(aggregate));
        let gather = || {
            if store.may_have_unread_user(index, Some(wanted.entity)) {
                caveat::doubt();
            }
            if most == 0 || !budget::spend(most / 8) {
                return self.gathered(cx, Vec::new(), aggregate);
            }
            let list = || self.gathered(cx, wanted.users_of(cx, index), aggregate);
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
            let role = user.kind().member_at(slot).map(|it| it.origin);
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

    #[inline]
    fn gathered(&self, cx: Cx<'m>, users: Vec<Self>, aggregate: &'static Aggregate) -> Self {
        if users.is_empty() && !aggregate.has_computed_bound() {
            return Self::none_of(cx, aggregate);
        }
        Self::collection(aggregate.kind, users).in_aggregate(cx, aggregate, self)
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.NAME')`
    pub fn used_in(&self, entity: EntityId, name: NameId) -> Self {
        let Some((cx, _)) = self.entity() else {
            return Self::bag(Vec::new());
        };
        let Some(member) = cx.store.layout(entity).member(name) else {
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
        let gather = || {
            let mut users = Vec::new();
            self.for_each_role(|user, _| users.push(user));
            Self::bag(users)
        };
        match self.0 {
            Repr::Instance(cx, index) if cx.store.most_uses(index) > FEW_USES => {
                trace::muted(|| cx.memo.get_or_run(Key::AllUsers(index), gather))
            }
            _ => gather(),
        }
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
            let member = user.entity().and_then(|(_, kind)| kind.member_at(slot));
            attributes.extend(
                member
                    .map(|it| it.origin)
                    .filter(|it| !attributes.contains(it)),
            );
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
        surroundings::ask();
        match self.0 {
            Repr::Instance(cx, index) if budget::spend(cx.store.most_uses(index)) => {
                if cx.store.may_have_unread_user(index, None) {
                    caveat::doubt();
                }
                let mut previous = None;
                cx.store.for_each_use(index, |entry| {
                    if previous.replace(entry) != Some(entry) {
                        visit(cx.instance(entry.referrer), entry.slot.into());
                    }
                });
            }
            Repr::Built(ref built) => {
                let mut previous = None;
                built.for_each_use(|user, slot| {
                    let entry = (std::rc::Rc::as_ptr(user), slot);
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
