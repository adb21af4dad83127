//! The WHERE rules of a value that is not in the model: those of its entities, and of its
//! attributes' types.

use super::report::{self, OwnedRule};
use crate::eval::trace::Trace;
use crate::eval::{Cx, Value};
use crate::schema::{Type, TypeBody, TypeId};
use crate::{Finding, Reading};

pub fn check_value<'m>(cx: Cx<'m>, value: &Value<'m>) -> Vec<Finding> {
    let mut findings = Vec::new();
    let Some((_, kind)) = value.entity() else {
        return findings;
    };
    for member in kind.fields() {
        let mut attribute = AttributeCheck {
            cx,
            name: cx.tables().name(member.name),
            findings: &mut findings,
        };
        attribute.value(&value.read(cx, member), member.ty);
    }
    for &(owner, rule) in &kind.rules {
        let owner = cx.tables().entity(owner).name;
        let rule = OwnedRule { owner, rule };
        let verdict = rule.judge(cx, value);
        if report::is_reported(verdict, false) {
            findings.push(rule.finding(cx, value, verdict, Trace::default()));
        }
    }
    for finding in &mut findings {
        finding.entity = Some(kind.name.clone());
    }
    findings
}

struct AttributeCheck<'a, 'm> {
    cx: Cx<'m>,
    name: &'static str,
    findings: &'a mut Vec<Finding>,
}

impl<'m> AttributeCheck<'_, 'm> {
    fn value(&mut self, value: &Value<'m>, ty: &'static Type) {
        match ty {
            _ if value.is_unset() => {}
            Type::Aggregate(aggregate) => {
                for member in value.members() {
                    self.value(&member, &aggregate.element);
                }
            }
            Type::Defined(id) => self.defined(value, *id),
            _ => {}
        }
    }

    fn defined(&mut self, value: &Value<'m>, id: TypeId) {
        let defined = self.cx.tables().defined(id);
        match (&defined.body, value.defined_type()) {
            (TypeBody::Alias(inner), _) => self.value(value, inner),
            (TypeBody::Select { types, .. }, Some(own)) if types.contains(&own) => {
                self.defined(value, own);
            }
            _ => {}
        }
        for rule in defined.rules {
            let owner = defined.name;
            let finding = type_rule(self.cx, OwnedRule { owner, rule }, value, self.name, false);
            self.findings.extend(finding);
        }
    }
}

/// What a rule of a defined type finds in the value of an attribute.
#[inline]
pub fn type_rule<'m>(
    cx: Cx<'m>,
    rule: OwnedRule,
    value: &Value<'m>,
    attribute: &str,
    lists_undecided: bool,
) -> Option<Finding> {
    let verdict = rule.judge(cx, value);
    if !report::is_reported(verdict, lists_undecided) {
        return None;
    }
    let reading = Reading {
        path: attribute.to_owned(),
        value: value.describe(cx, &Type::Number),
    };
    let trace = Trace {
        readings: vec![reading],
        part: None,
    };
    let mut finding = rule.finding(cx, value, verdict, trace);
    finding.attribute = Some(attribute.to_owned());
    Some(finding)
}
