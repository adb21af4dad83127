//! Lists the products and counts the faces of a STEP file, read as AP214 whatever it names.

use ap214::{AnyModel, ReadOptions, view::*};

fn main() -> ap214::Result<()> {
    let path = std::env::args().nth(1).unwrap_or_default();
    let model = AnyModel::open_with(path, &ReadOptions::default().any_schema(true))?;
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
