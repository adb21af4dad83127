//! Schemas and files from mechanical CAD.

use std::collections::BTreeMap;

use anyhow::Result;
use expressgen::Generator;

use super::{Suite, file_name, findings, round_trip, valid_schemas};
use crate::cargo;

/// The kinds of error in the two AP214 files, each with why it is right by the rule's text.
const EXPLAINED: &[(&str, &str)] = &[
    (
        "annotation_occurrence.wr2",
        "it tests for a select that the long form left out, so it fails wherever it applies",
    ),
    (
        "application_protocol_definition_required",
        "it wants 'AUTOMOTIVE_DESIGN_LF', and the files say 'automotive_design'",
    ),
    (
        "draughting_annotation_occurrence.wr16",
        "it wants a line width with a unit, and the file gives a bare length",
    ),
    (
        "draughting_annotation_occurrence.wr7",
        "as published it wants text in every occurrence that is no text occurrence",
    ),
    ("draughting_pre_defined_text_font.wr1", "it wants 'ISO 3098', and the file says 'ISO 3098-1 font A'"),
    ("product_requires_id_owner", "no organization is assigned to the parts as 'id owner'"),
    (
        "subtype_mandatory_founded_item",
        "it allows three subtypes, and the schema makes styles founded items too",
    ),
];

pub fn run(suite: &mut Suite) -> Result<()> {
    let (ap214, others): (Vec<_>, Vec<_>) = valid_schemas(suite, "schemas/step")?
        .into_iter()
        .partition(|path| file_name(path).starts_with("ap214"));
    for (name, schemas) in [("small", valid_schemas(suite, "schemas/small")?), ("step", others)] {
        let folder = cargo::generate(name, &schemas.iter().fold(Generator::new(), Generator::schema))?;
        let outcome = cargo::run_cleanly(&mut cargo::cargo("check", &folder));
        suite.check(format!("{} schemas in {name} compile with no warning", schemas.len()), outcome.err());
    }

    let program =
        cargo::build_validator("ap214", &ap214.iter().fold(Generator::new(), Generator::schema), false)?;
    let files: Vec<_> = suite.files("step")?.iter().map(|path| format!("step/{}", file_name(path))).collect();
    let found = findings::validate(suite, &program, &files, "0")?;
    let mut counts = BTreeMap::<&str, usize>::new();
    found.errors.keys().for_each(|(_, _, rule)| *counts.entry(rule).or_default() += 1);
    for (rule, reason) in EXPLAINED {
        println!("       {:4} {rule}: {reason}", counts.get(rule).unwrap_or(&0));
    }
    let unexplained = found
        .errors
        .iter()
        .filter(|(key, it)| it["not_evaluated"] == true || EXPLAINED.iter().all(|(rule, _)| *rule != key.2));
    let unexplained = unexplained.map(|(key, it)| format!("{}: {}", findings::describe(key), it["message"]));
    let vanished = EXPLAINED
        .iter()
        .filter(|(rule, _)| !counts.contains_key(rule))
        .map(|(rule, _)| format!("{rule} is no longer found"));
    suite.check(
        format!("AP214 compiles, and finds in {} files just what is explained", files.len()),
        unexplained.chain(vanished),
    );
    round_trip::check(suite, &program, "step")
}
