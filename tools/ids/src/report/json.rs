//! The report as JSON. It is written straight from the results, which can be many.

use std::io;

use ifc_materials::Finding;
use serde::Serialize;

use super::Report;
use crate::{Failure, Remark, Status};

#[derive(Serialize)]
struct Document<'a> {
    ids: &'a str,
    title: Option<&'a str>,
    passes: bool,
    remarks: &'a [Remark],
    models: Vec<Model<'a>>,
    specifications: Vec<Specification<'a>>,
}

#[derive(Serialize)]
struct Model<'a> {
    model: &'a str,
    schema: &'a str,
    passes: bool,
    findings: Vec<Found<'a>>,
}

#[derive(Serialize)]
struct Found<'a> {
    severity: String,
    kind: String,
    rule: Option<&'a str>,
    instance: Option<u64>,
    line: Option<u64>,
    message: &'a str,
}

#[derive(Serialize)]
struct Specification<'a> {
    name: &'a str,
    line: usize,
    status: Status,
    applicable: Option<usize>,
    failed: Option<usize>,
    remarks: &'a [Remark],
    notes: Vec<String>,
    failures: Vec<FailureIn<'a>>,
}

#[derive(Serialize)]
struct FailureIn<'a> {
    model: &'a str,
    #[serde(flatten)]
    failure: &'a Failure,
}

impl Report<'_> {
    pub(super) fn json(&self) -> io::Result<Vec<u8>> {
        let models = self.models.iter().map(|it| Model {
            model: &it.model,
            schema: it.schema,
            passes: it.passes(),
            findings: it.findings.iter().map(found).collect(),
        });
        let specifications = self.rows().into_iter().map(|row| Specification {
            name: &row.specification.name,
            line: row.specification.line,
            status: row.status(),
            applicable: row.applicable(),
            failed: row.failed(),
            remarks: &row.specification.remarks,
            notes: row.notes(),
            failures: Vec::from_iter(row.failures().map(|(checked, failure)| FailureIn {
                model: &checked.model,
                failure,
            })),
        });
        let mut bytes = serde_json::to_vec(&Document {
            ids: self.ids_name,
            title: self.ids.title.as_deref(),
            passes: self.passes(),
            remarks: &self.ids.remarks,
            models: models.collect(),
            specifications: specifications.collect(),
        })?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}

fn found(finding: &Finding) -> Found<'_> {
    Found {
        severity: finding.severity.to_string(),
        kind: finding.kind.to_string(),
        rule: finding.rule.as_deref(),
        instance: finding.instance.map(|it| it.id()),
        line: finding.line,
        message: &finding.message,
    }
}
