//! An IDS file, as it has been read.

use std::fmt;

use serde::Serialize;

use crate::facet::Facet;
use crate::{audit, read};

/// The requirements of one IDS file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Ids {
    /// What its author calls it.
    pub title: Option<String>,
    /// In the order of the file.
    pub specifications: Vec<Specification>,
    /// What there is to say of the file as a whole.
    pub remarks: Vec<Remark>,
}

/// Which elements something is asked of, and what.
#[derive(Debug)]
#[non_exhaustive]
pub struct Specification {
    /// What its author calls it.
    pub name: String,
    /// Why it is asked.
    pub description: Option<String>,
    /// How to meet it.
    pub instructions: Option<String>,
    /// The versions of IFC that it was written for. It applies to the others too.
    pub versions: Vec<String>,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// What is wrong or doubtful in it. With an error, it never passes.
    pub remarks: Vec<Remark>,
    /// If it is not, nothing can be checked by it.
    pub(crate) is_understood: bool,
    /// Whether a model must, may or must not have elements that it applies to.
    pub(crate) cardinality: Cardinality,
    pub(crate) applicability: Vec<Clause>,
    pub(crate) requirements: Vec<Clause>,
}

/// A facet in its place.
#[derive(Debug)]
pub struct Clause {
    pub facet: Facet,
    pub cardinality: Cardinality,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

/// Something that is wrong or doubtful at a line of an IDS file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// Whether it keeps its specification from passing.
    pub is_error: bool,
    /// From 1.
    pub line: usize,
    /// What it is, and what may have been meant.
    pub message: String,
}

/// Why a file cannot be read as IDS at all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdsError {
    /// From 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl Ids {
    /// Reads the content of a file, and audits each specification against the versions of IFC.
    ///
    /// This fails only if the file is no IDS. A fault in a specification is among its remarks.
    pub fn parse(bytes: &[u8]) -> Result<Self, IdsError> {
        let mut ids = read::read(bytes)?;
        audit::audit(&mut ids.specifications);
        Ok(ids)
    }

    /// Its own remarks, and those of each specification.
    pub fn all_remarks(&self) -> impl Iterator<Item = &Remark> {
        let of_specifications = self.specifications.iter().flat_map(|it| &it.remarks);
        self.remarks.iter().chain(of_specifications)
    }
}

impl Specification {
    pub(crate) fn has_errors(&self) -> bool {
        self.remarks.iter().any(|it| it.is_error)
    }
}

impl Remark {
    pub(crate) fn new(is_error: bool, line: usize, message: impl Into<String>) -> Self {
        Self {
            is_error,
            line,
            message: message.into(),
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_error { "error" } else { "warning" };
        write!(f, "line {}: {level}: {}", self.line, self.message)
    }
}

impl IdsError {
    pub(crate) fn new(line: usize, message: impl Into<String>) -> Self {
        Self {
            line,
            message: message.into(),
        }
    }
}

impl fmt::Display for IdsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for IdsError {}
