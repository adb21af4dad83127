//! Generating crates, and building them.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use anyhow::Result;

use super::Bench;
use super::measure::{self, Comparison, Measured, against};
use super::release::Release;
use crate::cargo;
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
                .at_most(1.1)
                .print();
        }
        Ok(())
    }

    /// The README's crate of the three official schemas, optimised.
    pub(super) fn builds(&self) -> Result<()> {
        const ROUNDS: usize = 3;
        const MOST_GIGABYTES: f64 = 2.0;
        let name = "ifc-bench";
        let release = Release::build()?;
        let ours = cargo::generate(name, &self.official_generator())?;
        let released = release.generate(name, &self.official_schemas(), &["--preset", "ifc"])?;
        let [own, before] = measure::medians_of(
            ROUNDS,
            [&|| rebuild(cargo::cargo, &ours), &|| {
                rebuild(Release::cargo, &released)
            }],
        )?;
        Comparison::new("build the official schemas", own)
            .with("the release", before)
            .at_most(0.7)
            .print();
        let gigabytes = own.peak_bytes as f64 / 1e9;
        println!(
            "  {gigabytes:.2} GB{}",
            against(gigabytes < MOST_GIGABYTES, MOST_GIGABYTES)
        );
        Ok(())
    }

    /// With default features and all dependencies, as a new user builds it.
    pub(super) fn first_builds(&self) -> Result<()> {
        const ROUNDS: usize = 3;
        let release = Release::build()?;
        let [own, before] = measure::medians_of(
            ROUNDS,
            [&|| first_build(root()), &|| first_build(&release.tree)],
        )?;
        Comparison::new("build ifc-materials", own)
            .with("the release", before)
            .at_most(1.0)
            .print();
        Comparison::new("  processor time", own.of_processor())
            .with("the release", before.of_processor())
            .at_most(0.7)
            .print();
        Ok(())
    }
}

fn first_build(tree: &Path) -> Result<Measured> {
    let folder = cargo::scratch("first-build")?;
    let mut build = cargo::cargo("build", tree);
    build
        .env("CARGO_TARGET_DIR", &folder)
        .env_remove("CARGO_INCREMENTAL")
        .args(["-p", "ifc-materials"]);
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

/// Builds once so that the dependencies are ready, and then times all that was generated.
fn rebuild(cargo: Cargo, folder: &Path) -> Result<Measured> {
    let mut build = cargo("build", folder);
    measure::once(build.args(["--release", "--features", "cli"]))?;
    for entry in fs::read_dir(folder.join("src"))? {
        let root_of_module = entry?.path().join("mod.rs");
        if root_of_module.is_file() {
            let file = File::options().append(true).open(root_of_module)?;
            file.set_modified(SystemTime::now())?;
        }
    }
    measure::once(&mut build)
}
