//! Writing a model: as its file was, with the edits in it, or as canonical Part 21.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::record::{Parser, Spellings};
use super::value::Lexer;
use crate::kind::Spelling;
use crate::store::{State, Store, View};
use crate::{Data, Error, FindingKind, Result, Severity};

/// Writes the source, with changed records replaced, removed ones cut and new ones added.
pub fn write(store: &Store, out: &mut dyn Write) -> Result<()> {
    let Some((encoding, original)) = &store.source.utf16 else { return write_edited(store, out) };
    let mut text = Vec::new();
    write_edited(store, &mut text)?;
    if text == store.source.text() {
        return Ok(out.write_all(original)?);
    }
    let to_bytes = if *encoding == encoding_rs::UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    let bytes: Vec<u8> = String::from_utf8_lossy(&text).encode_utf16().flat_map(to_bytes).collect();
    Ok(out.write_all(&bytes)?)
}

fn write_edited(store: &Store, out: &mut dyn Write) -> Result<()> {
    let text = store.source.text();
    let line_end = line_end(text);
    let spellings = Spellings::default();
    let mut parser = Parser::new(Lexer::new(text, store.tables, store.source.options.encoding), &spellings);
    let mut copied = 0;
    for &index in &store.edited {
        let start = store.record(index).offset().unwrap_or(copied);
        out.write_all(&text[copied..start])?;
        parser.clear();
        parser.lexer.at = start;
        parser.record();
        copied = parser.lexer.at;
        if store.record(index).state != State::Removed {
            write_record(store, index, out)?;
        } else if text[..start].ends_with(line_end) && text[copied..].starts_with(line_end) {
            copied += line_end.len();
        }
    }
    let end_of_data = store.outline.end_of_data.max(copied);
    out.write_all(&text[copied..end_of_data])?;
    for index in store.indices().filter(|&index| !store.record(index).is_from_file) {
        write_record(store, index, out)?;
        out.write_all(line_end)?;
    }
    Ok(out.write_all(&text[end_of_data..])?)
}

fn line_end(text: &[u8]) -> &'static [u8] {
    match memchr::memchr2(b'\r', b'\n', text).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        _ => b"\n",
    }
}

/// Writes ASCII with one record on each line. Refuses a file that could not be read whole.
pub fn write_normalized(store: &Store, out: &mut dyn Write) -> Result<()> {
    let lost = store.reading_findings().find(|finding| {
        (finding.kind, finding.severity) == (FindingKind::Syntax, Severity::Error)
            || finding.message.ends_with("not read")
    });
    if lost.is_some() || store.source.header.is_incomplete {
        let cause = lost.map(|finding| format!(": {finding}")).unwrap_or_default();
        return Err(Error::Refused(format!("normalizing would lose text that could not be read{cause}")));
    }
    writeln!(out, "ISO-10303-21;\nHEADER;")?;
    for record in &store.source.header.records {
        writeln!(out, "{}{:#};", record.name, Data::List(record.values.clone()))?;
    }
    let mut sections = store.outline.sections.iter().peekable();
    let mut open_sections = |before: usize, out: &mut dyn Write| {
        std::iter::from_fn(|| sections.next_if(|(offset, _)| *offset < before)).try_for_each(
            |(_, parameters)| match parameters.is_empty() {
                true => writeln!(out, "ENDSEC;\nDATA;"),
                false => writeln!(out, "ENDSEC;\nDATA{:#};", Data::List(parameters.clone())),
            },
        )
    };
    for index in store.indices() {
        open_sections(store.record(index).offset().unwrap_or(usize::MAX), out)?;
        write_record(store, index, out)?;
        writeln!(out)?;
    }
    open_sections(usize::MAX, out)?;
    Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
}

fn write_record(store: &Store, index: u32, out: &mut dyn Write) -> Result<()> {
    let kind = store.kind(index);
    for (slot, &cell) in store.cells(index).iter().enumerate() {
        let mut invalid = None;
        store.for_each_leaf(cell, &mut |leaf| {
            invalid = invalid.or(matches!(store.view(leaf), View::Invalid(_)).then_some(leaf))
        });
        if let Some(leaf) = invalid {
            let attribute = kind.member_at(slot).map(|member| store.tables.name(member.name));
            return Err(store.ill_formed(
                index,
                attribute,
                format!("Part 21 cannot hold `{}`", store.data(leaf)),
            ));
        }
    }
    let mut values = store.cells(index).iter().map(|&cell| store.data(cell));
    write!(out, "{}=", store.reference(index))?;
    match &kind.spelling {
        Spelling::Simple(name) => write!(out, "{name}{:#};", Data::List(values.collect()))?,
        Spelling::Complex(parts) => {
            let part = |(name, count): &(String, usize)| {
                format!("{name}{:#}", Data::List(values.by_ref().take(*count).collect()))
            };
            let mut parts: Vec<_> = parts.iter().map(part).collect();
            parts.sort_unstable();
            write!(out, "({});", parts.concat())?;
        }
    }
    Ok(())
}

/// Writes a temporary file and renames it, so that a failure leaves the old file whole.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let write_to = |file: &fs::File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| Ok(out.flush()?)).map_err(|error| match error {
            Error::Io { source, .. } => Error::at(path)(source),
            other => other,
        })
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return write_to(&fs::OpenOptions::new().write(true).open(path).map_err(Error::at(path))?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name));
    let temporary = temporary.map_err(Error::at(path))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions()).map_err(Error::at(path))?;
    }
    write_to(temporary.as_file())?;
    temporary.as_file().sync_all().map_err(Error::at(path))?;
    temporary.persist(&target).map_err(|error| Error::at(path)(error.error))?;
    Ok(())
}
