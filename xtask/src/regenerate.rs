//! From schema/ to generated/.

use anyhow::{Result, ensure};
use expressgen::Package;

use crate::versions::{VERSIONS, Version};
use crate::{cargo, root};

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
    if !check {
        let changed = output.write()?;
        println!(
            "generated/: {} files, {changed} changed",
            output.files().count()
        );
        return Ok(());
    }
    let stale = output.stale()?;
    for path in &stale {
        eprintln!("stale: {}", path.display());
    }
    ensure!(
        stale.is_empty(),
        "generated/ does not match schema/; run `cargo xtask regenerate`"
    );
    ensure!(output.warnings().is_empty(), "schema/ has warnings");
    println!("generated/ is up to date");
    Ok(())
}

#[test]
fn the_committed_crate_is_up_to_date() {
    run(true).unwrap();
}
