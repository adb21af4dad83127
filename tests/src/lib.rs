//! The compiled feature schemas, and what the tests share.

use expressgen_runtime::{Finding, Model, Schema};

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

/// What `save` would write.
pub fn text<S: Schema>(model: &Model<S>) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).expect("the model can be written");
    String::from_utf8(bytes).expect("the model is UTF-8")
}

/// Each finding as its instance, and its rule or else its message.
pub fn brief(findings: &[Finding]) -> Vec<String> {
    let one = |finding: &Finding| {
        let instance = finding.instance.map(|instance| format!("{instance} ")).unwrap_or_default();
        instance + finding.rule.as_ref().unwrap_or(&finding.message)
    };
    findings.iter().map(one).collect()
}

/// What validation finds in these records, in brief.
pub fn faults<S: Schema>(records: &str) -> Vec<String> {
    brief(&model::<S>(records).validate())
}

/// The Rust examples of the manual, as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/commands.md")]
#[doc = include_str!("../../docs/diff.md")]
#[doc = include_str!("../../docs/mapping.md")]
#[doc = include_str!("../../docs/materials.md")]
#[doc = include_str!("../../docs/models.md")]
struct Manual;
