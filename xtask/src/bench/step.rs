//! Validating STEP files, and rules that invite a comparison of every pair.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{Comparison, Measured, against, medians};
use super::release::Release;
use crate::cargo::{self, Profile};
use crate::exchange_file;
use crate::protocols::{PROTOCOLS, flags_for};

/// Files above this size are also validated in many copies.
const LARGE_FILE: u64 = 1_000_000;
/// The smaller size of the quadratic cases. It is large enough that starting up does not count.
const MEMBERS: usize = 50_000;

impl Bench {
    pub(super) fn step_files(&self) -> Result<()> {
        let schemas = PROTOCOLS.map(|it| self.schema(&format!("step/{}", it.file)));
        let generator = cargo::generator(schemas.clone()).preset("step");
        let ours = cargo::build_validator("cad", &generator, Profile::Release)?;
        let release = Release::build()?.validator("cad", &schemas, "step")?;
        let mut files = Vec::new();
        for entry in fs::read_dir(self.0.join("corpus/cad"))? {
            files.push(entry?.path());
        }
        files.sort();

        let mut totals = [Measured::default(); 2];
        let mut unevaluated = 0;
        for file in &files {
            let runs = medians([&ours, &release].map(|it| validate(it, file)))?;
            for (total, run) in totals.iter_mut().zip(runs) {
                total.seconds += run.seconds;
                total.peak_bytes = total.peak_bytes.max(run.peak_bytes);
            }
            unevaluated += unevaluated_rules(&ours, file)?;
        }
        Comparison::new(
            format!("validate {} files, in total", files.len()),
            totals[0],
        )
        .with("the release", totals[1])
        .target(2.0)
        .print();
        println!(
            "  {unevaluated} rules are not evaluated{}",
            against(unevaluated == 0, 0.0)
        );

        for file in &files {
            if fs::metadata(file)?.len() > LARGE_FILE {
                self.copies_of(file, &ours)?;
            }
        }
        Ok(())
    }

    fn copies_of(&self, file: &Path, program: &Path) -> Result<()> {
        let name = file.file_stem().unwrap_or_default().display();
        println!("{name}");
        for copies in [10, 50] {
            let scaled = self.copies(file, copies)?;
            let [one, many] = medians([file, &scaled].map(|it| validate(program, it)))?;
            let bytes = fs::metadata(&scaled)?.len() as f64;
            let growth = bytes / fs::metadata(file)?.len() as f64;
            let pace = many.seconds / one.seconds / growth;
            let memory = many.peak_bytes as f64 / bytes;
            let unevaluated = unevaluated_rules(program, &scaled)?;
            println!(
                "  x{copies}, {:.0} MB: {many}; {pace:.2} times the time per MB of x1{}; \
                 {memory:.2} times the file{}; {unevaluated} not evaluated",
                bytes / 1e6,
                against(pace <= 1.5, 1.5),
                against(memory <= 4.0, 4.0),
            );
        }
        Ok(())
    }

    pub(super) fn quadratic_cases(&self) -> Result<()> {
        let generator = cargo::generator([self.0.join("cases/language/quadratic.exp")]);
        let program = cargo::build_validator("quadratic", &generator, Profile::Release)?;
        for (name, records) in [("hub", hub as fn(usize) -> String), ("cloud", cloud)] {
            let small = write_case(name, MEMBERS, records)?;
            let large = write_case(name, 10 * MEMBERS, records)?;
            let [on_small, on_large] = medians([&small, &large].map(|it| validate(&program, it)))?;
            let growth = on_large.seconds / on_small.seconds;
            println!(
                "a {name} of {MEMBERS}: {on_small}; ten times that takes {growth:.1} times as long{}; \
                 {} not evaluated",
                against(growth <= 15.0, 15.0),
                unevaluated_rules(&program, &large)?
            );
        }
        Ok(())
    }
}

fn validate(program: &Path, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg("validate").arg(file).args(flags_for(file));
    command
}

fn unevaluated_rules(program: &Path, file: &Path) -> Result<usize> {
    let output = validate(program, file)
        .args(["--format", "json"])
        .output()?;
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let findings = report["findings"].as_array().into_iter().flatten();
    Ok(findings.filter(|it| it["not_evaluated"] == true).count())
}

/// Spokes that each ask for all the others.
fn hub(count: usize) -> String {
    let spokes = (2..count + 2).map(|id| format!("#{id}=SPOKE(#1);\n"));
    format!("#1=HUB();\n{}", spokes.collect::<String>())
}

/// Spots that must all differ.
fn cloud(count: usize) -> String {
    let ids = 2..count + 2;
    let members: Vec<_> = ids.clone().map(|id| format!("#{id}")).collect();
    let spots: String = ids.map(|id| format!("#{id}=SPOT({id});\n")).collect();
    format!("#1=CLOUD(({}));\n{spots}", members.join(","))
}

fn write_case(name: &str, count: usize, records: fn(usize) -> String) -> Result<PathBuf> {
    let path = cargo::scratch("models")?.join(format!("{name}-{count}.stp"));
    fs::write(&path, exchange_file("quadratic", &records(count)))?;
    Ok(path)
}
