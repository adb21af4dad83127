//! Maps between schemas.
//!
//! `lower` turns their expressions into functions of the source schema, so that they are resolved
//! and emitted as any others are. `link` then checks their names against both schemas, and `gaps`
//! lists the changes that no map covers.

mod fallback;
mod gaps;
mod link;
mod lower;

pub use self::gaps::gaps;
pub use self::link::link;
pub use self::lower::{Lowered, lower};
use crate::ir::{AlgorithmId, EntityId};
use crate::parse::map::WithdrawnItem;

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
    /// Empty for an `ALSO`.
    pub attribute: String,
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
