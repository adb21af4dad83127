//! `ifc-tools check`, against buildingSMART's cases and what two other checkers agree on.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Suite, file_name};
use crate::python::{self, printed};
use crate::{cargo, root};

struct Checked {
    exit_code: Option<i32>,
    report: Value,
}

pub fn run(suite: &mut Suite) -> Result<()> {
    let program = cargo::build_as_tested("ifc-tools")?;
    check_cases(suite, &program)?;
    check_counts(suite, &program)?;
    check_drafts(suite, &program)?;
    check_bcf(suite, &program)
}

fn check(program: &Path, ids: &Path, model: Option<&Path>) -> Result<Checked> {
    let mut command = Command::new(program);
    command
        .args(["check", "--format", "json", "--ids"])
        .arg(ids)
        .args(model);
    let output = command.output()?;
    Ok(Checked {
        exit_code: output.status.code(),
        report: serde_json::from_slice(&output.stdout).with_context(|| file_name(ids))?,
    })
}

/// A case that should fail must do so by its model, and not by a fault that we find in its IDS.
fn check_cases(suite: &mut Suite, program: &Path) -> Result<()> {
    let mut cases = suite.files("ids/cases")?;
    cases.retain(|it| it.extension().is_some_and(|ending| ending == "ids"));
    let mut faults = Vec::new();
    for ids in &cases {
        let name = file_name(ids);
        let Checked { exit_code, report } = check(program, ids, Some(&ids.with_extension("ifc")))?;
        let specification = &report["specifications"][0];
        let is_right = match name.split('-').next() {
            Some("pass") => exit_code == Some(0),
            Some("fail") => exit_code == Some(1) && specification["status"] == "fail",
            _ => exit_code == Some(1) && specification["status"] != "pass",
        };
        if !is_right {
            faults.push(format!("{name}: {specification}"));
        }
    }
    suite.check(
        format!("all {} official cases are right", cases.len()),
        faults,
    );
    Ok(())
}

fn check_counts(suite: &mut Suite, program: &Path) -> Result<()> {
    let rows = suite.expected("ids.tsv")?;
    let mut by_files = BTreeMap::<_, Vec<_>>::new();
    for row in &rows {
        by_files.entry((&row[0], &row[1])).or_default().push(row);
    }
    let mut faults = Vec::new();
    for ((ids, model), own_rows) in by_files {
        let model_path = suite.corpus("models").join(model);
        let report = check(
            program,
            &suite.corpus("ids/real").join(ids),
            Some(&model_path),
        )?
        .report;
        for row in own_rows {
            let specification = &report["specifications"][row[2].parse::<usize>()? - 1];
            let found = ["applicable", "failed"].map(|it| specification[it].to_string());
            if found != row[3..] {
                faults.push(format!("{}: found {found:?}", row.join(" ")));
            }
        }
    }
    suite.check(
        format!("all {} counts that the peers agree on are ours", rows.len()),
        faults,
    );
    Ok(())
}

fn check_drafts(suite: &mut Suite, program: &Path) -> Result<()> {
    let files = suite.files("ids/real")?;
    let mut faults = Vec::new();
    for ids in &files {
        let report = check(program, ids, None)?.report;
        let is_called_draft = report["remarks"]
            .to_string()
            .contains("a draft before IDS 1.0");
        if is_called_draft != file_name(ids).starts_with("draft-") {
            faults.push(file_name(ids));
        }
    }
    suite.check(
        format!(
            "all {} real files are read, and just the drafts get that warning",
            files.len()
        ),
        faults,
    );
    Ok(())
}

fn check_bcf(suite: &mut Suite, program: &Path) -> Result<()> {
    if !python::has("bcf.bcfxml", "opening BCF needs `pip install bcf-client`") {
        return Ok(());
    }
    let [ids, model] = ["walls.ids", "cottage.ifc"].map(|it| root().join("examples").join(it));
    let file = cargo::scratch("ids")?.join("report.bcf");
    let mut command = Command::new(program);
    command
        .arg("check")
        .arg(&model)
        .arg("--ids")
        .arg(&ids)
        .arg("--out")
        .arg(&file)
        .output()?;
    let selected = printed(python::script(&cargo::program_file("selected.py")).arg(&file))?;
    let report = check(program, &ids, Some(&model))?.report;
    let failures = report["specifications"][0]["failures"]
        .as_array()
        .context("no failures")?;
    let failed = Vec::from_iter(failures.iter().filter_map(|it| it["global_id"].as_str()));
    let is_right = !failed.is_empty() && selected.lines().eq(failed);
    suite.check(
        "bcf-client opens the BCF, and finds the walls that fail",
        (!is_right).then_some(selected),
    );
    Ok(())
}
