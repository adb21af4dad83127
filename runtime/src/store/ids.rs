//! From the numbers in a file to record indices, in memory that follows the count of records.

use super::{Arena, Record};
use crate::HashMap;

/// A table pays while it has at most this many entries for each record.
const SPARSEST_TABLE: u64 = 8;

#[derive(Clone, Default)]
pub struct Ids {
    /// An index plus one for each small id, so that untouched pages mean "none".
    table: Vec<u32>,
    others: HashMap<u64, u32>,
    /// Above every number that the model has had or referred to, so that none is ever given out again.
    next: u64,
}

impl Ids {
    /// Also gives each record whose number was taken, with the first record of that number.
    pub fn new(records: &[Record], arena: &Arena) -> (Self, Vec<(u32, u32)>) {
        let largest = records.iter().map(|it| it.id(arena)).max().unwrap_or(0);
        let size = (largest + 1).min(records.len() as u64 * SPARSEST_TABLE + 1024);
        let mut ids = Self {
            table: vec![0; size as usize],
            others: HashMap::default(),
            next: largest + 1,
        };
        let mut repeats = Vec::new();
        for (index, record) in (0..).zip(records) {
            let first = ids.insert(record.id(arena), index);
            if first != index {
                repeats.push((index, first));
            }
        }
        (ids, repeats)
    }

    /// The number that a new instance would get.
    pub fn first_free(&self) -> u64 {
        self.next.max(1)
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.table.get(id)) {
            Some(entry) => entry.checked_sub(1),
            None => self.others.get(&id).copied(),
        }
    }

    /// Gives the index that the number has afterwards.
    #[inline]
    fn insert(&mut self, id: u64, index: u32) -> u32 {
        match usize::try_from(id)
            .ok()
            .and_then(|id| self.table.get_mut(id))
        {
            Some(entry @ 0) => {
                *entry = index + 1;
                index
            }
            Some(entry) => *entry - 1,
            None => *self.others.entry(id).or_insert(index),
        }
    }

    pub fn reserve(&mut self, id: u64) {
        if id <= crate::limits::INSTANCE_NUMBER {
            self.next = self.next.max(id + 1);
        }
    }

    pub fn allocate(&mut self, index: u32) -> u64 {
        let id = self.next.max(1);
        self.next = id + 1;
        self.insert(id, index);
        id
    }
}
