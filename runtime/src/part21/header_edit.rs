//! Changing the records of the header.

use std::io::Write;
use std::ops::Range;

use super::{Document, HeaderRecord, header_checks};
use crate::data::is_keyword;
use crate::store::Problem;
use crate::{Data, Refusal, Result};

/// Where a record of the header is in the text.
#[derive(Clone)]
pub struct HeaderPlace {
    /// Empty for a record that was added.
    pub span: Range<usize>,
    pub is_edited: bool,
}

/// The header as it was when a transaction began.
pub struct SavedHeader {
    records: Vec<HeaderRecord>,
    places: Vec<HeaderPlace>,
}

impl Document {
    pub fn begin(&mut self) -> SavedHeader {
        self.store.begin();
        SavedHeader {
            records: self.header.clone(),
            places: self.header_places.clone(),
        }
    }

    pub fn undo(&mut self, saved: SavedHeader) {
        // A transaction may have put another model in this one's place.
        if self.store.undo() {
            self.header = saved.records;
            self.header_places = saved.places;
        }
    }

    /// Replaces the first record of this name, or else adds one.
    pub fn set_header(&mut self, name: &str, values: Vec<Data>) -> Result<()> {
        let ends_header = ["DATA", "ENDSEC"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(name));
        if !is_keyword(name) || ends_header {
            return Err(Refusal::HeaderName(name.to_owned()).into());
        }
        if let Some(value) = values.iter().find(|it| !fits_a_header(it)) {
            return Err(Refusal::HeaderValue(value.brief()).into());
        }
        let record = HeaderRecord {
            name: name.to_ascii_uppercase(),
            values,
        };
        if self.header.contains(&record) {
            return Ok(());
        }
        let outdated = self.header_faults();
        let position = match self.header.iter().position(|it| it.name == record.name) {
            Some(position) => position,
            None => self.add_to_header(record.clone()),
        };
        self.header[position] = record;
        self.header_places[position].is_edited = true;

        let span = self.header_places[position].span.clone();
        let is_outdated = |problem: &Problem| {
            span.contains(&problem.offset)
                || outdated
                    .iter()
                    .any(|it| it.offset == problem.offset && it.message == problem.message)
        };
        let mut problems = self.store.problems.clone();
        problems.retain(|it| !is_outdated(it));
        problems.extend(self.header_faults());
        problems.sort_by_key(|it| it.offset);
        self.store.set_problems(problems);
        Ok(())
    }

    /// Puts it where the standard's order has it, and gives its position.
    fn add_to_header(&mut self, record: HeaderRecord) -> usize {
        let rank = header_checks::rank(&record.name);
        let position = self
            .header
            .iter()
            .take_while(|it| header_checks::rank(&it.name) <= rank)
            .count();
        let offset = self
            .header_places
            .get(position)
            .map_or(self.header_end, |it| it.span.start);
        self.header.insert(position, record);
        self.header_places.insert(
            position,
            HeaderPlace {
                span: offset..offset,
                is_edited: true,
            },
        );
        position
    }

    fn header_faults(&self) -> Vec<Problem> {
        let offsets: Vec<_> = self.header_places.iter().map(|it| it.span.start).collect();
        header_checks::check(&self.header, &offsets)
    }

    /// Whether a copy of the source would hold the model as it is now.
    pub(super) fn is_as_read(&self) -> bool {
        self.store.is_as_read() && self.header_places.iter().all(|it| !it.is_edited)
    }

    /// Writes the text up to the end of the last edited record, and gives how much of it that was.
    pub(super) fn write_edited_header(
        &self,
        line_end: &[u8],
        out: &mut dyn Write,
    ) -> Result<usize> {
        let mut copied = 0;
        for (record, place) in self.header.iter().zip(&self.header_places) {
            if place.is_edited {
                out.write_all(&self.store.text[copied..place.span.start])?;
                write!(
                    out,
                    "{}{:#};",
                    record.name,
                    Data::List(record.values.clone())
                )?;
                if place.span.is_empty() {
                    out.write_all(line_end)?;
                }
                copied = place.span.end;
            }
        }
        Ok(copied)
    }
}

fn fits_a_header(value: &Data) -> bool {
    match value {
        Data::Real(value) => value.is_finite(),
        Data::Item(name) => is_keyword(name),
        Data::Typed(name, inner) => is_keyword(name) && fits_a_header(inner),
        Data::List(members) => members.iter().all(fits_a_header),
        Data::Ref(_) | Data::Entity { .. } | Data::Invalid(_) => false,
        _ => true,
    }
}
