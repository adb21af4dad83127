//! Inserting, changing and removing records.

use super::lower::Lowering;
use super::{Cell, Mention, Record, State, Store};
use crate::schema::{Kind, Spelling};
use crate::schema::{Role, Type};
use crate::{Data, Error, HashSet, Result, limits};

/// A new value for one place of a record.
pub struct Change {
    pub slot: usize,
    /// The type of the place, for a foreign record whose kind does not say.
    pub declared: &'static Type,
    pub value: Data,
    /// The old value as the editor saw it. Whatever of it is still in `value` was not changed.
    pub seen: Option<Data>,
}

impl Store {
    /// The index of the kind with this spelling, which is added if it is new.
    pub fn kind_for(&mut self, spelling: Spelling) -> u16 {
        let is_it = |kind: &Kind| kind.spelling == spelling && !kind.is_of_other_schema;
        if let Some(known) = self.kinds.iter().position(is_it) {
            return known as u16;
        }
        self.kinds.push(Kind::new(self.tables, spelling));
        (self.kinds.len() - 1) as u16
    }

    /// Like [`Self::kind_for`], for spellings that the schema does not bound in number.
    pub fn limited_kind_for(&mut self, spelling: Spelling) -> Result<u16> {
        let is_full = self.kinds.len() >= limits::KINDS;
        if is_full && self.kinds.iter().all(|kind| kind.spelling != spelling) {
            return Err(Error::Refused(format!(
                "past the limit of {} different entities",
                limits::KINDS
            )));
        }
        Ok(self.kind_for(spelling))
    }

    /// Adds a record with one value for each of its places.
    pub fn insert(&mut self, kind: u16, values: Vec<Data>) -> u32 {
        let mut cells = Vec::with_capacity(values.len());
        for (slot, value) in values.into_iter().enumerate() {
            cells.push(match self.written_type(kind, slot, &Type::Any) {
                Some(ty) => Lowering(self).value(value, ty),
                None => Cell::DERIVED,
            });
        }
        let index = self.records.len() as u32;
        let id = self.ids.allocate(index);
        let record = Record::new(&mut self.arena, id, kind, &cells, None);
        self.records.push(record);
        self.index_references(index, true);
        if let Some(by_kind) = self.by_kind.get_mut() {
            by_kind.add(kind, index);
        }
        index
    }

    /// Puts values in some places of a record. A value that is the same as the file's stays the
    /// file's, so that it keeps its bytes.
    pub fn change(&mut self, index: u32, changes: Vec<Change>) -> Result<()> {
        self.check_changeable(index)?;
        let record = *self.record(index);
        let original = *self.edited.get(&index).unwrap_or(&record);
        let mut cells = self.cells(index).to_vec();
        for change in changes {
            let slot = change.slot;
            if cells.len() <= slot {
                cells.resize(slot + 1, Cell::UNSET);
            }
            let cell = self.changed_cell(record.kind, cells[slot], change);
            cells[slot] = match self.cells_of(&original).get(slot) {
                Some(&old) if old == cell || self.data(old).is_same(&self.data(cell)) => old,
                _ => cell,
            };
        }
        if cells == self.cells(index) {
            return Ok(());
        }
        self.retire(index);
        if cells == self.cells_of(&original) {
            self.records[index as usize] = original;
            self.edited.remove(&index);
        } else {
            let id = record.id(&self.arena);
            self.records[index as usize] =
                Record::new(&mut self.arena, id, record.kind, &cells, record.offset());
        }
        self.index_references(index, true);
        Ok(())
    }

    pub(super) fn check_changeable(&self, index: u32) -> Result<()> {
        if self.record(index).state() == State::Damaged {
            let problem = "a change would lose the text after its syntax error";
            return Err(self.ill_formed(index, None, problem));
        }
        Ok(())
    }

    fn changed_cell(&mut self, kind: u16, old: Cell, change: Change) -> Cell {
        let ty = self.written_type(kind, change.slot, change.declared);
        match (ty, change.seen) {
            (_, Some(seen)) if seen.is_same(&change.value) => old,
            (None, _) => Cell::DERIVED,
            (Some(ty), Some(seen)) => Lowering(self).edited(old, &seen, change.value, ty),
            (Some(ty), None) => Lowering(self).value(change.value, ty),
        }
    }

    /// The type that decides how a place is written. `None` if the kind derives it.
    fn written_type(
        &self,
        kind: u16,
        slot: usize,
        fallback: &'static Type,
    ) -> Option<&'static Type> {
        match self.kinds[usize::from(kind)].member_at(slot) {
            Some(member) if matches!(member.role, Role::Derived(_)) => None,
            Some(member) => Some(member.declared),
            None => Some(fallback),
        }
    }

    /// Removes records that nothing outside of them refers to.
    pub fn remove(&mut self, indices: &[u32]) -> Result<()> {
        let going: HashSet<u32> = indices.iter().copied().collect();
        for &index in indices {
            self.check_removable(index, &going)?;
        }
        for index in going {
            self.retire(index);
            self.records[index as usize].set_state(State::Removed);
            self.removed_count += 1;
        }
        Ok(())
    }

    fn check_removable(&self, index: u32, going: &HashSet<u32>) -> Result<()> {
        let instance = self.reference(index);
        let referrers: Vec<_> = self
            .referrers(index)
            .into_iter()
            .filter(|referrer| !going.contains(referrer))
            .map(|referrer| self.reference(referrer))
            .collect();
        if !referrers.is_empty() {
            return Err(Error::StillReferenced {
                instance,
                referrers,
            });
        }
        self.check_unmentioned(index)
    }

    /// Fails if text that is no record has the instance's number.
    pub(super) fn check_unmentioned(&self, index: u32) -> Result<()> {
        let instance = self.reference(index);
        for mention in self.mentions_of(index) {
            let holder = match mention {
                Mention::Anchor(name) => format!("the anchor <{}>", name.escape_debug()),
                Mention::Text(offset) => format!("unread text on line {}", self.line_at(*offset)),
                Mention::Record(_) => continue,
            };
            return Err(Error::Refused(format!(
                "{instance} is still referred to by {holder}"
            )));
        }
        Ok(())
    }

    /// Whether a copy of the source would hold the model as it is now.
    pub fn is_as_read(&self) -> bool {
        let mut added = self
            .records
            .iter()
            .rev()
            .take_while(|it| !it.is_from_file());
        self.edited.is_empty() && added.all(|record| record.state() == State::Removed)
    }

    /// Takes a record's present values out of use.
    fn retire(&mut self, index: u32) {
        self.kept.as_mut().clear();
        self.index_references(index, false);
        let record = *self.record(index);
        if record.is_from_file() {
            self.edited.entry(index).or_insert(record);
        }
    }
}
