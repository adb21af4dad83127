//! Each element's storey, and its classification codes with its type's: `storeys FILE`.

use std::collections::BTreeSet;
use std::io::{BufWriter, Write, stdout};

use ifc_materials::{AnyModel, view::*};

fn main() -> anyhow::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    let mut out = BufWriter::new(stdout());
    writeln!(out, "element\tstorey\tcodes")?;
    for element in model.iter::<IfcElement>() {
        if !element.is_a("IfcFeatureElement") {
            let storey = element.storey().map(|it| it.id().to_string());
            let entries = element.classifications();
            let codes = BTreeSet::from_iter(entries.iter().map(|it| it.code().unwrap_or("")));
            let cells = [
                storey.unwrap_or_default(),
                Vec::from_iter(codes).join(" | "),
            ];
            writeln!(out, "{}\t{}", element.id(), cells.join("\t"))?;
        }
    }
    Ok(out.flush()?)
}
