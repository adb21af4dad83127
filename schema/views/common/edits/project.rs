//! A new project, and what every new instance with a GlobalId needs.

use std::time::{SystemTime, UNIX_EPOCH};

use expressgen_runtime::{AttributeKind, Data, NewInstance, Ref, UntypedModel};

use super::error::{EditError, Result};
use super::global_id::new_global_id;
use super::view::{IfcProject, IfcSiPrefix};

pub(crate) fn add(
    model: &mut UntypedModel,
    name: &str,
    length_prefix: Option<IfcSiPrefix>,
) -> Result<Ref> {
    if let Some(project) = model.iter::<IfcProject>().next() {
        return Err(EditError::SecondProject(project.to_string()));
    }
    let units = [
        add_unit(model, "LENGTHUNIT", length_prefix, "METRE")?,
        add_unit(model, "AREAUNIT", None, "SQUARE_METRE")?,
        add_unit(model, "VOLUMEUNIT", None, "CUBIC_METRE")?,
        add_unit(model, "MASSUNIT", Some(IfcSiPrefix::Kilo), "GRAM")?,
        add_unit(model, "PLANEANGLEUNIT", None, "RADIAN")?,
    ];
    let assignment = model.insert_named("IfcUnitAssignment", &[("Units", &units)])?;
    let context = add_context(model)?;
    let project = add_root(model, "IfcProject")?;
    model.set_attribute(project, "Name", name)?;
    model.set_attribute(project, "UnitsInContext", assignment)?;
    model.set_attribute(project, "RepresentationContexts", [context])?;
    Ok(project)
}

pub(crate) fn add_object(model: &mut UntypedModel, entity: &str, name: &str) -> Result<Ref> {
    let description = model.describe(entity)?;
    if !description.supertypes.contains(&"IfcObjectDefinition") {
        return Err(EditError::NotA {
            found: entity.to_owned(),
            wanted: "element or type".to_owned(),
        });
    }
    let object = add_root(model, entity)?;
    model.set_attribute(object, "Name", name)?;
    for attribute in description.attributes {
        if ["PredefinedType", "ShapeType"].contains(&attribute.name)
            && attribute.kind == AttributeKind::Required
        {
            model.set_attribute(object, attribute.name, item("NOTDEFINED"))?;
        }
    }
    Ok(object)
}

pub(crate) fn is_ifc2x3(model: &UntypedModel) -> bool {
    model.schema_name().starts_with("IFC2")
}

/// An instance of a subtype of `IfcRoot`, with its GlobalId and any owner history that it needs.
pub(crate) fn add_root(model: &mut UntypedModel, entity: &str) -> Result<Ref> {
    let root = model.insert_named(entity, &[("GlobalId", &new_global_id())])?;
    if is_ifc2x3(model) {
        let history = owner_history(model)?;
        model.set_attribute(root, "OwnerHistory", history)?;
    }
    Ok(root)
}

fn add_unit(
    model: &mut UntypedModel,
    unit_type: &'static str,
    prefix: Option<IfcSiPrefix>,
    name: &'static str,
) -> Result<Ref> {
    let prefix = prefix.map(|it| item(it.as_str()));
    Ok(model.insert_named(
        "IfcSIUnit",
        &[
            ("UnitType", &item(unit_type)),
            ("Prefix", &prefix),
            ("Name", &item(name)),
        ],
    )?)
}

/// Three dimensions about the origin.
fn add_context(model: &mut UntypedModel) -> Result<Ref> {
    let context = NewInstance::of("IfcGeometricRepresentationContext")
        .with("ContextType", "Model")
        .with("CoordinateSpaceDimension", 3_i64)
        .with("Precision", 1e-5)
        .with("WorldCoordinateSystem", add_axes(model, 0.0)?);
    Ok(model.add(context)?)
}

/// Axes that are not turned, this far above the origin.
pub(crate) fn add_axes(model: &mut UntypedModel, height: f64) -> Result<Ref> {
    let point =
        model.add(NewInstance::of("IfcCartesianPoint").with("Coordinates", [0.0, 0.0, height]))?;
    Ok(model.add(NewInstance::of("IfcAxis2Placement3D").with("Location", point))?)
}

/// The model's first, or else a new one in the form of IFC2X3, the only version that needs it.
fn owner_history(model: &mut UntypedModel) -> Result<Ref> {
    if let Some(history) = model.instances_of("IfcOwnerHistory")?.next() {
        return Ok(history.instance());
    }
    let person = model.add(NewInstance::of("IfcPerson").with("FamilyName", "Unknown"))?;
    let firm = model.add(NewInstance::of("IfcOrganization").with("Name", "Unknown"))?;
    let user = NewInstance::of("IfcPersonAndOrganization")
        .with("ThePerson", person)
        .with("TheOrganization", firm);
    let application = NewInstance::of("IfcApplication")
        .with("ApplicationDeveloper", firm)
        .with("Version", env!("CARGO_PKG_VERSION"))
        .with("ApplicationFullName", env!("CARGO_PKG_NAME"))
        .with("ApplicationIdentifier", env!("CARGO_PKG_NAME"));
    let seconds = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |it| it.as_secs());
    let history = NewInstance::of("IfcOwnerHistory")
        .with("OwningUser", model.add(user)?)
        .with("OwningApplication", model.add(application)?)
        .with("ChangeAction", "NOCHANGE")
        .with("CreationDate", i64::try_from(seconds).unwrap_or(0));
    Ok(model.add(history)?)
}

fn item(name: &'static str) -> Data {
    Data::Item(name.into())
}
