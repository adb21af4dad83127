//! Saying where in a file something is wrong.

use super::{Problem, Store, Unpacked};
use crate::error::list_some;
use crate::{Error, Finding, HashMap, Reading, Ref};

impl Store {
    pub fn line_at(&self, offset: usize) -> u64 {
        self.lines.line_at(&self.text, offset)
    }

    pub fn line_of(&self, index: u32) -> Option<u64> {
        Some(self.line_at(self.record(index).offset()?))
    }

    pub fn ill_formed(
        &self,
        index: u32,
        attribute: Option<&str>,
        problem: impl Into<String>,
    ) -> Error {
        Error::IllFormed {
            instance: self.reference(index),
            entity: self.kind(index).name.clone(),
            attribute: attribute.map(str::to_owned),
            line: self.line_of(index),
            problem: problem.into(),
        }
    }

    /// Adds the instance, its entity, its line and its identity to a finding.
    pub fn locate(&self, index: u32, finding: Finding) -> Finding {
        Finding {
            instance: Some(self.reference(index)),
            entity: Some(self.kind(index).name.clone()),
            line: self.line_of(index),
            identity: self.identity(index),
            ..finding
        }
    }

    fn identity(&self, index: u32) -> Vec<Reading> {
        let kind = self.kind(index);
        let mut identity = Vec::new();
        for &(name, slot) in kind.identifying_places() {
            if let Some(&cell) = self.cells(index).get(slot)
                && matches!(self.unpack(cell), Unpacked::Text(text) if !text.is_empty())
            {
                identity.reserve_exact(1);
                identity.push(Reading {
                    path: self.tables.name(name).to_owned(),
                    value: self.data(cell).brief(),
                });
            }
        }
        identity
    }

    /// The faults met while reading, less those of records that were edited since.
    pub fn current_problems(&self) -> impl Iterator<Item = &Problem> {
        let is_edited = |index| self.edited.contains_key(&index);
        self.problems
            .iter()
            .filter(move |problem| !problem.record.is_some_and(is_edited))
    }

    /// Those of [`Self::current_problems`] that lie in one record.
    pub fn problems_in(&self, index: u32) -> impl Iterator<Item = &Problem> {
        let is_as_read = self.record(index).is_from_file() && !self.edited.contains_key(&index);
        let positions = is_as_read.then(|| self.problems_by_record().get(&index));
        let positions = positions.flatten().into_iter().flatten();
        positions.map(|&at| &self.problems[at])
    }

    fn problems_by_record(&self) -> &HashMap<u32, Vec<usize>> {
        self.problems_by_record.get_or_init(|| {
            let mut positions = HashMap::<u32, Vec<usize>>::default();
            for (at, problem) in self.problems.iter().enumerate() {
                if let Some(index) = problem.record {
                    positions.entry(index).or_default().push(at);
                }
            }
            positions
        })
    }

    pub fn reading_findings(&self) -> impl Iterator<Item = Finding> {
        self.current_problems()
            .map(|problem| self.finding_of(problem))
    }

    pub fn finding_of(&self, problem: &Problem) -> Finding {
        let mut finding = Finding::new(problem.severity, problem.kind, &problem.message);
        if let Some(index) = problem.record {
            finding = self.locate(index, finding);
        }
        finding.line = Some(self.line_at(problem.offset));
        finding
    }

    /// For each place of a record that refers to nothing, the numbers that it refers to.
    pub fn dangling_references(&self, index: u32) -> Vec<(usize, Vec<Ref>)> {
        let mut places = Vec::new();
        for (slot, &cell) in self.cells(index).iter().enumerate() {
            let mut targets = Vec::new();
            self.for_each_leaf(cell, &mut |leaf| {
                if let Unpacked::Dangling(id) = self.unpack(leaf)
                    && !self.unread.external.contains(&id)
                {
                    targets.push(Ref::new(id));
                }
            });
            if !targets.is_empty() {
                places.push((slot, targets));
            }
        }
        places
    }

    /// `None` if every reference of the record leads somewhere.
    pub fn describe_dangling(&self, index: u32) -> Option<String> {
        let mut clauses = Vec::new();
        for (slot, targets) in self.dangling_references(index) {
            let place = match self.kind(index).member_at(slot) {
                Some(member) => self.tables.name(member.name).to_owned(),
                None => format!("attribute {}", slot + 1),
            };
            let targets = list_some(&targets);
            clauses.push(format!(
                "{place} refers to {targets}, which the model does not have"
            ));
        }
        (!clauses.is_empty()).then(|| clauses.join("; "))
    }
}
