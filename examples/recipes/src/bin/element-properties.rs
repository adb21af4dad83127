//! Each element's single values and quantities, with its type's: `element-properties FILE`.

use std::io::{BufWriter, Write, stdout};

use ifc_materials::view::building::PropertyContent::Single;
use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    let mut out = BufWriter::new(stdout());
    writeln!(out, "element\tset\tname\tvalue")?;
    for element in model.iter::<IfcElement>() {
        for it in element.properties() {
            if let Single(value) = it.content()
                && !it.set().is_predefined()
            {
                let text = value.map(|it| it.to_string()).unwrap_or_default();
                let line = Vec::from_iter(text.split_whitespace()).join(" ");
                let set = it.set().name();
                writeln!(out, "{}\t{set}\t{}\t{line}", element.id(), it.name())?;
            }
        }
    }
    Ok(out.flush()?)
}
