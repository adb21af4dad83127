//! A take-off for people and for other programs.

mod html;
mod json;
mod sheets;
mod tables;
mod text;

use std::io;

use self::tables::{Cell, Table};
use crate::factors::HEADING;
use crate::takeoff::Takeoff;
use crate::totals::Key;

/// The form of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    Text,
    /// Totals, gaps and every element.
    Json,
    /// One table: the totals, or else the rows.
    Csv,
    /// A workbook of totals, rows and gaps.
    Xlsx,
    /// One page that needs no other file.
    Html,
}

/// A take-off, and how to add it up.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    takeoff: &'a Takeoff,
    keys: &'a [Key],
    lists_rows: bool,
    warnings: &'a [String],
}

impl<'a> Report<'a> {
    /// With totals by these keys.
    pub fn new(takeoff: &'a Takeoff, keys: &'a [Key]) -> Self {
        Self {
            takeoff,
            keys,
            lists_rows: false,
            warnings: &[],
        }
    }

    /// Whether text and CSV list each element's parts. The other formats always do.
    pub fn rows(self, lists_rows: bool) -> Self {
        Self { lists_rows, ..self }
    }

    /// What else its reader must know, such as that a file was damaged.
    pub fn warnings(self, warnings: &'a [String]) -> Self {
        Self { warnings, ..self }
    }

    /// The content of the file. It fails only if a workbook would have too many rows.
    pub fn render(&self, format: Format) -> io::Result<Vec<u8>> {
        match format {
            Format::Text => Ok(self.text().into_bytes()),
            Format::Json => self.json(),
            Format::Csv if self.lists_rows => sheets::csv(&self.row_table()),
            Format::Csv => sheets::csv(&self.total_sheet()),
            Format::Xlsx => sheets::xlsx(&[
                self.total_sheet(),
                self.row_table(),
                self.summary_table(),
                self.gap_table(),
            ]),
            Format::Html => Ok(self.html().into_bytes()),
        }
    }

    /// What is missing, in a sentence for each sort of gap, and then the warnings.
    pub fn summary(&self) -> Vec<String> {
        let gaps = self.takeoff.gaps();
        let all = self.takeoff.elements.len();
        let mut lines = vec![
            format!("With no volume: {} of {all} elements.", gaps.no_volume),
            format!(
                "With a volume that is stated and not measured: {}.",
                gaps.only_stated
            ),
            format!(
                "With no material, for all or a part of them: {}.",
                gaps.no_material
            ),
            format!("With a material that has no density: {}.", gaps.no_density),
            format!(
                "With stated and measured volumes over 2% apart: {}.",
                gaps.differing
            ),
        ];
        if gaps.repeated > 0 {
            lines.push(format!(
                "In more than one model, and counted in each: {}.",
                gaps.repeated
            ));
        }
        let elsewhere = self.takeoff.counted_elsewhere.len();
        if elsewhere > 0 {
            lines.push(format!(
                "Counted through their parts or their whole instead: {elsewhere} more."
            ));
        }
        lines.extend_from_slice(self.warnings);
        lines
    }
}

impl Takeoff {
    /// A table of factors with a row for each of its materials, and no figures. It is a workbook
    /// for [`Format::Xlsx`], and otherwise CSV.
    pub fn empty_factors(&self, format: Format) -> io::Result<Vec<u8>> {
        let row = |name: &str| vec![Cell::text(name), Cell::Blank, Cell::Blank, Cell::Blank];
        let table = Table::new(
            "Factors",
            &HEADING,
            self.materials().into_iter().map(row).collect(),
        );
        match format {
            Format::Xlsx => sheets::xlsx(&[table]),
            _ => sheets::csv(&table),
        }
    }
}
