//! Each profile of each element, with its cardinal point: `profiles FILE`.

use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    println!("element\tposition\tshape\tprofile\tmaterial\tcardinal_point");
    for element in model.iter::<IfcElement>() {
        let point = element.profile_usage().and_then(|it| it.cardinal_point());
        let point_text = point.map(|it| it.to_string()).unwrap_or_default();
        for (position, part) in (1..).zip(element.profiles()) {
            let shape = part.profile().map_or("", |it| it.entity());
            let name = part
                .profile()
                .and_then(|it| it.profile_name())
                .unwrap_or("");
            let material = part.material().and_then(|it| it.name()).unwrap_or("");
            println!(
                "{}\t{position}\t{shape}\t{name}\t{material}\t{point_text}",
                element.id()
            );
        }
    }
    Ok(())
}
