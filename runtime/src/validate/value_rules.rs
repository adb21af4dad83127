//! The WHERE rules of a value that is not in the model: those of its entities, and of its attributes' types.

use super::report;
use crate::eval::{Cx, Value};
use crate::schema::{Rule, Type, TypeBody, TypeId};
use crate::{Finding, Reading};

pub fn check_value<'m>(cx: Cx<'m>, value: &Value<'m>) -> Vec<Finding> {
    let mut findings = Vec::new();
    let Some((_, kind)) = value.entity() else { return findings };
    let tables = cx.tables();
    for member in kind.fields() {
        let (before, name) = (findings.len(), tables.name(member.name));
        check_types(cx, &value.read(cx, member), member.ty, name, &mut findings);
        findings[before..].iter_mut().for_each(|finding| finding.attribute = Some(name.to_owned()));
    }
    for &(owner, rule) in &kind.rules {
        findings.extend(check_rule(cx, value, tables.entity(owner).name, rule, None));
    }
    findings.iter_mut().for_each(|finding| finding.entity = Some(kind.name.clone()));
    findings
}

fn check_types<'m>(
    cx: Cx<'m>,
    value: &Value<'m>,
    ty: &'static Type,
    path: &str,
    findings: &mut Vec<Finding>,
) {
    match ty {
        _ if !value.exists() => {}
        Type::Aggregate(aggregate) => {
            value.members().for_each(|member| check_types(cx, &member, &aggregate.element, path, findings));
        }
        Type::Defined(id) => check_defined(cx, value, *id, path, findings),
        _ => {}
    }
}

fn check_defined<'m>(cx: Cx<'m>, value: &Value<'m>, id: TypeId, path: &str, findings: &mut Vec<Finding>) {
    let defined = cx.tables().defined(id);
    match (&defined.body, value.defined_type()) {
        (TypeBody::Alias(inner), _) => check_types(cx, value, inner, path, findings),
        (TypeBody::Select { types, .. }, Some(own)) if types.contains(&own) => {
            check_defined(cx, value, own, path, findings)
        }
        _ => {}
    }
    findings.extend(
        defined.rules.iter().filter_map(|rule| check_rule(cx, value, defined.name, rule, Some(path))),
    );
}

fn check_rule<'m>(
    cx: Cx<'m>,
    value: &Value<'m>,
    owner: &str,
    rule: &Rule,
    path: Option<&str>,
) -> Option<Finding> {
    let outcome = cx.metered(|| (rule.check)(cx, value));
    report::is_reported(outcome, false).then(|| {
        let reading =
            path.map(|path| Reading { path: path.to_owned(), value: value.describe(cx, &Type::Number) });
        report::where_rule(owner, rule, outcome, reading.into_iter().collect())
    })
}
