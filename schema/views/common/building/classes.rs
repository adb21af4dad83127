//! What sort of thing an element is: its predefined type, and its entries in classifications.

use std::collections::HashSet;

use super::links::{Link, type_of};
use super::view::{
    AnyEntity, AnyValue, IfcClassification, IfcClassificationReference, IfcObjectDefinition, View,
};

const CLASSIFICATIONS: Link = Link::new("HasAssociations", "RelatingClassification");

/// Where occurrences and the three kinds of type name a sort that the standard does not list.
const OWN_SORTS: [&str; 4] = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

impl<'m> IfcObjectDefinition<'m> {
    /// Its type's predefined type, such as `FLOOR`, or else its own.
    ///
    /// For `USERDEFINED` this is the user's text, if there is one. `NOTDEFINED` is `None`.
    pub fn predefined_type_name(&self) -> Option<&'m str> {
        let of_type = type_of(self.any()).and_then(sort_of);
        of_type.or_else(|| sort_of(self.any()))
    }

    /// Its entries in classifications, and its type's in each system where it has none.
    pub fn classifications(&self) -> Vec<IfcClassificationReference<'m>> {
        let mut entries = entries_of(self.any());
        if let Some(element_type) = type_of(self.any()) {
            let systems: Vec<_> = entries.iter().map(|it| it.system()).collect();
            let inherited = entries_of(element_type).into_iter();
            entries.extend(inherited.filter(|it| !systems.contains(&it.system())));
        }
        entries
    }
}

impl<'m> IfcClassificationReference<'m> {
    /// Its code, such as `Ss_25_10`, which the versions of IFC keep under different names.
    pub fn code(&self) -> Option<&'m str> {
        self.any()
            .get("Identification")
            .or_else(|| self.any().get("ItemReference"))
    }

    /// The entries above it, the nearest first.
    pub fn parents(&self) -> Vec<IfcClassificationReference<'m>> {
        let mut seen = HashSet::from([self.instance()]);
        let parent = |entry: &Self| entry.any().get::<Self>("ReferencedSource");
        std::iter::successors(parent(self), parent)
            .take_while(|it| seen.insert(it.instance()))
            .collect()
    }

    /// The classification that it belongs to, such as Uniclass.
    pub fn system(&self) -> Option<IfcClassification<'m>> {
        let top = self.parents().pop().unwrap_or(*self);
        top.any().get("ReferencedSource")
    }
}

fn sort_of(instance: AnyEntity<'_>) -> Option<&str> {
    match instance.get::<AnyValue>("PredefinedType")?.text()? {
        "NOTDEFINED" => None,
        "USERDEFINED" => {
            let named = OWN_SORTS.into_iter().find_map(|it| instance.get(it));
            named.or(Some("USERDEFINED"))
        }
        listed => Some(listed),
    }
}

fn entries_of(instance: AnyEntity<'_>) -> Vec<IfcClassificationReference<'_>> {
    let entries = CLASSIFICATIONS.from(instance);
    entries.filter_map(|it| it.cast()).collect()
}
