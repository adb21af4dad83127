//! Which global rules can run on each block of records apart.

use super::logic::emptiness_test;
use crate::ir::{Expr, ExprKind, GlobalRule, Schema};

/// Whether every clause forbids something of each member of a population, without regard to the rest.
pub fn is_divisible(schema: &Schema, rule: &GlobalRule) -> bool {
    let is_population = |expr: &Expr| match expr.kind {
        ExprKind::Variable(variable) => rule.populations.iter().any(|&(it, _)| it == variable),
        _ => false,
    };
    let sees_the_rest = |expr: &Expr| match expr.kind {
        ExprKind::Population(_) => true,
        ExprKind::Call(id, _) => schema[id].is_nested,
        _ => is_population(expr),
    };
    let is_about_each = |clause: &Expr| match forbidding_query(clause).map(|it| &it.kind) {
        Some(ExprKind::Query(_, source, condition)) => {
            is_population(source) && !condition.any(&sees_the_rest)
        }
        _ => false,
    };
    rule.code.locals.is_empty()
        && rule.code.body.is_empty()
        && rule.clauses.iter().all(|it| is_about_each(&it.expr))
}

/// The QUERY of `SIZEOF(QUERY(..)) = 0`.
fn forbidding_query(clause: &Expr) -> Option<&Expr> {
    let ExprKind::Binary(op, left, right) = &clause.kind else {
        return None;
    };
    let (query, must_be_empty) = emptiness_test(*op, left, right)?;
    must_be_empty.then_some(query)
}
