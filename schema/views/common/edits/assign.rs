//! Giving elements and types a material.

use std::collections::{BTreeMap, BTreeSet};

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::checks::{KnownErrors, require};
use super::error::{EditError, Result};
use super::leftovers::remove_if_unused;
use super::project;
use super::view::{AnyEntity, IfcObjectDefinition, IfcRelAssociatesMaterial, View};

/// What an association can give: the supertypes of IFC4, and the entities of IFC2X3.
pub(crate) const MATERIAL_FORMS: [&str; 7] = [
    "IfcMaterialDefinition",
    "IfcMaterialUsageDefinition",
    "IfcMaterial",
    "IfcMaterialLayer",
    "IfcMaterialLayerSet",
    "IfcMaterialLayerSetUsage",
    "IfcMaterialList",
];

/// What may have a material since IFC4. IFC2X3 allows any product, and any type of one.
const SUBJECTS: [&str; 6] = [
    "IfcDoorStyle",
    "IfcElement",
    "IfcElementType",
    "IfcPort",
    "IfcStructuralMember",
    "IfcWindowStyle",
];
const SUBJECTS_OF_IFC2X3: [&str; 2] = ["IfcProduct", "IfcTypeProduct"];
const STANDARD_CASES: [&str; 5] = [
    "IfcBeamStandardCase",
    "IfcColumnStandardCase",
    "IfcMemberStandardCase",
    "IfcPlateStandardCase",
    "IfcSlabStandardCase",
];
const VOIDS: [&str; 2] = ["IfcFeatureElementSubtraction", "IfcVirtualElement"];

/// How one sort of set is placed in an element.
struct Usage {
    entity: &'static str,
    set: &'static str,
    set_attribute: &'static str,
    /// The attributes that say where the set lies.
    placement: &'static [&'static str],
}

const USAGES: [Usage; 2] = [
    Usage {
        entity: "IfcMaterialLayerSetUsage",
        set: "IfcMaterialLayerSet",
        set_attribute: "ForLayerSet",
        placement: &[
            "LayerSetDirection",
            "DirectionSense",
            "OffsetFromReferenceLine",
            "ReferenceExtent",
        ],
    },
    Usage {
        entity: "IfcMaterialProfileSetUsage",
        set: "IfcMaterialProfileSet",
        set_attribute: "ForProfileSet",
        placement: &["CardinalPoint", "ReferenceExtent"],
    },
];

/// Gives the association of the first subject.
pub(crate) fn material(model: &mut UntypedModel, material: Ref, subjects: &[Ref]) -> Result<Ref> {
    let form = model.entity(material)?;
    if !is_any(form, &MATERIAL_FORMS) {
        return Err(EditError::NotA {
            found: form.to_string(),
            wanted: "material".to_owned(),
        });
    }
    let usage = USAGES.iter().find(|it| form.is_a(it.set));
    let first = *subjects.first().ok_or(EditError::NoSubjects)?;
    let distinct = Vec::from_iter(BTreeSet::from_iter(subjects.iter().copied()));

    let mut earlier = Vec::new();
    let mut placed = Vec::new();
    let mut by_old_usage = BTreeMap::<Option<Ref>, Vec<Ref>>::new();
    for &subject in &distinct {
        let links = associations_of(model, subject)?;
        earlier.extend(links.iter().map(|it| (it.instance(), subject)));
        placed.extend(has_usage(model.entity(subject)?).then_some(subject));
        let mut forms = links
            .iter()
            .filter_map(|it| it.get::<AnyEntity>("RelatingMaterial"));
        let old_usage = usage.and_then(|usage| forms.find(|it| it.is_a(usage.entity)));
        by_old_usage
            .entry(old_usage.map(|it| it.instance()))
            .or_default()
            .push(subject);
    }

    let known = KnownErrors::of(model, &distinct)?;
    let mut of_first = material;
    for (old_usage, group) in by_old_usage {
        let given = match usage.zip(old_usage) {
            Some((usage, old)) => usage.like(model, old, material)?,
            None => material,
        };
        let association = project::add_root(model, "IfcRelAssociatesMaterial")?;
        model.set_attribute(association, "RelatedObjects", &group)?;
        model.set_attribute(association, "RelatingMaterial", given)?;
        if group.binary_search(&first).is_ok() {
            of_first = association;
        }
    }
    for (association, subject) in earlier {
        release(model, association, subject)?;
    }
    known.refuse_others(model)?;
    for subject in placed {
        refuse_unplaced_standard_case(model.entity(subject)?)?;
    }
    Ok(of_first)
}

/// A standard case needs a usage. A partial schema has that rule only for walls.
pub(crate) fn refuse_unplaced_standard_case(subject: AnyEntity) -> Result<()> {
    let is_standard_case = STANDARD_CASES.iter().any(|it| subject.is_a(it));
    if is_standard_case && !has_usage(subject) {
        return Err(EditError::NeedsUsage(subject.to_string()));
    }
    Ok(())
}

fn has_usage(subject: AnyEntity) -> bool {
    let links = subject.referrers::<IfcRelAssociatesMaterial>();
    let mut forms = links.filter_map(|it| it.get::<AnyEntity>("RelatingMaterial"));
    forms.any(|form| USAGES.iter().any(|it| form.is_a(it.entity)))
}

/// Those that name it, if it may have a material at all.
fn associations_of(
    model: &UntypedModel,
    subject: Ref,
) -> Result<Vec<IfcRelAssociatesMaterial<'_>>> {
    let entity = require::<IfcObjectDefinition>(model, subject)?.any();
    let allowed: &[&str] = if project::is_ifc2x3(model) {
        &SUBJECTS_OF_IFC2X3
    } else {
        &SUBJECTS
    };
    if is_any(entity, &VOIDS) || !(is_any(entity, allowed) || entity.is_foreign()) {
        return Err(EditError::TakesNoMaterial(entity.to_string()));
    }
    Ok(entity.referrers().collect())
}

impl Usage {
    /// A usage that places `set` as `old` places its own.
    fn like(&self, model: &mut UntypedModel, old: Ref, set: Ref) -> Result<Ref> {
        let usage = model.entity(old)?;
        if usage.get(self.set_attribute) == Some(model.entity(set)?) {
            return Ok(old);
        }
        let known = self
            .placement
            .iter()
            .filter(|it| usage.attribute(it).is_ok());
        let names: Vec<_> = known.collect();
        let new = model.insert_named(self.entity, &[(self.set_attribute, &set)])?;
        for name in names {
            model.set_attribute(new, name, model.attribute::<Data>(old, name)?)?;
        }
        Ok(new)
    }
}

/// Takes `subject` out of an association, and removes what is then of no use.
pub(crate) fn release(model: &mut UntypedModel, association: Ref, subject: Ref) -> Result<()> {
    if model.remove_from(association, "RelatedObjects", subject)? > 0 {
        return Ok(());
    }
    let form = model
        .entity(association)?
        .get::<AnyEntity>("RelatingMaterial");
    let usage = form.filter(|form| USAGES.iter().any(|it| form.is_a(it.entity)));
    let unused = usage.map(|it| it.instance());
    model.remove(association)?;
    if let Some(usage) = unused {
        remove_if_unused(model, usage)?;
    }
    Ok(())
}

fn is_any(instance: AnyEntity, entities: &[&str]) -> bool {
    entities.iter().any(|it| instance.is_a(it))
}
