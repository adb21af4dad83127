//! The fixed-size entry that the store has for each instance.

/// One instance. Its position among the records is its index, which never changes.
#[derive(Clone, Copy)]
pub struct Record {
    pub id: u64,
    /// Where its attributes start in the arena.
    pub first: u32,
    pub count: u16,
    pub kind: u16,
    // Forty bits reach every byte of the largest file, and keep a record at 24 bytes.
    offset_low: u32,
    offset_high: u8,
    pub state: State,
    pub is_from_file: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Sound,
    /// A syntax error cut it short. Only the values before the error were read.
    Damaged,
    Removed,
}

impl Record {
    #[inline]
    pub fn new(id: u64, kind: u16, first: usize, count: u16, offset: Option<usize>) -> Self {
        let place = offset.unwrap_or(0) as u64;
        Self {
            id,
            first: first as u32,
            count,
            kind,
            offset_low: place as u32,
            offset_high: (place >> 32) as u8,
            state: State::Sound,
            is_from_file: offset.is_some(),
        }
    }

    /// Where its `#` is in the source.
    pub fn offset(&self) -> Option<usize> {
        let place = u64::from(self.offset_high) << 32 | u64::from(self.offset_low);
        self.is_from_file.then_some(place as usize)
    }
}
