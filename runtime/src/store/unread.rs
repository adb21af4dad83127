//! What the parts of a file that were not read may have to do with the parts that were.

use crate::{HashMap, HashSet};

#[derive(Clone, Default)]
pub struct Unread {
    /// Numbers that stand for instances of other files.
    pub external: HashSet<u64>,
    /// For each number, where it stands in text that was not read as values.
    pub mentions: HashMap<u64, Vec<Mention>>,
    /// Whether some record is of an entity that the schema should have, and lacks.
    pub has_unknown_records: bool,
}

#[derive(Clone)]
pub enum Mention {
    /// An anchor, with its name.
    Anchor(String),
    /// A record with a syntax error, by its index.
    Record(u32),
    /// Text that is no record, by its offset.
    Text(usize),
}

impl Unread {
    pub fn mention(&mut self, number: u64, mention: Mention) {
        self.mentions.entry(number).or_default().push(mention);
    }

    pub fn mentions_of(&self, number: u64) -> &[Mention] {
        self.mentions.get(&number).map_or(&[], Vec::as_slice)
    }

    /// Whether every reference in the file is known, with the attribute that holds it.
    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.has_unknown_records && self.mentions.is_empty()
    }
}
