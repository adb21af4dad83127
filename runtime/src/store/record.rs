//! The fixed-size entry that the store has for each instance.

use super::{Arena, Cell, Unpacked};

// How `Record::packed` is divided, from its lowest bit.
const STATE_MASK: u64 = 0b11;
const FROM_FILE: u64 = 1 << 2;
const OFFSET_SHIFT: u32 = 3;
/// Reaches every byte of the largest file.
const OFFSET_BITS: u32 = 33;
const NUMBER_SHIFT: u32 = OFFSET_SHIFT + OFFSET_BITS;
/// Stands for itself and for any larger number, which then lies in the cell before the attributes.
const LARGE_NUMBER: u64 = u64::MAX >> NUMBER_SHIFT;

/// One instance, in 16 bytes. Its position among the records is its index, which never changes.
#[derive(Clone, Copy)]
pub struct Record {
    /// Where its attributes start in the arena.
    pub first: u32,
    pub count: u16,
    pub kind: u16,
    packed: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Sound,
    /// A syntax error cut it short. Only the values before the error were read.
    Damaged,
    Removed,
}

impl Record {
    /// Puts the record's values into `arena`. `offset` is its place in the source, if it has one.
    #[inline]
    pub fn new(
        arena: &mut Arena,
        id: u64,
        kind: u16,
        values: &[Cell],
        offset: Option<usize>,
    ) -> Self {
        if id >= LARGE_NUMBER {
            let number = arena.push_integer(id as i64);
            arena.cells.push(number);
        }
        let first = arena.cells.len() as u32;
        arena.cells.extend_from_slice(values);
        let place = offset.map_or(0, |offset| (offset as u64) << OFFSET_SHIFT | FROM_FILE);
        Self {
            first,
            count: values.len() as u16,
            kind,
            packed: id.min(LARGE_NUMBER) << NUMBER_SHIFT | place,
        }
    }

    pub fn with_no_values(self) -> Self {
        Self { count: 0, ..self }
    }

    /// The number after its `#`.
    #[inline]
    pub fn id(&self, arena: &Arena) -> u64 {
        match self.packed >> NUMBER_SHIFT {
            LARGE_NUMBER => self.large_id(arena),
            id => id,
        }
    }

    #[cold]
    fn large_id(&self, arena: &Arena) -> u64 {
        match arena.unpack(arena.cells[self.first as usize - 1], &[]) {
            Unpacked::Integer(large) => large as u64,
            _ => LARGE_NUMBER,
        }
    }

    #[inline]
    pub fn state(&self) -> State {
        match self.packed & STATE_MASK {
            0 => State::Sound,
            1 => State::Damaged,
            _ => State::Removed,
        }
    }

    #[inline]
    pub fn set_state(&mut self, state: State) {
        self.packed = self.packed & !STATE_MASK | state as u64;
    }

    #[inline]
    pub fn is_from_file(&self) -> bool {
        self.packed & FROM_FILE != 0
    }

    /// Where it starts in the source.
    pub fn offset(&self) -> Option<usize> {
        let place = self.packed >> OFFSET_SHIFT & ((1 << OFFSET_BITS) - 1);
        self.is_from_file().then_some(place as usize)
    }
}
