//! Removing a material with what hangs on it.

use std::collections::BTreeSet;

use expressgen_runtime::{Ref, UntypedModel};

use super::assign::{MATERIAL_FORMS, refuse_unplaced_standard_case};
use super::building::linked;
use super::checks::{KnownErrors, require_any};
use super::error::Result;
use super::leftovers::{add_references, is_common, references, remove_with_parts};
use super::relations::{EXTERNAL_REFERENCE, MATERIAL};
use super::view::AnyEntity;

/// Each entity that says something of one material or set, and the attribute that names which.
const DEPENDANTS: [(&str, &str); 7] = [
    (
        "IfcMaterialClassificationRelationship",
        "ClassifiedMaterial",
    ),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialLayerSetUsage", "ForLayerSet"),
    ("IfcMaterialProfileSetUsage", "ForProfileSet"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialRelationship", "RelatingMaterial"),
    ("IfcRelAssociatesMaterial", "RelatingMaterial"),
];

/// The attributes in which a set lists what belongs to it alone.
const MEMBERS: [&str; 3] = ["MaterialLayers", "MaterialProfiles", "MaterialConstituents"];

/// What says something of this material or set, and has no meaning without it.
fn dependants(form: AnyEntity<'_>) -> impl Iterator<Item = AnyEntity<'_>> {
    DEPENDANTS.into_iter().flat_map(move |(entity, attribute)| {
        form.referrers_of(entity)
            .filter(move |it| it.get(attribute) == Some(form))
    })
}

pub(crate) fn material(model: &mut UntypedModel, material: Ref) -> Result<()> {
    let form = require_any(model, material, &MATERIAL_FORMS)?;
    let members = MEMBERS.into_iter().flat_map(|it| linked(form, it));
    let mut going = BTreeSet::new();
    let mut pending: Vec<_> = members.chain([form]).collect();
    while let Some(next) = pending.pop() {
        if going.insert(next.instance()) {
            pending.extend(dependants(next));
        }
    }

    let mut subjects = Vec::new();
    let mut parts = Vec::new();
    for &instance in &going {
        let entity = model.entity(instance)?;
        if entity.is_a(MATERIAL.entity) {
            subjects.extend(references(entity, MATERIAL.related));
        }
        for value in model.values(instance)? {
            add_references(&value, &mut parts);
        }
    }
    let known = KnownErrors::of(model, &subjects)?;
    for &instance in &going {
        EXTERNAL_REFERENCE.leave_all(model, instance)?;
    }
    model.remove_all(going)?;
    for part in parts {
        if model.entity(part).is_ok_and(|it| !is_common(it)) {
            remove_with_parts(model, part)?;
        }
    }
    for &subject in &subjects {
        refuse_unplaced_standard_case(model.entity(subject)?)?;
    }
    known.refuse_others(model)
}
