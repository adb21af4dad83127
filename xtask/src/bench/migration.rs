//! Upgrading, beside ifcpatch.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::measure::{self, Comparison, against, medians};
use crate::cargo;

/// ifcpatch takes about a second for each MB, so it gets `small`. Memory is measured on `big`.
pub fn upgrade(program: &Path, small: &Path, big: &Path) -> Result<()> {
    let output = cargo::scratch("models")?.join("migrated.ifc");
    let ours = |file: &Path| {
        let mut command = Command::new(program);
        command
            .arg("migrate")
            .args([file, &output])
            .args(["--to", "IFC4X3_ADD2"]);
        command
    };
    let [on_big] = medians([ours(big)])?;
    Comparison::new("migrate x40", on_big).print();
    let share = on_big.peak_bytes as f64 / big.metadata()?.len() as f64;
    println!(
        "  peak memory: {share:.2} times the file{}",
        against(share <= 3.0, 3.0)
    );

    if measure::once(Command::new("python3").args(["-c", "import ifcpatch"])).is_err() {
        println!("not run: the comparison needs ifcpatch (`pip install ifcpatch`)");
        return Ok(());
    }
    let mut peer = Command::new("python3");
    peer.args(["-m", "ifcpatch", "-r", "Migrate", "-a", "IFC4X3", "-i"])
        .arg(small)
        .arg("-o")
        .arg(&output);
    peer.current_dir(cargo::scratch("models")?);
    let [own, theirs] = medians([ours(small), peer])?;
    Comparison::new("migrate x10", own)
        .with("ifcpatch", theirs)
        .target(50.0)
        .print();
    Ok(())
}
