//! One check on one instance, and how it reports.

use super::ValidateOptions;
use super::listing::Listing;
use super::plan::Plan;
use super::report::{self, OwnedRule};
use super::shape::{Lawful, Shape};
use crate::eval::budget::Exhausted;
use crate::eval::trace::Trace;
use crate::eval::{Cx, Value, Verdict};
use crate::schema::{Bound, Kind, Member, NameId, Spelling};
use crate::store::{Cell, Unpacked};
use crate::{Finding, FindingKind, Severity};

pub struct Checker<'a, 'm> {
    pub cx: Cx<'m>,
    pub options: &'a ValidateOptions,
    pub type_shapes: &'a [Shape],
    pub lawful: Lawful,
    /// The instance being checked.
    pub index: u32,
    /// The attribute being checked.
    pub attribute: NameId,
    /// Those of the check in hand, which do not yet say where they are.
    pub findings: Vec<Finding>,
    /// Whether the value has passed its first type, and is now held to a narrower one.
    pub is_redeclared: bool,
    /// Room to sort an aggregate's members in.
    pub scratch: Vec<u32>,
    pub listing: Listing,
    /// The findings of the checks that are done.
    pub listed: Vec<Finding>,
    /// The instances in which they found errors.
    pub faulty: Vec<u32>,
}

impl<'a, 'm> Checker<'a, 'm> {
    pub fn new(cx: Cx<'m>, options: &'a ValidateOptions, type_shapes: &'a [Shape]) -> Self {
        Self {
            cx,
            options,
            type_shapes,
            lawful: Lawful::default(),
            index: 0,
            attribute: NameId(0),
            findings: Vec::new(),
            is_redeclared: false,
            scratch: Vec::new(),
            listing: Listing::new(options.fewest_listed),
            listed: Vec::new(),
            faulty: Vec::new(),
        }
    }

    /// Runs a check on an instance, and gives whether it found nothing.
    #[inline(always)]
    pub fn on(&mut self, index: u32, check: impl FnOnce(&mut Self)) -> bool {
        self.index = index;
        check(self);
        let has_passed = self.findings.is_empty();
        if !has_passed {
            self.list_findings();
        }
        has_passed
    }

    #[cold]
    fn list_findings(&mut self) {
        for finding in self.findings.drain(..) {
            if finding.severity == Severity::Error {
                self.faulty.push(self.index);
            }
            let admitted = self.listing.admit(self.cx.store, self.index, finding);
            self.listed.extend(admitted);
        }
    }

    /// The faults of a record as a whole.
    #[cold]
    pub fn record(&mut self, plan: &Plan) {
        let store = self.cx.store;
        for fault in &plan.faults {
            self.report_record(fault.clone());
        }
        if store.edited.contains_key(&self.index) || !store.record(self.index).is_from_file() {
            self.edited_values();
        } else if let Some(warning) = &plan.warning {
            let finding = Finding::new(Severity::Warning, FindingKind::Structure, warning);
            self.findings.push(finding);
        }
        let cells = store.cells(self.index);
        if cells.len() != plan.value_count {
            self.wrong_count(store.kind(self.index), cells);
        }
    }

    /// The full check of a value that its shape did not pass.
    #[inline(never)]
    pub fn slot_in_full(&mut self, index: u32, cell: Cell, member: &Member) {
        self.attribute = member.name;
        self.on(index, |it| it.attribute_value(cell, member));
    }

    #[inline(always)]
    pub fn rule(&mut self, rule: OwnedRule) {
        let this = self.cx.instance(self.index);
        let verdict = rule.judge(self.cx, &this);
        if report::is_reported(verdict, self.options.undecided) {
            self.report_rule(rule, &this, verdict);
        }
    }

    /// The plan has the faults of unknown entities, and those of a complex instance's parts.
    fn wrong_count(&mut self, kind: &Kind, cells: &[Cell]) {
        if kind.is_unknown || matches!(kind.spelling, Spelling::Complex(_)) {
            return;
        }
        let found = cells.len();
        let needed = kind.slots.len();
        if kind.is_outline && found > needed {
            return;
        }
        let at_least = if kind.is_outline { "at least " } else { "" };
        let hint = self.decimal_comma_hint(cells, found > needed);
        self.report_record(format!(
            "the record has {found} attributes, and needs {at_least}{needed}{hint}"
        ));
    }

    #[cold]
    fn report_rule(&mut self, rule: OwnedRule, this: &Value<'m>, verdict: Verdict) {
        // Only a trace tells which part of a long rule failed, and so the sort of its finding.
        let bare = (self.options.fewest_listed.is_some() && rule.rule.parts.len() <= 1)
            .then(|| rule.finding(self.cx, this, verdict, Trace::default()));
        let finding = bare
            .filter(|it| self.listing.would_count(self.cx.store, self.index, it))
            .unwrap_or_else(|| self.traced_finding(rule, this, verdict));
        self.findings.push(finding);
    }

    /// Runs the rule again to learn what it read.
    fn traced_finding(&self, rule: OwnedRule, this: &Value<'m>, verdict: Verdict) -> Finding {
        let mut trace = Trace::default();
        if verdict.outcome.is_ok() {
            trace = self.cx.traced(|| {
                rule.judge(self.cx, this);
            });
        }
        let own_prefix = format!("{}.", self.cx.store.reference(self.index));
        for reading in &mut trace.readings {
            if let Some(attribute) = reading.path.strip_prefix(&own_prefix) {
                reading.path = attribute.to_owned();
            }
        }
        rule.finding(self.cx, this, verdict, trace)
    }

    /// The reader reports these faults for records as they were in the file.
    fn edited_values(&mut self) {
        let store = self.cx.store;
        if let Some(message) = store.describe_dangling(self.index) {
            self.report_record(message);
        }
        for &cell in store.cells(self.index) {
            if let Some(invalid) = store.first_invalid(cell) {
                self.report_record(format!("`{}` is not a valid value", invalid.brief()));
            }
        }
    }

    #[inline]
    pub fn bound(&mut self, bound: Bound) -> Option<i64> {
        let cx = self.cx;
        match bound {
            Bound::Open => None,
            Bound::At(value) => Some(value),
            Bound::Computed(compute) => {
                let outcome = cx.certain(|| compute(cx, &cx.instance(self.index)).integer());
                outcome.unwrap_or_else(|reason| {
                    self.error(format!("has a bound that was {reason}"));
                    None
                })
            }
        }
    }

    pub fn decimal_comma_hint(&self, cells: &[Cell], has_too_many: bool) -> &'static str {
        let is_split = |pair: &[Cell]| {
            matches!(
                (self.cx.store.unpack(pair[0]), self.cx.store.unpack(pair[1])),
                (
                    Unpacked::Integer(_),
                    Unpacked::Integer(0..) | Unpacked::Real(_)
                )
            )
        };
        if has_too_many && cells.windows(2).any(is_split) {
            "; a decimal comma is the likely cause"
        } else {
            ""
        }
    }

    #[cold]
    pub fn not_evaluated(&mut self, reason: Exhausted) {
        self.error(format!("was {reason}"));
        if let Some(finding) = self.findings.last_mut() {
            finding.not_evaluated = true;
        }
    }

    #[cold]
    pub fn report_record(&mut self, message: String) {
        self.findings.push(Finding::new(
            Severity::Error,
            FindingKind::Structure,
            message,
        ));
    }

    #[cold]
    pub fn error(&mut self, problem: String) {
        self.report_attribute(Severity::Error, problem);
    }

    /// Reports the first fault of each severity in an attribute. A long list would repeat itself.
    #[cold]
    pub fn report_attribute(&mut self, severity: Severity, problem: String) {
        let is_alike = |earlier: &Finding| {
            earlier.kind == FindingKind::Structure && earlier.severity == severity
        };
        if self.findings.iter().any(is_alike) {
            return;
        }
        let name = self.cx.tables().name(self.attribute);
        let message = format!("{name} {problem}");
        let mut finding = Finding::new(severity, FindingKind::Structure, message);
        finding.attribute = Some(name.to_owned());
        self.findings.push(finding);
    }
}

pub fn describe_count(lower: Option<i64>, upper: Option<i64>) -> String {
    match (lower.unwrap_or(0), upper) {
        (lower, None) => format!("at least {lower}"),
        (lower, Some(upper)) if lower == upper => format!("exactly {lower}"),
        (0, Some(upper)) => format!("at most {upper}"),
        (lower, Some(upper)) => format!("{lower} to {upper}"),
    }
}
