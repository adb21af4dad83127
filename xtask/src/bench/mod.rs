//! Whole processes, timed beside the peers in one run. It prints ratios, and fails on no figure.

mod building;
mod growth;
mod ids;
mod measure;
mod migration;
mod models;
mod packages;
mod recipes;
mod release;
mod step;
mod takeoff;
mod views;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use expressgen::Generator;

pub use self::measure::time;
use crate::cargo;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Part {
    /// `validate` and `stats` on scaled models, beside the last release
    Release,
    /// `validate` on STEP files, beside the last release, and on many copies of them
    Step,
    /// `validate` on rules that invite a comparison of every pair
    Quadratic,
    /// `validate` and `stats` on scaled models, beside the Rust peers
    Models,
    /// `validate` beside IfcOpenShell, which takes minutes
    Ifcopenshell,
    /// Summing all points through views, beside IfcOpenShell
    Views,
    /// The recipes that read properties and storeys, beside IfcOpenShell
    Recipes,
    /// The Python packages, beside IfcOpenShell
    Python,
    /// `takeoff`, beside ifcfast
    Takeoff,
    /// `takeoff`, beside IfcOpenShell, which takes minutes
    TakeoffIfcopenshell,
    /// `check`, beside ifcfast and ifctester
    Ids,
    /// `migrate`, beside ifcpatch
    Migrate,
    /// Loops of edits, and migrations of long lists, at three sizes
    Growth,
    /// `validate` on a file of 1 GB and on one of 3 KB
    Sizes,
    /// `expressgen generate`, beside the last release
    Generate,
    /// Building generated crates, beside the last release
    Build,
    /// Building ifc-materials with its dependencies, beside the last release
    FirstBuild,
}

/// The folder of conformance data.
struct Bench(PathBuf);

pub fn run(dir: &Path, only: &[Part]) -> Result<()> {
    ensure!(
        dir.join("corpus").is_dir(),
        "{} has no corpus/",
        dir.display()
    );
    let bench = Bench(dir.canonicalize()?);
    println!(
        "{} cores; the median of several runs, ours and the peer's by turns",
        std::thread::available_parallelism()?
    );
    let parts = if only.is_empty() {
        Part::value_variants()
    } else {
        only
    };
    for part in parts {
        println!("\n== {part:?}");
        match part {
            Part::Release => bench.beside_release()?,
            Part::Step => bench.step_files()?,
            Part::Quadratic => bench.quadratic_cases()?,
            Part::Models => bench.beside_rust_peers()?,
            Part::Ifcopenshell => bench.beside_ifcopenshell()?,
            Part::Views => bench.through_views()?,
            Part::Recipes => bench.recipes()?,
            Part::Python => bench.packages()?,
            Part::Takeoff => bench.takeoff()?,
            Part::TakeoffIfcopenshell => bench.takeoff_beside_ifcopenshell()?,
            Part::Ids => bench.ids()?,
            Part::Migrate => bench.migration()?,
            Part::Growth => bench.growth()?,
            Part::Sizes => {
                bench.huge_file()?;
                bench.tiny_file()?;
            }
            Part::Generate => bench.generation()?,
            Part::Build => bench.builds()?,
            Part::FirstBuild => bench.first_builds()?,
        }
    }
    Ok(())
}

impl Bench {
    fn schema(&self, name: &str) -> PathBuf {
        self.0.join(format!("corpus/schemas/{name}.exp"))
    }

    /// The schemas that the README generates a crate from.
    fn official_schemas(&self) -> [PathBuf; 3] {
        ["IFC2X3_TC1", "IFC4_ADD2_TC1", "IFC4X3_ADD2"]
            .map(|name| self.schema(&format!("ifc/{name}")))
    }

    fn official_generator(&self) -> Generator {
        cargo::generator(self.official_schemas()).preset("ifc")
    }

    /// A file of so many renumbered copies of a model.
    fn copies(&self, model: &Path, copies: usize) -> Result<PathBuf> {
        let name = model.file_stem().unwrap_or_default().display();
        let extension = model.extension().unwrap_or_default().display();
        let path = cargo::scratch("models")?.join(format!("{name}-{copies}.{extension}"));
        if !path.exists() {
            let partial = path.with_extension("partial");
            let mut scale = Command::new("python3");
            scale.arg(self.0.join("tools/scale_ifc.py")).arg(model);
            measure::once(scale.arg(copies.to_string()).arg(&partial))?;
            fs::rename(partial, &path)?;
        }
        Ok(path)
    }
}
