//! Reading explicit and derived attributes.

use super::context::Cx;
use super::memo::Key;
use super::value::{Repr, Tag, Value};
use super::{budget, caveat, trace};
use crate::schema::{Access, Derive, EntityId, Kind, Member, NameId, Role};
use crate::store::State;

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
        self.get_directly(name, |_| true, || self.get_the_long_way(name))
    }

    /// The usual case: a plain attribute of a sound record, if it `is_meant`.
    #[inline(always)]
    fn get_directly(
        &self,
        name: NameId,
        is_meant: impl Fn(&Member) -> bool,
        otherwise: impl FnOnce() -> Self,
    ) -> Self {
        if let Repr::Instance(cx, index) = self.0
            && let record = cx.store.record(index)
            && let Some(member) = cx.store.kind(index).member(name)
            && is_meant(member)
            && record.state() == State::Sound
            && !trace::is_on()
        {
            let cell = |slot: usize| cx.store.cells_of(record).get(slot);
            if let Access::Slot(slot) = member.access
                && let Some(&cell) = cell(slot)
            {
                return Self::load(cx, cell, member.ty);
            }
            if let Access::Aggregate(slot, aggregate) = member.access
                && let Some(list) = cell(slot).and_then(|it| it.as_list())
            {
                let tag = Tag::of(member.defined_type);
                return Self(Repr::Stored(tag, list, cx, aggregate));
            }
            if let Access::Direct(derive, counted) = member.access {
                return self.derive_directly(cx, member, derive, counted);
            }
        }
        otherwise()
    }

    #[inline(never)]
    fn get_the_long_way(&self, name: NameId) -> Self {
        let Some((cx, kind)) = self.entity() else {
            return Self::UNSET;
        };
        match kind.member(name) {
            Some(member) => self.read(cx, member),
            None if kind.is_foreign => match cx.tables().first_to_declare(name) {
                Some(owner) => self.get_as(owner, name),
                None => Self::UNSET,
            },
            None => Self::lacked_by(kind),
        }
    }

    /// `self.name` where nothing says that a foreign instance would have it.
    pub fn get_unless_foreign(&self, name: NameId) -> Self {
        match self.entity() {
            Some((_, kind)) if kind.member(name).is_some() => self.get(name),
            _ => Self::UNSET,
        }
    }

    /// `self.name` as `owner` declares it. It tells namesakes apart.
    pub fn get_as(&self, owner: EntityId, name: NameId) -> Self {
        let is_meant = |it: &Member| it.origin == (owner, name);
        self.get_directly(name, is_meant, || self.get_as_the_long_way(owner, name))
    }

    #[inline(never)]
    fn get_as_the_long_way(&self, owner: EntityId, name: NameId) -> Self {
        let Some((cx, mut kind)) = self.entity() else {
            return Self::UNSET;
        };
        if kind.is_foreign && !kind.is(owner) {
            kind = cx.store.layout(owner);
        }
        match kind.member_from((owner, name)) {
            Some(member) => self.read(cx, member),
            None => Self::lacked_by(kind),
        }
    }

    /// The value of an attribute that `kind` is not known to have.
    fn lacked_by(kind: &Kind) -> Self {
        caveat::doubt_if_misfit(kind);
        Self::UNSET
    }

    /// `self\entity`
    pub fn part(&self, entity: EntityId) -> Self {
        if self.is(entity) {
            self.clone()
        } else {
            Self::UNSET
        }
    }

    #[inline]
    pub(crate) fn read(&self, cx: Cx<'m>, member: &Member) -> Self {
        let value = match (member.role, &self.0, member.slot) {
            (Role::Derived(derive), ..) => self.derive(cx, member, derive),
            (Role::Inverse(owner, name), ..) => self.inverse(cx, member, (owner, name)),
            (_, Repr::Instance(_, index), Some(slot)) => self.stored(cx, member, *index, slot),
            (_, Repr::Built(built), Some(slot)) => built.values[slot].clone(),
            _ => Self::UNSET,
        };
        if trace::is_on() {
            self.note_reading(cx, member, &value);
        }
        value
    }

    #[inline]
    fn stored(&self, cx: Cx<'m>, member: &Member, index: u32, slot: usize) -> Self {
        let record = cx.store.record(index);
        // Even the values before a syntax error may have been cut or shifted by its cause.
        if record.state() == State::Damaged {
            caveat::doubt();
        }
        let Some(&cell) = cx.store.cells_of(record).get(slot) else {
            return Self::UNSET;
        };
        let value = Self::load(cx, cell, member.ty);
        if member.needs_conforming {
            return self.conforming(cx, member, index, value);
        }
        value
    }

    /// The result is kept, as a loop may read a long list once for each of its members.
    #[cold]
    fn conforming(&self, cx: Cx<'m>, member: &Member, index: u32, value: Self) -> Self {
        let conform = || value.conformed(cx, member.ty, self);
        trace::muted(|| {
            cx.memo
                .get_or_run(Key::Attribute(index, member.origin), conform)
        })
    }

    #[cold]
    fn note_reading(&self, cx: Cx<'m>, member: &Member, value: &Self) {
        if let Some(index) = self.index() {
            let name = cx.tables().name(member.name);
            let path = format!("{}.{name}", cx.store.reference(index));
            trace::note(path, || value.describe(cx, member.ty));
        }
    }

    #[inline(never)]
    fn derive_directly(
        &self,
        cx: Cx<'m>,
        member: &Member,
        derive: Derive,
        counted: Option<u16>,
    ) -> Self {
        if let Some(size) = self
            .index()
            .zip(counted)
            .and_then(|(index, slot)| cx.store.size_at(index, slot))
        {
            return Self(Repr::Integer(Tag::of(member.defined_type), size as i64));
        }
        match derive(cx, self) {
            Self(Repr::Integer(Tag::NONE, value)) => {
                Self(Repr::Integer(Tag::of(member.defined_type), value))
            }
            other => other.conformed(cx, member.ty, self),
        }
    }

    fn derive(&self, cx: Cx<'m>, member: &Member, derive: Derive) -> Self {
        let compute = || derive(cx, self).conformed(cx, member.ty, self);
        trace::muted(|| match self.index() {
            Some(index) => cx
                .memo
                .get_or_run(Key::Attribute(index, member.origin), compute),
            None => budget::nested(compute).unwrap_or(Self::UNSET),
        })
    }
}
