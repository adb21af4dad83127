//! The results of one IDS on any number of models, in each format.

mod bcf;
mod html;
mod json;
mod junit;
mod text;

use std::io;

use crate::words::counted;
use crate::{Checked, Failure, Ids, Outcome, Specification, Status};

/// The form of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    Text,
    /// One object.
    Json,
    /// One page that needs no other file.
    Html,
    /// For CI: a suite for each model, with a test for each specification.
    Junit,
    /// BCF 2.1, for a modelling program: a topic for each specification that a model does not pass.
    Bcf,
}

/// What an IDS says of some models. With none, it is the audit of the IDS alone.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    ids: &'a Ids,
    ids_name: &'a str,
    models: &'a [Checked],
    lists_all: bool,
}

/// One specification, over all models.
struct Row<'a> {
    specification: &'a Specification,
    results: Vec<(&'a Checked, &'a Outcome)>,
}

impl<'a> Report<'a> {
    /// `ids_name` is what the report calls the IDS file, and `models` are what it gave.
    pub fn new(ids: &'a Ids, ids_name: &'a str, models: &'a [Checked]) -> Self {
        Self {
            ids,
            ids_name,
            models,
            lists_all: false,
        }
    }

    /// Makes text list every failure, as the other formats do, where it would list ten of each.
    pub fn list_all(self, lists_all: bool) -> Self {
        Self { lists_all, ..self }
    }

    /// Whether the IDS has no error, and every model passes.
    pub fn passes(&self) -> bool {
        self.ids.all_remarks().all(|it| !it.is_error) && self.models.iter().all(Checked::passes)
    }

    /// The content of a file.
    pub fn render(&self, format: Format) -> io::Result<Vec<u8>> {
        Ok(match format {
            Format::Text => self.text().into_bytes(),
            Format::Json => self.json()?,
            Format::Html => self.html().into_bytes(),
            Format::Junit => self.junit().into_bytes(),
            Format::Bcf => self.bcf()?,
        })
    }

    /// One sentence, such as `3 of 4 specifications pass.`
    pub fn summary(&self) -> String {
        let rows = self.rows();
        let all = counted(rows.len(), "specification");
        let errors = self.ids.all_remarks().filter(|it| it.is_error).count();
        if self.models.is_empty() {
            let warnings = counted(self.ids.all_remarks().count() - errors, "warning");
            return format!("{all}, with {} and {warnings}.", counted(errors, "error"));
        }
        let passed = rows.iter().filter(|it| it.status() == Status::Pass).count();
        let mut summary = format!("Passed: {passed} of {all}.");
        let of_models = self.models.iter().flat_map(Checked::errors).count();
        for (count, place) in [(errors, "the IDS"), (of_models, "the IFC itself")] {
            if count > 0 {
                summary += &format!(" {} in {place}.", counted(count, "error"));
            }
        }
        summary
    }

    fn rows(&self) -> Vec<Row<'a>> {
        let row = |(position, specification)| {
            let results = self
                .models
                .iter()
                .filter_map(|it| Some((it, it.outcomes.get::<usize>(position)?)));
            Row {
                specification,
                results: results.collect(),
            }
        };
        self.ids
            .specifications
            .iter()
            .enumerate()
            .map(row)
            .collect()
    }

    fn title(&self) -> &str {
        self.ids
            .title
            .as_deref()
            .filter(|it| !it.is_empty())
            .unwrap_or(self.ids_name)
    }
}

impl<'a> Row<'a> {
    /// With no model, a specification that has no error is not checked.
    fn status(&self) -> Status {
        let worst = self.results.iter().map(|(_, it)| it.status).max();
        let is_hopeless = self.specification.is_understood && self.specification.has_errors();
        worst.unwrap_or(if is_hopeless {
            Status::Fail
        } else {
            Status::Unchecked
        })
    }

    fn applicable(&self) -> Option<usize> {
        let counts = self.results.iter().map(|(_, it)| it.applicable);
        counts
            .sum::<Option<usize>>()
            .filter(|_| !self.results.is_empty())
    }

    fn failures(&self) -> impl Iterator<Item = (&'a Checked, &'a Failure)> {
        self.results
            .iter()
            .flat_map(|&(model, outcome)| outcome.failures.iter().map(move |it| (model, it)))
    }

    fn failed(&self) -> Option<usize> {
        self.applicable().map(|_| self.failures().count())
    }

    /// Each names its model, if there are several.
    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for (model, outcome) in &self.results {
            notes.extend(outcome.notes.iter().map(|note| match self.results.len() {
                1 => note.clone(),
                _ => format!("{}: {note}", model.model),
            }));
        }
        notes
    }
}

/// Such as `2 of 13 elements fail`.
fn tally(applicable: Option<usize>, failed: usize) -> String {
    match applicable {
        None => "not checked".to_owned(),
        Some(0) => "it applies to no element".to_owned(),
        Some(count) if failed == 0 => counted(count, "element"),
        Some(count) => format!("{failed} of {} failed", counted(count, "element")),
    }
}

/// All that explains an outcome, a line at a time.
fn explanation(specification: &Specification, outcome: &Outcome) -> Vec<String> {
    let mut lines = Vec::from_iter(specification.remarks.iter().map(|it| format!("IDS, {it}")));
    lines.extend(outcome.notes.iter().cloned());
    for failure in &outcome.failures {
        lines.extend(
            failure
                .reasons
                .iter()
                .map(|it| format!("{}: {it}", failure.element)),
        );
    }
    lines
}

/// XML has no way to write most control characters.
fn xml_document(content: maud::Markup) -> String {
    let is_illegal = |c: char| (c < ' ' && !"\t\n\r".contains(c)) || "\u{fffe}\u{ffff}".contains(c);
    let text = content.into_string().replace(is_illegal, "\u{fffd}");
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{text}\n")
}
