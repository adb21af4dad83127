//! Filling in findings: where the instance is, what it is known by, and what a rule read.

use crate::eval::budget::Exhausted;
use crate::schema::Rule;
use crate::store::{Store, View};
use crate::{Finding, FindingKind, Logical, Reading, Severity};

/// Adds the instance, its entity, its line and its identity.
pub fn locate(store: &Store, index: u32, finding: Finding) -> Finding {
    let (tables, kind) = (store.tables, store.kind(index));
    let keys = kind.entities.iter().flat_map(|&entity| tables.entity(entity).unique);
    let identifying = kind.fields().filter(|member| {
        tables.name(member.name).eq_ignore_ascii_case("name")
            || keys.clone().any(|key| key.attributes == [member.origin])
    });
    let identity = identifying.filter_map(|member| {
        let cell = *store.cells(index).get(member.slot?)?;
        matches!(store.view(cell), View::Text([_, ..]))
            .then(|| Reading { path: tables.name(member.name).to_owned(), value: store.data(cell).brief() })
    });
    Finding {
        instance: Some(store.reference(index)),
        entity: Some(kind.name.clone()),
        line: store.line_of(index),
        identity: identity.collect(),
        ..finding
    }
}

/// Whether an outcome is worth a finding.
#[inline]
pub fn is_reported(outcome: Result<Logical, Exhausted>, undecided: bool) -> bool {
    match outcome {
        Ok(Logical::True) => false,
        Ok(Logical::Unknown) => undecided,
        _ => true,
    }
}

pub fn verdict(name: String, text: &'static str, outcome: Result<Logical, Exhausted>) -> Finding {
    let (severity, message) = match outcome {
        Ok(Logical::Unknown) => (Severity::Note, format!("undecided: {text}")),
        Ok(_) => (Severity::Error, format!("does not hold: {text}")),
        Err(reason) => (Severity::Error, reason.to_string()),
    };
    Finding {
        rule: Some(name),
        expression: Some(text),
        not_evaluated: outcome.is_err(),
        ..Finding::new(severity, FindingKind::Rule, message)
    }
}

pub fn where_rule(
    owner: &str,
    rule: &Rule,
    outcome: Result<Logical, Exhausted>,
    values: Vec<Reading>,
) -> Finding {
    let mut finding = verdict(format!("{owner}.{}", rule.label), rule.text, outcome);
    if !values.is_empty() {
        let readings: Vec<_> = values.iter().map(Reading::to_string).collect();
        finding.message = format!("{}; with {}", finding.message, readings.join(", "));
    }
    Finding { values, ..finding }
}
