//! Generating crates, and building them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{self, Comparison, Measured};
use super::release::Release;
use crate::cargo::{self, Profile};
use crate::root;

const RUSTSTEP_MANIFEST: &str = r#"[package]
name = "ruststep-bench"
edition = "2021"

[lib]
path = "lib.rs"

[dependencies]
ruststep = { version = "=0.4.0", features = ["ap203"] }

[workspace]
"#;

/// Cargo for a subcommand and a folder.
type Cargo = fn(&str, &Path) -> Command;

impl Bench {
    /// Each run writes into an empty folder.
    pub(super) fn generation(&self) -> Result<()> {
        const ROUNDS: usize = 9;
        let ours = cargo::build_optimised("expressgen")?;
        let release = Release::build()?.generator;
        for name in [
            "step/pdm",
            "ifc/IFC2X3_TC1",
            "ifc/IFC4X3_ADD2",
            "step/ap214e3",
            "step/ap242",
        ] {
            let schema = self.schema(name);
            let [own, before] = measure::medians_of(
                ROUNDS,
                [&|| generate_afresh(&ours, &schema), &|| {
                    generate_afresh(&release, &schema)
                }],
            )?;
            Comparison::new(format!("generate {name}"), own)
                .with("the release", before)
                .target(1.0)
                .print();
        }
        Ok(())
    }

    pub(super) fn builds(&self) -> Result<()> {
        const ROUNDS: usize = 5;
        let schema = [self.schema("ifc/IFC4X3_ADD2")];
        let name = "ifc4x3-bench";
        let release = Release::build()?;
        let ours = cargo::generate(name, &cargo::generator(schema.clone()))?;
        let released = release.generate(name, &schema)?;
        for profile in [Profile::Dev, Profile::Release] {
            let flags = ["--features", "cli"];
            let [own, before] = measure::medians_of(
                ROUNDS,
                [
                    &|| rebuild(cargo::cargo, &ours, name, profile, &flags),
                    &|| rebuild(Release::cargo, &released, name, profile, &flags),
                ],
            )?;
            let comparison = Comparison::new(format!("build IFC4X3_ADD2, {}", profile.name()), own);
            comparison
                .clone()
                .with("the release", before)
                .at_most(1.2)
                .print();
            match ruststep(profile) {
                Ok(theirs) => comparison.with("ruststep", theirs).target(1.0).print(),
                Err(error) => println!("not found: ruststep ({error:#})"),
            }
        }

        let name = "ifc-materials";
        let flags = ["-p", name, "--no-default-features", "--features", "ifc4"];
        let [own, before] = measure::medians_of(
            ROUNDS,
            [
                &|| rebuild(cargo::cargo, root(), name, Profile::Dev, &flags),
                &|| rebuild(Release::cargo, &release.tree, name, Profile::Dev, &flags),
            ],
        )?;
        Comparison::new("build ifc-materials, one version", own)
            .with("the release", before)
            .print();
        Ok(())
    }
}

fn generate_afresh(program: &Path, schema: &Path) -> Result<Measured> {
    let folder = cargo::scratch("generation")?;
    let mut generate = Command::new(program);
    generate
        .arg("generate")
        .arg(schema)
        .args(["--name", "timed", "--out"])
        .arg(&folder);
    let measured = measure::once(&mut generate)?;
    fs::remove_dir_all(folder)?;
    Ok(measured)
}

fn ruststep(profile: Profile) -> Result<Measured> {
    let folder = cargo::scratch("ruststep-bench")?;
    fs::write(folder.join("Cargo.toml"), RUSTSTEP_MANIFEST)?;
    fs::write(folder.join("lib.rs"), "")?;
    rebuild(cargo::cargo, &folder, "ruststep", profile, &[])
}

/// Builds once so that the dependencies are ready, and then times `package` alone.
fn rebuild(
    cargo: Cargo,
    folder: &Path,
    package: &str,
    profile: Profile,
    flags: &[&str],
) -> Result<Measured> {
    let mut build = cargo("build", folder);
    measure::once(build.args(["--profile", profile.name()]).args(flags))?;
    measure::once(cargo("clean", folder).args(["--profile", profile.name(), "-p", package]))?;
    measure::once(&mut build)
}
