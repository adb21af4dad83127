//! Findings and reports as rows, with the names that the programs' JSON has.

use expressgen_runtime::migrate::Entry;
use expressgen_runtime::{Finding, Reading, Ref};
use pyo3::prelude::*;
use std::collections::BTreeMap;

#[derive(IntoPyObject)]
pub struct FindingRow {
    severity: String,
    kind: String,
    rule: Option<String>,
    instance: Option<u64>,
    entity: Option<String>,
    attribute: Option<String>,
    line: Option<u64>,
    message: String,
    identity: BTreeMap<String, String>,
    expression: Option<&'static str>,
    values: BTreeMap<String, String>,
    not_evaluated: bool,
    erratum: Option<&'static str>,
}

#[derive(IntoPyObject)]
pub struct EntryRow {
    step: &'static str,
    action: String,
    subject: String,
    detail: String,
    instances: Vec<u64>,
}

pub fn findings(all: Vec<Finding>) -> Vec<FindingRow> {
    let by_path =
        |readings: Vec<Reading>| readings.into_iter().map(|it| (it.path, it.value)).collect();
    let row = |finding: Finding| FindingRow {
        severity: finding.severity.to_string(),
        kind: finding.kind.to_string(),
        rule: finding.rule,
        instance: finding.instance.map(Ref::id),
        entity: finding.entity,
        attribute: finding.attribute,
        line: finding.line,
        message: finding.message,
        identity: by_path(finding.identity),
        expression: finding.expression,
        values: by_path(finding.values),
        not_evaluated: finding.not_evaluated,
        erratum: finding.erratum,
    };
    all.into_iter().map(row).collect()
}

pub fn entries(all: Vec<Entry>) -> Vec<EntryRow> {
    let row = |entry: Entry| EntryRow {
        step: entry.step,
        action: entry.action.to_string(),
        subject: entry.subject,
        detail: entry.detail,
        instances: entry.instances.into_iter().map(Ref::id).collect(),
    };
    all.into_iter().map(row).collect()
}
