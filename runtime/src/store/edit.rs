//! Inserting, changing and removing records.

use super::{Cell, Record, State, Store};
use crate::kind::{Kind, Spelling};
use crate::part21::is_keyword;
use crate::schema::{Role, Type, TypeBody};
use crate::{Data, Error, Logical, Result, limits};

/// A position in a record, and the type that it has if the record's kind is foreign and does not say.
type Place = (usize, &'static Type);

impl Store {
    /// The index of the kind with this spelling, which is added if it is new.
    pub fn kind_for(&mut self, spelling: Spelling) -> u16 {
        let known = self.kinds.iter().position(|kind| kind.spelling == spelling);
        known.unwrap_or_else(|| {
            self.kinds.push(Kind::new(self.tables, spelling));
            self.kinds.len() - 1
        }) as u16
    }

    /// Like [`Self::kind_for`], for spellings that the schema does not bound in number.
    pub fn limited_kind_for(&mut self, spelling: Spelling) -> Result<u16> {
        if self.kinds.len() >= limits::KINDS && self.kinds.iter().all(|kind| kind.spelling != spelling) {
            return Err(Error::Refused(format!("past the limit of {} different entities", limits::KINDS)));
        }
        Ok(self.kind_for(spelling))
    }

    /// Adds a record with one value for each of its places.
    pub fn insert(&mut self, kind: u16, values: Vec<Data>) -> u32 {
        let index = self.records.len() as u32;
        let cells: Vec<_> =
            (0..).zip(values).map(|(slot, value)| self.lower_slot(kind, (slot, &Type::Any), value)).collect();
        let id = self.ids.allocate(index);
        self.records.push(Record::new(id, kind, self.arena.cells.len(), cells.len() as u16, None));
        self.arena.cells.extend(cells);
        self.index_references(index, true);
        index
    }

    /// Puts values in some places of a record. A record whose values stay equal keeps its bytes.
    pub fn change(&mut self, index: u32, changes: Vec<(Place, Data)>) -> Result<()> {
        let record = *self.record(index);
        if record.state == State::Damaged {
            return Err(self.ill_formed(index, None, "a change would lose the text after its syntax error"));
        }
        let mut cells = self.cells(index).to_vec();
        for ((slot, declared), value) in changes {
            let cell = self.lower_slot(record.kind, (slot, declared), value);
            cells.resize(cells.len().max(slot + 1), Cell::UNSET);
            if !is_same(&self.data(cells[slot]), &self.data(cell)) {
                cells[slot] = cell;
            }
        }
        if cells != self.cells(index) {
            self.retire(index);
            let record = &mut self.records[index as usize];
            (record.first, record.count) = (self.arena.cells.len() as u32, cells.len() as u16);
            self.arena.cells.extend(cells);
            self.index_references(index, true);
        }
        Ok(())
    }

    /// Removes records that nothing outside of them refers to.
    pub fn remove(&mut self, indices: &[u32]) -> Result<()> {
        let going: crate::HashSet<u32> = indices.iter().copied().collect();
        for &index in indices {
            let staying = self.referrers(index).into_iter().filter(|referrer| !going.contains(referrer));
            let referrers: Vec<_> = staying.map(|referrer| self.reference(referrer)).collect();
            if !referrers.is_empty() {
                return Err(Error::StillReferenced { instance: self.reference(index), referrers });
            }
        }
        for index in going {
            self.retire(index);
            self.records[index as usize].state = State::Removed;
            self.removed_count += 1;
        }
        Ok(())
    }

    fn retire(&mut self, index: u32) {
        self.index_references(index, false);
        if self.record(index).is_from_file {
            self.edited.insert(index);
        }
    }

    fn lower_slot(&mut self, kind: u16, (slot, declared): Place, value: Data) -> Cell {
        match self.kinds[usize::from(kind)].member_at(slot) {
            Some(member) if matches!(member.role, Role::Derived(_)) => Cell::DERIVED,
            member => self.lower(value, member.map_or(declared, |member| member.declared)),
        }
    }

    /// Stores a value. It keeps its type's name only where Part 21 writes one.
    fn lower(&mut self, value: Data, ty: &'static Type) -> Cell {
        let tables = self.tables;
        match value {
            Data::Unset => Cell::UNSET,
            Data::Derived => Cell::DERIVED,
            Data::Logical(value) => Cell::logical(value),
            Data::Integer(value) if matches!(tables.underlying(ty), Type::Real) => Cell::real(value as f64),
            Data::Integer(value) => self.arena.push_integer(value),
            Data::Real(value) if value.is_finite() => Cell::real(value),
            Data::Text(text) => self.arena.push_text(text),
            Data::Binary(bits) => self.arena.push_binary(bits.to_string()),
            Data::Item(name) if is_keyword(&name) => {
                let known = Logical::from_letter(name.as_bytes()).map(Cell::logical);
                let known = known.or_else(|| tables.find_item(&name).map(Cell::item));
                known.unwrap_or_else(|| self.arena.push_unknown_item(name.to_ascii_uppercase()))
            }
            Data::Ref(instance) => self.index_of(instance.id()).map(Cell::instance).unwrap_or_else(|| {
                self.ids.reserve(instance.id());
                self.arena.push_reference(instance.id())
            }),
            Data::List(members) => {
                let cells: Vec<_> =
                    members.into_iter().map(|member| self.lower(member, tables.element(ty))).collect();
                self.arena.push_list(&cells)
            }
            Data::Typed(name, inner) if is_keyword(&name) => self.lower_typed(&name, *inner, ty),
            Data::Invalid(text) => self.arena.push_invalid(text),
            unwritable => self.arena.push_invalid(unwritable.to_string()),
        }
    }

    fn lower_typed(&mut self, name: &str, inner: Data, ty: &'static Type) -> Cell {
        let tables = self.tables;
        let is_select = |ty| matches!(tables.body(ty), Some(TypeBody::Select { .. }));
        if !matches!(ty, Type::Any) && !is_select(ty) {
            return self.lower(inner, ty);
        }
        let Some(id) = tables.find_type(name) else {
            let cell = self.lower(inner, &Type::Any);
            return self.arena.push_unknown_typed(name.to_ascii_uppercase(), cell);
        };
        let inner_type = match &tables.defined(id).body {
            TypeBody::Alias(inner_type) => inner_type,
            _ => &Type::Any,
        };
        let is_declared_type =
            matches!(ty, Type::Defined(declared) if tables.type_chain(*declared).any(|it| it == id));
        let cell = match (is_select(inner_type), inner) {
            (true, inner @ Data::Typed(..)) if !is_declared_type => self.lower(inner, inner_type),
            (true, inner) => return self.lower(inner, ty),
            (false, inner) => self.lower(inner.into_untyped(), inner_type),
        };
        self.arena.push_typed(id, cell)
    }
}

/// Equality that lets `1` stand for `1.`, so that reading and writing back changes nothing.
fn is_same(old: &Data, new: &Data) -> bool {
    match (old, new) {
        (Data::Integer(old), Data::Real(new)) => *old as f64 == *new,
        (Data::Real(old), Data::Real(new)) => old.to_bits() == new.to_bits(),
        (Data::List(old), Data::List(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(a, b)| is_same(a, b))
        }
        (Data::Typed(old_name, old), Data::Typed(new_name, new)) => old_name == new_name && is_same(old, new),
        _ => old == new,
    }
}
