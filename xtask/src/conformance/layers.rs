//! The example build-ups against the layers that a peer computes.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use regex::Regex;

use super::Suite;
use super::findings::Expected;
use crate::cargo::{self, Profile};

/// In metres.
const TOLERANCE: f64 = 1e-6;

pub fn check(suite: &mut Suite, peers: &Expected) -> Result<()> {
    let program = cargo::build_own("build-ups", "", Profile::Dev)?;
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
        // The table is silent on layers that have no set, and on files that the peers could not read.
        if peers.files.contains(file) && !unmatched.is_empty() {
            let direct = associated_directly(&fs::read(suite.corpus(file))?)?;
            unmatched.retain(|line| {
                !line
                    .split('\t')
                    .nth(2)
                    .is_some_and(|it| direct.contains(it))
            });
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

/// The number of each instance that an association gives as its material.
fn associated_directly(file: &[u8]) -> Result<BTreeSet<String>> {
    let association = Regex::new(r"IFCRELASSOCIATESMATERIAL\([^;]*#(\d+)\s*\);")?;
    let text = String::from_utf8_lossy(file);
    Ok(association
        .captures_iter(&text)
        .map(|it| it[1].to_owned())
        .collect())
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
