//! Making sure that a damaged file, once edited, still reads as the model.
//!
//! An open apostrophe may pair up with one in a new record. A record whose number an earlier one
//! had becomes the instance when that is removed. Rather than foresee each such case, the text is read.

use super::Document;
use super::writer::record_text;
use crate::store::{State, Store};
use crate::{Ref, Refusal, Result, Severity};

impl Document {
    pub(super) fn has_damaged_text(&self) -> bool {
        let mut problems = self.store.problems.iter();
        problems.any(|it| it.severity == Severity::Error)
    }

    /// Gives `text` back, if it reads as this model.
    pub(super) fn read_back(&self, text: Vec<u8>) -> Result<Vec<u8>> {
        let own = &self.store;
        let read = Self::read(self.with_text(text)?, own.tables, &|_| ()).store;
        let differing = [own, &read]
            .into_iter()
            .flat_map(|store| store.indices().map(|index| store.reference(index)))
            .find(|&it| !is_the_same(own, &read, it));
        if differing.is_some() || own.len() != read.len() {
            return Err(Refusal::WouldNotReadBack(differing).into());
        }
        Ok(read.text.into_vec())
    }
}

fn is_the_same(own: &Store, read: &Store, instance: Ref) -> bool {
    let [before, after] = [own, read].map(|store| store.index_of(instance.id()));
    let Some((before, after)) = before.zip(after) else {
        return before == after;
    };
    let record = own.record(before);
    if record.state() != read.record(after).state() {
        return false;
    }
    // A sound record that was copied byte for byte reads as it did.
    let is_copied = record.is_from_file() && !own.edited.contains_key(&before);
    if is_copied && record.state() == State::Sound {
        return own.kind(before).spelling == read.kind(after).spelling;
    }
    spelled(own, before) == spelled(read, after)
}

fn spelled(store: &Store, index: u32) -> Vec<u8> {
    let cells = store.cells(index).iter();
    let values: Vec<_> = cells
        .map(|&it| store.data(it).to_string().into_bytes())
        .collect();
    record_text(store.reference(index), &store.kind(index).spelling, &values)
}
