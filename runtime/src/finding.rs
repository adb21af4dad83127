//! What reading and validation have to say about a model.

use std::fmt;

use crate::Ref;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Severity {
    /// The model breaks the schema or Part 21, or a rule could not be evaluated.
    Error,
    /// The model has one clear meaning, but should be mended.
    Warning,
    /// A rule is undecided.
    Note,
}

/// Which check made a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum FindingKind {
    /// The spelling of the file.
    Syntax,
    /// Types, counts, bounds, references, inverses and the header.
    Structure,
    /// A UNIQUE clause.
    Unique,
    /// A WHERE rule or a global rule.
    Rule,
}

/// A value that a rule read on its way to a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Reading {
    /// Such as `Priority`, or `#12.Name` on another instance.
    pub path: String,
    /// The value in Part 21 notation, cut short if it is long.
    pub value: String,
}

/// One fault, and where to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// Which check found it.
    pub kind: FindingKind,
    /// `Entity.Label`, `Type.Label` or the name of a global rule.
    pub rule: Option<String>,
    /// The instance at fault. Global rules and the header have none.
    pub instance: Option<Ref>,
    /// The instance's entity.
    pub entity: Option<String>,
    /// The attribute at fault, if it is one attribute.
    pub attribute: Option<String>,
    /// What a modeller knows the instance by: its UNIQUE text attributes and its name.
    pub identity: Vec<Reading>,
    /// The line in the file, from 1.
    pub line: Option<u64>,
    /// What is wrong.
    pub message: String,
    /// The rule as its schema writes it.
    pub expression: Option<&'static str>,
    /// Of a long rule, the part that failed, without the schema's name in its strings.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub part: Option<&'static str>,
    /// The first values that the rule read.
    pub values: Vec<Reading>,
    /// The rule ran out of budget, so it has neither passed nor failed.
    pub not_evaluated: bool,
    /// Says that the schema is at fault, or may be, and how. The data may well be right.
    pub erratum: Option<&'static str>,
}

impl Finding {
    pub(crate) fn new(severity: Severity, kind: FindingKind, message: impl Into<String>) -> Self {
        Self {
            severity,
            kind,
            rule: None,
            instance: None,
            entity: None,
            attribute: None,
            identity: Vec::new(),
            line: None,
            message: message.into(),
            expression: None,
            part: None,
            values: Vec::new(),
            not_evaluated: false,
            erratum: None,
        }
    }

    /// Findings are in the order of this, which is that of the file.
    pub(crate) fn place(&self) -> (u64, Option<Ref>) {
        (self.line.unwrap_or(u64::MAX), self.instance)
    }

    /// As much of the rule as the message has.
    #[cfg(feature = "cli")]
    pub(crate) fn shown_rule(&self) -> Option<&'static str> {
        self.part.or(self.expression)
    }

    /// The instance, its entity and its identity, as one phrase.
    pub(crate) fn subject(&self) -> String {
        let identity = self
            .identity
            .iter()
            .map(|reading| format!("{}={}", reading.path, reading.value));
        let words = self
            .instance
            .iter()
            .map(Ref::to_string)
            .chain(self.entity.clone())
            .chain(identity);
        words.collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        write!(f, "{}: ", self.severity)?;
        if self.entity.is_some() {
            write!(f, "{}: ", self.subject())?;
        }
        if let Some(rule) = &self.rule {
            write!(f, "{rule}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(erratum) = self.erratum {
            write!(f, "; {erratum}")?;
        }
        Ok(())
    }
}

impl Reading {
    pub(crate) fn join(readings: &[Self]) -> String {
        let texts: Vec<_> = readings.iter().map(Self::to_string).collect();
        texts.join(", ")
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.path, self.value)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["error", "warning", "note"][*self as usize])
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["syntax", "structure", "unique", "rule"][*self as usize])
    }
}
