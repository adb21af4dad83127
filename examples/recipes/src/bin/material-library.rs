//! Writes a library of materials and one wall type, from nothing: `material-library SCHEMA OUT`.

use anyhow::bail;
use ifc_materials::{UntypedModel, ifc2x3, ifc4, ifc4x3_add2, view::*};

fn main() -> anyhow::Result<()> {
    let [_, schema, output] = &Vec::from_iter(std::env::args())[..] else {
        bail!("usage: material-library SCHEMA OUT");
    };
    match schema.as_str() {
        "IFC2X3" => write(&mut ifc2x3::Model::new(), output),
        "IFC4" => write(&mut ifc4::Model::new(), output),
        "IFC4X3_ADD2" => write(&mut ifc4x3_add2::Model::new(), output),
        _ => bail!("the schema is IFC2X3, IFC4 or IFC4X3_ADD2"),
    }
}

fn write(model: &mut UntypedModel, output: &str) -> anyhow::Result<()> {
    model.add_project("Material library", Some(IfcSiPrefix::Milli))?;

    let brick = model.add_material("Brick")?;
    model.set_material_property(brick, PropertyKind::DENSITY, 1800.0)?;
    model.set_material_property(brick, PropertyKind::CONDUCTIVITY, 0.8)?;
    let wool = model.add_material("Mineral wool")?;
    model.set_material_property(wool, PropertyKind::DENSITY, 30.0)?;
    model.set_material_property(wool, PropertyKind::CONDUCTIVITY, 0.04)?;

    let layers = model.add_layer_set("Insulated brick", &[(brick, 0.24), (wool, 0.12)])?;
    let wall_type = model.add_object("IfcWallType", "Insulated brick")?;
    model.assign_material(layers, &[wall_type])?;
    Ok(model.save(output)?)
}
