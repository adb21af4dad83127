//! Widths of constituents, from the element's `Layer` quantities of the same name: `widths FILE`.

use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    println!("element\tconstituent\twidth_m");
    for element in model.iter::<IfcElement>() {
        for part in element.constituents() {
            match element.width_from_quantities(&part) {
                Some(Ok(metres)) => {
                    println!("{}\t{}\t{}", element.id(), part.id(), rounded(metres))
                }
                Some(Err(error)) => eprintln!("warning: {part} of {element}: {error}"),
                None => {}
            }
        }
    }
    Ok(())
}

/// To nine digits, which hides the rounding of a conversion.
fn rounded(value: f64) -> f64 {
    format!("{value:.8e}").parse().unwrap_or(value)
}
