//! The compiled feature schemas, and what the tests share.

mod scratch;

use std::io::{Cursor, Write};
use std::path::Path;

use expressgen_runtime::{Finding, Model, Schema, UntypedModel};
use ifc_materials::AnyModel;
pub use scratch::ScratchCrate;

/// A module for each schema in `fixtures/features`.
pub mod features {
    include!(concat!(env!("OUT_DIR"), "/expressgen/mod.rs"));
}

/// A whole file around these records. The first of them is on line 8.
pub fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A model of these records.
pub fn model<S: Schema>(records: &str) -> Model<S> {
    Model::parse(file(S::name(), records)).expect("the header names the schema")
}

/// The IFC model at a path under `fixtures/`.
pub fn fixture(path: &str) -> AnyModel {
    AnyModel::open(Path::new("fixtures").join(path)).expect("the fixture is IFC")
}

/// What `save` would write.
pub fn bytes(model: &UntypedModel) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).expect("the model can be written");
    bytes
}

/// [`bytes`], as text.
pub fn text<S: Schema>(model: &Model<S>) -> String {
    String::from_utf8(bytes(model)).expect("the model is UTF-8")
}

/// Each finding as its instance, and its rule or else its message.
pub fn brief(findings: &[Finding]) -> Vec<String> {
    let describe = |finding: &Finding| {
        let what = finding.rule.as_ref().unwrap_or(&finding.message);
        match finding.instance {
            Some(instance) => format!("{instance} {what}"),
            None => what.clone(),
        }
    };
    findings.iter().map(describe).collect()
}

/// The message of a call that must fail.
#[track_caller]
pub fn refusal<T>(result: Result<T, impl ToString>) -> String {
    match result {
        Ok(_) => panic!("the call did not fail"),
        Err(error) => error.to_string(),
    }
}

/// A zip archive of these names and texts.
pub fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().large_file(true);
    for (name, content) in members {
        archive
            .start_file(*name, options)
            .expect("the names differ");
        archive
            .write_all(content.as_bytes())
            .expect("memory can be written");
    }
    archive
        .finish()
        .expect("memory can be written")
        .into_inner()
}

/// An empty list of findings in brief, to compare with.
pub const NONE: [&str; 0] = [];

/// What validation finds in these records, in brief.
pub fn faults<S: Schema>(records: &str) -> Vec<String> {
    brief(&model::<S>(records).validate())
}

/// The Rust examples of the manual, as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/commands.md")]
#[doc = include_str!("../../docs/concepts.md")]
#[doc = include_str!("../../docs/diff.md")]
#[doc = include_str!("../../docs/elements.md")]
#[doc = include_str!("../../docs/mapping.md")]
#[doc = include_str!("../../docs/materials.md")]
#[doc = include_str!("../../docs/migration.md")]
#[doc = include_str!("../../docs/models.md")]
#[doc = include_str!("../../docs/tutorial.md")]
struct Manual;
