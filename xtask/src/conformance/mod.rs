//! The product against the official schemas, real models, and what independent tools make of them.

mod accounts;
mod cases;
mod catalogue;
mod concepts;
mod declarations;
mod diff;
mod diff_of_models;
mod findings;
mod formatting;
mod grammar;
mod ids;
mod layers;
mod materials;
mod migration;
mod recipes;
mod restated;
mod round_trip;
mod step;
mod step_guide;
mod takeoff;
mod tokens;
mod views;
mod whole_ifc;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use walkdir::WalkDir;

use crate::versions::{VERSIONS, Version};

/// The faults to print for one check.
const MOST_FAULTS: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Part {
    /// Every schema of the corpus parses, and the official ones resolve
    Grammar,
    /// The diff against the expected rows and the standard's notes
    Diff,
    /// schema/, the committed crate and the build-ups example
    Materials,
    /// examples/recipes, against the tables and the length of their namesakes
    Recipes,
    /// The five official IFC schemas, against both peers' findings
    Ifc,
    /// The committed crate, against that of the official schemas
    Catalogue,
    /// Measured volumes, against IfcOpenShell's
    Takeoff,
    /// The IDS check, against the official cases and two other checkers
    Ids,
    /// `diff --model`, against reading each model with the other schema
    DiffOfModels,
    /// Upgrading every model, and the way back
    Migration,
    /// Concept templates, documentation pages and the standard's figure
    Concepts,
    /// The STEP schemas and files, and the one-feature schemas
    Step,
}

/// The folder of conformance data, and the tally of checks.
pub struct Suite {
    dir: PathBuf,
    passed: usize,
    failed: usize,
}

pub fn run(dir: &Path, only: &[Part]) -> Result<()> {
    ensure!(
        dir.join("corpus").is_dir(),
        "{} has no corpus/",
        dir.display()
    );
    let mut suite = Suite {
        dir: dir.canonicalize()?,
        passed: 0,
        failed: 0,
    };
    let parts = if only.is_empty() {
        Part::value_variants()
    } else {
        only
    };
    for part in parts {
        println!("\n== {part:?}");
        let start = Instant::now();
        let outcome = match part {
            Part::Grammar => grammar::run(&mut suite),
            Part::Diff => diff::run(&mut suite),
            Part::Materials => materials::run(&mut suite),
            Part::Recipes => recipes::check(&mut suite),
            Part::Ifc => whole_ifc::run(&mut suite),
            Part::Catalogue => catalogue::run(&mut suite),
            Part::Takeoff => takeoff::run(&mut suite),
            Part::Ids => ids::run(&mut suite),
            Part::DiffOfModels => diff_of_models::run(&mut suite),
            Part::Migration => migration::run(&mut suite),
            Part::Concepts => concepts::run(&mut suite),
            Part::Step => step::run(&mut suite),
        };
        suite.check(
            format!(
                "this part ran to its end, in {} s",
                start.elapsed().as_secs()
            ),
            outcome.err().map(|error| format!("{error:#}")),
        );
    }
    println!(
        "\nconformance: {} passed, {} failed",
        suite.passed, suite.failed
    );
    ensure!(suite.failed == 0, "conformance failed");
    Ok(())
}

impl Suite {
    /// Records a claim, which holds if there are no faults.
    fn check(&mut self, claim: impl Display, faults: impl IntoIterator<Item = impl Display>) {
        let faults: Vec<_> = faults.into_iter().collect();
        if faults.is_empty() {
            self.passed += 1;
            println!("ok     {claim}");
            return;
        }
        self.failed += 1;
        println!("FAILED {claim}");
        for fault in faults.iter().take(MOST_FAULTS) {
            println!("         {fault}");
        }
        if faults.len() > MOST_FAULTS {
            println!("         and {} more", faults.len() - MOST_FAULTS);
        }
    }

    fn corpus(&self, path: &str) -> PathBuf {
        self.dir.join("corpus").join(path)
    }

    fn official(&self, name: &str) -> PathBuf {
        self.corpus(&format!("schemas/ifc/{name}.exp"))
    }

    /// The files under a folder of the corpus, of which there must be some.
    fn files(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for entry in WalkDir::new(self.corpus(folder)).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                files.push(entry.into_path());
            }
        }
        ensure!(!files.is_empty(), "corpus/{folder} is empty");
        Ok(files)
    }

    fn valid_schemas(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let mut files = self.files(folder)?;
        files.retain(|path| !is_meant_to_fail(path));
        Ok(files)
    }

    /// The rows of a table in expected/, without its header.
    fn expected(&self, name: &str) -> Result<Vec<Vec<String>>> {
        let path = self.dir.join("expected").join(name);
        let text = fs::read_to_string(path).with_context(|| format!("expected/{name}"))?;
        let fields = |line: &str| line.split('\t').map(str::to_owned).collect();
        let rows: Vec<_> = text.lines().skip(1).map(fields).collect();
        ensure!(!rows.is_empty(), "expected/{name} is empty");
        Ok(rows)
    }
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn is_meant_to_fail(schema: &Path) -> bool {
    file_name(schema).starts_with("fail_")
}
