//! A new text from an old one, under another schema. All that is not replaced keeps its bytes.

use std::borrow::Cow;
use std::ops::Range;

use super::record::{Parser, Spellings};
use super::writer::{check_number, line_end, record_text};
use super::{Document, ReadOptions, Source};
use crate::schema::{Spelling, Tables};
use crate::store::Store;
use crate::{Data, Ref, Result};

/// One value of a record that is written anew.
#[derive(Clone, PartialEq)]
pub enum NewValue {
    /// The old record's text at this position.
    Kept(usize),
    Spelled(Data),
}

/// The changes to a text, as far as they have come. Records must be given in the order of the file.
pub struct Rewrite<'d> {
    document: &'d Document,
    patch: Patch,
    /// How much of the old text is dealt with.
    copied: usize,
    line_end: &'static [u8],
    is_at_line_start: bool,
}

/// A new text, as stretches of the old one with new bytes between them. It is far smaller than
/// either, and borrows nothing.
#[derive(Default)]
pub struct Patch {
    /// Each stretch that is kept, after how many of the new bytes come before it.
    kept: Vec<(usize, Range<usize>)>,
    new: Vec<u8>,
}

impl<'d> Rewrite<'d> {
    /// `document` must be as it was read.
    pub fn new(document: &'d Document, schema: &str) -> Self {
        let mut rewrite = Self {
            document,
            patch: Patch::default(),
            copied: 0,
            line_end: line_end(&document.store.text),
            is_at_line_start: false,
        };
        let place = document
            .schema_position()
            .map(|at| document.header_places[at].span.clone());
        let span = place.unwrap_or(document.header_end..document.header_end);
        rewrite.copy_until(span.start);
        rewrite.write(format!("FILE_SCHEMA(('{schema}'));").as_bytes());
        rewrite.copied = span.end;
        rewrite
    }

    pub fn remove(&mut self, index: u32) {
        self.cut(index);
        let rest = &self.document.store.text[self.copied..];
        if self.is_at_line_start && rest.starts_with(self.line_end) {
            self.copied += self.line_end.len();
        }
    }

    pub fn replace(&mut self, index: u32, spelling: &Spelling, values: &[NewValue]) {
        let store = &self.document.store;
        let mut old = self.cut(index).to_vec();
        old.retain(|byte| !b"\r\n".contains(byte));
        let spans = self.document.lexer(&old).value_spans().unwrap_or_default();
        let text_of = |value: &NewValue| match value {
            NewValue::Spelled(data) => spelled(data),
            NewValue::Kept(slot) => match spans.get(*slot).filter(|it| !it.is_empty()) {
                Some(span) => old[span.clone()].to_vec(),
                None => spelled(&store.data(store.cells(index)[*slot])),
            },
        };
        let texts: Vec<_> = values.iter().map(text_of).collect();
        self.write(&record_text(store.reference(index), spelling, &texts));
    }

    /// Adds a record after all the old ones.
    pub fn add(&mut self, instance: Ref, spelling: &Spelling, values: &[Data]) -> Result<()> {
        check_number(instance)?;
        self.copy_until(self.document.outline.end_of_data.max(self.copied));
        let texts: Vec<_> = values.iter().map(spelled).collect();
        self.write(&record_text(instance, spelling, &texts));
        self.write(self.line_end);
        Ok(())
    }

    pub fn finish(mut self) -> Patch {
        self.copy_until(self.document.store.text.len());
        self.patch
    }

    fn write(&mut self, bytes: &[u8]) {
        self.patch.new.extend_from_slice(bytes);
        self.is_at_line_start = bytes.ends_with(self.line_end);
    }

    fn copy_until(&mut self, end: usize) {
        let span = self.copied..end;
        if !span.is_empty() {
            self.is_at_line_start = self.document.store.text[span.clone()].ends_with(self.line_end);
            self.patch.kept.push((self.patch.new.len(), span));
        }
        self.copied = end;
    }

    /// Copies up to a record, passes over it, and gives its text.
    fn cut(&mut self, index: u32) -> &'d [u8] {
        let old = &self.document.store.text[..];
        let start = self
            .document
            .store
            .record(index)
            .offset()
            .unwrap_or(self.copied);
        self.copy_until(start);
        let spellings = Spellings::default();
        self.copied = Parser::new(self.document.lexer(old), &spellings).end_of_record(start);
        &old[start..self.copied]
    }
}

impl Patch {
    /// The new text, not yet read, in the old one's archive and encoding. Of a document that is
    /// owned, all but the text is freed first.
    pub fn apply(self, mut document: Cow<Document>) -> Result<Rewritten> {
        if let Cow::Owned(Document { store, .. }) = &mut document {
            let text = std::mem::replace(&mut store.text, Vec::new().into());
            *store = Store::new(store.tables, text, Vec::new());
        }
        let mut text = Vec::with_capacity(document.store.text.len() + self.new.len());
        let mut written = 0;
        for (new_before, span) in self.kept {
            text.extend_from_slice(&self.new[written..new_before]);
            document.copy_text(span, &mut text)?;
            written = new_before;
        }
        text.extend_from_slice(&self.new[written..]);
        document.with_text(text).map(Rewritten)
    }
}

/// It borrows nothing, so the old document can go before this one is read.
pub struct Rewritten(Source);

impl Rewritten {
    /// Reads a text that nothing has changed.
    pub fn read_as_it_is(self, tables: &'static Tables) -> Document {
        Document::read(self.0, tables, &|_| ())
    }

    pub fn read(self, tables: &'static Tables) -> Document {
        let mut document = self.read_as_it_is(tables);
        // The archive or the UTF-16 that it carries has the old text, and must not be saved as it is.
        if let Some(position) = document.schema_position() {
            document.header_places[position].is_edited = true;
        }
        document
    }
}

impl Document {
    /// A copy whose text has its edits in it. `None` if it has no edits.
    pub fn settled(&self) -> Result<Option<Self>> {
        if self.store.is_as_read() && self.header_places.iter().all(|it| !it.is_edited) {
            return Ok(None);
        }
        let mut text = Vec::new();
        self.write_edited(&mut text)?;
        Ok(Some(Self::read(
            self.with_text(text)?,
            self.store.tables,
            &|_| (),
        )))
    }

    /// The model as other tables read it.
    pub fn read_again(&self, tables: &'static Tables) -> Result<Self> {
        let mut text = Vec::new();
        if self.is_as_read() {
            text.extend_from_slice(&self.store.text);
        } else {
            self.write_edited(&mut text)?;
        }
        Ok(Self::read(self.with_text(text)?, tables, &|_| ()))
    }

    /// The text of a model that has no edits, for other tables to read.
    pub fn into_rewritten(mut self) -> Result<Rewritten> {
        let text = std::mem::replace(&mut self.store.text, Vec::new().into());
        self.with_text(text.into_vec()).map(Rewritten)
    }

    pub(super) fn with_text(&self, text: Vec<u8>) -> Result<Source> {
        let options = ReadOptions::default().with_encoding(self.packaging.encoding);
        let mut source = Source::new(text, &options)?;
        source.packaging = self.packaging.clone();
        Ok(source)
    }

    fn schema_position(&self) -> Option<usize> {
        self.header.iter().position(|it| it.name == "FILE_SCHEMA")
    }
}

fn spelled(value: &Data) -> Vec<u8> {
    format!("{value:#}").into_bytes()
}
