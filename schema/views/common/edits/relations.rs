//! Joining and leaving the relationships that tie many instances to one.

use expressgen_runtime::{Ref, UntypedModel};

use super::error::Result;
use super::project::add_root;
use super::view::AnyEntity;

/// One sort of relationship.
pub(crate) struct Relation {
    pub entity: &'static str,
    /// The attribute for the one.
    pub relating: &'static str,
    /// The attribute for the many.
    pub related: &'static str,
}

pub(crate) const AGGREGATION: Relation = Relation {
    entity: "IfcRelAggregates",
    relating: "RelatingObject",
    related: "RelatedObjects",
};
pub(crate) const CLASSIFICATION: Relation = Relation {
    entity: "IfcRelAssociatesClassification",
    relating: "RelatingClassification",
    related: "RelatedObjects",
};
pub(crate) const CONTAINMENT: Relation = Relation {
    entity: "IfcRelContainedInSpatialStructure",
    relating: "RelatingStructure",
    related: "RelatedElements",
};
pub(crate) const EXTERNAL_REFERENCE: Relation = Relation {
    entity: "IfcExternalReferenceRelationship",
    relating: "RelatingReference",
    related: "RelatedResourceObjects",
};
pub(crate) const MATERIAL: Relation = Relation {
    entity: "IfcRelAssociatesMaterial",
    relating: "RelatingMaterial",
    related: "RelatedObjects",
};
pub(crate) const MATERIAL_CLASSIFICATION: Relation = Relation {
    entity: "IfcMaterialClassificationRelationship",
    relating: "ClassifiedMaterial",
    related: "MaterialClassifications",
};
pub(crate) const PROPERTIES: Relation = Relation {
    entity: "IfcRelDefinesByProperties",
    relating: "RelatingPropertyDefinition",
    related: "RelatedObjects",
};
pub(crate) const TYPING: Relation = Relation {
    entity: "IfcRelDefinesByType",
    relating: "RelatingType",
    related: "RelatedObjects",
};

impl Relation {
    /// Those that have `instance` as the one.
    pub fn led_by<'m>(&self, instance: AnyEntity<'m>) -> impl Iterator<Item = AnyEntity<'m>> {
        let links = instance.referrers_of(self.entity);
        links.filter(move |it| it.get(self.relating) == Some(instance))
    }

    /// Those that have `instance` among the many.
    pub fn including<'m>(&self, instance: AnyEntity<'m>) -> impl Iterator<Item = AnyEntity<'m>> {
        let links = instance.referrers_of(self.entity);
        // Searching the many would make a loop over them quadratic.
        let is_other_end = move |link: &AnyEntity<'m>| {
            [self.relating, "OwnerHistory"]
                .iter()
                .any(|it| link.get(it) == Some(instance))
        };
        links.filter(move |it| !is_other_end(it))
    }

    /// Adds `member` to the first relationship of `one`, or to a new one.
    pub fn join(&self, model: &mut UntypedModel, one: Ref, member: Ref) -> Result<()> {
        let existing = self.led_by(model.entity(one)?).next();
        match existing.map(|it| it.instance()) {
            Some(link) => Ok(model.add_to(link, self.related, member)?),
            None => self.add(model, one, member),
        }
    }

    pub fn add(&self, model: &mut UntypedModel, one: Ref, member: Ref) -> Result<()> {
        let link = if self.entity.starts_with("IfcRel") {
            add_root(model, self.entity)?
        } else {
            model.insert_named(self.entity, &[])?
        };
        model.set_attribute(link, self.relating, one)?;
        Ok(model.set_attribute(link, self.related, [member])?)
    }

    /// Takes `member` out of one relationship, which goes if it is then empty.
    pub fn leave(&self, model: &mut UntypedModel, link: Ref, member: Ref) -> Result<()> {
        if model.remove_from(link, self.related, member)? == 0 {
            model.remove(link)?;
        }
        Ok(())
    }

    pub fn leave_all(&self, model: &mut UntypedModel, member: Ref) -> Result<()> {
        let links = self
            .including(model.entity(member)?)
            .map(|it| it.instance());
        for link in Vec::from_iter(links) {
            self.leave(model, link, member)?;
        }
        Ok(())
    }
}
