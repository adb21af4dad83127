//! Global rules.

use super::{locate, report};
use crate::eval::{Cx, Verdict};
use crate::schema::{Clause, GlobalRule};
use crate::{Finding, Logical, Severity};

pub fn check_global_rule(cx: Cx, rule: &'static GlobalRule, undecided: bool) -> Vec<Finding> {
    // Each verdict records for itself whether the budget lasted.
    let _ = cx.metered(|| (rule.run)(cx));
    let verdicts = rule.clauses.iter().zip(cx.take_verdicts());
    let reported = verdicts.filter(|(_, verdict)| report::is_reported(verdict.outcome, undecided));
    reported.flat_map(|(clause, verdict)| findings(cx, rule, clause, verdict)).collect()
}

fn findings(
    cx: Cx,
    rule: &GlobalRule,
    clause: &Clause,
    Verdict { outcome, offenders }: Verdict,
) -> Vec<Finding> {
    let mut finding = report::verdict(rule.name.to_owned(), clause.text, outcome);
    if outcome == Ok(Logical::False) && !clause.reason.is_empty() {
        finding.message = clause.reason.to_owned();
    }
    if rule.is_warning {
        finding.severity = finding.severity.max(Severity::Warning);
        if outcome == Ok(Logical::False) && !offenders.is_empty() {
            return offenders.into_iter().map(|index| locate(cx.store, index, finding.clone())).collect();
        }
    }
    finding.message = format!("{} {}", clause.label, finding.message);
    if outcome.is_ok() && !offenders.is_empty() {
        let offenders: Vec<_> = offenders.into_iter().map(|index| cx.store.reference(index)).collect();
        finding.message = format!("{}; broken by {}", finding.message, crate::error::list_some(&offenders));
    }
    vec![finding]
}
