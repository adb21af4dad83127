//! The five official IFC schemas, compiled whole, against two independent validators.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;

use super::findings::{Expected, Validated};
use super::{Suite, VERSIONS, cases, round_trip};
use crate::cargo::{self, Profile};

/// Neither peer holds a derived value to its type. These have too many members or too few.
pub const DERIVED: [&str; 2] = ["BasisSurface", "VaryingThickness"];
const DERIVED_FAULTS: usize = 7;

/// The program of a crate of the three official schemas that `ifc-materials` has parts of.
pub fn validator(suite: &Suite) -> Result<PathBuf> {
    let schemas = VERSIONS
        .iter()
        .map(|version| suite.official(version.official));
    cargo::build_validator(
        "ifc",
        &cargo::generator(schemas).preset("ifc"),
        Profile::Dev,
    )
}

pub fn run(suite: &mut Suite) -> Result<()> {
    let program = validator(suite)?;
    let between = ["IFC4X1", "IFC4X2"].map(|name| suite.official(name));
    let outcome = cargo::check("ifc-between", &cargo::generator(between).preset("ifc"));
    suite.check(
        "all five schemas compile with the preset, and with no warning",
        outcome.err(),
    );

    let expected = Expected::read(suite)?;
    let mut found = Validated::by(&program, suite, &expected.files, &[])?;
    let alone = Validated::by(&program, suite, &expected.files, &["--threads", "1"])?;
    suite.check(
        "one thread finds the same as several",
        (alone != found).then_some("the findings differ"),
    );
    print_agreement(&expected, &found);
    suite.check(
        format!(
            "all that both peers find in {} files is found",
            expected.files.len()
        ),
        expected
            .found_by_both()
            .filter(|key| !found.errors.contains_key(key)),
    );
    let derived = found.take_wrong_sizes_of(&DERIVED);
    suite.check(
        format!("nothing is found that neither peer finds, but {DERIVED_FAULTS} derived values"),
        found.beyond(&expected),
    );
    let are_synthetic = derived.iter().all(|it| it.file.starts_with("synth/"));
    suite.check(
        "those lie outside of their types, in synthetic files alone",
        (!are_synthetic || derived.len() != DERIVED_FAULTS)
            .then(|| format!("{} are found", derived.len())),
    );

    cases::check(suite, &program)?;
    super::views::check_spatial_trees(suite, &expected)?;
    round_trip::check(suite, &program, "models")
}

#[derive(Default)]
struct Tally {
    found: usize,
    missed: usize,
}

/// For each folder of the corpus, how many of the peers' findings are ours too.
fn print_agreement(expected: &Expected, found: &Validated) {
    let mut tallies = BTreeMap::<(&str, &str), Tally>::new();
    for (key, found_by) in &expected.found_by {
        let folder = key.file.split('/').next().unwrap_or_default();
        let tally = tallies.entry((found_by, folder)).or_default();
        if found.errors.contains_key(key) {
            tally.found += 1;
        } else {
            tally.missed += 1;
        }
    }
    println!(
        "       {:14}{:12}{:>8}{:>10}",
        "found by", "files", "we do", "we don't"
    );
    for ((found_by, folder), Tally { found, missed }) in tallies {
        println!("       {found_by:14}{folder:12}{found:8}{missed:10}");
    }
}
