//! Lists the products and counts the faces of a STEP file, with one program for all protocols.
//!
//! A last argument names the schema to read it with.

use cad::{AnyModel, ReadOptions, view::*};

fn main() -> cad::Result<()> {
    let path = std::env::args().nth(1).unwrap_or_default();
    let schema = std::env::args().skip(2).last();
    let options = schema
        .into_iter()
        .fold(ReadOptions::default(), ReadOptions::schema);
    let model = AnyModel::open_with(path, &options)?;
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
