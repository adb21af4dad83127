//! Reading through views, with the model open, beside the same loop in IfcOpenShell.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::against;
use crate::cargo::{self, Profile};
use crate::python::{self, printed};

const ROUNDS: usize = 3;

/// `name` is a crate that has been generated, and `file` a model that it reads.
pub fn sum_points(name: &str, file: &Path) -> Result<()> {
    if !python::has_ifcopenshell("summing points") {
        return Ok(());
    }
    printed(cargo::cargo("add", &cargo::scratch(name)?).args(["--dev", "stats_alloc"]))?;
    let program = cargo::build_program(name, "points", Profile::Release)?;
    let own = median(Command::new(program).arg(file))?;
    let theirs = median(python::script(&cargo::program_file("points.py")).arg(file))?;
    ensure!((own.sum / theirs.sum - 1.0).abs() < 1e-9, "the sums differ");
    let ratio = theirs.seconds / own.seconds;
    println!(
        "sum all points: {:.1} ms and {} allocations; IfcOpenShell {:.0} ms; {ratio:.1} times as fast{}",
        own.seconds * 1e3,
        own.allocations.context("no count of allocations")?,
        theirs.seconds * 1e3,
        against(ratio >= 30.0, 30.0)
    );
    Ok(())
}

struct Run {
    sum: f64,
    seconds: f64,
    allocations: Option<u64>,
}

fn median(command: &mut Command) -> Result<Run> {
    let mut runs = Vec::new();
    for _ in 0..ROUNDS {
        let text = printed(command)?;
        let mut words = text.split_whitespace();
        runs.push(Run {
            sum: words.next().context("no sum")?.parse()?,
            seconds: words.next().context("no time")?.parse()?,
            allocations: words.next().map(str::parse).transpose()?,
        });
    }
    runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
    Ok(runs.swap_remove(ROUNDS / 2))
}
