//! From the numbers in a file to record indices, in memory that follows the count of records.
//!
//! One bit says whether a number is taken. In a file whose numbers ascend, the count of bits before
//! it is then the index of its record.

use super::{Arena, Record};
use crate::HashMap;

/// Bits pay while there are at most this many for each record. Larger numbers are hashed.
const MOST_BITS_PER_RECORD: usize = 256;
const FEWEST_BLOCKS: usize = 1024;
const NO_RECORD: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Ids {
    blocks: Vec<Block>,
    /// The record of each number that has a bit, from the least. Empty if the numbers ascend.
    order: Vec<u32>,
    others: HashMap<u64, u32>,
    /// Above every number that the model has had or referred to, so that none is ever given out again.
    next: u64,
}

/// 64 numbers in a row.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Block {
    taken: u64,
    taken_before: u32,
}

/// A record whose number an earlier one has.
pub struct Repeat {
    pub index: u32,
    pub first: u32,
}

impl Ids {
    pub fn new(records: &[Record], arena: &Arena) -> (Self, Vec<Repeat>) {
        let most_blocks = FEWEST_BLOCKS + records.len() / 64 * MOST_BITS_PER_RECORD;
        let numbers = records.iter().map(|it| it.id(arena));
        let mut ids = Self::default();
        let mut do_ranks_suffice = true;
        for id in numbers.clone() {
            do_ranks_suffice &= ids.take(id, most_blocks) && id >= ids.next;
            ids.next = ids.next.max(id + 1);
        }
        let mut count = 0;
        for block in &mut ids.blocks {
            block.taken_before = count;
            count += block.taken.count_ones();
        }
        let mut repeats = Vec::new();
        if !do_ranks_suffice {
            ids.order = vec![NO_RECORD; count as usize];
            for (index, id) in (0..).zip(numbers) {
                let first = ids.place(id, index);
                if first != index {
                    repeats.push(Repeat { index, first });
                }
            }
        }
        (ids, repeats)
    }

    /// Sets the bit of a number. Gives whether it has one.
    #[inline]
    fn take(&mut self, id: u64, most_blocks: usize) -> bool {
        if id / 64 >= most_blocks as u64 {
            return false;
        }
        let block = (id / 64) as usize;
        if block >= self.blocks.len() {
            self.blocks.resize(block + 1, Block::default());
        }
        self.blocks[block].taken |= 1 << (id % 64);
        true
    }

    /// Gives the index that the number has afterwards.
    #[inline]
    fn place(&mut self, id: u64, index: u32) -> u32 {
        let entry = match self.rank(id) {
            Some(rank) => &mut self.order[rank as usize],
            None => self.others.entry(id).or_insert(NO_RECORD),
        };
        *entry = index.min(*entry);
        *entry
    }

    /// How many lesser numbers are taken. `None` unless this one's bit is set.
    #[inline]
    fn rank(&self, id: u64) -> Option<u32> {
        let block = self.blocks.get(usize::try_from(id / 64).ok()?)?;
        let bit = 1 << (id % 64);
        let lesser = block.taken & (bit - 1);
        (block.taken & bit != 0).then(|| block.taken_before + lesser.count_ones())
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match self.rank(id) {
            Some(rank) if self.order.is_empty() => Some(rank),
            Some(rank) => Some(self.order[rank as usize]),
            None => self.others.get(&id).copied(),
        }
    }

    /// The number that a new instance would get.
    pub fn first_free(&self) -> u64 {
        self.next.max(1)
    }

    pub fn reserve(&mut self, id: u64) {
        if id <= crate::limits::INSTANCE_NUMBER {
            self.next = self.next.max(id + 1);
        }
    }

    pub fn allocate(&mut self, index: u32) -> u64 {
        let id = self.first_free();
        self.next = id + 1;
        self.others.insert(id, index);
        id
    }

    /// Forgets a number that [`Self::allocate`] gave.
    pub fn release(&mut self, id: u64) {
        self.others.remove(&id);
    }

    pub fn go_back_to(&mut self, first_free: u64) {
        self.next = first_free;
    }
}
