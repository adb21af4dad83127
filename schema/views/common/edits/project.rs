//! A new project, and what every new instance with a GlobalId needs.

use std::time::{SystemTime, UNIX_EPOCH};

use expressgen_runtime::{AttributeKind, Data, Ref, UntypedModel};

use super::global_id::new_global_id;
use super::refusal::{Refusal, Result};
use super::view::{IfcProject, IfcSiPrefix};

pub(crate) fn add(
    model: &mut UntypedModel,
    name: &str,
    length_prefix: Option<IfcSiPrefix>,
) -> Result<Ref> {
    if let Some(project) = model.iter::<IfcProject>().next() {
        return Err(Refusal::SecondProject(project.to_string()));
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
        return Err(Refusal::NotA {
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

/// Three dimensions about the origin. A partial schema lacks these entities, so they go by position.
fn add_context(model: &mut UntypedModel) -> Result<Data> {
    use Data::{Integer, List, Real, Unset};

    let origin = record(model, "IfcCartesianPoint", [List(vec![Real(0.0); 3])])?;
    let axes = record(model, "IfcAxis2Placement3D", [origin, Unset, Unset])?;
    record(
        model,
        "IfcGeometricRepresentationContext",
        [Unset, text("Model"), Integer(3), Real(1e-5), axes, Unset],
    )
}

/// The model's first, or else a new one in the form of IFC2X3, the only version that needs it.
fn owner_history(model: &mut UntypedModel) -> Result<Data> {
    use Data::{Integer, Unset};

    if let Some(history) = model.instances_of("IfcOwnerHistory")?.next() {
        return Ok(Data::Ref(history.instance()));
    }
    let unknown = || text("Unknown");
    let program = || text(env!("CARGO_PKG_NAME"));
    let person = record(
        model,
        "IfcPerson",
        [Unset, unknown(), Unset, Unset, Unset, Unset, Unset, Unset],
    )?;
    let firm = record(
        model,
        "IfcOrganization",
        [Unset, unknown(), Unset, Unset, Unset],
    )?;
    let user = record(
        model,
        "IfcPersonAndOrganization",
        [person, firm.clone(), Unset],
    )?;
    let application = record(
        model,
        "IfcApplication",
        [firm, text(env!("CARGO_PKG_VERSION")), program(), program()],
    )?;
    let seconds = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |it| it.as_secs());
    let created = Integer(seconds.try_into().unwrap_or(0));
    record(
        model,
        "IfcOwnerHistory",
        [
            user,
            application,
            Unset,
            item("NOCHANGE"),
            Unset,
            Unset,
            Unset,
            created,
        ],
    )
}

fn record(model: &mut UntypedModel, entity: &str, values: impl Into<Vec<Data>>) -> Result<Data> {
    Ok(Data::Ref(model.insert_record(entity, values.into())?))
}

fn item(name: &'static str) -> Data {
    Data::Item(name.into())
}

fn text(text: &str) -> Data {
    Data::Text(text.to_owned())
}
