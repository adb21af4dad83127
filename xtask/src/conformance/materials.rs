//! The committed crate against real models.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};

use super::declarations::{self, LeftOut};
use super::findings::{Expected, Finding, Validated};
use super::{Suite, VERSIONS, layers, whole_ifc};
use crate::cargo;

pub fn run(suite: &mut Suite) -> Result<()> {
    let mut left_out = BTreeMap::new();
    for version in &VERSIONS {
        left_out.insert(
            version.own.to_ascii_uppercase(),
            declarations::check(suite, version)?,
        );
    }
    let program = cargo::build_as_tested("materials-cli")?;
    let expected = Expected::read(suite)?;
    let counts = suite.expected("instances.tsv")?;
    let mut files: BTreeSet<_> = counts.iter().map(|row| row[0].clone()).collect();
    files.extend(expected.files.iter().cloned());
    let found = Validated::by(&program, suite, &Vec::from_iter(files), &[])?;

    let is_miscounted =
        |row: &&Vec<String>| found.instances.get(&row[0]) != row[1].parse().ok().as_ref();
    suite.check(
        format!("all {} models open, with the expected counts", counts.len()),
        counts.iter().filter(is_miscounted).map(|row| &row[0]),
    );
    suite.check(
        format!("each of its {} errors is a peer's too", found.errors.len()),
        found.beyond(&expected),
    );
    check_declared_entities(suite, &expected, &found, &left_out)?;
    layers::check(suite, &expected)
}

/// All that both peers find on an entity that schema/ declares must be found, unless it concerns
/// something that schema/ leaves out. The peers' table does not say what a fault concerns, so the
/// validator of the whole schema does.
fn check_declared_entities(
    suite: &mut Suite,
    expected: &Expected,
    found: &Validated,
    left_out: &BTreeMap<String, LeftOut>,
) -> Result<()> {
    let whole = Validated::by(&whole_ifc::validator(suite)?, suite, &expected.files, &[])?;
    let mut hits = 0;
    let mut beyond_schema = 0;
    let mut misses = Vec::new();
    for key in expected.found_by_both() {
        let left_out = &left_out[&found.schemas[&key.file]];
        let faults = whole
            .errors
            .get(key)
            .with_context(|| format!("nothing finds {key}"))?;
        let is_declared = faults[0]
            .entity
            .as_ref()
            .is_some_and(|name| !left_out.has(name));
        if !is_declared {
            continue;
        }
        if found.errors.contains_key(key) {
            hits += 1;
        } else if faults.iter().all(|fault| is_beyond_schema(fault, left_out)) {
            beyond_schema += 1;
        } else {
            misses.push(format!("{key}: {}", faults[0].message));
        }
    }
    suite.check(
        format!(
            "of both peers' findings on declared entities, {hits} are found, and the other \
             {beyond_schema} concern what schema/ leaves out"
        ),
        misses,
    );
    Ok(())
}

/// Whether a fault is of a rule or an inverse that is left out, or lies in a foreign
/// instance or in the unchecked part of an outlined one.
fn is_beyond_schema(fault: &Finding, left_out: &LeftOut) -> bool {
    if fault.rule.as_ref().is_some_and(|rule| left_out.has(rule)) {
        return true;
    }
    if fault
        .entity
        .as_ref()
        .is_some_and(|it| left_out.outlines(it))
    {
        let is_own_attribute = fault
            .attribute
            .as_ref()
            .is_some_and(|it| left_out.has_member(it));
        if is_own_attribute || fault.message.starts_with("the record has") {
            return true;
        }
    }
    if fault
        .attribute
        .as_ref()
        .is_some_and(|name| left_out.has_member(name))
    {
        return fault.message.contains("to refer to it");
    }
    let mut words = fault.message.split([' ', ',', '.', ';']);
    words.any(|word| word.starts_with("Ifc") && left_out.has(word))
}
