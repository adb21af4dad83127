//! Sites, buildings and storeys, and what they contain.

use expressgen_runtime::{Data, NewInstance, Ref, UntypedModel};

use super::checks::{in_own_unit, require_any};
use super::error::{EditError, Result};
use super::project::{add_axes, add_root};
use super::relations::{AGGREGATION, CONTAINMENT};
use super::view::{AnyEntity, IfcProject};

pub(crate) fn add_site(model: &mut UntypedModel, name: &str) -> Result<Ref> {
    let project = model.iter::<IfcProject>().next().map(|it| it.instance());
    add_place(
        model,
        "IfcSite",
        project.ok_or(EditError::NoProject)?,
        name,
        0.0,
    )
}

pub(crate) fn add_building(model: &mut UntypedModel, site: Ref, name: &str) -> Result<Ref> {
    require_any(model, site, &["IfcSite"])?;
    add_place(model, "IfcBuilding", site, name, 0.0)
}

pub(crate) fn add_storey(
    model: &mut UntypedModel,
    building: Ref,
    name: &str,
    metres: f64,
) -> Result<Ref> {
    require_any(model, building, &["IfcBuilding"])?;
    let elevation = in_own_unit(model, metres, "IfcLengthMeasure")?;
    let storey = add_place(model, "IfcBuildingStorey", building, name, elevation)?;
    model.set_attribute(storey, "Elevation", elevation)?;
    Ok(storey)
}

fn add_place(
    model: &mut UntypedModel,
    entity: &str,
    whole: Ref,
    name: &str,
    height: f64,
) -> Result<Ref> {
    let origin = model.entity(whole)?.get::<AnyEntity>("ObjectPlacement");
    let relative =
        NewInstance::of("IfcLocalPlacement").with("PlacementRelTo", origin.map(|it| it.instance()));
    let axes = add_axes(model, height)?;
    let placement = model.add(relative.with("RelativePlacement", axes))?;
    let place = add_root(model, entity)?;
    model.set_attribute(place, "Name", name)?;
    model.set_attribute(place, "ObjectPlacement", placement)?;
    model.set_attribute(place, "CompositionType", Data::Item("ELEMENT".into()))?;
    AGGREGATION.join(model, whole, place)?;
    Ok(place)
}

pub(crate) fn put_in(model: &mut UntypedModel, place: Ref, elements: &[Ref]) -> Result<()> {
    require_any(model, place, &["IfcSpatialStructureElement"])?;
    for &element in elements {
        require_any(model, element, &["IfcElement", "IfcAnnotation", "IfcGrid"])?;
        CONTAINMENT.leave_all(model, element)?;
        CONTAINMENT.join(model, place, element)?;
    }
    Ok(())
}
