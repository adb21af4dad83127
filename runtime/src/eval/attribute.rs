//! Reading explicit and derived attributes.

use super::context::Cx;
use super::memo::Key;
use super::value::{Repr, Tag, Value};
use super::{budget, caveat, trace};
use crate::schema::{Access, Aggregate, Derive, EntityId, Kind, Member, NameId, Role, Type};
use crate::store::{Cell, State};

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
        self.get_directly(name, |_| true, |it| it.get_the_long_way(name))
    }

    /// The usual case: an attribute of a sound record, if it `is_meant`. This is the most called of
    /// all operations. It cannot panic and calls others only at its end, so it saves no registers.
    #[inline(always)]
    fn get_directly(
        &self,
        name: NameId,
        is_meant: impl Fn(&Member) -> bool,
        otherwise: impl FnOnce(&Self) -> Self,
    ) -> Self {
        if let Repr::Instance(cx, index) = self.0
            && let Some((record, kind)) = cx.store.record_and_kind(index)
            && let Some(member) = kind.member(name)
            && is_meant(member)
            && record.state() == State::Sound
            && !cx.may_be_traced.get()
        {
            if let Access::Slot(slot, aggregate) = member.access {
                if let Some(cell) = cx.store.cell_of(record, slot) {
                    return Self::load_member(cx, cell, member, aggregate);
                }
            } else {
                return self.work_out(cx, member);
            }
        }
        otherwise(self)
    }

    /// [`Self::load`], with a short way for the usual values.
    #[inline(always)]
    fn load_member(
        cx: Cx<'m>,
        cell: Cell,
        member: &Member,
        aggregate: Option<&'static Aggregate>,
    ) -> Self {
        let tag = Tag::of(member.defined_type);
        if let Some(index) = cell.as_instance() {
            cx.instance(index)
        } else if let Some((list, aggregate)) = cell.as_list().zip(aggregate) {
            Self(Repr::Stored(tag, list, cx, aggregate))
        } else if cell == Cell::UNSET {
            Self::UNSET
        } else if let Some(text) = cell.source_text_in(&cx.store.text)
            && member.defined_type.is_some()
        {
            Self(Repr::Text(tag, text))
        } else {
            Self::load_any(cx, cell, member.ty)
        }
    }

    #[inline(never)]
    fn load_any(cx: Cx<'m>, cell: Cell, ty: &'static Type) -> Self {
        Self::load(cx, cell, ty)
    }

    /// An attribute that is more than what a place of the record holds.
    #[inline(never)]
    fn work_out(&self, cx: Cx<'m>, member: &Member) -> Self {
        match member.access {
            Access::Direct(derive, counted) => self.derive_directly(cx, member, derive, counted),
            Access::Inverse(wanted, aggregate) => self.users(cx, wanted, aggregate),
            _ => self.read(cx, member),
        }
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
        self.get_directly(name, is_meant, |it| it.get_as_the_long_way(owner, name))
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

    #[inline(never)]
    pub(crate) fn read(&self, cx: Cx<'m>, member: &Member) -> Self {
        let value = match (member.role, &self.0, member.slot) {
            (Role::Derived(derive), ..) => self.derive(cx, member, derive),
            (Role::Inverse(..), ..) => self.inverse(cx, member),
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

    #[inline]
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
        derive(cx, self).held_by(cx, member, self)
    }

    /// [`Self::conformed`], with a short way for whole numbers, which most derived values are.
    #[inline]
    fn held_by(self, cx: Cx<'m>, member: &Member, owner: &Self) -> Self {
        match self.0 {
            Repr::Integer(Tag::NONE, value) => {
                Self(Repr::Integer(Tag::of(member.defined_type), value))
            }
            Repr::Integer(..) => self,
            _ => self.conformed(cx, member.ty, owner),
        }
    }

    fn derive(&self, cx: Cx<'m>, member: &Member, derive: Derive) -> Self {
        let compute = || derive(cx, self).held_by(cx, member, self);
        trace::muted(|| match self.index() {
            Some(index) => cx
                .memo
                .get_or_run(Key::Attribute(index, member.origin), compute),
            None => budget::nested(compute).unwrap_or(Self::UNSET),
        })
    }
}
