//! Adding layers.

use expressgen_runtime::{Ref, UntypedModel};

use super::checks::{in_own_unit, require};
use super::error::{EditError, Result};
use super::view::{IfcMaterial, IfcMaterialLayerSet};

pub(crate) fn add_set(model: &mut UntypedModel, name: &str, layers: &[(Ref, f64)]) -> Result<Ref> {
    if layers.is_empty() {
        return Err(EditError::NoLayers);
    }
    let mut added = Vec::new();
    for &(material, metres) in layers {
        added.push(add(model, material, metres)?);
    }
    Ok(model.insert_named(
        "IfcMaterialLayerSet",
        &[("LayerSetName", &name), ("MaterialLayers", &added)],
    )?)
}

pub(crate) fn append(
    model: &mut UntypedModel,
    set: Ref,
    material: Ref,
    metres: f64,
) -> Result<Ref> {
    require::<IfcMaterialLayerSet>(model, set)?;
    let layer = add(model, material, metres)?;
    model.add_to(set, "MaterialLayers", layer)?;
    Ok(layer)
}

fn add(model: &mut UntypedModel, material: Ref, metres: f64) -> Result<Ref> {
    require::<IfcMaterial>(model, material)?;
    if metres < 0.0 {
        return Err(EditError::NegativeThickness(metres));
    }
    let thickness = in_own_unit(model, metres, "IfcLengthMeasure")?;
    Ok(model.insert_named(
        "IfcMaterialLayer",
        &[("Material", &material), ("LayerThickness", &thickness)],
    )?)
}
