//! The user's own table of densities and carbon factors.

mod columns;
mod numbers;
mod sheet;

use std::collections::HashMap;
use std::fmt;

use wildmatch::WildMatch;

use self::columns::Columns;
use self::numbers::Notation;
use self::sheet::{Cell, Line};

/// Densities and carbon factors, by the names of materials. The default is an empty table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Factors {
    rows: Vec<Row>,
}

/// Why a table of factors cannot be used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FactorsError {
    /// The row, from 1, unless the fault is in the whole file.
    pub row: Option<u64>,
    /// What is wrong.
    pub fault: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    /// As the user wrote it.
    name: String,
    pub density: Option<f64>,
    pub carbon: Option<Carbon>,
}

/// In kg CO₂e. It may be negative, for what stores carbon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Carbon {
    PerKilogram(f64),
    PerCubicMetre(f64),
}

/// The heading of an empty table.
pub(crate) const HEADING: [&str; 4] = [
    "Material",
    "Density (kg/m3)",
    "kg CO2e per kg",
    "kg CO2e per m3",
];

impl Factors {
    /// Reads the content of a CSV or an XLSX file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FactorsError> {
        for sheet in sheet::readings(bytes)? {
            let mut lines = sheet.lines.iter();
            let Some(columns) = lines.by_ref().find_map(Columns::in_heading) else {
                continue;
            };
            return Self::from_lines(&columns?, lines.as_slice(), sheet.is_comma_separated);
        }
        Err(FactorsError {
            row: None,
            fault: format!("no row is a heading, such as: {}", HEADING.join(", ")),
        })
    }

    fn from_lines(
        columns: &Columns,
        lines: &[Line],
        is_comma_separated: bool,
    ) -> Result<Self, FactorsError> {
        let figures = lines
            .iter()
            .flat_map(|line| columns.figures().filter_map(|it| line.cells.get(it)));
        let notation = Notation::of(figures, is_comma_separated);
        let mut factors = Self::default();
        let mut positions = HashMap::new();
        for line in lines {
            let Some(row) = columns.row(line, notation).map_err(|it| line.error(it))? else {
                continue;
            };
            let first = *positions
                .entry(plain(&row.name))
                .or_insert(factors.rows.len());
            match factors.rows.get(first) {
                None => factors.rows.push(row),
                Some(other) if (other.density, other.carbon) == (row.density, row.carbon) => {}
                Some(_) => {
                    return Err(line.error(format!(
                        "an earlier row has other figures for {:?}",
                        row.name
                    )));
                }
            }
        }
        Ok(factors)
    }

    /// The names and patterns that serve none of these materials.
    pub fn unused<'a>(&self, materials: impl IntoIterator<Item = &'a str>) -> Vec<&str> {
        let used: Vec<_> = materials
            .into_iter()
            .filter_map(|it| self.row_for(it))
            .collect();
        self.rows
            .iter()
            .filter(|it| !used.contains(it))
            .map(|it| it.name.as_str())
            .collect()
    }

    /// The row with its very name, or else the first whose pattern fits.
    pub(crate) fn row_for(&self, material: &str) -> Option<&Row> {
        let name = plain(material);
        let exact = self.rows.iter().find(|it| plain(&it.name) == name);
        exact.or_else(|| {
            self.rows
                .iter()
                .find(|it| WildMatch::new(&plain(&it.name)).matches(&name))
        })
    }
}

/// Letter case and the width of spaces do not count.
fn plain(name: &str) -> String {
    Vec::from_iter(name.split_whitespace())
        .join(" ")
        .to_lowercase()
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.trim().to_owned(),
            Self::Number(number) => number.to_string(),
        }
    }
}

impl Line {
    fn error(&self, fault: String) -> FactorsError {
        FactorsError {
            row: Some(self.number),
            fault,
        }
    }
}

impl fmt::Display for FactorsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.row {
            Some(row) => write!(f, "row {row}: {}", self.fault),
            None => f.write_str(&self.fault),
        }
    }
}

impl std::error::Error for FactorsError {}
