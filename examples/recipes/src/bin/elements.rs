//! Each element and the names of its materials: `elements FILE`.

use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    println!("element\tentity\tglobal_id\tmaterials");
    for element in model.iter::<IfcElement>() {
        let mut names: Vec<_> = element
            .materials()
            .map(|it| it.name().unwrap_or(""))
            .collect();
        names.sort();
        names.dedup();
        let global_id = element.global_id().unwrap_or("");
        println!(
            "{}\t{}\t{global_id}\t{}",
            element.id(),
            element.entity(),
            names.join(" | ")
        );
    }
    Ok(())
}
