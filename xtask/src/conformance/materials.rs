//! schema/ against the official schemas, and the committed crate against real models.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use expressgen::{Change, ChangeKind, Diff};

use super::findings::{self, STRUCTURE, describe};
use super::{OFFICIAL, Suite};
use crate::{cargo, regenerate};

pub fn run(suite: &mut Suite) -> Result<()> {
    OFFICIAL.iter().try_for_each(|(version, official)| check_declarations(suite, version, official))?;
    check_findings(suite)?;
    check_layers(suite)
}

/// Going from ours to the official schema may only add, or replace the code that we wrote ourselves.
fn check_declarations(suite: &mut Suite, version: &str, official: &str) -> Result<()> {
    use ChangeKind::*;
    let ours = regenerate::schema_called(version.as_ref()).context("a version of ours")?;
    let changes = Diff::new(ours, suite.official(official)).run()?.changes;
    let declared_type = |text: &Option<String>| {
        text.as_ref().map(|it| it.split(" := ").next().unwrap_or_default().to_owned())
    };
    let is_ours = |change: &Change| match change.kind {
        RuleChanged => true,
        FunctionChanged => change.description == "body changed",
        DerivedChanged => declared_type(&change.old) == declared_type(&change.new),
        _ => false,
    };
    let is_left_out = |change: &Change| {
        matches!(change.kind, EntityAdded | TypeAdded | FunctionAdded | RuleAdded | InverseAdded)
    };
    let is_material = |change: &Change| change.path.starts_with("IfcMaterial");
    let faults = changes.iter().filter(|it| !is_ours(it) && (!is_left_out(it) || is_material(it)));
    suite.check(
        format!("schema/{version}.exp agrees with {official}, and has all of IfcMaterial*"),
        faults.map(|it| format!("{}: {}", it.path, it.description)),
    );

    let mut left_out = BTreeMap::<ChangeKind, Vec<&str>>::new();
    changes
        .iter()
        .filter(|it| is_left_out(it))
        .for_each(|it| left_out.entry(it.kind).or_default().push(&it.path));
    let counts: Vec<_> = left_out
        .iter()
        .map(|(kind, paths)| format!("{} {}", kind.id().trim_end_matches("-added"), paths.len()))
        .collect();
    let list = cargo::scratch("left-out")?.join(format!("{version}.txt"));
    std::fs::write(&list, left_out.values().flatten().map(|path| format!("{path}\n")).collect::<String>())?;
    println!("       left out: {}; listed in {}", counts.join(", "), list.display());
    println!(
        "       of declared entities: {}",
        left_out.values().flatten().filter(|path| path.contains('.')).copied().collect::<Vec<_>>().join(", ")
    );
    Ok(())
}

fn check_findings(suite: &mut Suite) -> Result<()> {
    let program = cargo::build_own("ifc-materials", "cli", false)?;
    let (checked, expected) = findings::expected(suite)?;
    let counts = suite.expected("instances.tsv")?;
    let files: BTreeSet<_> = counts.iter().map(|row| row[0].clone()).chain(checked.iter().cloned()).collect();
    let found = findings::validate(suite, &program, &Vec::from_iter(files), "0")?;
    let miscounted = counts
        .iter()
        .filter(|row| found.instances.get(&row[0]).map(u64::to_string).as_ref() != Some(&row[1]));
    suite.check(
        format!("all {} models open, with the expected counts", counts.len()),
        miscounted.map(|row| &row[0]),
    );

    let mut entities = BTreeMap::new();
    let mut wanted = Vec::new();
    for key @ (file, instance, _) in
        expected.iter().filter(|(_, found_by)| *found_by == "both").map(|(key, _)| key)
    {
        if !entities.contains_key(file) {
            entities.insert(file, material_instances(&std::fs::read(suite.corpus(file))?));
        }
        wanted.extend(entities[file].contains(instance).then_some(key));
    }
    let misses = wanted.iter().filter(|key| !found.errors.contains_key(key)).map(|key| describe(key));
    suite.check(
        format!("all {} findings of both peers on IfcMaterial* instances are found", wanted.len()),
        misses,
    );
    let extras =
        found.errors.iter().filter(|(key, _)| checked.contains(&key.0) && !expected.contains_key(key));
    let rules = found.errors.keys().filter(|key| key.2 != STRUCTURE).count();
    suite.check(
        format!("each of its {} errors, {rules} of them from rules, is a peer's too", found.errors.len()),
        extras.map(|(key, it)| format!("{}: {}", describe(key), it["message"])),
    );
    Ok(())
}

/// The numbers of the records whose entity starts with IFCMATERIAL, found without the product.
fn material_instances(file: &[u8]) -> BTreeSet<u64> {
    let text = String::from_utf8_lossy(file);
    let records = text.split('#').filter_map(|rest| rest.split_once('='));
    records
        .filter(|(_, rest)| rest.trim_start().starts_with("IFCMATERIAL"))
        .filter_map(|(number, _)| number.trim().parse().ok())
        .collect()
}

fn check_layers(suite: &mut Suite) -> Result<()> {
    let (program, expected) = (cargo::build_own("build-ups", "", false)?, suite.expected("layers.tsv")?);
    let is_same = |left: &str, right: &str| {
        left == right
            || left
                .parse::<f64>()
                .ok()
                .zip(right.parse::<f64>().ok())
                .is_some_and(|(a, b)| (a - b).abs() < 1e-6)
    };
    let (peers_findings, mut faults) = (suite.expected("findings.tsv")?, Vec::new());
    for file in suite.expected("instances.tsv")?.iter().map(|row| &row[0]) {
        let output = Command::new(&program).arg(suite.corpus(file)).args(["--format", "tsv"]).output()?;
        ensure!(output.status.success(), "{file}: {}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8(output.stdout)?;
        let mut found: Vec<Vec<&str>> = text.lines().skip(1).map(|line| line.split('\t').collect()).collect();
        for row in expected.iter().filter(|row| row[0] == *file) {
            match found.iter().position(|own| {
                own.len() + 1 == row.len() && own.iter().zip(&row[1..]).all(|(a, b)| is_same(a, b))
            }) {
                Some(at) => drop(found.swap_remove(at)),
                None => faults.push(format!("missing: {}", row.join(" "))),
            }
        }
        // The table is silent on the files that the peers could not read.
        if peers_findings.iter().any(|row| row[0] == *file) {
            faults.extend(found.iter().map(|row| format!("extra: {file} {}", row.join(" "))));
        }
    }
    suite.check(format!("build-ups gives all {} rows of layers.tsv, and no others", expected.len()), faults);
    Ok(())
}
