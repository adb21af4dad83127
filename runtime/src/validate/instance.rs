//! The checks on one instance, in their order, and how they report.

use std::ops::Range;

use super::ValidateOptions;
use super::plan::{Check, Plan};
use super::precedent::Precedents;
use super::report::{self, OwnedRule};
use super::shape::{Lawful, Shape};
use crate::eval::budget::Exhausted;
use crate::eval::trace::{self, Trace};
use crate::eval::{Cx, Value, Verdict};
use crate::schema::{Bound, Kind, Member, NameId, Spelling};
use crate::store::{Cell, State, Store, Unpacked};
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
    pub findings: Vec<Finding>,
    /// Where the findings on the present attribute begin.
    pub first_on_attribute: usize,
    /// Whether the value has passed its first type, and is now held to a narrower one.
    pub is_redeclared: bool,
    /// Room to sort an aggregate's members in.
    pub scratch: Vec<u32>,
}

/// What the checks on any instance need.
pub struct Brief<'a> {
    pub options: &'a ValidateOptions,
    /// Gives the plan for the number of a kind.
    pub plan_of: &'a (dyn Fn(u16) -> &'a Plan<'a> + Sync),
    /// By the ids of the types. A value of a type that is not here gets the full check.
    pub type_shapes: &'a [Shape],
}

/// Each instance's findings are together and in order, but the instances are not.
pub fn check_instances(
    cx: Cx,
    range: Range<u32>,
    brief: &Brief,
    precedents: &mut Precedents,
) -> Vec<Finding> {
    let mut checker = Checker {
        cx,
        options: brief.options,
        type_shapes: brief.type_shapes,
        lawful: Lawful::default(),
        index: 0,
        attribute: NameId(0),
        findings: Vec::new(),
        first_on_attribute: 0,
        is_redeclared: false,
        scratch: Vec::new(),
    };
    for_each_group(cx.store, range, |kind, indices| {
        let plan = (brief.plan_of)(kind);
        for &index in indices {
            checker.index = index;
            checker.instance(plan, precedents);
        }
    });
    checker.findings
}

/// Gives `visit` the sound records of one kind at a time, a stretch of the file after another.
/// The same checks then run in a row, which saves about a twentieth of the time.
fn for_each_group(store: &Store, records: Range<u32>, mut visit: impl FnMut(u16, &[u32])) {
    const STRETCH: u32 = 2048;
    let mut groups = vec![Vec::new(); store.kinds.len()];
    for start in records.clone().step_by(STRETCH as usize) {
        for index in start..records.end.min(start.saturating_add(STRETCH)) {
            let record = store.record(index);
            if record.state() == State::Sound {
                groups[usize::from(record.kind)].push(index);
            }
        }
        for (kind, group) in (0..).zip(&mut groups).filter(|it| !it.1.is_empty()) {
            visit(kind, group);
            group.clear();
        }
    }
}

impl<'m> Checker<'_, 'm> {
    #[inline]
    fn instance(&mut self, plan: &Plan, precedents: &mut Precedents) {
        let store = self.cx.store;
        let earlier_findings = self.findings.len();
        self.record(plan);
        // What is derived from a faulty value would only repeat that fault.
        if !plan.derived.is_empty() && !self.has_errors_since(earlier_findings) {
            for check in &plan.derived {
                self.run(check, precedents, |this| this.derived_value(check.subject));
            }
        }
        if plan.is_dependent {
            self.dependent_instance();
        }
        let may_be_out_of_bounds = |safe| store.most_inverse_uses(self.index) > safe;
        if !plan.inverses.is_empty() && plan.safe_uses.is_none_or(may_be_out_of_bounds) {
            for inverse in &plan.inverses {
                self.inverse(inverse);
            }
        }
        for check in &plan.rules {
            self.run(check, precedents, |this| this.rule(check.subject));
        }
    }

    #[inline(always)]
    fn record(&mut self, plan: &Plan) {
        let store = self.cx.store;
        for fault in &plan.faults {
            self.report_record(fault.clone());
        }
        let is_edited = !store.edited.is_empty() && store.edited.contains_key(&self.index);
        if is_edited || !store.record(self.index).is_from_file() {
            self.edited_values();
        } else if let Some(warning) = &plan.warning {
            self.push(Finding::new(
                Severity::Warning,
                FindingKind::Structure,
                warning,
            ));
        }
        let kind = store.kind(self.index);
        let cells = store.cells(self.index);
        if cells.len() != kind.slots.len() {
            self.wrong_count(kind, cells);
        }
        for slot in &plan.slots {
            let Some(&cell) = cells.get(slot.position) else {
                break;
            };
            let is_left_out = slot.is_optional && cell == Cell::UNSET;
            if !is_left_out && !self.has_shape(cell, &slot.shape) {
                self.start_attribute(slot.member);
                self.attribute_value(cell, slot.member);
            }
        }
    }

    /// Does the `work` of a check, unless a precedent says that it would find nothing.
    #[inline(always)]
    fn run<T>(
        &mut self,
        check: &Check<T>,
        precedents: &mut Precedents,
        work: impl FnOnce(&mut Self),
    ) {
        let Some(inputs) = &check.inputs else {
            return work(self);
        };
        precedents.run(self.cx.store, self.index, inputs, || {
            let earlier_findings = self.findings.len();
            work(self);
            self.findings.len() == earlier_findings
        });
    }

    #[inline(always)]
    fn rule(&mut self, rule: OwnedRule) {
        let this = self.cx.instance(self.index);
        let verdict = rule.judge(self.cx, &this);
        if report::is_reported(verdict, self.options.undecided) {
            self.report_rule(rule, &this, verdict);
        }
    }

    fn has_errors_since(&self, position: usize) -> bool {
        self.findings[position..]
            .iter()
            .any(|it| it.severity == Severity::Error)
    }

    #[inline]
    pub fn start_attribute(&mut self, member: &Member) {
        self.attribute = member.name;
        self.first_on_attribute = self.findings.len();
    }

    /// The plan has the faults of unknown entities, and those of a complex instance's parts.
    #[cold]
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

    /// Runs the rule again to learn what it read.
    #[cold]
    fn report_rule(&mut self, rule: OwnedRule, this: &Value<'m>, verdict: Verdict) {
        let mut trace = Trace::default();
        if verdict.outcome.is_ok() {
            trace = trace::collect(|| {
                rule.judge(self.cx, this);
            });
        }
        let own_prefix = format!("{}.", self.cx.store.reference(self.index));
        for reading in &mut trace.readings {
            if let Some(attribute) = reading.path.strip_prefix(&own_prefix) {
                reading.path = attribute.to_owned();
            }
        }
        self.push(rule.finding(self.cx, this, verdict, trace));
    }

    /// The reader reports these faults for records as they were in the file.
    #[cold]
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
        self.push(Finding::new(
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
        if self.findings[self.first_on_attribute..]
            .iter()
            .any(is_alike)
        {
            return;
        }
        let name = self.cx.tables().name(self.attribute);
        let message = format!("{name} {problem}");
        let mut finding = Finding::new(severity, FindingKind::Structure, message);
        finding.attribute = Some(name.to_owned());
        self.push(finding);
    }

    pub fn push(&mut self, finding: Finding) {
        self.findings
            .push(self.cx.store.locate(self.index, finding));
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
