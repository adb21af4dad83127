//! The example and the program of docs/step.md.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use regex::bytes::Regex;

use super::{Suite, file_name};
use crate::cargo::{self, Profile};
use crate::protocols::flags_for;
use crate::python::printed;
use crate::root;

pub fn check(suite: &mut Suite, validator: &Path) -> Result<()> {
    check_bills(suite)?;
    check_writing(suite, validator)?;
    check_errata(suite, validator)
}

/// What a bill must have is counted in each file's text.
fn check_bills(suite: &mut Suite) -> Result<()> {
    let source = fs::read_to_string(root().join("examples/step/bill_of_materials.rs"))?;
    let program = cargo::build_example("cad", "bill_of_materials", &source, Profile::Dev)?;
    let usage = Regex::new(r"=\s*NEXT_ASSEMBLY_USAGE_OCCURRENCE\s*\(")?;
    let material = Regex::new(r"(?i)=\s*REPRESENTATION\s*\(\s*'material name'")?;
    let density = Regex::new(r"(?i)=\s*REPRESENTATION\s*\(\s*'density'")?;
    let files = suite.files("cad")?;
    let mut faults = Vec::new();
    for path in &files {
        let text = fs::read(path)?;
        let schema = flags_for(path).pop();
        let bill = printed(Command::new(&program).arg(path).args(schema))?;
        let rows = Vec::from_iter(
            bill.lines()
                .skip(1)
                .map(|it| Vec::from_iter(it.split('\t'))),
        );
        let has = |column: usize| rows.iter().any(|row| row[column] != "?");
        for (what, is_right) in [
            ("usages", usages(&rows)? == usage.find_iter(&text).count()),
            ("units", has(2)),
            ("materials", has(3) || !material.is_match(&text)),
            ("densities", has(4) == density.is_match(&text)),
        ] {
            if !is_right {
                faults.push(format!("{}: {what}", file_name(path)));
            }
        }
    }
    let count = files.len();
    let claim =
        format!("the bills of {count} files have their usages, units, materials and densities");
    suite.check(claim, faults);
    Ok(())
}

/// The counts of all rows but the roots, where an assembly that comes again is passed over.
fn usages(rows: &[Vec<&str>]) -> Result<usize> {
    let depth = |row: &[&str]| row[1].len() - row[1].trim_start().len();
    let mut seen = Vec::new();
    let mut repeat_depth = None;
    let mut total = 0;
    for row in rows {
        if repeat_depth.is_some_and(|it| depth(row) > it) {
            continue;
        }
        if depth(row) > 0 {
            total += row[0].parse::<usize>()?;
        }
        repeat_depth = seen.contains(&row[1].trim()).then(|| depth(row));
        seen.push(row[1].trim());
    }
    Ok(total)
}

fn check_writing(suite: &mut Suite, validator: &Path) -> Result<()> {
    let page = fs::read_to_string(root().join("docs/step.md"))?;
    let mut blocks = page.split("```").filter_map(|it| it.strip_prefix("rs"));
    let source = blocks
        .find(|it| it.contains("fn main"))
        .context("the page has no program")?;
    let program = cargo::build_example("cad", "written", source, Profile::Dev)?;
    let file = cargo::scratch("cad")?.join("written.stp");
    fs::write(&file, printed(&mut Command::new(program))?)?;
    let verdict = printed(Command::new(validator).arg("validate").arg(file));
    suite.check("the page's program writes a valid file", verdict.err());
    Ok(())
}

fn check_errata(suite: &mut Suite, validator: &Path) -> Result<()> {
    let mut excused = 0;
    let mut faults = Vec::new();
    for path in suite.files("step")? {
        let mut command = Command::new(validator);
        command.args(["validate", "--errata-as-notes", "--format", "json"]);
        let report: serde_json::Value =
            serde_json::from_slice(&command.arg(&path).output()?.stdout)?;
        let findings = report["findings"].as_array().context("no findings")?;
        for finding in findings.iter().filter(|it| it["erratum"].is_string()) {
            excused += 1;
            if finding["severity"] != "note" {
                faults.push(finding.to_string());
            }
        }
    }
    faults.extend((excused == 0).then(|| "no finding has an erratum".to_owned()));
    suite.check(
        format!("--errata-as-notes makes notes of {excused} findings"),
        faults,
    );
    Ok(())
}
