//! What can be known of a foreign instance: the attributes that refer to it say what it is.

use std::ops::Range;

use super::use_index::Use;
use super::{State, Store};
use crate::Logical;
use crate::schema::Member;
use crate::schema::{EntityId, Type, TypeBody};

impl Store {
    /// A type test that, for a foreign instance, trusts the attributes which refer to it.
    pub fn test_with_referrers(&self, index: u32, entity: EntityId) -> Logical {
        let direct = self.kind(index).test(entity);
        if direct != Logical::Unknown {
            return direct;
        }
        let tables = self.tables;
        let declared = self.declared_entities(index);
        let implies = |&known: &EntityId| tables.inherits(known, entity);
        let excludes =
            |&known: &EntityId| !tables.inherits(entity, known) && !tables.entity(known).is_opaque;
        if declared.iter().any(implies) {
            Logical::True
        } else if declared.iter().any(excludes) {
            Logical::False
        } else {
            Logical::Unknown
        }
    }

    /// The attributes of an instance. A foreign one has those that its referrers imply.
    #[inline]
    pub fn known_members(&self, index: u32) -> &[Member] {
        let kind = self.kind(index);
        if kind.is_foreign {
            self.implied_members(index)
        } else {
            &kind.members
        }
    }

    fn implied_members(&self, index: u32) -> &[Member] {
        let kind = self.kind(index);
        let widest = self
            .declared_entities(index)
            .into_iter()
            .map(|entity| self.layout(entity))
            .max_by_key(|layout| layout.members.len());
        &widest.unwrap_or(kind).members
    }

    /// The instances of `entity` among `records`, with the foreign ones that show themselves to be
    /// of a subtype: an attribute that refers to them says so, and they have values beyond those
    /// of `entity`.
    pub fn with_foreign(&self, entity: EntityId, records: Range<u32>) -> Vec<u32> {
        let inherited = self.layout(entity).slots.len();
        let is_member = |&index: &u32| {
            let kind = self.kind(index);
            kind.is(entity)
                || (kind.is_foreign
                    && self.cells(index).len() > inherited
                    && self.test_with_referrers(index, entity).is_true())
        };
        let is_present = |&index: &u32| self.record(index).state() != State::Removed;
        records.filter(is_member).filter(is_present).collect()
    }

    /// The entities that the attributes which refer to `target` declare it to be.
    fn declared_entities(&self, target: u32) -> Vec<EntityId> {
        let mut entities = Vec::new();
        self.for_each_use(target, |Use { referrer, slot }| {
            if let Some(member) = self.kind(referrer).member_at(slot as usize)
                && let Some(entity) = self.entity_implied_by(member.ty)
                && !entities.contains(&entity)
            {
                entities.push(entity);
            }
        });
        entities
    }

    fn entity_implied_by(&self, ty: &'static Type) -> Option<EntityId> {
        match (ty, self.tables.body(ty)) {
            (Type::Aggregate(aggregate), _) => self.entity_implied_by(&aggregate.element),
            (Type::Entity(entity), _) => Some(*entity),
            (_, Some(TypeBody::Select { entities, .. })) => self.nearest_common_supertype(entities),
            _ => None,
        }
    }

    fn nearest_common_supertype(&self, entities: &[EntityId]) -> Option<EntityId> {
        let is_common = |&ancestor: &EntityId| {
            entities
                .iter()
                .all(|&entity| self.tables.inherits(entity, ancestor))
        };
        let lineage = &self.layout(*entities.first()?).entities;
        lineage.iter().copied().rfind(is_common)
    }
}
