//! From the verdict on a rule to its finding.

use crate::eval::{Cx, Value, Verdict};
use crate::schema::Rule;
use crate::{Finding, FindingKind, Logical, Reading, Severity};

/// Whether a verdict is worth a finding.
#[inline]
pub fn is_reported(verdict: Verdict, lists_undecided: bool) -> bool {
    match verdict.outcome {
        Ok(Logical::True) => false,
        Ok(Logical::Unknown) => lists_undecided,
        Ok(Logical::False) | Err(_) => true,
    }
}

/// The finding of the rule called `name`, which says `text` of `subject`.
pub fn rule_finding<'m>(
    cx: Cx<'m>,
    subject: &Value<'m>,
    name: String,
    text: &'static str,
    verdict: Verdict,
) -> Finding {
    let (severity, message) = match verdict.outcome {
        Ok(Logical::Unknown) => (Severity::Note, format!("undecided: {text}")),
        Ok(_) => (Severity::Error, format!("does not hold: {text}")),
        Err(reason) => (Severity::Error, reason.to_string()),
    };
    let mut finding = Finding::new(severity, FindingKind::Rule, message);
    if verdict.outcome == Ok(Logical::False) {
        finding.erratum = erratum(cx, subject, &name).or(verdict.defect);
    }
    finding.rule = Some(name);
    finding.expression = Some(text);
    finding.not_evaluated = verdict.outcome.is_err();
    finding
}

/// The note of the first erratum that explains why this rule fails on `subject`.
fn erratum<'m>(cx: Cx<'m>, subject: &Value<'m>, rule: &str) -> Option<&'static str> {
    let mut errata = cx.tables().errata.iter().filter(|it| it.rule == rule);
    let erratum = errata.find(|it| {
        let verdict = cx.judge(|| (it.explains)(cx, subject));
        verdict.outcome == Ok(Logical::True)
    })?;
    Some(erratum.note)
}

/// A WHERE rule, with the name of the entity or type that has it.
#[derive(Clone, Copy)]
pub struct OwnedRule {
    pub owner: &'static str,
    pub rule: &'static Rule,
}

impl OwnedRule {
    #[inline]
    pub fn judge<'m>(self, cx: Cx<'m>, subject: &Value<'m>) -> Verdict {
        cx.judge(|| (self.rule.check)(cx, subject))
    }

    /// `values` are what the rule read.
    pub fn finding<'m>(
        self,
        cx: Cx<'m>,
        subject: &Value<'m>,
        verdict: Verdict,
        values: Vec<Reading>,
    ) -> Finding {
        let name = format!("{}.{}", self.owner, self.rule.label);
        let mut finding = rule_finding(cx, subject, name, self.rule.text, verdict);
        if !values.is_empty() {
            finding.message += &format!("; with {}", Reading::join(&values));
        }
        finding.values = values;
        finding
    }
}
