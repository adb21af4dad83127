//! Reading explicit, derived and inverse attributes, and USEDIN.

use super::budget::Exhausted;
use super::context::Cx;
use super::value::{Repr, Value};
use super::{budget, trace};
use crate::kind::{Kind, Member};
use crate::schema::{AggregateKind, Bound, Derive, EntityId, NameId, Role, Type, TypeBody};

impl<'m> Value<'m> {
    #[inline]
    pub(crate) fn entity(&self) -> Option<(Cx<'m>, &Kind)> {
        match &self.0 {
            Repr::Instance(cx, index) => Some((cx, cx.store.kind(*index))),
            Repr::Built(built) => Some((built.cx, built.kind())),
            _ => None,
        }
    }

    /// `self.name`. A foreign instance is read as the one entity that declares the name.
    pub fn get(&self, name: NameId) -> Self {
        let Some((cx, kind)) = self.entity() else { return Self::UNSET };
        match kind.member(name) {
            Some(member) => self.read(cx, member),
            None if kind.is_foreign => {
                cx.tables().first_to_declare(name).map_or(Self::UNSET, |owner| self.get_as(owner, name))
            }
            None => Self::UNSET,
        }
    }

    /// `self.name` where nothing says that a foreign instance would have it.
    pub fn get_unless_foreign(&self, name: NameId) -> Self {
        if self.entity().is_some_and(|(_, kind)| kind.member(name).is_some()) {
            self.get(name)
        } else {
            Self::UNSET
        }
    }

    /// `self.name` as `owner` declares it. It tells namesakes apart.
    pub fn get_as(&self, owner: EntityId, name: NameId) -> Self {
        let Some((cx, kind)) = self.entity() else { return Self::UNSET };
        let kind = if kind.is_foreign && !kind.is(owner) { cx.store.layout(owner) } else { kind };
        kind.member_from((owner, name)).map_or(Self::UNSET, |member| self.read(cx, member))
    }

    /// `self\entity`
    pub fn part(&self, entity: EntityId) -> Self {
        if self.is(entity) { self.clone() } else { Self::UNSET }
    }

    #[inline]
    pub(crate) fn read(&self, cx: Cx<'m>, member: &Member) -> Self {
        let value = match (member.role, &self.0, member.slot) {
            (Role::Derived(derive), ..) => self.derive(cx, member, derive),
            (Role::Inverse(owner, name), ..) => self.inverse(member, (owner, name)),
            (_, Repr::Instance(_, index), Some(slot)) => match cx.store.cells(*index).get(slot) {
                Some(&cell) if member.has_computed_index => {
                    self.with_index_base(cx, Self::load(cx, cell, member.ty), member.ty)
                }
                Some(&cell) => Self::load(cx, cell, member.ty),
                None => Self::UNSET,
            },
            (_, Repr::Built(built), Some(slot)) => built.values[slot].clone(),
            _ => Self::UNSET,
        };
        if trace::is_on() {
            self.note_reading(cx, member, &value);
        }
        value
    }

    #[cold]
    fn note_reading(&self, cx: Cx<'m>, member: &Member, value: &Self) {
        if let Some(index) = self.index() {
            let path = format!("{}.{}", cx.store.reference(index), cx.tables().name(member.name));
            trace::note(path, || value.describe(cx, member.ty));
        }
    }

    /// Makes an array start where its computed lower bound says.
    #[cold]
    fn with_index_base(&self, cx: Cx<'m>, value: Self, ty: &'static Type) -> Self {
        let (Type::Aggregate(array), Some(_call)) = (cx.tables().underlying(ty), budget::enter()) else {
            return value;
        };
        match array.lower {
            Bound::Computed(lower) => value.to_array(lower(cx, self)),
            _ => value,
        }
    }

    fn derive(&self, cx: Cx<'m>, member: &Member, derive: Derive) -> Self {
        let key = self.index().map(|index| (index, member.origin.0, member.origin.1.0));
        if let Some(known) = key.and_then(|key| cx.derived.borrow().get(&key).cloned()) {
            return known.inspect_err(|&reason| budget::give_up(reason)).unwrap_or(Self::UNSET);
        }
        let before = budget::remaining();
        let Some(_call) = budget::enter() else { return Self::UNSET };
        let mut value = trace::muted(|| derive(cx, self));
        if let Type::Defined(id) = member.ty
            && !matches!(cx.tables().defined(*id).body, TypeBody::Select { .. })
        {
            value.set_type_if_none(*id);
        }
        // Every link of a chain that is too long fails, and need not walk the chain again to find that out.
        let outcome = match budget::exhausted() {
            Some(Exhausted::Depth) => Some(Err(Exhausted::Depth)),
            _ => budget::was_costly(before).then(|| Ok(value.clone())),
        };
        if let Some((key, outcome)) = key.zip(outcome) {
            cx.derived.borrow_mut().insert(key, outcome);
        }
        value
    }

    fn inverse(&self, member: &Member, attribute: (EntityId, NameId)) -> Self {
        let Some((entity, kind)) = member.inverse_shape() else { return Self::UNSET };
        let mut users = self.users(entity, attribute, kind == Some(AggregateKind::Bag));
        match kind {
            Some(kind) => Self::collection(kind, users),
            None => users.pop().filter(|_| users.is_empty()).unwrap_or(Self::UNSET),
        }
    }

    fn users(&self, entity: EntityId, attribute: (EntityId, NameId), with_repeats: bool) -> Vec<Self> {
        let mut users = Vec::new();
        if let Repr::Instance(cx, index) = self.0
            && budget::spend(cx.store.most_uses(index) / 8)
        {
            cx.store
                .for_each_user(index, entity, attribute, with_repeats, |user| users.push(cx.instance(user)));
        }
        users
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.NAME')`
    pub fn used_in(&self, entity: EntityId, name: NameId) -> Self {
        let member = self.entity().and_then(|(cx, _)| cx.store.layout(entity).member(name));
        let users = self
            .bag_if_exists(member.map(|member| self.users(entity, member.origin, false)).unwrap_or_default());
        if let (true, Repr::Instance(cx, index)) = (trace::is_on(), &self.0) {
            let role = format!("{}.{}", cx.tables().entity(entity).name, cx.tables().name(name));
            trace::note(format!("USEDIN({}, {role})", cx.store.reference(*index)), || {
                users.describe(cx, &Type::Any)
            });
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
        let role = role.into();
        let Some(role) = role.text() else { return Self::UNSET };
        let found = self.entity().and_then(|(cx, _)| match role.split('.').collect::<Vec<_>>()[..] {
            [schema, entity, name] if cx.tables().is_called(schema) => {
                cx.tables().find_entity(entity).zip(cx.tables().find_name(name))
            }
            _ => None,
        });
        match found {
            Some((entity, name)) => self.used_in(entity, name),
            None if role.is_empty() => self.used_anywhere(),
            None => self.bag_if_exists(Vec::new()),
        }
    }

    /// `ROLESOF`
    pub fn roles(&self) -> Self {
        let mut roles = Vec::new();
        self.for_each_role(|cx, referrer, slot| {
            let tables = cx.tables();
            roles.extend(cx.store.kind(referrer).member_at(slot).map(|member| {
                let owner = tables.entity(member.origin.0).name;
                let role = format!("{}.{}", tables.qualified(owner), tables.name(member.origin.1));
                Self::owned_text(&role.to_ascii_uppercase())
            }));
        });
        self.bag_if_exists(roles).to_set()
    }

    fn for_each_role(&self, mut visit: impl FnMut(Cx<'m>, u32, usize)) {
        if let Repr::Instance(cx, index) = self.0
            && budget::spend(cx.store.most_uses(index))
        {
            let mut previous = None;
            cx.store.for_each_use(index, |entry| {
                if previous.replace(entry) != Some(entry) {
                    visit(cx, entry.referrer, entry.slot as usize);
                }
            });
        }
    }

    fn bag_if_exists(&self, items: Vec<Self>) -> Self {
        if self.exists() { Self::collection(AggregateKind::Bag, items) } else { Self::UNSET }
    }
}
