//! Random well-formed schemas. The resolver must find every error, so whatever it accepts must compile.

mod algorithm;
mod declaration;
mod expression;
mod world;

use std::fs;
use std::ops::Range;

use anyhow::{Result, ensure};

use self::world::World;
use crate::cargo;

/// The files of one crate. Its views merge them all, which tries those too.
const BATCH: u64 = 20;
const FOLDER: &str = "random-schemas";

pub fn run(seeds: Range<u64>) -> Result<()> {
    let mut failures = 0;
    for first in seeds.clone().step_by(BATCH as usize) {
        let batch = first..seeds.end.min(first + BATCH);
        match compile(batch.clone()) {
            Ok(()) => println!("the schemas of the seeds {batch:?} compile with no warning"),
            Err(error) => {
                println!("FAILED with the seeds {batch:?}: {error:#}");
                failures += 1;
            }
        }
    }
    ensure!(
        failures == 0,
        "{failures} crates do not compile; their schemas are in {}",
        cargo::scratch(FOLDER)?.display()
    );
    Ok(())
}

fn compile(seeds: Range<u64>) -> Result<()> {
    let folder = cargo::scratch(FOLDER)?;
    let mut paths = Vec::new();
    for seed in seeds {
        let name = format!("random_{seed}");
        let path = folder.join(&name).with_extension("exp");
        fs::write(&path, World::new(seed).two_schemas(&name))?;
        paths.push(path);
    }
    cargo::check("random", &cargo::generator(paths))
}
