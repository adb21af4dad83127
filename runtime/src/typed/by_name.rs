//! The untyped halves of the model's methods, kept out of generic code so that they compile once.

use crate::eval::Context;
use crate::kind::{Member, Spelling};
use crate::part21::is_keyword;
use crate::schema::{EntityId, Role};
use crate::store::Store;
use crate::{Data, Error, Logical, Ref, Result};

impl Store {
    /// `None` for a record whose number an earlier one has.
    pub(crate) fn own_reference(&self, index: u32) -> Option<Ref> {
        (self.ids.get(self.record(index).id) == Some(index)).then(|| self.reference(index))
    }

    /// A type test that, for a foreign instance, trusts the attributes which refer to it.
    pub(crate) fn test_with_referrers(&self, index: u32, entity: EntityId) -> Logical {
        let direct = self.kind(index).test(entity);
        let declared = if direct == Logical::Unknown { self.declared_entities(index) } else { Vec::new() };
        if declared.iter().any(|&known| self.tables.inherits(known, entity)) {
            Logical::True
        } else if declared
            .iter()
            .any(|&known| !self.tables.inherits(entity, known) && !self.tables.entity(known).is_opaque)
        {
            Logical::False
        } else {
            direct
        }
    }

    /// The attributes of an instance. A foreign one has those that its referrers imply.
    pub(crate) fn known_members(&self, index: u32) -> Vec<&Member> {
        let kind = self.kind(index);
        let declared = if kind.is_foreign { self.declared_entities(index) } else { Vec::new() };
        let widest =
            declared.into_iter().map(|entity| self.layout(entity)).max_by_key(|layout| layout.members.len());
        widest.unwrap_or(kind).members.iter().collect()
    }

    fn member_called(&self, index: u32, name: &str) -> Result<&Member> {
        let is_called = |id| self.tables.name(id).eq_ignore_ascii_case(name);
        let found = self
            .known_members(index)
            .into_iter()
            .find(|member| is_called(member.name) || is_called(member.origin.1));
        found.ok_or_else(|| self.ill_formed(index, Some(name), "the entity has no such attribute"))
    }

    pub(crate) fn attribute(&self, index: u32, name: &str) -> Result<Data> {
        self.member_data(index, self.member_called(index, name)?)
    }

    pub(crate) fn member_data(&self, index: u32, member: &Member) -> Result<Data> {
        let fail = |problem: String| self.ill_formed(index, Some(self.tables.name(member.name)), problem);
        if let Role::Explicit { .. } = member.role {
            let cell = member.slot.and_then(|slot| self.cells(index).get(slot));
            return cell
                .map(|&cell| self.data(cell))
                .ok_or_else(|| fail("the record ends before this attribute".into()));
        }
        let cx = Context::new(self, false);
        cx.metered(|| cx.instance(index).read(&cx, member).to_data(&cx, member.ty))
            .map_err(|reason| fail(reason.to_string()))
    }

    pub(crate) fn insert_entity(&mut self, entity: EntityId, fields: Vec<Data>) -> Ref {
        let layout = self.layout(entity);
        let mut values = vec![Data::Derived; layout.slots.len()];
        layout
            .fields()
            .filter_map(|field| field.slot)
            .zip(fields)
            .for_each(|(slot, value)| values[slot] = value);
        let kind = self.kind_for(layout.spelling.clone());
        let index = self.insert(kind, values);
        self.reference(index)
    }

    pub(crate) fn insert_record(&mut self, entity: &str, values: Vec<Data>) -> Result<Ref> {
        if !is_keyword(entity) || !(self.tables.partial || self.tables.find_entity(entity).is_some()) {
            return Err(Error::Refused(format!("{} has no entity {entity:?}", self.tables.name)));
        }
        if values.len() > u16::MAX.into() {
            return Err(Error::Refused(format!("a record has at most {} attributes", u16::MAX)));
        }
        let kind = self.limited_kind_for(Spelling::Simple(entity.to_ascii_uppercase()))?;
        let index = self.insert(kind, values);
        Ok(self.reference(index))
    }

    pub(crate) fn set_fields(&mut self, instance: Ref, entity: EntityId, fields: Vec<Data>) -> Result<()> {
        let index = self.require(instance)?;
        let place = |(member, value): (&Member, Data)| {
            let missing = || {
                self.ill_formed(index, Some(self.tables.name(member.name)), "the record has no place for it")
            };
            Ok(((member.slot.ok_or_else(missing)?, member.declared), value))
        };
        let changes =
            self.field_members(index, entity)?.into_iter().zip(fields).map(place).collect::<Result<_>>()?;
        self.change(index, changes)
    }

    pub(crate) fn set_attribute(&mut self, instance: Ref, name: &str, value: Data) -> Result<()> {
        let index = self.require(instance)?;
        let member = self.member_called(index, name)?;
        let slot =
            member.slot.filter(|_| matches!(member.role, Role::Explicit { .. }) || value == Data::Derived);
        let slot =
            slot.ok_or_else(|| self.ill_formed(index, Some(name), "only explicit attributes can be set"))?;
        self.change(index, vec![((slot, member.declared), value)])
    }
}
