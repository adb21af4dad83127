//! Edits a model: merges materials of the same name, and adds 80 mm of wood fibre to the layers of
//! every wall. `insulate IN OUT`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::bail;
use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let [_, input, output] = &Vec::from_iter(std::env::args())[..] else {
        bail!("usage: insulate IN OUT");
    };
    let mut model = AnyModel::open(input)?;

    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for material in model.iter::<IfcMaterial>() {
        if let Some(name) = material.name() {
            by_name
                .entry(name.to_owned())
                .or_default()
                .push(material.instance());
        }
    }
    for namesakes in by_name.values() {
        for &duplicate in &namesakes[1..] {
            model.merge_materials(namesakes[0], duplicate)?;
        }
    }

    let fibre = model.add_material("Wood fibre")?;
    model.set_material_property(fibre, PropertyKind::DENSITY, 160.0)?;
    model.set_material_property(fibre, PropertyKind::CONDUCTIVITY, 0.04)?;
    let walls = model.iter::<IfcWall>();
    let sets: BTreeSet<_> = walls
        .filter_map(|it| Some(it.layer_set()?.instance()))
        .collect();
    for set in sets {
        model.add_layer(set, fibre, 0.08)?;
    }
    Ok(model.save(output)?)
}
