//! Which entities one instance can be at once.

use super::{EntityId, Schema, Subtypes};

impl Schema {
    /// Whether two entities have a supertype or a subtype in common, as parts of one instance must.
    pub fn can_combine(&self, left: EntityId, right: EntityId) -> bool {
        self[left]
            .lineage
            .iter()
            .any(|&root| self.inherits(right, root))
            || self
                .descendants(left)
                .into_iter()
                .any(|below| self.inherits(below, right))
    }

    /// Whether a ONEOF keeps two entities out of one instance.
    pub(super) fn excludes(&self, left: EntityId, right: EntityId) -> bool {
        let names = |term: &Subtypes, entity| {
            term.any(&|it| matches!(it, Subtypes::Entity(id) if self.inherits(entity, *id)))
        };
        let parts_them = |constraint: &Subtypes| {
            let Subtypes::OneOf(terms) = constraint else {
                return false;
            };
            terms.iter().any(|term| names(term, left))
                && terms.iter().any(|term| names(term, right))
                && !terms
                    .iter()
                    .any(|term| names(term, left) && names(term, right))
        };
        let mut constraints = self[left]
            .lineage
            .iter()
            .flat_map(|&it| &self[it].constraints);
        constraints.any(|constraint| constraint.any(&parts_them))
    }

    /// Whether two entities that are not in line can be parts of one instance.
    pub fn can_share_instance(&self, left: EntityId, right: EntityId) -> bool {
        !self.are_in_line(left, right)
            && self.can_combine(left, right)
            && !self.excludes(left, right)
    }

    /// Whether it may be a part of a complex instance, whose record names each of its entities.
    pub fn may_be_in_complex(&self, entity: EntityId) -> bool {
        let related = self.descendants(entity).into_iter();
        related
            .chain(self[entity].lineage.iter().copied())
            .any(|own| {
                let parents = self[own].supertypes.iter();
                let siblings = parents.flat_map(|&it| &self[it].subtypes);
                let partners = self[own]
                    .subtypes
                    .iter()
                    .flat_map(|&it| &self[it].supertypes);
                siblings
                    .chain(partners)
                    .any(|&it| self.can_share_instance(own, it))
            })
    }
}
