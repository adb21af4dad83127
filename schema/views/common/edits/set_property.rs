//! Setting one property of a material.

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::checks::{KnownErrors, in_own_unit, require};
use super::error::{EditError, Result};
use super::leftovers::remove_with_parts;
use super::materials::{MaterialProperty, PropertyKind, TYPED_ENTITIES, list_attribute};
use super::project::is_ifc2x3;
use super::units::UnitError;
use super::view::{AnyEntity, IfcMaterial, IfcMaterialProperties, IfcPropertySingleValue, View};

/// Where a property stands, for an edit to find it again.
pub(crate) struct PropertyPlace {
    set: Ref,
    source: Ref,
    /// The set's list of properties. A typed entity of IFC2X3 has none, and has `name` as an attribute.
    list: Option<&'static str>,
    name: String,
}

impl PropertyPlace {
    pub fn of(property: &MaterialProperty) -> Self {
        Self {
            set: property.set().instance(),
            source: property.source().instance(),
            list: list_attribute(property.set().any()),
            name: property.name().to_owned(),
        }
    }

    /// Takes the property out of its set. Other sets may share it, and keep it.
    pub fn clear(&self, model: &mut UntypedModel) -> Result<()> {
        let Some(list) = self.list else {
            return Ok(model.set_attribute(self.set, &self.name, Data::Unset)?);
        };
        // A damaged set may have listed it twice.
        if model.entity(self.source).is_ok() {
            model.remove_from(self.set, list, self.source)?;
        }
        remove_with_parts(model, self.source)
    }
}

pub(crate) fn set(
    model: &mut UntypedModel,
    material: Ref,
    kind: PropertyKind,
    si: f64,
) -> Result<()> {
    let typed = typed_entity(model, kind);
    let mut outdated = require::<IfcMaterial>(model, material)?.properties();
    // In IFC2X3, programs put the standard's properties in extended sets of any name.
    outdated.retain(|it| {
        it.is_called(kind.set, kind.name) || (typed.is_some() && it.can_serve_as(kind))
    });
    let places: Vec<_> = outdated.iter().map(PropertyPlace::of).collect();
    let value = match in_own_unit(model, si, kind.measure) {
        Err(EditError::Unit(UnitError::UnknownMeasure(_))) => return Err(no_measure(kind, si)),
        converted => converted?,
    };
    for place in &places {
        match place.list {
            Some(list) => replace_member(model, place, list, kind, value)?,
            None => set_attribute(model, place.set, kind.name, value)?,
        }
    }
    match typed {
        _ if !places.is_empty() => Ok(()),
        Some(entity) => {
            let set = typed_set(model, material, entity)?;
            set_attribute(model, set, kind.name, value)
        }
        None => add_member(model, material, kind, value),
    }
}

fn typed_entity(model: &UntypedModel, kind: PropertyKind) -> Option<&'static str> {
    if !is_ifc2x3(model) {
        return None;
    }
    let (_, entity) = TYPED_ENTITIES
        .into_iter()
        .find(|(set, _)| *set == kind.set)?;
    let attributes = model.describe(entity).ok()?.attributes;
    attributes
        .iter()
        .any(|it| it.name == kind.name)
        .then_some(entity)
}

/// The material's set of this entity. One of a supertype gives way to it, since both are not allowed.
fn typed_set(model: &mut UntypedModel, material: Ref, entity: &str) -> Result<Ref> {
    let sets = sets_of(model, material)?;
    if let Some(set) = sets.iter().find(|it| it.is_a(entity)) {
        return Ok(set.instance());
    }
    let supertypes = model.describe(entity)?.supertypes;
    let rival = sets.iter().find(|set| {
        supertypes
            .iter()
            .any(|it| *it != "IfcMaterialProperties" && set.is_a(it))
    });
    let Some(rival) = rival else {
        return Ok(model.insert_named(entity, &[("Material", &material)])?);
    };
    if !supertypes.contains(&rival.entity()) {
        return Err(EditError::RivalSets(
            rival.to_string(),
            format!("an {entity}"),
        ));
    }
    let old = rival.instance();
    let set = model.insert_named(entity, &[])?;
    for (position, value) in model.values(old)?.into_iter().enumerate() {
        model.set_value(set, position, value)?;
    }
    model.replace_references(old, set)?;
    model.remove(old)?;
    Ok(set)
}

fn set_attribute(model: &mut UntypedModel, set: Ref, name: &str, value: f64) -> Result<()> {
    let known = KnownErrors::of(model, &[set])?;
    model.set_attribute(set, name, value)?;
    known.refuse_others(model)
}

/// Other sets may share the property that is there, so it is replaced and not changed.
fn replace_member(
    model: &mut UntypedModel,
    place: &PropertyPlace,
    list: &str,
    kind: PropertyKind,
    value: f64,
) -> Result<()> {
    let property = add_property(model, kind, value)?;
    // The second value is the description, under a name that depends on the version.
    if let Some(description) = model.values(place.source).unwrap_or_default().get(1) {
        model.set_value(property, 1, description)?;
    }
    model.add_to(place.set, list, property)?;
    place.clear(model)
}

fn add_member(
    model: &mut UntypedModel,
    material: Ref,
    kind: PropertyKind,
    value: f64,
) -> Result<()> {
    let property = add_property(model, kind, value)?;
    let is_wanted = |set: &AnyEntity| set.get("Name") == Some(kind.set);
    let existing = sets_of(model, material)?.into_iter().find(is_wanted);
    if let Some((set, list)) = existing.and_then(|it| Some((it.instance(), list_attribute(it)?))) {
        return Ok(model.add_to(set, list, property)?);
    }
    let (entity, list) = if is_ifc2x3(model) {
        ("IfcExtendedMaterialProperties", "ExtendedProperties")
    } else {
        ("IfcMaterialProperties", "Properties")
    };
    model.insert_named(
        entity,
        &[
            ("Material", &material),
            ("Name", &kind.set),
            (list, &[property]),
        ],
    )?;
    Ok(())
}

fn add_property(model: &mut UntypedModel, kind: PropertyKind, value: f64) -> Result<Ref> {
    let property = model.insert_named(
        "IfcPropertySingleValue",
        &[
            ("Name", &kind.name),
            ("NominalValue", &measured(kind, value)),
        ],
    )?;
    let view = require::<IfcPropertySingleValue>(model, property)?;
    if view.nominal_value().is_none() {
        return Err(no_measure(kind, value));
    }
    match view.faults().pop() {
        Some(finding) => Err(bad_value(kind, value, finding.message)),
        None => Ok(property),
    }
}

fn measured(kind: PropertyKind, value: f64) -> Data {
    Data::Typed(kind.measure.to_owned().into(), Data::Real(value).into())
}

fn no_measure(kind: PropertyKind, value: f64) -> EditError {
    bad_value(
        kind,
        value,
        "that is no measure of a real number".to_owned(),
    )
}

fn bad_value(kind: PropertyKind, value: f64, fault: String) -> EditError {
    EditError::BadValue {
        name: kind.name.to_owned(),
        value: measured(kind, value).to_string(),
        fault,
    }
}

fn sets_of(model: &UntypedModel, material: Ref) -> Result<Vec<AnyEntity<'_>>> {
    let sets = model.entity(material)?.referrers::<IfcMaterialProperties>();
    Ok(sets.map(View::any).collect())
}
