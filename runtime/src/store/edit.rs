//! Inserting, changing and removing records.

use super::journal::Step;
use super::lower::Lowering;
use super::use_index::Use;
use super::{Cell, Mention, Problem, Record, State, Store};
use crate::schema::{Kind, Spelling};
use crate::schema::{Role, Type};
use crate::{Data, Error, HashSet, Refusal, Result, limits};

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
        self.add_kind(Kind::new(self.tables, spelling));
        (self.kinds.len() - 1) as u16
    }

    /// Like [`Self::kind_for`], for spellings that the schema does not bound in number.
    pub fn limited_kind_for(&mut self, spelling: Spelling) -> Result<u16, Refusal> {
        // The first kind is that of records with no name.
        let is_full = self.kinds.len() > limits::KINDS;
        if is_full && self.kinds.iter().all(|kind| kind.spelling != spelling) {
            return Err(Refusal::TooManyEntities);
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
        self.records.push(record.with_no_values());
        self.swap_record(index, record);
        self.journal.note(Step::Inserted);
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
        self.set_cells(index, &cells);
        Ok(())
    }

    /// Gives a record other values. With those of the file, it is the file's record again.
    pub(super) fn set_cells(&mut self, index: u32, cells: &[Cell]) {
        if cells == self.cells(index) {
            return;
        }
        let record = *self.record(index);
        match self.edited.get(&index) {
            Some(&original) if cells == self.cells_of(&original) => {
                self.replace_record(index, original);
                self.edited.remove(&index);
            }
            _ => {
                let id = record.id(&self.arena);
                let new = Record::new(&mut self.arena, id, record.kind, cells, record.offset());
                self.replace_record(index, new);
            }
        }
    }

    /// Every change to a record that exists comes through here, so that it can be undone.
    fn replace_record(&mut self, index: u32, new: Record) {
        let before = self.swap_record(index, new);
        self.journal.note(Step::Replaced {
            index,
            before,
            original: self.edited.get(&index).copied(),
        });
        if before.is_from_file() {
            self.edited.entry(index).or_insert(before);
        }
    }

    /// Replaces a record and brings the indexes up to date, with no entry in the journal.
    pub(super) fn swap_record(&mut self, index: u32, new: Record) -> Record {
        let before = std::mem::replace(&mut self.records[index as usize], new);
        let is_removed = |record: &Record| record.state() == State::Removed;
        for slot in 0..before.count.max(new.count) {
            let [old, now] = [before, new].map(|record| {
                let cell = self.cells_of(&record).get(usize::from(slot));
                cell.copied().filter(|_| !is_removed(&record))
            });
            let place = Use {
                referrer: index,
                slot,
            };
            self.reindex(place, old, now);
        }
        self.removed_count += usize::from(is_removed(&new));
        self.removed_count -= usize::from(is_removed(&before));
        self.forget_results();
        before
    }

    pub fn set_problems(&mut self, problems: Vec<Problem>) {
        let before = std::mem::replace(&mut self.problems, problems);
        self.journal.note(Step::Problems(before));
        self.problems_by_record.take();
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
            let mut removed = *self.record(index);
            removed.set_state(State::Removed);
            self.replace_record(index, removed);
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
            let refusal = match mention {
                Mention::Anchor(name) => Refusal::HeldByAnchor {
                    instance,
                    anchor: name.clone(),
                },
                Mention::Text(offset) => Refusal::HeldByText {
                    instance,
                    line: self.line_at(*offset),
                },
                Mention::Record(_) => continue,
            };
            return Err(refusal.into());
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
}
