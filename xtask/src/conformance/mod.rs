//! The product against the official schemas, real models, and what independent tools make of them.

mod concepts;
mod diff;
mod findings;
mod grammar;
mod materials;
mod round_trip;
mod step;
mod whole_ifc;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Part {
    /// Every schema of the corpus parses, and the official ones resolve
    Grammar,
    /// The diff against the expected rows and the standard's notes
    Diff,
    /// schema/, the committed crate and the build-ups example
    Materials,
    /// The five official IFC schemas, against both peers' findings
    Ifc,
    /// Concept templates, documentation pages and the standard's figure
    Concepts,
    /// The STEP schemas and files, and the one-feature schemas
    Step,
}

/// The shared folder, and the tally of checks.
pub struct Suite {
    dir: PathBuf,
    passed: usize,
    failed: usize,
}

/// The official schemas, with the file in schema/ that stands for each of the three that we ship.
const OFFICIAL: [(&str, &str); 3] =
    [("ifc2x3", "IFC2X3_TC1"), ("ifc4", "IFC4_ADD2_TC1"), ("ifc4x3_add2", "IFC4X3_ADD2")];

pub fn run(dir: &Path, only: &[Part]) -> Result<()> {
    ensure!(dir.join("corpus").is_dir(), "{} has no corpus/", dir.display());
    let mut suite = Suite { dir: dir.canonicalize()?, passed: 0, failed: 0 };
    for &part in if only.is_empty() { Part::value_variants() } else { only } {
        println!("\n== {part:?}");
        let start = Instant::now();
        let outcome = match part {
            Part::Grammar => grammar::run(&mut suite),
            Part::Diff => diff::run(&mut suite),
            Part::Materials => materials::run(&mut suite),
            Part::Ifc => whole_ifc::run(&mut suite),
            Part::Concepts => concepts::run(&mut suite),
            Part::Step => step::run(&mut suite),
        };
        suite.check(
            format!("this part ran to its end, in {} s", start.elapsed().as_secs()),
            outcome.err().map(|it| format!("{it:#}")),
        );
    }
    println!("\nconformance: {} passed, {} failed", suite.passed, suite.failed);
    ensure!(suite.failed == 0, "conformance failed");
    Ok(())
}

impl Suite {
    /// Records a claim, which holds if there are no faults.
    fn check(&mut self, claim: impl Display, faults: impl IntoIterator<Item = impl Display>) {
        let faults: Vec<_> = faults.into_iter().collect();
        println!("{} {claim}", if faults.is_empty() { "ok    " } else { "FAILED" });
        faults.iter().take(15).for_each(|fault| println!("         {fault}"));
        if faults.len() > 15 {
            println!("         and {} more", faults.len() - 15);
        }
        *if faults.is_empty() { &mut self.passed } else { &mut self.failed } += 1;
    }

    fn corpus(&self, path: &str) -> PathBuf {
        self.dir.join("corpus").join(path)
    }

    fn official(&self, name: &str) -> PathBuf {
        self.corpus(&format!("schemas/ifc/{name}.exp"))
    }

    /// The files under a folder of the corpus, of which there must be some.
    fn files(&self, folder: &str) -> Result<Vec<PathBuf>> {
        let entries = walkdir::WalkDir::new(self.corpus(folder))
            .sort_by_file_name()
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?;
        let files: Vec<_> = entries
            .into_iter()
            .filter(|entry| entry.file_type().is_file())
            .map(|entry| entry.into_path())
            .collect();
        ensure!(!files.is_empty(), "corpus/{folder} is empty");
        Ok(files)
    }

    /// The rows of a table in expected/, without its header.
    fn expected(&self, name: &str) -> Result<Vec<Vec<String>>> {
        let text = std::fs::read_to_string(self.dir.join("expected").join(name))
            .with_context(|| format!("expected/{name}"))?;
        let rows: Vec<_> =
            text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect();
        ensure!(!rows.is_empty(), "expected/{name} is empty");
        Ok(rows)
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The valid schemas of a folder. Those named `fail_*` are meant to be refused.
fn valid_schemas(suite: &Suite, folder: &str) -> Result<Vec<PathBuf>> {
    Ok(suite.files(folder)?.into_iter().filter(|path| !file_name(path).starts_with("fail_")).collect())
}
