//! The checks on one instance: its attribute count, inverse cardinalities and WHERE rules.

use std::ops::Range;

use super::plan::{Plan, cardinality};
use super::{ValidateOptions, locate, report};
use crate::eval::{Cx, trace};
use crate::kind::{Kind, Member, Spelling};
use crate::schema::{AggregateKind, Bound, EntityId, NameId, Role, Rule};
use crate::store::{Cell, State, View};
use crate::{Finding, FindingKind, Reading, Severity};

pub struct Checker<'a, 'm> {
    pub cx: Cx<'m>,
    pub options: &'a ValidateOptions,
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

pub fn check_instances(cx: Cx, range: Range<u32>, plans: &[Plan], options: &ValidateOptions) -> Vec<Finding> {
    let mut checker = Checker {
        cx,
        options,
        index: 0,
        attribute: NameId(0),
        findings: Vec::new(),
        first_on_attribute: 0,
        is_redeclared: false,
        scratch: Vec::new(),
    };
    for index in range {
        let record = cx.store.record(index);
        if record.state == State::Sound {
            checker.index = index;
            checker.instance(cx.store.kind(index), &plans[usize::from(record.kind)]);
        }
    }
    checker.findings
}

impl<'m> Checker<'_, 'm> {
    fn instance(&mut self, kind: &Kind, plan: &Plan) {
        let store = self.cx.store;
        plan.faults.iter().for_each(|fault| self.report_record(fault.clone()));
        if !store.record(self.index).is_from_file || store.edited.contains(&self.index) {
            self.edited_values();
        }
        let cells = store.cells(self.index);
        if cells.len() != kind.slots.len() && !kind.is_unknown && matches!(kind.spelling, Spelling::Simple(_))
        {
            let hint = self.decimal_comma_hint(cells, cells.len() > kind.slots.len());
            self.report_record(format!(
                "the record has {} attributes, and needs {}{hint}",
                cells.len(),
                kind.slots.len()
            ));
        }
        for (slot, &cell) in cells.iter().enumerate() {
            if let Some(member) = kind.member_at(slot) {
                (self.attribute, self.first_on_attribute) = (member.name, self.findings.len());
                self.attribute_value(cell, member);
            }
        }
        if !plan.inverses.is_empty() && plan.safe_uses.is_none_or(|safe| store.most_uses(self.index) > safe) {
            plan.inverses.iter().for_each(|inverse| self.inverse(inverse));
        }
        let this = self.cx.instance(self.index);
        for &(owner, rule) in &plan.rules {
            let outcome = self.cx.metered(|| (rule.check)(self.cx, &this));
            if report::is_reported(outcome, self.options.undecided) {
                let values = if outcome.is_ok() { self.readings(rule) } else { Vec::new() };
                self.push(report::where_rule(owner, rule, outcome, values));
            }
        }
    }

    #[cold]
    fn readings(&self, rule: &Rule) -> Vec<Reading> {
        let this = self.cx.instance(self.index);
        let mut readings = trace::collect(|| {
            let _ = self.cx.metered(|| (rule.check)(self.cx, &this));
        });
        let own = format!("{}.", self.cx.store.reference(self.index));
        for reading in readings.iter_mut().filter(|reading| reading.path.starts_with(&own)) {
            reading.path.drain(..own.len());
        }
        readings
    }

    /// The reader reports these faults for records as they were in the file.
    #[cold]
    fn edited_values(&mut self) {
        let store = self.cx.store;
        let mut faults =
            Vec::from_iter(store.describe_dangling(self.index, &store.dangling_references(self.index)));
        for &cell in store.cells(self.index) {
            store.for_each_leaf(cell, &mut |leaf| {
                if let View::Invalid(_) = store.view(leaf) {
                    faults.push(format!("`{}` is not a valid value", store.data(leaf).brief()));
                }
            });
        }
        faults.into_iter().for_each(|fault| self.report_record(fault));
    }

    fn inverse(&mut self, member: &Member) {
        let store = self.cx.store;
        let (Role::Inverse(owner, name), Some((entity, kind))) = (member.role, member.inverse_shape()) else {
            return;
        };
        let mut count = 0;
        store.for_each_user(self.index, entity, (owner, name), kind == Some(AggregateKind::Bag), |_| {
            count += 1
        });
        (self.attribute, self.first_on_attribute) = (member.name, self.findings.len());
        let (lower, upper) = cardinality(member);
        let (lower, upper) = (self.bound(lower), self.bound(upper));
        if upper.is_some_and(|upper| count > upper)
            || (lower > Some(count) && !self.may_have_foreign_user(owner, name))
        {
            let mut users = Vec::new();
            store.for_each_user(self.index, entity, (owner, name), false, |user| {
                users.push(store.reference(user))
            });
            let found = if users.is_empty() { "none".to_owned() } else { crate::error::list_some(&users) };
            let role = format!("{}.{}", store.tables.entity(entity).name, store.tables.name(name));
            self.error(format!(
                "needs {} {role} to refer to it, and has {found}",
                describe_count(lower, upper)
            ));
        }
    }

    /// Whether a foreign instance refers to this one from the place where a subtype of `owner` would.
    fn may_have_foreign_user(&self, owner: EntityId, name: NameId) -> bool {
        let store = self.cx.store;
        let slot = store.layout(owner).member(name).and_then(|member| member.slot);
        let mut found = false;
        store.for_each_use(self.index, |by| {
            found |= store.kind(by.referrer).is_foreign && Some(by.slot as usize) == slot
        });
        found
    }

    #[inline]
    pub fn bound(&mut self, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(value) => Some(value),
            Bound::Computed(compute) => {
                let computed = self.cx.metered(|| compute(self.cx, &self.cx.instance(self.index)).integer());
                computed
                    .inspect_err(|reason| self.error(format!("has a bound that was {reason}")))
                    .ok()
                    .flatten()
            }
        }
    }

    pub fn decimal_comma_hint(&self, cells: &[Cell], has_too_many: bool) -> &'static str {
        let is_split = |pair: &[Cell]| {
            matches!(
                (self.cx.store.view(pair[0]), self.cx.store.view(pair[1])),
                (View::Integer(_), View::Integer(0..) | View::Real(_))
            )
        };
        if has_too_many && cells.windows(2).any(is_split) {
            "; a decimal comma is the likely cause"
        } else {
            ""
        }
    }

    #[cold]
    fn report_record(&mut self, message: String) {
        self.push(Finding::new(Severity::Error, FindingKind::Structure, message));
    }

    #[cold]
    pub fn error(&mut self, problem: String) {
        self.report_attribute(Severity::Error, problem);
    }

    /// Reports the first fault of each severity in an attribute. A long list would repeat itself.
    #[cold]
    pub fn report_attribute(&mut self, severity: Severity, problem: String) {
        let earlier = &self.findings[self.first_on_attribute..];
        if !earlier
            .iter()
            .any(|finding| finding.kind == FindingKind::Structure && finding.severity == severity)
        {
            let name = self.cx.tables().name(self.attribute);
            let finding = Finding::new(severity, FindingKind::Structure, format!("{name} {problem}"));
            self.push(Finding { attribute: Some(name.to_owned()), ..finding });
        }
    }

    pub fn push(&mut self, finding: Finding) {
        self.findings.push(locate(self.cx.store, self.index, finding));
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
