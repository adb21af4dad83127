//! Writing a model: as its file was, with the edits in it, or as canonical Part 21.

use std::io::Write;
use std::ops::Range;

use super::Document;
use super::record::{Parser, Spellings};
use super::value::Lexer;
use crate::schema::Spelling;
use crate::store::{Record, State};
use crate::{Data, Ref, Refusal, Result, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The source, with changed values replaced, removed records cut and new ones added.
    AsRead,
    /// ASCII, with one record on each line.
    Normalized,
}

impl Document {
    /// Writes the text of the model, and flushes `out`.
    pub fn write(&self, style: Style, out: &mut dyn Write) -> Result<()> {
        match (style, &self.packaging.utf16) {
            (Style::Normalized, _) => self.write_normalized(out)?,
            (Style::AsRead, None) if self.is_as_read() => out.write_all(&self.store.text)?,
            (Style::AsRead, None) => self.write_edited(out)?,
            (Style::AsRead, Some(utf16)) if self.is_as_read() => {
                out.write_all(&utf16.original)?;
            }
            (Style::AsRead, Some(utf16)) => {
                let mut text = Vec::new();
                self.write_edited(&mut text)?;
                out.write_all(&utf16.encode(&text))?;
            }
        }
        Ok(out.flush()?)
    }

    pub(super) fn write_edited(&self, out: &mut dyn Write) -> Result<()> {
        if !self.has_damaged_text() {
            return self.splice_edits(out);
        }
        let mut text = Vec::new();
        self.splice_edits(&mut text)?;
        Ok(out.write_all(&self.read_back(text)?)?)
    }

    fn splice_edits(&self, out: &mut dyn Write) -> Result<()> {
        let store = &self.store;
        let text = &store.text[..];
        let line_end = line_end(text);
        let spellings = Spellings::default();
        let mut parser = Parser::new(self.lexer(text), &spellings);
        let mut copied = self.write_edited_header(line_end, out)?;
        for (&index, original) in &store.edited {
            let start = original.offset().unwrap_or(copied);
            self.copy_text(copied..start, out)?;
            copied = parser.end_of_record(start);
            if store.record(index).state() != State::Removed {
                let kept = self.unchanged_values(index, original, &text[start..copied]);
                self.write_record(index, &kept, out)?;
            } else if text[..start].ends_with(line_end) && text[copied..].starts_with(line_end) {
                copied += line_end.len();
            }
        }
        let end_of_data = self.outline.end_of_data.max(copied);
        self.copy_text(copied..end_of_data, out)?;
        self.write_new_records(line_end, out)?;
        Ok(out.write_all(&text[end_of_data..])?)
    }

    /// Copies a stretch of the source, less any scopes. Records that are written anew have none.
    pub(super) fn copy_text(&self, span: Range<usize>, out: &mut dyn Write) -> std::io::Result<()> {
        let text = &self.store.text;
        let brackets = &self.outline.scope_brackets;
        let first = brackets.partition_point(|it| it.span.start < span.start);
        let mut copied = span.start;
        for bracket in brackets[first..]
            .iter()
            .take_while(|it| it.span.end <= span.end)
        {
            out.write_all(&text[copied..bracket.span.start])?;
            out.write_all(bracket.text.as_bytes())?;
            copied = bracket.span.end;
        }
        out.write_all(&text[copied..span.end])
    }

    fn write_new_records(&self, line_end: &[u8], out: &mut dyn Write) -> Result<()> {
        let store = &self.store;
        let mut section = self.outline.section_for_new_records.as_ref();
        for index in store
            .indices()
            .filter(|&it| !store.record(it).is_from_file())
        {
            if let Some(parameters) = section.take() {
                start_section(parameters, line_end, out)?;
            }
            self.write_record(index, &[], out)?;
            out.write_all(line_end)?;
        }
        Ok(())
    }

    pub(super) fn lexer<'a>(&self, text: &'a [u8]) -> Lexer<'a> {
        Lexer::new(text, self.store.tables, self.packaging.encoding)
    }

    /// For each place of a changed record, the file's own text if the value is still the file's.
    /// Spelling it anew would make a guess at a broken escape or at an encoding permanent.
    fn unchanged_values(&self, index: u32, original: &Record, text: &[u8]) -> Vec<Option<Vec<u8>>> {
        let mut one_line = text.to_vec();
        one_line.retain(|byte| !b"\r\n".contains(byte));
        let spans = self.lexer(&one_line).value_spans().unwrap_or_default();
        let before = self.store.cells_of(original);
        let now = self.store.cells(index);
        let mut kept = Vec::new();
        for (span, (before, now)) in spans.into_iter().zip(before.iter().zip(now)) {
            kept.push((before == now && !span.is_empty()).then(|| one_line[span].to_vec()));
        }
        kept
    }

    fn write_normalized(&self, out: &mut dyn Write) -> Result<()> {
        let store = &self.store;
        let lossy = store
            .current_problems()
            .find(|problem| problem.is_syntax_error() || problem.skipped.is_some());
        if let Some(problem) = lossy {
            return Err(Refusal::UnreadText(store.finding_of(problem).into()).into());
        }
        writeln!(out, "ISO-10303-21;\nHEADER;")?;
        for record in &self.header {
            writeln!(
                out,
                "{}{:#};",
                record.name,
                Data::List(record.values.clone())
            )?;
        }
        let mut sections = self.outline.sections.iter().peekable();
        for index in store.indices() {
            let Some(offset) = store.record(index).offset() else {
                break;
            };
            while let Some(section) = sections.next_if(|section| section.offset < offset) {
                start_section(&section.parameters, b"\n", out)?;
            }
            self.write_record(index, &[], out)?;
            writeln!(out)?;
        }
        for section in sections {
            start_section(&section.parameters, b"\n", out)?;
        }
        self.write_new_records(b"\n", out)?;
        Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
    }

    /// `kept` has the text for those places that are not to be spelled anew.
    fn write_record(
        &self,
        index: u32,
        kept: &[Option<Vec<u8>>],
        out: &mut dyn Write,
    ) -> Result<()> {
        let store = &self.store;
        check_number(store.reference(index))?;
        let mut values = Vec::new();
        for slot in 0..store.cells(index).len() {
            values.push(match kept.get(slot) {
                Some(Some(text)) => text.clone(),
                _ => self.spelled(index, slot)?,
            });
        }
        let text = record_text(store.reference(index), &store.kind(index).spelling, &values);
        Ok(out.write_all(&text)?)
    }

    fn spelled(&self, index: u32, slot: usize) -> Result<Vec<u8>> {
        let store = &self.store;
        let cell = store.cells(index)[slot];
        let refuse = |problem: String| {
            let member = store.kind(index).member_at(slot);
            let attribute = member.map(|member| store.tables.name(member.name));
            Err(store.ill_formed(index, attribute, problem))
        };
        if let Some(invalid) = store.first_invalid(cell) {
            return refuse(format!("Part 21 cannot hold `{invalid}`"));
        }
        let mut value = store.data(cell);
        // The brackets around the parts of a complex instance count too.
        let is_complex = matches!(store.kind(index).spelling, Spelling::Complex(_));
        if !value.fits_depth(limits::NESTING - usize::from(is_complex)) {
            return refuse(format!(
                "it is nested past the limit of {}",
                limits::NESTING
            ));
        }
        let mut highest = Ref::new(0);
        value.for_each_reference(&mut |it| highest = highest.max(*it));
        check_number(highest)?;
        Ok(format!("{value:#}").into_bytes())
    }
}

/// Fails for a number that could not be read back.
pub fn check_number(instance: Ref) -> Result<()> {
    if instance.id() > limits::INSTANCE_NUMBER {
        return Err(Refusal::NumberTooLarge(instance).into());
    }
    Ok(())
}

/// `#1=NAME(a,b);`, from the text of each value.
pub fn record_text(instance: Ref, spelling: &Spelling, values: &[Vec<u8>]) -> Vec<u8> {
    let body = match spelling {
        Spelling::Simple(name) => part(name, values),
        Spelling::Complex(counts) => {
            let mut parts = Vec::new();
            let mut rest = values;
            for (name, count) in counts {
                let (own, others) = rest.split_at(rest.len().min(*count));
                parts.push(part(name, own));
                rest = others;
            }
            parts.sort_unstable();
            part("", &[parts.concat()])
        }
    };
    [format!("{instance}=").as_bytes(), &body, b";"].concat()
}

/// `NAME(a,b)`
fn part(name: &str, values: &[Vec<u8>]) -> Vec<u8> {
    [name.as_bytes(), b"(", &values.join(&b','), b")"].concat()
}

/// Ends the section before, and starts a DATA section.
fn start_section(parameters: &[Data], line_end: &[u8], out: &mut dyn Write) -> std::io::Result<()> {
    let mut start = "DATA".to_owned();
    if !parameters.is_empty() {
        start += &format!("{:#}", Data::List(parameters.to_vec()));
    }
    out.write_all(&[b"ENDSEC;", line_end, start.as_bytes(), b";", line_end].concat())
}

/// The line end that the file uses first.
pub fn line_end(text: &[u8]) -> &'static [u8] {
    match memchr::memchr2(b'\r', b'\n', text).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        _ => b"\n",
    }
}
