//! Reading one instance as a struct.

use super::{Decoder, Field, Mismatch, Ref};
use crate::kind::Member;
use crate::schema::{EntityId, Role};
use crate::store::{State, Store};
use crate::{Data, Error, Result};

/// The values of one instance, in the order of a struct's fields.
pub struct Fields<'a> {
    store: &'a Store,
    /// `None` for a value that a function built.
    index: Option<u32>,
    values: std::vec::IntoIter<(&'static str, Data)>,
    /// The attributes that the values came from, if they came from a record.
    members: std::vec::IntoIter<&'a Member>,
}

impl<'a> Fields<'a> {
    pub(crate) fn new(store: &'a Store, index: Option<u32>, values: Vec<(&'static str, Data)>) -> Self {
        Self { store, index, values: values.into_iter(), members: Vec::new().into_iter() }
    }

    /// The fields of an instance, read as `entity`.
    pub(crate) fn of_instance(store: &'a Store, instance: Ref, entity: EntityId) -> Result<Self> {
        let index = store.require(instance)?;
        let (kind, cells) = (store.kind(index), store.cells(index));
        if store.record(index).state == State::Damaged {
            return Err(store.ill_formed(index, None, "the record has a syntax error"));
        }
        let members = store.field_members(index, entity)?;
        if cells.len() > kind.slots.len() && !kind.is_foreign {
            let problem =
                format!("the record has {} attributes, and needs {}", cells.len(), kind.slots.len());
            return Err(store.ill_formed(index, None, problem));
        }
        let value = |member: &&Member| {
            let name = store.tables.name(member.name);
            let cell = member.slot.and_then(|slot| cells.get(slot));
            Ok((
                name,
                store.data(*cell.ok_or_else(|| {
                    store.ill_formed(index, Some(name), "the record ends before this attribute")
                })?),
            ))
        };
        let values = members.iter().map(value).collect::<Result<_>>()?;
        Ok(Self { members: members.into_iter(), ..Self::new(store, Some(index), values) })
    }

    /// Reads the next field. One that has no room for `*` gets the value that another part of the instance derives.
    pub fn read<T: Field>(&mut self) -> Result<T> {
        let (name, value, derived) = self.take();
        let decoder = Decoder::new(self.store);
        let outcome = match (T::from_data(value, decoder), derived) {
            (Err(_), Some((index, member))) => T::from_data(self.store.member_data(index, member)?, decoder),
            (outcome, _) => outcome,
        };
        outcome.map_err(|mismatch| self.error(name, mismatch))
    }

    fn take(&mut self) -> (&'static str, Data, Option<(u32, &'a Member)>) {
        let (name, value) = self.values.next().unwrap_or(("", Data::Unset));
        (
            name,
            value,
            self.index.zip(self.members.next().filter(|member| matches!(member.role, Role::Derived(_)))),
        )
    }

    fn error(&self, name: &str, Mismatch(problem): Mismatch) -> Error {
        match self.index {
            Some(index) => self.store.ill_formed(index, Some(name), problem),
            None => Error::Refused(format!("{name} of a computed value: {problem}")),
        }
    }
}

impl Store {
    /// For each field of `entity`, the attribute as this record has it.
    pub(crate) fn field_members(&self, index: u32, entity: EntityId) -> Result<Vec<&Member>> {
        let (kind, layout) = (self.kind(index), self.layout(entity));
        if kind.test(entity).is_false() {
            return Err(self.ill_formed(index, None, format!("it is no {}", layout.name)));
        }
        // In a foreign record, inherited attributes come first.
        Ok(layout.fields().map(|field| kind.member_from(field.origin).unwrap_or(field)).collect())
    }
}
