//! Trying the diff's word: no change that it calls safe may make a valid file invalid.
//!
//! Each seed gives a small schema and some mutants of it. Where the diff calls a move safe, random
//! files that are valid before it are validated after it. So are those of a few moves that it does
//! not call safe, to show that such files do find breaks.

mod design;
mod mutation;
mod records;
mod rule;

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use expressgen::{Diff, DiffReport, Error, Generator, Impact};
use fastrand::Rng;

use self::design::Design;
use crate::cargo::{self, Profile};
use crate::python::printed;

const FOLDER: &str = "soundness-schemas";
const SEEDS_IN_A_CRATE: u64 = 20;
const MUTANTS: usize = 12;
const FILES: usize = 150;
/// One in so many of the moves that are not called safe is tried too.
const CONTROLS: u32 = 10;

/// Files going from one schema to another.
struct Move {
    from: PathBuf,
    to: PathBuf,
    is_called_safe: bool,
}

#[derive(Default)]
struct Tally {
    mutants: usize,
    safe_moves: usize,
    valid_files: usize,
    controls: usize,
    broken_controls: usize,
    unsound: usize,
}

pub fn run(seeds: Range<u64>) -> Result<()> {
    let mut tally = Tally::default();
    for first in seeds.clone().step_by(SEEDS_IN_A_CRATE as usize) {
        let mut moves = Vec::new();
        for seed in first..seeds.end.min(first + SEEDS_IN_A_CRATE) {
            moves.extend(moves_of(seed, &mut tally)?);
        }
        try_moves(&moves, &mut Rng::with_seed(first), &mut tally)?;
    }
    println!(
        "{} mutants: {} moves are called safe, and {} of those break one of {} valid files. \
         Of {} other moves, {} break one",
        tally.mutants,
        tally.safe_moves,
        tally.unsound,
        tally.valid_files,
        tally.controls,
        tally.broken_controls
    );
    ensure!(tally.unsound == 0, "the diff calls a breaking change safe");
    ensure!(tally.broken_controls > 0, "the files found no break at all");
    Ok(())
}

fn moves_of(seed: u64, tally: &mut Tally) -> Result<Vec<Move>> {
    let mut dice = Rng::with_seed(seed);
    let (design, original) = loop {
        let design = Design::new(&mut dice);
        let path = write(&design, &format!("trial_{seed}"))?;
        if Generator::new().schema(&path).check().is_ok() {
            break (design, path);
        }
    };
    let mut moves = Vec::new();
    let mut count = 0;
    while count < MUTANTS {
        let mutant = mutation::mutate(&design, &mut dice);
        if mutant == design {
            continue;
        }
        let path = write(&mutant, &format!("trial_{seed}_{count}"))?;
        let report = match Diff::new(&original, &path).run() {
            Err(Error::Invalid(_)) => continue,
            other => other?,
        };
        count += 1;
        let ways = [[&original, &path], [&path, &original]];
        for ([from, to], is_called_safe) in ways.into_iter().zip(safety(&report)) {
            if is_called_safe || dice.u32(..CONTROLS) == 0 {
                moves.push(Move {
                    from: from.clone(),
                    to: to.clone(),
                    is_called_safe,
                });
            }
        }
    }
    tally.mutants += count;
    Ok(moves)
}

/// Whether the upgrade and the downgrade are called safe.
fn safety(report: &DiffReport) -> [bool; 2] {
    let changes = || report.changes.iter();
    [
        changes().all(|it| it.upgrade.impact == Impact::Safe),
        changes().all(|it| it.downgrade.impact == Impact::Safe),
    ]
}

fn write(design: &Design, name: &str) -> Result<PathBuf> {
    let path = cargo::scratch(FOLDER)?.join(name).with_extension("exp");
    fs::write(&path, design.text(name))?;
    Ok(path)
}

fn name_of(schema: &Path) -> String {
    schema.file_stem().unwrap_or_default().display().to_string()
}

fn try_moves(moves: &[Move], dice: &mut Rng, tally: &mut Tally) -> Result<()> {
    let schemas: BTreeSet<_> = moves.iter().flat_map(|it| [&it.from, &it.to]).collect();
    // Rust types would only cost time.
    let generator = cargo::generator(schemas.into_iter().cloned()).only([design::SPARE]);
    cargo::generate("soundness", &generator)?;
    let program = cargo::build_program("soundness", "soundness", Profile::Dev)?;

    let mut trials = String::new();
    for Move { from, to, .. } in moves {
        let files = records::files(from, FILES, dice)?.join("\t");
        trials += &format!("{}\t{}\t{files}\n", name_of(from), name_of(to));
    }
    let list = cargo::scratch(FOLDER)?.join("trials.tsv");
    fs::write(&list, trials)?;
    let output = printed(Command::new(program).arg(list))?;
    ensure!(
        output.lines().count() == moves.len(),
        "a move was not tried"
    );
    for (tried, line) in moves.iter().zip(output.lines()) {
        let (valid, broken) = line.split_once('\t').context("no result")?;
        tally.add(tried, valid.parse()?, broken);
    }
    Ok(())
}

impl Tally {
    /// `broken` describes the first of the `valid` files that broke, if one did.
    fn add(&mut self, tried: &Move, valid: usize, broken: &str) {
        if !tried.is_called_safe {
            self.controls += 1;
            self.broken_controls += usize::from(!broken.is_empty());
            return;
        }
        self.safe_moves += 1;
        self.valid_files += valid;
        if !broken.is_empty() {
            self.unsound += 1;
            let [from, to] = [&tried.from, &tried.to].map(|it| it.display());
            println!("FAILED {from} to {to}: {broken}");
        }
    }
}
