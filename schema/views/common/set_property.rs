//! Setting one property of a material.

use expressgen_runtime::{Data, Error, Ref, Result, UntypedModel};

use super::super::{IfcMaterial, IfcMaterialProperties, IfcPropertySingleValue, View};
use super::authoring::{in_own_unit, references, remove_if_unused, require};
use super::properties::{PropertyKind, list_attribute, properties_in};

/// The entity that IFC2X3 has in place of each standard set.
const TYPED_ENTITIES: [(&str, &str); 10] = [
    (
        "Pset_MaterialCombustion",
        "IfcProductsOfCombustionProperties",
    ),
    ("Pset_MaterialCommon", "IfcGeneralMaterialProperties"),
    (
        "Pset_MaterialConcrete",
        "IfcMechanicalConcreteMaterialProperties",
    ),
    ("Pset_MaterialFuel", "IfcFuelProperties"),
    (
        "Pset_MaterialHygroscopic",
        "IfcHygroscopicMaterialProperties",
    ),
    ("Pset_MaterialMechanical", "IfcMechanicalMaterialProperties"),
    ("Pset_MaterialOptical", "IfcOpticalMaterialProperties"),
    ("Pset_MaterialSteel", "IfcMechanicalSteelMaterialProperties"),
    ("Pset_MaterialThermal", "IfcThermalMaterialProperties"),
    ("Pset_MaterialWater", "IfcWaterProperties"),
];

pub(super) fn set(
    model: &mut UntypedModel,
    material: Ref,
    kind: PropertyKind,
    si: f64,
) -> Result<()> {
    require::<IfcMaterial>(model, material)?;
    let value = in_own_unit(model, si, kind.measure)?;
    match typed_entity(model, kind) {
        Some(entity) => set_attribute(model, material, entity, kind.name, value),
        None => set_member(model, material, kind, value),
    }
}

fn typed_entity(model: &UntypedModel, kind: PropertyKind) -> Option<&'static str> {
    let (_, entity) = TYPED_ENTITIES
        .into_iter()
        .find(|(set, _)| *set == kind.set)?;
    let attributes = model.describe(entity).ok()?.attributes;
    attributes
        .iter()
        .any(|it| it.name == kind.name)
        .then_some(entity)
}

fn set_attribute(
    model: &mut UntypedModel,
    material: Ref,
    entity: &str,
    name: &str,
    value: f64,
) -> Result<()> {
    let existing = sets_of(model, material)?
        .into_iter()
        .find(|it| it.is_a(entity));
    let set = match existing.map(|it| it.instance()) {
        Some(set) => set,
        None => model.insert_named(entity, &[("Material", &material)])?,
    };
    model.set_attribute(set, name, value)
}

/// Other sets may share the property that is there, so it is replaced and not changed.
fn set_member(
    model: &mut UntypedModel,
    material: Ref,
    kind: PropertyKind,
    value: f64,
) -> Result<()> {
    let measured = Data::Typed(kind.measure.to_owned().into(), Data::Real(value).into());
    let property = model.insert_named(
        "IfcPropertySingleValue",
        &[("Name", &kind.name), ("NominalValue", &measured)],
    )?;
    if let Some(fault) = fault_of(require(model, property)?) {
        model.remove(property)?;
        return Err(Error::Refused(format!(
            "{} cannot be {measured}: {fault}",
            kind.name
        )));
    }

    let is_wanted = |set: &IfcMaterialProperties| set.any().get("Name") == Some(kind.set);
    let Some(set) = sets_of(model, material)?.into_iter().find(is_wanted) else {
        return add_set(model, material, kind.set, property);
    };
    let attribute = list_attribute(set.any()).unwrap_or_default();
    let namesakes = properties_in(set)
        .into_iter()
        .filter(|it| it.name() == kind.name);
    let replaced: Vec<_> = namesakes.map(|it| it.source().instance()).collect();
    let mut members = references(set.any(), attribute);
    members.retain(|it| !replaced.contains(it));
    members.push(property);
    model.set_attribute(set.instance(), attribute, members)?;
    replaced
        .into_iter()
        .try_for_each(|it| remove_if_unused(model, it))
}

fn fault_of(property: IfcPropertySingleValue) -> Option<String> {
    if property.nominal_value().is_none() {
        return Some("that is no measure of a real number".to_owned());
    }
    property.faults().pop().map(|it| it.message)
}

fn add_set(model: &mut UntypedModel, material: Ref, name: &str, property: Ref) -> Result<()> {
    let (entity, attribute) = match model.describe("IfcExtendedMaterialProperties") {
        Ok(of_ifc2x3) => (of_ifc2x3.name, "ExtendedProperties"),
        Err(_) => ("IfcMaterialProperties", "Properties"),
    };
    model.insert_named(
        entity,
        &[
            ("Material", &material),
            ("Name", &name),
            (attribute, &[property]),
        ],
    )?;
    Ok(())
}

fn sets_of(model: &UntypedModel, material: Ref) -> Result<Vec<IfcMaterialProperties<'_>>> {
    Ok(model.entity(material)?.referrers().collect())
}
