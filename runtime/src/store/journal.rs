//! Undoing edits.
//!
//! Cells, records and kinds are only ever added at the end, so a length takes them back. The
//! journal has the few changes that are made in place.

use super::cell::ArenaLength;
use super::{Cell, Problem, Record, Store};

#[derive(Default)]
pub struct Journal {
    /// One for each transaction that is under way, the innermost last.
    savepoints: Vec<Savepoint>,
    steps: Vec<Step>,
}

struct Savepoint {
    steps: usize,
    arena: ArenaLength,
    kinds: usize,
    next_number: u64,
}

/// One change, with what it takes to undo it.
pub enum Step {
    /// The last record was added.
    Inserted,
    Replaced {
        index: u32,
        before: Record,
        /// Its entry among the store's edited records.
        original: Option<Record>,
    },
    /// A member of a long list was replaced or taken off its end, or, with no `before`, added there.
    Member {
        index: u32,
        slot: u16,
        position: usize,
        before: Option<Cell>,
    },
    Problems(Vec<Problem>),
}

impl Journal {
    pub fn note(&mut self, step: Step) {
        if !self.savepoints.is_empty() {
            self.steps.push(step);
        }
    }
}

impl Store {
    /// Runs `edit`, and undoes it if it fails.
    pub fn atomically<T, E>(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.begin();
        let outcome = edit(self);
        if outcome.is_ok() {
            self.commit();
        } else {
            self.undo();
        }
        outcome
    }

    pub fn begin(&mut self) {
        self.journal.savepoints.push(Savepoint {
            steps: self.journal.steps.len(),
            arena: self.arena.length(),
            kinds: self.kinds.len(),
            next_number: self.ids.first_free(),
        });
    }

    /// Ends the innermost transaction. One around it can still undo its edits.
    pub fn commit(&mut self) {
        self.journal.savepoints.pop();
        if self.journal.savepoints.is_empty() {
            self.journal.steps.clear();
        }
    }

    /// Undoes the innermost transaction. Gives whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(savepoint) = self.journal.savepoints.pop() else {
            return false;
        };
        for step in self
            .journal
            .steps
            .split_off(savepoint.steps)
            .into_iter()
            .rev()
        {
            self.undo_step(step);
        }
        self.long_lists.forget_beyond(savepoint.arena);
        self.arena.truncate(savepoint.arena);
        self.kinds.truncate(savepoint.kinds);
        self.ids.go_back_to(savepoint.next_number);
        self.forget_results();
        true
    }

    fn undo_step(&mut self, step: Step) {
        match step {
            Step::Inserted => self.take_back_last(),
            Step::Replaced {
                index,
                before,
                original,
            } => {
                self.swap_record(index, before);
                match original {
                    Some(original) => self.edited.insert(index, original),
                    None => self.edited.remove(&index),
                };
            }
            Step::Member {
                index,
                slot,
                position,
                before,
            } => {
                self.swap_member(index, slot, position, before);
            }
            Step::Problems(problems) => {
                self.problems = problems;
                self.problems_by_record.take();
            }
        }
    }

    fn take_back_last(&mut self) {
        let index = self.records.len() as u32 - 1;
        let record = *self.record(index);
        self.swap_record(index, record.with_no_values());
        self.ids.release(record.id(&self.arena));
        if let Some(by_kind) = self.by_kind.get_mut() {
            by_kind.take_back(record.kind);
        }
        self.records.pop();
    }
}
