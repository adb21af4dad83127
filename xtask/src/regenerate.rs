//! From schema/ to generated/.

use std::ffi::OsStr;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use expressgen::{Generator, Package};

use crate::root;

pub const VERSIONS: [&str; 3] = ["ifc2x3", "ifc4", "ifc4x3_add2"];

/// The file in schema/ for a version's name.
pub fn schema_called(name: &OsStr) -> Option<PathBuf> {
    let name = if name.eq_ignore_ascii_case("ifc4x3") { OsStr::new("ifc4x3_add2") } else { name };
    VERSIONS
        .iter()
        .find(|version| name.eq_ignore_ascii_case(version))
        .map(|version| root().join(format!("schema/{version}.exp")))
}

pub fn generator() -> Generator {
    let schemas = VERSIONS.iter().filter_map(|version| schema_called(version.as_ref()));
    schemas
        .fold(Generator::new(), Generator::schema)
        .rules(root().join("schema/usage.exp"))
        .concepts(root().join("schema/concepts"))
}

pub fn run(check: bool) -> Result<()> {
    // A path from the root keeps the manifest the same in every checkout.
    std::env::set_current_dir(root())?;
    let output = generator()
        .generate(&Package::new("ifc-materials", "generated").runtime("runtime").workspace_member(true))?;
    output.warnings().iter().for_each(|warning| eprintln!("{warning}\n"));
    if check {
        let stale = output.stale()?;
        stale.iter().for_each(|path| eprintln!("stale: {}", path.display()));
        ensure!(stale.is_empty(), "generated/ does not match schema/; run `cargo xtask regenerate`");
        ensure!(output.warnings().is_empty(), "schema/ has warnings");
        println!("generated/ is up to date");
    } else {
        println!("generated/: {} files, {} changed", output.files().count(), output.write()?);
    }
    Ok(())
}

#[test]
fn the_committed_crate_is_up_to_date() {
    run(true).unwrap();
}
