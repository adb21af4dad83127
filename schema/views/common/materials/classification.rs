//! A material's entries in classifications.

use super::view::{AnyEntity, IfcClassificationReference, IfcMaterial, List};

impl<'m> IfcMaterial<'m> {
    /// Its entries in classifications, by either of the relationships that IFC has for that.
    pub fn classifications(&self) -> Vec<IfcClassificationReference<'m>> {
        let mut entries = Vec::new();
        for link in self.referrers::<AnyEntity>() {
            if link.is_a("IfcExternalReferenceRelationship") {
                entries.extend(link.get::<AnyEntity>("RelatingReference"));
            } else if link.is_a("IfcMaterialClassificationRelationship") {
                entries.extend(
                    link.get::<List<AnyEntity>>("MaterialClassifications")
                        .unwrap_or_default(),
                );
            }
        }
        entries.retain(|it| it.is_a("IfcClassificationReference"));
        entries.iter().filter_map(AnyEntity::cast).collect()
    }
}
