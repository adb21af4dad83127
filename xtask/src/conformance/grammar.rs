//! Parsing and resolving.

use std::path::PathBuf;

use anyhow::Result;
use expressgen::{Error, Generator};

use super::{Suite, VERSIONS, file_name, is_meant_to_fail};
use crate::cargo;

pub fn run(suite: &mut Suite) -> Result<()> {
    let (invalid, valid): (Vec<_>, Vec<_>) = suite
        .files("schemas")?
        .into_iter()
        .partition(|path| is_meant_to_fail(path));
    let parse = |path: &PathBuf| Generator::new().schema(path).check_syntax();
    suite.check(
        format!("all {} valid schemas parse", valid.len()),
        valid.iter().filter_map(|path| parse(path).err()),
    );
    let is_refused = |path: &PathBuf| match parse(path) {
        Err(Error::Invalid(all)) => all.iter().any(|it| it.message.starts_with("expected ")),
        _ => false,
    };
    suite.check(
        format!(
            "all {} invalid schemas are refused for their syntax",
            invalid.len()
        ),
        invalid
            .iter()
            .filter(|path| !is_refused(path))
            .map(|path| file_name(path)),
    );

    for version in &VERSIONS {
        let report = Generator::new()
            .schema(suite.official(version.official))
            .check()?;
        let found = report.schemas[0].where_rules;
        suite.check(
            format!(
                "{} resolves, with {} WHERE rules",
                version.official, version.where_rules
            ),
            (found != version.where_rules).then(|| format!("found {found}")),
        );
    }

    let warnings = Generator::new()
        .schema(suite.official("IFC4_ADD2_TC1"))
        .check()?
        .warnings;
    let is_missed = |name: &&str| {
        !warnings
            .iter()
            .any(|warning| warning.message.contains(name))
    };
    suite.check(
        "IFC4's tests for misspelt types get warnings",
        ["IFCTRANFORMERTYPE", "IFCSWEPTDISCSOLID"]
            .into_iter()
            .filter(is_missed),
    );
    let versions = ["IFC2X3_TC1", "IFC4_ADD2_TC1", "IFC4X3_ADD2"];
    let with_preset = cargo::generator(versions.map(|it| suite.official(it))).preset("ifc");
    let of_all = with_preset.check()?.warnings;
    suite.check(
        "the IFC preset gets no warning of its own",
        of_all
            .iter()
            .map(ToString::to_string)
            .filter(|it| it.contains("<preset>")),
    );
    super::formatting::check(suite, &valid)?;
    check_layouts(suite)
}

/// The generator and the runtime each lay out attributes. A test of the generator compares them.
fn check_layouts(suite: &mut Suite) -> Result<()> {
    // Naming no package keeps the features that `cargo test` built with.
    let mut test = cargo::in_workspace("test");
    test.args(["--quiet", "--tests"])
        .args(["--", "--ignored", "--nocapture", "agree_on_the_corpus"])
        .env(
            "EXPRESSGEN_SCHEMAS",
            std::path::absolute(suite.corpus("schemas"))?,
        );
    let output = String::from_utf8(cargo::run_cleanly(&mut test)?.stdout)?;
    let count = output
        .lines()
        .find_map(|it| it.strip_suffix(" schemas agree"));
    suite.check(
        format!(
            "the generator and the runtime lay out {} schemas alike",
            count.unwrap_or("no")
        ),
        count.is_none().then_some("the test did not run"),
    );
    Ok(())
}
