//! How the models of a schema move to another.

use super::{AlgorithmId, EntityId};

/// The maps from one schema to another. The other's declarations go by name.
#[derive(Debug, Default)]
pub struct Migration {
    pub target: String,
    pub maps: Vec<EntityMap>,
    pub inlines: Vec<Inline>,
    pub withdrawn: Vec<Withdrawn>,
    pub withdrawn_items: Vec<WithdrawnItem>,
    /// One line for each change that would stop a migration.
    pub gaps: Vec<String>,
}

#[derive(Debug)]
pub struct EntityMap {
    pub source: EntityId,
    pub target: String,
    pub condition: Option<AlgorithmId>,
    pub assignments: Vec<Assignment>,
}

#[derive(Debug)]
pub struct Assignment {
    /// `None` for an `ALSO`, which makes an instance on the side.
    pub attribute: Option<String>,
    /// The attributes of the source that it reads.
    pub reads: Vec<String>,
    /// `None` if it is just the one attribute that it reads.
    pub compute: Option<AlgorithmId>,
}

#[derive(Debug)]
pub struct Inline {
    pub source: EntityId,
    pub value: AlgorithmId,
}

#[derive(Debug)]
pub struct Withdrawn {
    pub entity: EntityId,
    pub attribute: Option<String>,
    pub reason: String,
}

/// An item that says nothing.
#[derive(Clone, Debug)]
pub struct WithdrawnItem {
    pub item: String,
    pub reason: String,
}
