//! Checking all structure by a partial schema's catalogue.

use super::{Findings, ValidateOptions, validate};
use crate::parallel::Progress;
use crate::part21::Document;
use crate::{Finding, FindingKind, Refusal, Result, Severity};

/// [`validate`], with what [`ValidateOptions::whole`] asks for.
pub fn validate_document(
    document: &Document,
    options: &ValidateOptions,
    progress: Progress,
) -> Result<Findings> {
    let store = &document.store;
    if !options.whole || !store.tables.partial {
        return Ok(validate(store, options, progress));
    }
    let catalogue = store
        .catalogue
        .ok_or(Refusal::NoCatalogue(store.tables.name))?;
    let mut findings = validate(store, options, &|done| progress(done / 2.0));
    findings.listed.retain(is_of_a_rule);
    findings.unlisted.retain(|it| is_of_a_rule(&it.example));
    let whole = document.read_again(catalogue.tables())?;
    let of_structure = validate(&whole.store, options, &|done| progress(0.5 + done / 2.0));
    findings.listed.extend(of_structure.listed);
    findings.unlisted.extend(of_structure.unlisted);
    findings
        .listed
        .sort_by_key(|it| (it.place(), is_of_a_rule(it)));
    let message = format!(
        "all structure was checked, but the official rules of {} were not run, except those on the \
         part that this crate declares; `expressgen generate` compiles them from the official schema",
        store.tables.name
    );
    findings
        .listed
        .push(Finding::new(Severity::Note, FindingKind::Rule, message));
    Ok(findings)
}

/// A catalogue has no code, so it gives none of these.
pub fn is_of_a_rule(finding: &Finding) -> bool {
    matches!(finding.kind, FindingKind::Rule | FindingKind::Unique)
}
