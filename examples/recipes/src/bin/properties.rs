//! Each real-valued property of each material, in SI units: `properties FILE`.

use ifc_materials::{AnyModel, Data, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    println!("material\tproperty\tvalue_si");
    for material in model.iter::<IfcMaterial>() {
        for property in material.properties().into_iter().filter(is_real) {
            let name = property.name();
            match property.try_si() {
                Ok(value) => println!("{}\t{name}\t{}", material.id(), rounded(value)),
                Err(error) => eprintln!("warning: {name} of {material}: {error}"),
            }
        }
    }
    Ok(())
}

fn is_real(property: &MaterialProperty) -> bool {
    property
        .value()
        .is_some_and(|it| matches!(it.to_data().untyped(), Data::Real(_)))
}

/// To nine digits, which hides the rounding of a conversion.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}
