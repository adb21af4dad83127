//! The example build-ups against the layers that a peer computes.

use std::process::Command;

use anyhow::{Result, ensure};

use super::Suite;
use super::findings::Expected;
use crate::cargo;

/// In metres.
const TOLERANCE: f64 = 1e-6;

pub fn check(suite: &mut Suite, peers: &Expected) -> Result<()> {
    let program = cargo::build_as_tested("build-ups")?;
    let expected = suite.expected("layers.tsv")?;
    let mut faults = Vec::new();
    for model in suite.expected("instances.tsv")? {
        let file = &model[0];
        let output = Command::new(&program)
            .arg(suite.corpus(file))
            .args(["--format", "tsv"])
            .output()?;
        ensure!(
            output.status.success(),
            "{file}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let text = String::from_utf8(output.stdout)?;
        let mut unmatched: Vec<_> = text.lines().skip(1).collect();
        for row in expected.iter().filter(|row| row[0] == *file) {
            match unmatched
                .iter()
                .position(|line| is_same_row(line, &row[1..]))
            {
                Some(position) => {
                    unmatched.swap_remove(position);
                }
                None => faults.push(format!("missing: {}", row.join(" "))),
            }
        }
        // The table is silent on files that the peers could not read, and on any association of an
        // element but its first.
        if peers.files.contains(file) {
            let warnings = String::from_utf8_lossy(&output.stderr);
            unmatched.retain(|line| !has_several_materials(line, &warnings));
            faults.extend(unmatched.iter().map(|line| format!("extra: {file} {line}")));
        }
    }
    suite.check(
        format!(
            "build-ups gives all {} rows of layers.tsv, and no others",
            expected.len()
        ),
        faults,
    );
    Ok(())
}

fn has_several_materials(row: &str, warnings: &str) -> bool {
    let element = format!("warning: #{} ", row.split('\t').next().unwrap_or_default());
    warnings
        .lines()
        .any(|it| it.contains(&element) && it.contains(" is given "))
}

fn is_same_row(line: &str, row: &[String]) -> bool {
    let fields: Vec<_> = line.split('\t').collect();
    fields.len() == row.len()
        && fields
            .iter()
            .zip(row)
            .all(|(own, theirs)| is_same(own, theirs))
}

fn is_same(left: &str, right: &str) -> bool {
    match (left.parse::<f64>(), right.parse::<f64>()) {
        (Ok(left), Ok(right)) => (left - right).abs() < TOLERANCE,
        _ => left == right,
    }
}
