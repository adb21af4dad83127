//! Global rules.

use super::listing::Listing;
use super::report::{self, Wording};
use crate::error::list_some;
use crate::eval::{ClauseVerdict, Cx, Value};
use crate::schema::{Clause, GlobalRule};
use crate::{Finding, Logical, Ref, Severity};

pub fn check_global_rule(cx: Cx, rule: &'static GlobalRule, lists_undecided: bool) -> Vec<Finding> {
    let verdicts = cx.judge_clauses(|| (rule.run)(cx));
    findings_of(cx, rule, verdicts, lists_undecided, &mut Listing::new(None))
}

/// The verdicts of a rule that ran in shares, from those of each in the order of the file.
pub fn join_shares(mut shares: impl Iterator<Item = Vec<ClauseVerdict>>) -> Vec<ClauseVerdict> {
    let mut verdicts = shares.next().unwrap_or_default();
    for share in shares {
        for (verdict, later) in verdicts.iter_mut().zip(share) {
            verdict.add(later);
        }
    }
    verdicts
}

pub fn findings_of(
    cx: Cx,
    rule: &GlobalRule,
    verdicts: Vec<ClauseVerdict>,
    lists_undecided: bool,
    listing: &mut Listing,
) -> Vec<Finding> {
    let is_unexplained =
        |it: &ClauseVerdict| it.verdict.outcome == Ok(Logical::False) && it.offenders.is_empty();
    let needs_subjects = verdicts.iter().any(is_unexplained);
    let subjects = if needs_subjects {
        subjects(cx)
    } else {
        Vec::new()
    };
    let mut findings = Vec::new();
    for (clause, judged) in rule.clauses.iter().zip(verdicts) {
        if report::is_reported(judged.verdict, lists_undecided) {
            findings.extend(clause_findings(
                cx, rule, clause, &subjects, judged, listing,
            ));
        }
    }
    findings
}

fn clause_findings(
    cx: Cx,
    rule: &GlobalRule,
    clause: &Clause,
    subjects: &[Ref],
    ClauseVerdict {
        verdict,
        offenders,
        trace,
    }: ClauseVerdict,
    listing: &mut Listing,
) -> Vec<Finding> {
    let name = rule.name.to_owned();
    let wording = Wording::new(clause.text, clause.parts, trace.part);
    let mut finding = report::rule_finding(cx, &Value::UNSET, name, wording, verdict);
    let is_broken = verdict.outcome == Ok(Logical::False);
    let has_offenders = is_broken && !offenders.is_empty();
    if is_broken && !clause.reason.is_empty() {
        finding.message = clause.reason.to_owned();
    }
    if rule.is_warning {
        finding.severity = finding.severity.max(Severity::Warning);
    }
    if rule.is_warning && has_offenders {
        let admit = |index| listing.admit(cx.store, index, finding.clone());
        return offenders.into_iter().filter_map(admit).collect();
    }
    finding.message = format!("{} {}", clause.label, finding.message);
    if is_broken && clause.reason.is_empty() {
        report::add_readings(&mut finding, trace.readings);
    }
    if has_offenders {
        let offenders: Vec<_> = offenders.iter().map(|&it| cx.store.reference(it)).collect();
        finding.message += &format!("; broken by {}", list_some(&offenders));
    } else if is_broken && !subjects.is_empty() {
        finding.message += &format!("; it is about {}", list_some(subjects));
    }
    vec![finding]
}

/// The instances that the rule in hand ranges over.
fn subjects(cx: Cx) -> Vec<Ref> {
    let entities = cx.populations.take();
    let indices = cx
        .store
        .instances_where(|kind| entities.iter().any(|&it| kind.is(it)));
    indices.map(|it| cx.store.reference(it)).collect()
}
