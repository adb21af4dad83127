//! The tables that every format shows.

use super::Report;
use crate::element::{Element, Part};
use crate::totals::{Key, Sum, Total};

pub struct Table {
    pub title: &'static str,
    pub heading: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Figure {
        value: f64,
        decimals: usize,
        is_partial: bool,
    },
    Unknown,
    /// The column does not apply to the row.
    Blank,
}

const FIGURES: [&str; 5] = [
    "Volume (m³)",
    "Area (m²)",
    "Length (m)",
    "Mass (kg)",
    "Carbon (kg CO₂e)",
];

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    fn optional(text: Option<&String>) -> Self {
        text.map_or(Self::Blank, Self::text)
    }

    fn count(count: usize) -> Self {
        Self::figure(Some(count as f64), 0)
    }

    fn figure(known: Option<f64>, decimals: usize) -> Self {
        Self::sum(Sum { known, missing: 0 }, decimals)
    }

    fn sum(sum: Sum, decimals: usize) -> Self {
        sum.known.map_or(Self::Unknown, |value| Self::Figure {
            value,
            decimals,
            is_partial: sum.is_partial(),
        })
    }

    /// For what only some sorts of part have.
    fn or_blank(self) -> Self {
        if matches!(self, Self::Unknown) {
            Self::Blank
        } else {
            self
        }
    }

    /// As people read it. A partial sum has a star.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Figure {
                value,
                decimals,
                is_partial,
            } => {
                let rounded = format!("{value:.decimals$}");
                let rounds_to_nothing =
                    *value != 0.0 && !rounded.contains(|it| ('1'..='9').contains(&it));
                let digits = if rounds_to_nothing {
                    format!("{value:.1e}")
                } else {
                    rounded
                };
                format!("{digits}{}", if *is_partial { "*" } else { "" })
            }
            Self::Unknown => "unknown".to_owned(),
            Self::Blank => String::new(),
        }
    }
}

impl Table {
    pub fn new(title: &'static str, heading: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        Self {
            title,
            heading: heading.iter().map(|&it| it.to_owned()).collect(),
            rows,
        }
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .any(|row| matches!(row[column], Cell::Figure { .. } | Cell::Unknown))
    }

    /// Without the columns that are blank throughout.
    pub fn compact(mut self) -> Self {
        for column in (0..self.heading.len()).rev() {
            if !self.rows.is_empty()
                && self
                    .rows
                    .iter()
                    .all(|row| matches!(row[column], Cell::Blank))
            {
                self.heading.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }
}

impl Report<'_> {
    /// Its last row is the grand total.
    pub(super) fn total_table(&self) -> Table {
        let mut rows: Vec<_> = self
            .takeoff
            .totals(self.keys)
            .iter()
            .map(total_row)
            .collect();
        for mut all in self
            .takeoff
            .totals(&[])
            .into_iter()
            .filter(|_| !self.keys.is_empty())
        {
            all.keys = vec![String::new(); self.keys.len()];
            all.keys[0] = "Total".to_owned();
            // Areas and lengths of different materials do not add up to anything.
            all.area = Sum::default();
            all.length = Sum::default();
            rows.push(total_row(&all));
        }
        Table {
            title: "Totals",
            heading: self.total_heading(),
            rows,
        }
    }

    /// For a spreadsheet, whose numbers can have no star, and which sums a column by itself.
    pub(super) fn total_sheet(&self) -> Table {
        let mut heading = self.total_heading();
        let gaps = [
            "Partial",
            "Parts with no volume",
            "Parts with no mass",
            "Parts with no carbon",
            "Elements whose volumes differ",
        ];
        heading.extend(gaps.map(str::to_owned));
        let row = |total: &Total| {
            let sums = [
                ("volume", total.volume),
                ("area", total.area),
                ("length", total.length),
                ("mass", total.mass),
                ("carbon", total.carbon),
            ];
            let partial: Vec<_> = sums
                .iter()
                .filter(|it| it.1.is_partial())
                .map(|it| it.0)
                .collect();
            let mut cells = total_row(total);
            cells.push(Cell::text(partial.join(", ")));
            cells.extend(
                [
                    total.volume.missing,
                    total.mass.missing,
                    total.carbon.missing,
                    total.differing,
                ]
                .map(Cell::count),
            );
            cells
        };
        Table {
            title: "Totals",
            heading,
            rows: self.takeoff.totals(self.keys).iter().map(row).collect(),
        }
    }

    fn total_heading(&self) -> Vec<String> {
        let keys = self.keys.iter().map(|it| capitalised(&it.to_string()));
        keys.chain(["Elements"].into_iter().chain(FIGURES).map(str::to_owned))
            .collect()
    }

    pub(super) fn row_table(&self) -> Table {
        let about = [
            "Model",
            "Instance",
            "GlobalId",
            "Entity",
            "Name",
            "Storey",
            "Type",
            "Classification",
            "Material",
        ];
        let method = [
            "Volume is",
            "Shared by",
            "Element measured (m³)",
            "Element stated (m³)",
            "Notes",
        ];
        let mut rows = Vec::new();
        for element in &self.takeoff.elements {
            rows.extend(element.parts.iter().map(|it| part_row(element, it)));
        }
        Table::new("Rows", &[&about[..], &FIGURES, &method].concat(), rows)
    }

    pub(super) fn summary_table(&self) -> Table {
        let rows = self.summary().into_iter().map(|it| vec![Cell::Text(it)]);
        Table::new("Missing", &["What is missing"], rows.collect())
    }

    /// The elements whose volume or material needs a look.
    pub(super) fn gap_table(&self) -> Table {
        let has_gap =
            |it: &&Element| it.measured.is_err() || it.volumes_differ() || it.lacks_material();
        let row = |element: &Element| {
            vec![
                if self.takeoff.models.len() > 1 {
                    Cell::text(&element.model)
                } else {
                    Cell::Blank
                },
                Cell::text(format!("#{}", element.instance)),
                Cell::text(&element.entity),
                Cell::optional(element.name.as_ref()),
                Cell::figure(element.measured.as_ref().ok().copied(), 3),
                Cell::figure(element.stated, 3).or_blank(),
                Cell::text(remarks(element).join("; ")),
            ]
        };
        let heading = [
            "Model",
            "Instance",
            "Entity",
            "Name",
            "Measured (m³)",
            "Stated (m³)",
            "What is wrong",
        ];
        Table::new(
            "Gaps",
            &heading,
            self.takeoff
                .elements
                .iter()
                .filter(has_gap)
                .map(row)
                .collect(),
        )
        .compact()
    }
}

fn total_row(total: &Total) -> Vec<Cell> {
    let figures = [
        Cell::count(total.elements),
        Cell::sum(total.volume, 3),
        Cell::sum(total.area, 2).or_blank(),
        Cell::sum(total.length, 2).or_blank(),
        Cell::sum(total.mass, 0),
        Cell::sum(total.carbon, 0),
    ];
    total.keys.iter().map(Cell::text).chain(figures).collect()
}

fn part_row(element: &Element, part: &Part) -> Vec<Cell> {
    vec![
        Cell::text(&element.model),
        Cell::text(format!("#{}", element.instance)),
        Cell::optional(element.global_id.as_ref()),
        Cell::text(&element.entity),
        Cell::optional(element.name.as_ref()),
        Cell::optional(element.storey.as_ref()),
        Cell::optional(element.type_name.as_ref()),
        Cell::optional(Some(&element.classifications.join(" | ")).filter(|it| !it.is_empty())),
        Cell::text(Key::Material.value(element, part)),
        Cell::figure(part.volume, 3),
        Cell::figure(part.area, 2).or_blank(),
        Cell::figure(part.length, 2).or_blank(),
        Cell::figure(part.mass, 1),
        Cell::figure(part.carbon, 1),
        Cell::text(source(element).unwrap_or("unknown")),
        Cell::text(element.sharing.to_string()),
        Cell::figure(element.measured.as_ref().ok().copied(), 3),
        Cell::figure(element.stated, 3).or_blank(),
        Cell::optional(Some(&remarks(element).join("; ")).filter(|it| !it.is_empty())),
    ]
}

pub fn source(element: &Element) -> Option<&'static str> {
    match element.measured {
        Ok(_) => Some("measured"),
        Err(_) => element.stated.map(|_| "stated"),
    }
}

fn remarks(element: &Element) -> Vec<String> {
    let mut remarks = Vec::from_iter(element.measured.as_ref().err().map(ToString::to_string));
    remarks.extend(
        element
            .volumes_differ()
            .then(|| "its stated and measured volumes differ".to_owned()),
    );
    remarks.extend(
        element
            .lacks_material()
            .then(|| "it lacks a material".to_owned()),
    );
    remarks.extend_from_slice(&element.notes);
    remarks
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}
