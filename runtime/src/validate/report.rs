//! From the verdict on a rule to its finding.

use crate::eval::trace::Trace;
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

/// A rule in words.
#[derive(Clone, Copy)]
pub struct Wording {
    text: &'static str,
    part: Option<&'static str>,
}

impl Wording {
    /// `failed` is a position among `parts`, of which the first is the whole rule.
    pub fn new(text: &'static str, parts: &[&'static str], failed: Option<usize>) -> Self {
        Self {
            text,
            part: parts.get(failed.unwrap_or(0)).copied(),
        }
    }
}

/// The finding of the rule called `name` on `subject`.
pub fn rule_finding<'m>(
    cx: Cx<'m>,
    subject: &Value<'m>,
    name: String,
    Wording { text, part }: Wording,
    verdict: Verdict,
) -> Finding {
    let shown = part.unwrap_or(text);
    let (severity, message) = match verdict.outcome {
        Ok(Logical::Unknown) => (Severity::Note, ["undecided: ", shown].concat()),
        Ok(_) => (Severity::Error, ["does not hold: ", shown].concat()),
        Err(reason) => (Severity::Error, reason.to_string()),
    };
    let mut finding = Finding::new(severity, FindingKind::Rule, message);
    if verdict.outcome == Ok(Logical::False) {
        finding.erratum = erratum(cx, subject, &name).or(verdict.defect);
    }
    finding.rule = Some(name);
    finding.expression = Some(text);
    finding.part = part;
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

    pub fn finding<'m>(
        self,
        cx: Cx<'m>,
        subject: &Value<'m>,
        verdict: Verdict,
        trace: Trace,
    ) -> Finding {
        let name = [self.owner, self.rule.label].join(".");
        let failed = trace.part.filter(|_| verdict.outcome == Ok(Logical::False));
        let wording = Wording::new(self.rule.text, self.rule.parts, failed);
        let mut finding = rule_finding(cx, subject, name, wording, verdict);
        add_readings(&mut finding, trace.readings);
        finding
    }
}

/// `readings` are what the rule read.
pub fn add_readings(finding: &mut Finding, readings: Vec<Reading>) {
    if !readings.is_empty() {
        finding.message += &format!("; with {}", Reading::join(&readings));
    }
    finding.values = readings;
}
