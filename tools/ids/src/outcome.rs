//! What checking a model gives.

use std::fmt;
use std::sync::Arc;

use ifc_materials::Finding;
use ifc_materials::view::AnyEntity;
use serde::Serialize;

use crate::words::quoted;

/// How one model fares.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// What the model is called in reports.
    pub model: String,
    /// The schema that it was read as.
    pub schema: &'static str,
    /// One for each specification, in their order.
    pub outcomes: Vec<Outcome>,
    /// What reading found wrong with the model. Put those of `validate` here to report them too.
    pub findings: Vec<Finding>,
}

/// How one model fares by one specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it passes.
    pub status: Status,
    /// How many elements the specification applies to. `None` if it could not be checked.
    pub applicable: Option<usize>,
    /// In the order of the model's instance numbers.
    pub failures: Vec<Failure>,
    /// What else there is to say, such as that the model is of another version of IFC.
    pub notes: Vec<String>,
}

/// Whether a specification is met. A later one is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is.
    Pass,
    /// It is not, or it never can be.
    Fail,
    /// What it asks is not clear.
    Unchecked,
}

/// An element that does not meet a specification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Which one.
    #[serde(flatten)]
    pub element: Arc<Element>,
    /// One for each requirement that it misses.
    pub reasons: Vec<Reason>,
}

/// What a modeller finds an instance by.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Element {
    /// The number after its `#`.
    pub instance: u64,
    /// Such as `IfcWall`.
    pub entity: String,
    /// Its GlobalId, if it has one.
    pub global_id: Option<String>,
    /// Its Name, if it has one.
    pub name: Option<String>,
    /// Where it starts, if it came from a file.
    pub line: Option<u64>,
}

/// One requirement that an element misses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// Such as `must have a material that is "Concrete"`.
    pub wanted: Arc<str>,
    /// Such as `it has "Brick"`.
    pub found: Arc<str>,
}

impl Checked {
    /// Whether every specification passes, and no finding is an error.
    pub fn passes(&self) -> bool {
        self.outcomes.iter().all(|it| it.status == Status::Pass) && self.errors().next().is_none()
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Finding> {
        let findings = self.findings.iter();
        findings.filter(|it| it.severity == ifc_materials::Severity::Error)
    }
}

impl Element {
    pub(crate) fn of(instance: AnyEntity) -> Self {
        let text = |name| instance.get::<&str>(name).map(str::to_owned);
        Self {
            instance: instance.id(),
            entity: instance.entity().to_owned(),
            global_id: text("GlobalId"),
            name: text("Name"),
            line: instance.line(),
        }
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}", self.instance, self.entity)?;
        if let Some(name) = &self.name {
            write!(f, " {}", quoted(name))?;
        }
        if let Some(global_id) = &self.global_id {
            write!(f, ", {global_id}")?;
        }
        self.line.map_or(Ok(()), |it| write!(f, ", line {it}"))
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, but {}", self.wanted, self.found)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Unchecked => "unchecked",
        })
    }
}
