//! Reading and validating.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{self, Comparison, Measured, against, medians};
use super::release::Release;
use crate::cargo::{self, Profile};
use crate::python;

struct Model {
    name: &'static str,
    schema: &'static str,
    /// How many copies make a large file.
    copies: usize,
}

impl Model {
    const fn new(name: &'static str, schema: &'static str, copies: usize) -> Self {
        Self {
            name,
            schema,
            copies,
        }
    }
}

const IFC2X3: &str = "ifc/IFC2X3_TC1";
const IFC4: &str = "ifc/IFC4_ADD2_TC1";

const HOUSE: Model = Model::new("archicad20-fzk-haus", IFC4, 40);
const DUPLEX: Model = Model::new("revit2011-duplex", IFC2X3, 40);

/// Mostly faceted breps, in the version where a function gives the dimension of a point.
const BREPS: Model = Model::new("revit2026-wall-door-4x3", "ifc/IFC4X3_ADD2", 250);

const MODELS: [Model; 7] = [
    Model::new("revit2021-structural", IFC2X3, 100),
    Model::new("tekla2019-mini-project", IFC2X3, 20),
    HOUSE,
    DUPLEX,
    Model::new("renga-house-ru", IFC2X3, 30),
    Model::new("blenderbim-swept-solids", IFC4, 200),
    Model::new("revit-duplex-constituents", IFC4, 30),
];

fn command(program: impl AsRef<OsStr>, arguments: &[&dyn AsRef<OsStr>]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.iter().map(|argument| argument.as_ref()));
    command
}

/// The parts.
impl Bench {
    pub(super) fn beside_release(&self) -> Result<()> {
        let ours = self.validator()?;
        let release = Release::build()?.validator("ifc-bench", &self.official_schemas(), "ifc")?;
        for model in &MODELS {
            let file = self.scaled(model, model.copies)?;
            let [validate, validate_before, stats, stats_before] = medians([
                command(&ours, &[&"validate", &file]),
                command(&release, &[&"validate", &file]),
                command(&ours, &[&"stats", &file]),
                command(&release, &[&"stats", &file]),
            ])?;
            print_heading(model, &file)?;
            Comparison::new("  validate", validate)
                .with("the release", validate_before)
                .target(1.0)
                .print();
            Comparison::new("  validate", validate)
                .with("stats", stats)
                .at_most(2.0)
                .print();
            Comparison::new("  stats", stats)
                .with("the release", stats_before)
                .target(1.0)
                .print();
            print_memory(validate, validate_before, &file)?;
        }
        let file = self.scaled(&BREPS, BREPS.copies)?;
        let [own, before] =
            medians([&ours, &release].map(|it| command(it, &[&"validate", &file])))?;
        print_heading(&BREPS, &file)?;
        Comparison::new("  validate", own)
            .with("the release", before)
            .target(1.5)
            .print();
        Ok(())
    }

    pub(super) fn beside_rust_peers(&self) -> Result<()> {
        let ours = self.validator()?;
        let Some(peers) = self.rust_peers() else {
            return Ok(());
        };
        for model in &MODELS {
            let file = self.scaled(model, model.copies)?;
            let [validate, openbim, stats, lite] = medians([
                command(&ours, &[&"validate", &file]),
                command(
                    &peers,
                    &[&"openbim-validate", &file, &self.schema(model.schema)],
                ),
                command(&ours, &[&"stats", &file]),
                command(&peers, &[&"lite-read", &file]),
            ])?;
            print_heading(model, &file)?;
            Comparison::new("  validate", validate)
                .with("OpenBIM.rs", openbim)
                .target(20.0)
                .print();
            Comparison::new("  stats", stats)
                .with("ifc-lite", lite)
                .target(2.0)
                .print();
        }
        Ok(())
    }

    pub(super) fn beside_ifcopenshell(&self) -> Result<()> {
        if !python::has_ifcopenshell("this part") {
            return Ok(());
        }
        let ours = self.validator()?;
        let script = self.0.join("tools/peer_verdicts.py");
        for model in &[HOUSE, DUPLEX] {
            let file = self.scaled(model, 10)?;
            let [own, theirs] = medians([
                command(&ours, &[&"validate", &file]),
                command("python3", &[&script, &file]),
            ])?;
            Comparison::new(format!("validate {} x10", model.name), own)
                .with("IfcOpenShell", theirs)
                .target(200.0)
                .print();
        }
        Ok(())
    }

    pub(super) fn through_views(&self) -> Result<()> {
        self.validator()?;
        super::views::sum_points("ifc-bench", &self.scaled(&HOUSE, 40)?)
    }

    pub(super) fn migration(&self) -> Result<()> {
        super::migration::upgrade(
            &self.validator()?,
            &self.scaled(&HOUSE, 10)?,
            &self.scaled(&HOUSE, 40)?,
        )
    }

    pub(super) fn huge_file(&self) -> Result<()> {
        let ours = self.validator()?;
        let big = self.scaled(&HOUSE, 40)?;
        let huge = self.scaled(&HOUSE, 360)?;
        let [on_big, on_huge] =
            medians([&big, &huge].map(|it| command(&ours, &[&"validate", it])))?;
        Comparison::new(format!("validate {:.0} MB", size(&huge)? / 1e6), on_huge).print();
        let ratio = (on_huge.seconds / size(&huge)?) / (on_big.seconds / size(&big)?);
        println!(
            "  {ratio:.2} times the time per MB of x40{}",
            against(ratio <= 1.3, 1.3)
        );
        Ok(())
    }

    pub(super) fn tiny_file(&self) -> Result<()> {
        let Some(peers) = self.rust_peers() else {
            return Ok(());
        };
        let schema = self.schema("ifc/IFC4X3_ADD2");
        let ours = self.validator()?;
        let file = self.0.join("corpus/models/spec-wall-extruded-solid.ifc");
        let [own, theirs] = medians([
            command(ours, &[&"validate", &file]),
            command(peers, &[&"openbim-validate", &file, &schema]),
        ])?;
        Comparison::new("validate 3 KB", own)
            .with("OpenBIM.rs", theirs)
            .target(5.0)
            .print();
        Ok(())
    }
}

/// What they need.
impl Bench {
    /// As the README recommends it.
    fn validator(&self) -> Result<PathBuf> {
        cargo::build_validator("ifc-bench", &self.official_generator(), Profile::Release)
    }

    fn rust_peers(&self) -> Option<PathBuf> {
        let outcome = self.build_rust_peers();
        if let Err(error) = &outcome {
            println!("not found: OpenBIM.rs and ifc-lite ({error:#})");
        }
        outcome.ok()
    }

    /// Some of the peers are AGPL, so their driver is built from a copy and only ever run.
    fn build_rust_peers(&self) -> Result<PathBuf> {
        let original = self.0.join("tools/rust-peers");
        let copy = cargo::scratch("rust-peers")?;
        fs::create_dir_all(copy.join("src"))?;
        for file in ["Cargo.toml", "src/main.rs"] {
            if !copy.join(file).exists() {
                fs::write(copy.join(file), fs::read(original.join(file))?)?;
            }
        }
        measure::once(cargo::cargo("build", &copy).args(["--release", "--ignore-rust-version"]))?;
        Ok(Profile::Release.program(&cargo::build_folder(), "rust-peers"))
    }

    fn scaled(&self, model: &Model, copies: usize) -> Result<PathBuf> {
        self.copies(
            &self.0.join(format!("corpus/models/{}.ifc", model.name)),
            copies,
        )
    }
}

fn print_memory(run: Measured, before: Measured, file: &Path) -> Result<()> {
    const TARGET: f64 = 2.1;
    let bytes = size(file)?;
    let [share, share_before] = [run, before].map(|it| it.peak_bytes as f64 / bytes);
    println!(
        "  peak memory: {share:.2} times the file, and {share_before:.2} in the release{}",
        against(share <= TARGET, TARGET)
    );
    Ok(())
}

fn print_heading(model: &Model, file: &Path) -> Result<()> {
    let megabytes = size(file)? / 1e6;
    println!("{} x{}, {megabytes:.0} MB", model.name, model.copies);
    Ok(())
}

fn size(file: &Path) -> Result<f64> {
    Ok(fs::metadata(file)?.len() as f64)
}
