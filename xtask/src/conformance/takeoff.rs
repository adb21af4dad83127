//! The take-off's volumes, against IfcOpenShell's.

use std::collections::HashMap;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::Suite;
use crate::cargo;

/// The least share of a file's closed bodies that must agree, as the mean over files.
const LEAST_AGREEMENT: f64 = 0.98;

#[derive(Deserialize)]
struct Report {
    elements: Vec<Element>,
    counted_elsewhere: Vec<Element>,
}

#[derive(Deserialize)]
struct Element {
    instance: u64,
    measured: Option<f64>,
    volume: Option<f64>,
    #[serde(default)]
    parts: Vec<Part>,
}

#[derive(Deserialize)]
struct Part {
    volume: Option<f64>,
}

/// The columns of `volumes.tsv`.
const FILE: usize = 0;
const ELEMENT: usize = 1;
const VOLUME: usize = 3;
const CLOSED: usize = 8;
const CONFIRMED: usize = 10;

pub fn run(suite: &mut Suite) -> Result<()> {
    let program = cargo::build_as_tested("ifc-tools")?;
    let mut rows = suite.expected("volumes.tsv")?;
    rows.retain(|it| it[CLOSED] == "1");
    let mut shares = Vec::new();
    let mut wrong = Vec::new();
    let mut unbalanced = Vec::new();
    for of_file in rows.chunk_by(|left, right| left[FILE] == right[FILE]) {
        let file = &of_file[0][FILE];
        let mut command = Command::new(&program);
        command
            .args(["takeoff", "--format", "json"])
            .arg(suite.corpus(&format!("models/{file}")));
        let report: Report =
            serde_json::from_slice(&command.output()?.stdout).with_context(|| file.clone())?;
        let lopsided = report.elements.iter().filter(|it| !it.adds_up());
        unbalanced.extend(lopsided.map(|it| format!("{file} #{}", it.instance)));
        let all = report.elements.iter().chain(&report.counted_elsewhere);
        let measured: HashMap<_, _> = all
            .filter_map(|it| Some((it.instance, it.measured?)))
            .collect();
        let mut agreeing = 0;
        for row in of_file {
            let expected: f64 = row[VOLUME].parse()?;
            match measured.get(&row[ELEMENT].parse()?) {
                Some(found) if (found - expected).abs() <= 0.01 * expected => agreeing += 1,
                Some(found) if row[CONFIRMED] == "1" => {
                    wrong.push(format!("{file} #{}: {found}, not {expected}", row[ELEMENT]))
                }
                _ => {}
            }
        }
        shares.push(f64::from(agreeing) / of_file.len() as f64);
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    suite.check(
        format!(
            "{:.1}% of closed bodies are within 1%, as the mean over {} files",
            100.0 * mean,
            shares.len()
        ),
        (mean < LEAST_AGREEMENT).then_some("that is too few"),
    );
    suite.check(
        "no volume that a second source confirms is measured otherwise",
        wrong,
    );
    suite.check("every element's parts add up to its volume", unbalanced);
    Ok(())
}

impl Element {
    fn adds_up(&self) -> bool {
        let sum: Option<f64> = self.parts.iter().map(|it| it.volume).sum();
        match (sum, self.volume) {
            (Some(parts), Some(whole)) => (parts - whole).abs() <= 1e-9 * whole,
            (parts, whole) => parts == whole,
        }
    }
}
