//! The results of the last few thousand calls. Each has one place, which a later one may take.

use super::memo::Key;
use super::value::Value;

/// The table starts small, since most contexts serve only a few calls. Its size is a power of two.
const FEWEST_PLACES: usize = 8;
const MOST_PLACES: usize = 8192;
const GROWTH: usize = 4;

pub struct Entry<'m> {
    pub key: Key,
    pub value: Value<'m>,
    pub asked_surroundings: bool,
}

#[derive(Default)]
pub struct Recent<'m> {
    places: Vec<Option<Entry<'m>>>,
    insertions: usize,
}

impl<'m> Recent<'m> {
    pub fn clear(&mut self) {
        self.places.clear();
        self.insertions = 0;
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<&Entry<'m>> {
        let entry = self.places.get(self.position(key))?.as_ref()?;
        (entry.key == key).then_some(entry)
    }

    #[inline]
    pub fn insert(&mut self, entry: Entry<'m>) {
        self.insertions += 1;
        if self.places.len() < MOST_PLACES.min(self.insertions) {
            self.grow();
        }
        let position = self.position(entry.key);
        self.places[position] = Some(entry);
    }

    #[inline]
    fn position(&self, key: Key) -> usize {
        key.place() & self.places.len().wrapping_sub(1)
    }

    /// A result either stays, or moves to one of the new places.
    #[cold]
    fn grow(&mut self) {
        let before = self.places.len();
        let after = (GROWTH * before).clamp(FEWEST_PLACES, MOST_PLACES);
        self.places.resize_with(after, || None);
        for old in 0..before {
            if let Some(entry) = &self.places[old] {
                let new = self.position(entry.key);
                self.places.swap(old, new);
            }
        }
    }
}
