//! Lists the products and counts the faces of a STEP file, with one program for all protocols.
//!
//! Any further argument says that the file names a draft of AP203's second edition.

use cad::ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf as ap203e2;
use cad::{AnyModel, ReadOptions, view::*};

fn main() -> cad::Result<()> {
    let path = std::env::args().nth(1).unwrap_or_default();
    let model = if std::env::args().len() > 2 {
        let model = ap203e2::Model::open_with(path, &ReadOptions::default().any_schema(true))?;
        AnyModel::Ap203ConfigurationControlled3dDesignOfMechanicalPartsAndAssembliesMimLf(model)
    } else {
        AnyModel::open(path)?
    };
    for product in model.iter::<Product>() {
        println!(
            "product\t{}\t{}",
            product.any().id(),
            product.name().unwrap_or("?")
        );
    }
    let faces = model
        .iter::<FaceSurface>()
        .filter(|it| it.face_geometry().is_some() && !it.bounds().is_empty());
    println!("faces\t{}", faces.count());
    Ok(())
}
