//! Writes a small building whose walls are of a library's first type: `new-building LIBRARY OUT`.

use anyhow::{Context, Result, bail};
use ifc_materials::view::building::{Editing, LayerPlacement};
use ifc_materials::{AnyModel, Data, UntypedModel, ifc2x3, ifc4, ifc4x3_add2, view::*};

fn main() -> Result<()> {
    let [_, path, output] = &Vec::from_iter(std::env::args())[..] else {
        bail!("usage: new-building LIBRARY OUT");
    };
    let library = AnyModel::open(path)?;
    match library.schema_name() {
        "IFC2X3" => write(&mut ifc2x3::Model::new(), &library, output),
        "IFC4" => write(&mut ifc4::Model::new(), &library, output),
        _ => write(&mut ifc4x3_add2::Model::new(), &library, output),
    }
}

fn write(model: &mut UntypedModel, library: &UntypedModel, output: &str) -> Result<()> {
    let chosen = library
        .iter::<IfcWallType>()
        .find(|it| it.layer_set().is_some());
    let original = chosen.context("the library has no wall type with layers")?;

    model.add_project("House", None)?;
    let site = model.add_site("Plot")?;
    let building = model.add_building(site, "House")?;
    let storey = model.add_storey(building, "First floor", 2.8)?;
    let walls = [
        model.add_object("IfcWall", "North")?,
        model.add_object("IfcWall", "South")?,
    ];
    model.put_in(storey, &walls)?;

    let wall_type = model.import(library, original.instance())?;
    model.assign_type(wall_type, &walls)?;
    let imported = model.entity(wall_type)?.cast::<IfcWallType>();
    let layers = imported
        .and_then(|it| it.layer_set())
        .context("the layers came along")?;
    let set = layers.instance();
    model.place_layers(set, LayerPlacement::WALL, &walls)?;

    model.classify(wall_type, "Office standard", "EXT-1")?;
    model.set_property(wall_type, "Pset_WallCommon", "IsExternal", true)?;
    let u_value = Data::typed("IfcThermalTransmittanceMeasure", 0.28);
    model.set_property(walls[0], "Pset_WallCommon", "ThermalTransmittance", u_value)?;
    let length = Data::typed("IfcLengthMeasure", 8.0);
    model.set_property(walls[0], "Qto_WallBaseQuantities", "Length", length)?;
    Ok(model.save(output)?)
}
