//! What `--format json` prints.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use crate::migrate::{Entry, Report};
use crate::store::Store;
use crate::{Data, Finding, Logical, Reading, Ref};

/// One object on one line. Findings are written one by one, as there may be millions.
pub fn write_findings(
    path: &Path,
    store: &Store,
    findings: &[Finding],
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(
        out,
        r#"{{"file":{},"schema":{},"instances":{},"findings":["#,
        json!(path.to_string_lossy()),
        json!(store.tables.name),
        store.len()
    )?;
    for (position, finding) in findings.iter().enumerate() {
        let separator = if position == 0 { "" } else { "," };
        write!(out, "{separator}{}", from_finding(finding))?;
    }
    writeln!(out, "]}}")
}

pub fn from_report(report: &Report, is_written: bool) -> Json {
    let entry = |it: &Entry| {
        json!({
            "step": it.step,
            "action": it.action.to_string(),
            "subject": it.subject,
            "detail": it.detail,
            "instances": Vec::from_iter(it.instances.iter().map(|it| it.id())),
        })
    };
    json!({
        "from": report.from,
        "to": report.to,
        "written": is_written,
        "entries": Vec::from_iter(report.entries.iter().map(entry)),
        "new_errors": Vec::from_iter(report.new_errors.iter().map(from_finding)),
    })
}

fn from_finding(finding: &Finding) -> Json {
    let mut object = json!({
        "severity": finding.severity.to_string(),
        "kind": finding.kind.to_string(),
        "rule": finding.rule,
        "instance": finding.instance.map(Ref::id),
        "line": finding.line,
        "message": finding.message,
        "entity": finding.entity,
        "attribute": finding.attribute,
        "identity": from_readings(&finding.identity),
        "expression": finding.expression,
        "values": from_readings(&finding.values),
        "not_evaluated": finding.not_evaluated,
    });
    if let Some(part) = finding.part {
        object["part"] = json!(part);
    }
    if let Some(erratum) = finding.erratum {
        object["erratum"] = json!(erratum);
    }
    object
}

fn from_readings(readings: &[Reading]) -> Json {
    let entries = readings
        .iter()
        .map(|it| (it.path.as_str(), it.value.as_str()));
    entries.collect()
}

pub fn from_data(data: &Data) -> Json {
    match data.untyped() {
        Data::Unset => Json::Null,
        Data::Logical(Logical::Unknown) => json!("UNKNOWN"),
        Data::Logical(value) => json!(value.is_true()),
        Data::Integer(value) => json!(value),
        Data::Real(value) => json!(value),
        Data::Text(text) => json!(text),
        Data::Item(item) => json!(item),
        Data::Ref(instance) => json!(instance.id()),
        Data::List(members) => members.iter().map(from_data).collect(),
        other => json!(other.to_string()),
    }
}
