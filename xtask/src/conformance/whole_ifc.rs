//! The five official IFC schemas, compiled whole, against two independent validators.

use std::collections::BTreeMap;

use anyhow::Result;
use expressgen::Generator;

use super::findings::{self, describe};
use super::{OFFICIAL, Suite, round_trip};
use crate::{cargo, root};

pub fn run(suite: &mut Suite) -> Result<()> {
    let with_usage = |generator: Generator| {
        generator.rules(root().join("schema/usage.exp")).concepts(root().join("schema/concepts"))
    };
    let generator =
        OFFICIAL.iter().fold(Generator::new(), |generator, (_, name)| generator.schema(suite.official(name)));
    let program = cargo::build_validator("ifc", &with_usage(generator), false)?;
    let between = Generator::new().schema(suite.official("IFC4X1")).schema(suite.official("IFC4X2"));
    cargo::run_cleanly(&mut cargo::cargo("check", &cargo::generate("ifc-between", &with_usage(between))?))?;
    println!("       all five schemas compile with no warning, with schema/usage.exp and schema/concepts");

    let (files, expected) = findings::expected(suite)?;
    let found = findings::validate(suite, &program, &files, "0")?;
    let mut table = BTreeMap::<(&str, &str), [usize; 2]>::new();
    for (key, found_by) in &expected {
        let folder = key.0.split('/').next().unwrap_or_default();
        table.entry((found_by, folder)).or_default()[usize::from(!found.errors.contains_key(key))] += 1;
    }
    let extras: Vec<_> = found.errors.iter().filter(|(key, _)| !expected.contains_key(key)).collect();
    println!("       {:14}{:12}{:>8}{:>8}", "found by", "files", "we do", "we don't");
    table.iter().for_each(|((found_by, folder), [hits, misses])| {
        println!("       {found_by:14}{folder:12}{hits:8}{misses:8}")
    });
    println!("       {:26}{:8}", "neither", extras.len());

    let misses =
        expected.iter().filter(|(key, found_by)| *found_by == "both" && !found.errors.contains_key(key));
    suite.check(
        format!("all that both peers find in {} files is found", files.len()),
        misses.map(|(key, _)| describe(key)),
    );
    suite.check(
        "nothing is found that neither peer finds",
        extras.iter().map(|(key, it)| format!("{}: {}", describe(key), it["message"])),
    );
    let alone = findings::validate(suite, &program, &files, "1")?;
    suite.check("one thread finds the same", (alone.errors != found.errors).then_some("the findings differ"));
    round_trip::check(suite, &program, "models")
}
