//! What the catalogue gives `ifc-materials`, against the crate of the official schemas.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::findings::{Expected, Validated};
use super::migration::readable_models;
use super::{Suite, file_name, whole_ifc};
use crate::cargo::{self, Profile};
use crate::python::printed;
use crate::{catalogue, root};

pub fn run(suite: &mut Suite) -> Result<()> {
    let committed = fs::read_to_string(catalogue::path())?;
    let is_current = committed.lines().eq(catalogue::merged(&suite.dir)?.lines());
    suite.check(
        "the catalogue holds the facts of the official schemas",
        (!is_current).then_some("run `cargo xtask catalogue`"),
    );
    let official = whole_ifc::validator(suite)?;
    let ready_made = cargo::build_as_tested("materials-cli")?;
    check_structure(suite, &official, &ready_made)?;
    check_migrations(suite, &official, &ready_made)?;
    check_attributes(suite, &official)
}

fn check_attributes(suite: &mut Suite, official: &Path) -> Result<()> {
    let mut add = cargo::cargo("add", &cargo::scratch("ifc")?);
    printed(add.args(["--dev", "--path"]).arg(root().join("generated")))?;
    let program = cargo::build_program("ifc", "attributes", Profile::Dev)?;
    let models = readable_models(suite, official)?;
    let differences = printed(Command::new(program).args(models.iter().map(|it| &it.0)))?;
    suite.check(
        format!(
            "in {} models, every entity has the same instances, attributes and inverses",
            models.len()
        ),
        differences.lines(),
    );
    Ok(())
}

fn check_structure(suite: &mut Suite, official: &Path, ready_made: &Path) -> Result<()> {
    let files = Expected::read(suite)?.files;
    let expected = structural(Validated::by(official, suite, &files, &[])?);
    let found = structural(Validated::by(ready_made, suite, &files, &["--whole"])?);
    let missing = expected
        .difference(&found)
        .map(|it| format!("missing: {it}"));
    let extra = found.difference(&expected).map(|it| format!("extra: {it}"));
    suite.check(
        format!(
            "--whole gives the same {} structural findings in {} files",
            expected.len(),
            files.len()
        ),
        missing.chain(extra),
    );
    Ok(())
}

/// A derived value needs the official code, so what is wrong with one is left out.
fn structural(mut validated: Validated) -> BTreeSet<String> {
    validated.take_wrong_sizes_of(&whole_ifc::DERIVED);
    let mut described = BTreeSet::new();
    for (key, findings) in &validated.errors {
        let structural = findings.iter().filter(|it| it.rule.is_none());
        described.extend(structural.map(|it| format!("{key} {}", it.message)));
    }
    described
}

fn check_migrations(suite: &mut Suite, official: &Path, ready_made: &Path) -> Result<()> {
    let models = readable_models(suite, official)?;
    let mut faults = Vec::new();
    for (source, from) in &models {
        let to = if from == "IFC2X3" {
            "IFC4X3_ADD2"
        } else {
            "IFC2X3"
        };
        if migrated(official, source, to)? != migrated(ready_made, source, to)? {
            faults.push(file_name(source));
        }
    }
    suite.check(
        format!("{} models migrate to the same records", models.len()),
        faults,
    );
    Ok(())
}

fn migrated(program: &Path, source: &Path, to: &str) -> Result<Vec<u8>> {
    let result = cargo::scratch("migrated")?.join("compared.ifc");
    fs::write(&result, "")?;
    let mut command = Command::new(program);
    command.arg("migrate").args([source, &result]);
    command.args(["--to", to, "--lossy"]).output()?;
    let bytes = fs::read(result)?;
    ensure!(!bytes.is_empty(), "{} was not migrated", source.display());
    Ok(bytes)
}
