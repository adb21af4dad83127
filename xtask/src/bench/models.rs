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
}

const HOUSE: Model = Model {
    name: "archicad20-fzk-haus",
    schema: "ifc/IFC4_ADD2_TC1",
};

/// Ten copies of each make about 27 MB.
const MODELS: [Model; 3] = [
    HOUSE,
    Model {
        name: "revit2011-duplex",
        schema: "ifc/IFC2X3_TC1",
    },
    Model {
        name: "revit2023-steel",
        schema: "ifc/IFC4_ADD2_TC1",
    },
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
        let release = Release::build()?.validator("ifc-bench", &self.model_schemas(), "ifc")?;
        for model in &MODELS {
            let file = self.scaled(model, 40)?;
            for (work, target) in [("validate", 1.0), ("stats", 1.0)] {
                let [own, before] =
                    medians([&ours, &release].map(|it| command(it, &[&work, &file])))?;
                Comparison::new(format!("{work} {} x40", model.name), own)
                    .with("the release", before)
                    .target(target)
                    .print();
                print_memory(own, &file)?;
            }
        }
        Ok(())
    }

    pub(super) fn beside_rust_peers(&self) -> Result<()> {
        let ours = self.validator()?;
        let Some(peers) = self.rust_peers() else {
            return Ok(());
        };
        for model in &MODELS {
            let schema = self.schema(model.schema);
            for copies in [10, 40] {
                let file = self.scaled(model, copies)?;
                let [own, theirs] = medians([
                    command(&ours, &[&"validate", &file]),
                    command(&peers, &[&"openbim-validate", &file, &schema]),
                ])?;
                Comparison::new(format!("validate {} x{copies}", model.name), own)
                    .with("OpenBIM.rs", theirs)
                    .target(20.0)
                    .print();
            }
            let file = self.scaled(model, 40)?;
            let [own, theirs] = medians([
                command(&ours, &[&"stats", &file]),
                command(&peers, &[&"lite-read", &file]),
            ])?;
            Comparison::new(format!("stats {} x40", model.name), own)
                .with("ifc-lite", theirs)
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
        for model in &MODELS {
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
        let schemas = [HOUSE.schema, "ifc/IFC4X3_ADD2"].map(|name| self.schema(name));
        let generator = cargo::generator(schemas).preset("ifc");
        let program = cargo::build_validator("ifc-migrate", &generator, Profile::Release)?;
        super::migration::upgrade(
            &program,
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
        let generator = cargo::generator([schema.clone()]);
        let ours = cargo::build_validator("ifc4x3-bench", &generator, Profile::Release)?;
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
    fn model_schemas(&self) -> [PathBuf; 2] {
        ["ifc/IFC2X3_TC1", "ifc/IFC4_ADD2_TC1"].map(|name| self.schema(name))
    }

    fn validator(&self) -> Result<PathBuf> {
        let generator = cargo::generator(self.model_schemas()).preset("ifc");
        cargo::build_validator("ifc-bench", &generator, Profile::Release)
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

fn print_memory(run: Measured, file: &Path) -> Result<()> {
    const TARGET: f64 = 2.1;
    let share = run.peak_bytes as f64 / size(file)?;
    println!(
        "  peak memory: {share:.2} times the file{}",
        against(share <= TARGET, TARGET)
    );
    Ok(())
}

fn size(file: &Path) -> Result<f64> {
    Ok(fs::metadata(file)?.len() as f64)
}
