//! What moving a model to another schema needs beyond the names that both have.
//!
//! The other schema's declarations go by name, since its module may not be compiled.

use super::{EntityId, Function};

/// The maps from one schema to another.
pub struct SchemaMap {
    /// The other schema.
    pub target: &'static str,
    /// Of those that apply to one instance, a later one overrides an earlier.
    pub maps: &'static [EntityMap],
    /// The entities whose instances become values.
    pub inlines: &'static [Inline],
    /// What the other schema has given up on purpose.
    pub withdrawn: &'static [Withdrawn],
    /// Each item that may be dropped from an attribute with no counterpart, and the reason.
    pub withdrawn_items: &'static [(&'static str, &'static str)],
}

/// A `MAP`, for the instances of an entity and of its subtypes.
pub struct EntityMap {
    /// The entity.
    pub source: EntityId,
    /// What an instance becomes, unless the other schema has its own entity below this one.
    pub target: &'static str,
    /// Its `WHERE`, as a function of the instance.
    pub condition: Option<Function>,
    /// Its `SELECT`.
    pub assignments: &'static [Assignment],
}

/// The value for one attribute of the target.
pub struct Assignment {
    /// The attribute of the target. For an `ALSO` it is [`Self::ALSO`].
    pub attribute: &'static str,
    /// The attributes of the source that it reads.
    pub reads: &'static [&'static str],
    /// `None` if it is just the one attribute that it reads.
    pub compute: Option<Function>,
}

impl Assignment {
    /// Stands for the attribute of an `ALSO`, which has none, and makes an instance on the side.
    pub const ALSO: &str = "";
}

/// An `INLINE`: each reference to an instance gives way to a value.
pub struct Inline {
    /// The entity.
    pub source: EntityId,
    /// The value, as a function of the instance.
    pub value: Function,
}

/// An entity, or an attribute of it, whose data may be dropped where it has no place.
pub struct Withdrawn {
    /// The entity.
    pub entity: EntityId,
    /// `None` for whole instances.
    pub attribute: Option<&'static str>,
    /// For the report.
    pub reason: &'static str,
}
