//! From schema/ to generated/, and to the Python package's stubs.

use std::path::Path;

use anyhow::{Result, ensure};
use expressgen::{Output, Package};

use crate::versions::{VERSIONS, Version};
use crate::{cargo, root};

const PYTHON_PACKAGE: &str = "tools/python";

/// The entities to which the Python package adds handwritten methods.
const EXTENDED: [&str; 5] = [
    "IfcClassificationReference",
    "IfcMaterial",
    "IfcMaterialLayer",
    "IfcObjectDefinition",
    "IfcProfileDef",
];

pub fn run(check: bool) -> Result<()> {
    // A path from the root keeps the manifest the same in every checkout.
    std::env::set_current_dir(root())?;
    let package = Package::new("ifc-materials", "generated")
        .runtime("runtime")
        .workspace_member(true);
    let generator = cargo::generator(VERSIONS.iter().map(Version::own_schema)).preset("ifc");
    let output = generator.generate(&package)?;
    for warning in output.warnings() {
        eprintln!("{warning}\n");
    }
    let stubs = generator.python_sources(Path::new(PYTHON_PACKAGE), "ifc_materials", &EXTENDED)?;
    let finish = if check { compare } else { write };
    finish("generated", &output)?;
    finish(PYTHON_PACKAGE, &stubs)
}

fn write(folder: &str, output: &Output) -> Result<()> {
    let changed = output.write()?;
    println!(
        "{folder}/: {} files, {changed} changed",
        output.files().count()
    );
    Ok(())
}

fn compare(folder: &str, output: &Output) -> Result<()> {
    let stale = output.stale()?;
    for path in &stale {
        eprintln!("stale: {}", path.display());
    }
    ensure!(
        stale.is_empty(),
        "{folder}/ does not match schema/; run `cargo xtask regenerate`"
    );
    ensure!(output.warnings().is_empty(), "schema/ has warnings");
    println!("{folder}/ is up to date");
    Ok(())
}

#[test]
fn the_committed_crate_is_up_to_date() {
    run(true).unwrap();
}
