//! Who refers to an instance: inverse attributes, USEDIN and ROLESOF.

use super::context::Cx;
use super::value::{Repr, Value};
use super::{budget, caveat, trace};
use crate::schema::Member;
use crate::schema::{AggregateKind, EntityId, NameId, Type};

impl<'m> Value<'m> {
    pub(super) fn inverse(&self, member: &Member, attribute: (EntityId, NameId)) -> Self {
        let Some((entity, kind)) = member.inverse_shape() else {
            return Self::UNSET;
        };
        let mut users = self.users(entity, attribute, kind == Some(AggregateKind::Bag));
        match kind {
            Some(kind) => Self::collection(kind, users),
            None if users.len() == 1 => users.remove(0),
            None => Self::UNSET,
        }
    }

    fn users(
        &self,
        entity: EntityId,
        attribute: (EntityId, NameId),
        with_repeats: bool,
    ) -> Vec<Self> {
        let mut users = Vec::new();
        if let Repr::Instance(cx, index) = self.0
            && budget::spend(cx.store.most_uses(index) / 8)
        {
            if cx.store.may_have_unread_user(index, Some(entity)) {
                caveat::doubt();
            }
            let add = |user| users.push(cx.instance(user));
            cx.store
                .for_each_user(index, entity, attribute, with_repeats, add);
        }
        users
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.NAME')`
    pub fn used_in(&self, entity: EntityId, name: NameId) -> Self {
        let Repr::Instance(cx, index) = self.0 else {
            return self.bag_if_exists(Vec::new());
        };
        let users = match cx.store.layout(entity).member(name) {
            Some(member) => self.users(entity, member.origin, false),
            None => Vec::new(),
        };
        let users = self.bag_if_exists(users);
        if trace::is_on() {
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
        let mut users = Vec::new();
        self.for_each_role(|cx, referrer, _| users.push(cx.instance(referrer)));
        self.bag_if_exists(users)
    }

    /// `USEDIN` with a role that is only known now, or that names nothing.
    pub fn used_in_role(&self, role: impl Into<Self>) -> Self {
        match role.into().text() {
            None => Self::UNSET,
            Some("") => self.used_anywhere(),
            Some(role) => match self.find_role(role) {
                Some((entity, name)) => self.used_in(entity, name),
                None => self.bag_if_exists(Vec::new()),
            },
        }
    }

    fn find_role(&self, role: &str) -> Option<(EntityId, NameId)> {
        let tables = self.entity()?.0.tables();
        match role.split('.').collect::<Vec<_>>()[..] {
            [schema, entity, name] if tables.is_called(schema) => {
                Some((tables.find_entity(entity)?, tables.find_name(name)?))
            }
            _ => None,
        }
    }

    /// `ROLESOF`
    pub fn roles(&self) -> Self {
        let mut roles = Vec::new();
        self.for_each_role(|cx, referrer, slot| {
            let tables = cx.tables();
            if let Some(member) = cx.store.kind(referrer).member_at(slot) {
                let (owner, name) = member.origin;
                let owner = tables.qualified(tables.entity(owner).name);
                let role = format!("{owner}.{}", tables.name(name));
                roles.push(Self::owned_text(&role.to_ascii_uppercase()));
            }
        });
        self.bag_if_exists(roles).to_set()
    }

    /// Calls `visit` on each referrer, once for each of its places that refers to this instance.
    fn for_each_role(&self, mut visit: impl FnMut(Cx<'m>, u32, usize)) {
        if let Repr::Instance(cx, index) = self.0
            && budget::spend(cx.store.most_uses(index))
        {
            if cx.store.may_have_unread_user(index, None) {
                caveat::doubt();
            }
            let mut previous = None;
            cx.store.for_each_use(index, |entry| {
                if previous != Some(entry) {
                    visit(cx, entry.referrer, entry.slot as usize);
                }
                previous = Some(entry);
            });
        }
    }

    fn bag_if_exists(&self, items: Vec<Self>) -> Self {
        if self.exists() {
            Self::collection(AggregateKind::Bag, items)
        } else {
            Self::UNSET
        }
    }
}
