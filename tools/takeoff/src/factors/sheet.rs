//! The cells of a file, as spreadsheets save it.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FactorsError;

/// Cells to the right of this column are not read.
const WIDEST: usize = 1000;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number(f64),
}

pub struct Line {
    /// From 1.
    pub number: u64,
    pub cells: Vec<Cell>,
}

pub struct Sheet {
    pub lines: Vec<Line>,
    pub is_comma_separated: bool,
}

/// Each sheet of a workbook, or a text split at each separator that is in use.
pub fn readings(bytes: &[u8]) -> Result<Vec<Sheet>, FactorsError> {
    let sheets = if bytes.starts_with(b"PK\x03\x04") {
        workbook(bytes).map_err(|it| format!("it is no XLSX workbook: {it}"))
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        Err("it is an old or an encrypted workbook; save it as XLSX or CSV".to_owned())
    } else {
        let text = decoded(bytes);
        b";\t,|"
            .iter()
            .map(|&it| separated(&text, it).map_err(|it| it.to_string()))
            .collect()
    };
    sheets.map_err(|fault| FactorsError { row: None, fault })
}

fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let guessed = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let encoding = Encoding::for_bom(bytes).map_or(guessed, |it| it.0);
    encoding.decode(bytes).0
}

fn separated(text: &str, separator: u8) -> csv::Result<Sheet> {
    // The reader counts lines only by line feeds.
    let lines_fed = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(lines_fed.as_bytes());
    let mut lines = Vec::new();
    for read in reader.records() {
        let record = read?;
        lines.push(Line {
            number: record.position().map_or(0, csv::Position::line),
            cells: record.iter().map(|it| Cell::Text(it.to_owned())).collect(),
        });
    }
    Ok(Sheet {
        lines,
        is_comma_separated: separator == b',',
    })
}

/// Cell by cell, since one stray cell far out would make a whole range enormous.
fn workbook(bytes: &[u8]) -> Result<Vec<Sheet>, calamine::XlsxError> {
    let mut book = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    for name in book.sheet_names() {
        let mut cells = match book.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            other => other?,
        };
        let mut lines = Vec::<Line>::new();
        while let Some(cell) = cells.next_cell()? {
            let (row, column) = cell.get_position();
            let number = u64::from(row) + 1;
            if lines.last().is_none_or(|it| it.number != number) {
                lines.push(Line {
                    number,
                    cells: Vec::new(),
                });
            }
            if let Some(line) = lines.last_mut().filter(|_| (column as usize) < WIDEST) {
                line.cells
                    .resize(column as usize, Cell::Text(String::new()));
                line.cells.push(match cell.get_value() {
                    DataRef::Float(number) => Cell::Number(*number),
                    DataRef::Int(number) => Cell::Number(*number as f64),
                    DataRef::DateTime(_) => Cell::Text("a date".to_owned()),
                    other => Cell::Text(calamine::Data::from(other.clone()).to_string()),
                });
            }
        }
        sheets.push(Sheet {
            lines,
            is_comma_separated: false,
        });
    }
    Ok(sheets)
}
