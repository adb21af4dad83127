//! Concept templates, each unfolded into a tree.

use super::{EntityId, NameId, TypeId};

/// A compiled template.
pub struct Concept {
    /// Its name on the command line.
    pub name: &'static str,
    /// The names of its bindings.
    pub columns: &'static [&'static str],
    /// The node that it starts from.
    pub root: Pattern,
}

/// A node of the template.
pub struct Pattern {
    /// What its value must be.
    pub target: Target,
    /// Numbers the node. One that two paths reach has the same number on both.
    pub node: usize,
    /// The node matches only a value that is spelled like one of these, if there are any.
    pub equals: &'static [&'static str],
    /// Attributes whose values go into columns.
    pub bindings: &'static [(EntityId, NameId, usize)],
    /// The edges that leave it.
    pub branches: &'static [Branch],
    /// Sub-templates that say more about this same value.
    pub refinements: &'static [Pattern],
}

impl Pattern {
    /// Matches any value, and binds nothing.
    pub const ANY: Self = Self {
        target: Target::Any,
        node: usize::MAX,
        equals: &[],
        bindings: &[],
        branches: &[],
        refinements: &[],
    };

    /// Whether this node, or any below it, fills a column.
    pub(crate) fn has_bindings(&self) -> bool {
        !self.bindings.is_empty() || self.children().any(Self::has_bindings)
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        self.branches
            .iter()
            .flat_map(|branch| branch.choices)
            .chain(self.refinements)
    }

    /// Adds the numbers of the nodes that have bindings, from this one down.
    pub(crate) fn collect_nodes(&self, into: &mut Vec<usize>) {
        if !self.bindings.is_empty() {
            into.push(self.node);
        }
        for child in self.children() {
            child.collect_nodes(into);
        }
    }
}

/// What a node's value must be.
pub enum Target {
    /// Whatever the attribute holds.
    Any,
    /// An instance of this entity.
    Entity(EntityId),
    /// A value of this type.
    Defined(TypeId),
}

/// The edges that leave a node by one attribute.
pub struct Branch {
    /// The attribute, as its declaring entity and its name.
    pub attribute: (EntityId, NameId),
    /// The nodes that a value of it may match.
    pub choices: &'static [Pattern],
}
