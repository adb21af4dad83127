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
        const ROUNDS: usize = 3;
        let schema = [self.schema("ifc/IFC4X3_ADD2")];
        let name = "ifc4x3-bench";
        let release = Release::build()?;
        let ours = cargo::generate(name, &cargo::generator(schema.clone()))?;
        let released = release.generate(name, &schema, &[])?;
        for profile in [Profile::Dev, Profile::Release] {
            let flags = ["--features", "cli"];
            let [own, before] = measure::medians_of(
                ROUNDS,
                [
                    &|| rebuild(cargo::cargo, &ours, name, profile, &flags),
                    &|| rebuild(Release::cargo, &released, name, profile, &flags),
                ],
            )?;
            Comparison::new(format!("build IFC4X3_ADD2, {}", profile.name()), own)
                .with("the release", before)
                .at_most(1.0)
                .print();
        }
        Ok(())
    }

    /// With default features and all dependencies, as a new user builds it.
    pub(super) fn first_builds(&self) -> Result<()> {
        const ROUNDS: usize = 3;
        let release = Release::build()?;
        for profile in [Profile::Dev, Profile::Release] {
            let [own, before] = measure::medians_of(
                ROUNDS,
                [&|| first_build(root(), profile), &|| {
                    first_build(&release.tree, profile)
                }],
            )?;
            let work = format!("build ifc-materials, {}", profile.name());
            Comparison::new(work, own)
                .with("the release", before)
                .at_most(1.0)
                .print();
            Comparison::new("  processor time", own.of_processor())
                .with("the release", before.of_processor())
                .at_most(1.0)
                .print();
        }
        Ok(())
    }
}

fn first_build(tree: &Path, profile: Profile) -> Result<Measured> {
    let folder = cargo::scratch("first-build")?;
    let mut build = cargo::cargo("build", tree);
    build
        .env("CARGO_TARGET_DIR", &folder)
        .env_remove("CARGO_INCREMENTAL")
        .args(["--profile", profile.name(), "-p", "ifc-materials"]);
    let measured = measure::once(&mut build)?;
    fs::remove_dir_all(folder)?;
    Ok(measured)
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
