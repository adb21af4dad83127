//! Reading one instance as a struct.

use super::{Decoder, Field, Mismatch, attribute};
use crate::schema::Member;
use crate::schema::{EntityId, Role};
use crate::store::{State, Store};
use crate::{Data, Error, Ref, Refusal, Result};

/// The values of one instance, in the order of a struct's fields.
pub struct Fields<'a> {
    store: &'a Store,
    /// `None` for a value that a function built.
    index: Option<u32>,
    entries: std::vec::IntoIter<Entry<'a>>,
}

struct Entry<'a> {
    name: &'static str,
    value: Data,
    /// The attribute that the value came from, if it came from a record.
    member: Option<&'a Member>,
}

impl<'a> Fields<'a> {
    /// Values that are no record's, with the names that messages call them by.
    pub(crate) fn computed(
        store: &'a Store,
        index: Option<u32>,
        values: impl IntoIterator<Item = (&'static str, Data)>,
    ) -> Self {
        let entry = |(name, value)| Entry {
            name,
            value,
            member: None,
        };
        let entries: Vec<_> = values.into_iter().map(entry).collect();
        Self {
            store,
            index,
            entries: entries.into_iter(),
        }
    }

    /// The fields of an instance, read as `entity`.
    pub(crate) fn of_instance(store: &'a Store, instance: Ref, entity: EntityId) -> Result<Self> {
        let index = store.require(instance)?;
        if store.record(index).state() == State::Damaged {
            return Err(store.ill_formed(index, None, "the record has a syntax error"));
        }
        let members = field_members(store, index, entity)?;
        let found = store.cells(index).len();
        let needed = store.kind(index).slots.len();
        let may_have_more = store.kind(index).is_foreign || store.kind(index).is_outline;
        if found > needed && !may_have_more {
            let problem = format!("the record has {found} attributes, and needs {needed}");
            return Err(store.ill_formed(index, None, problem));
        }
        let mut entries = Vec::with_capacity(members.len());
        for (member, field) in members.into_iter().zip(store.layout(entity).fields()) {
            let name = store.tables.name(member.name);
            let cell = attribute::cell(store, index, member)?;
            // The field of a narrowed select would take the value for its own type.
            if !field.narrowed.is_empty()
                && let Some(misnamed) = store.first_misnamed(cell, field.ty)
            {
                let wanted = store.tables.describe(field.ty);
                let problem = Mismatch::new(&wanted, &store.data(misnamed)).describe(None);
                return Err(store.ill_formed(index, Some(name), problem));
            }
            entries.push(Entry {
                name,
                value: store.attribute_data(cell, member),
                member: Some(member),
            });
        }
        Ok(Self {
            store,
            index: Some(index),
            entries: entries.into_iter(),
        })
    }

    /// Reads the next field. One that has no room for `*` gets the value that another part of the
    /// instance derives.
    pub fn read<T: Field>(&mut self) -> Result<T> {
        let Entry {
            name,
            value,
            member,
        } = self.next_entry();
        let decoder = Decoder::new(self.store);
        let mut outcome = T::from_data(value, decoder);
        if outcome.is_err()
            && let Some(derived) = self.derived(member)
        {
            outcome = T::from_data(derived?, decoder);
        }
        outcome.map_err(|mismatch| self.error(name, member, &mismatch))
    }

    fn next_entry(&mut self) -> Entry<'a> {
        self.entries.next().unwrap_or(Entry {
            name: "",
            value: Data::Unset,
            member: None,
        })
    }

    fn derived(&self, member: Option<&Member>) -> Option<Result<Data>> {
        let member = member.filter(|member| matches!(member.role, Role::Derived(_)))?;
        Some(attribute::value(self.store, self.index?, member))
    }

    fn error(&self, name: &str, member: Option<&Member>, mismatch: &Mismatch) -> Error {
        let problem = mismatch.describe(member.map(|member| member.role));
        match self.index {
            Some(index) => self.store.ill_formed(index, Some(name), problem),
            None => Refusal::Computation(format!("{name} of a computed value: {problem}")).into(),
        }
    }
}

/// For each field of `entity`, the attribute as this record has it.
pub fn field_members(store: &Store, index: u32, entity: EntityId) -> Result<Vec<&Member>> {
    let kind = store.kind(index);
    let layout = store.layout(entity);
    if kind.test(entity).is_false() {
        return Err(store.ill_formed(index, None, format!("it is no {}", layout.name)));
    }
    // In a foreign record, inherited attributes come first.
    let members = layout
        .fields()
        .map(|field| kind.member_from(field.origin).unwrap_or(field));
    Ok(members.collect())
}
