//! The parts of a long rule, so that a finding can show the one that failed.

use proc_macro2::Literal;
use quote::quote;

use super::fragment::{Form, Fragment};
use super::logic::emptiness_test;
use super::{Translator, Wrapper};
use crate::ir::{BinaryOp, Expr, ExprKind, Printer, Rule, Schema, UnaryOp};

/// A rule of up to this many characters is shown as it is written.
const SHORT_RULE: usize = 160;
/// The name of a schema in its strings hides their meaning once it is longer than this.
const SHORT_SCHEMA_NAME: usize = 12;
/// A part is cut off after this many characters.
const LONGEST_PART: usize = 240;

/// The whole rule in brief, and then each of its parts. Nothing for a rule that is easy to read.
pub fn wording(schema: &Schema, rule: &Rule) -> Vec<String> {
    let name = &schema.head.name;
    let is_cluttered = name.len() > SHORT_SCHEMA_NAME
        && rule
            .text
            .to_ascii_uppercase()
            .contains(&name.to_ascii_uppercase());
    if rule.text.len() <= SHORT_RULE && !is_cluttered {
        return Vec::new();
    }
    let mut shown = vec![rule.published.as_ref().unwrap_or(&rule.expr)];
    if rule.published.is_none() {
        shown.extend(parts(schema, &rule.text, &rule.expr));
    }
    let cut = |expr| {
        let mut text = Printer::brief(schema).expr(expr);
        if let Some((end, _)) = text.char_indices().nth(LONGEST_PART) {
            text.replace_range(end.., " ...");
        }
        text
    };
    shown.into_iter().map(cut).collect()
}

/// Expressions of which one is FALSE whenever `rule` is.
fn parts<'e>(schema: &Schema, text: &str, rule: &'e Expr) -> Vec<&'e Expr> {
    let mut found = Vec::new();
    if text.len() > SHORT_RULE {
        collect(schema, rule, &mut found);
    }
    found.retain(|it| it.address() != rule.address());
    found
}

fn collect<'e>(schema: &Schema, expr: &'e Expr, found: &mut Vec<&'e Expr>) {
    let length = |expr| Printer::new(schema).expr(expr).len();
    match &expr.kind {
        ExprKind::Binary(BinaryOp::And, left, right) => {
            collect(schema, left, found);
            collect(schema, right, found);
        }
        _ if length(expr) <= SHORT_RULE => found.push(expr),
        // All are FALSE. One that outweighs the rest is the demand, and they say when it applies.
        ExprKind::Binary(BinaryOp::Or, ..) => {
            let all = alternatives(expr);
            let total: usize = all.iter().map(|it| length(it)).sum();
            match all.into_iter().find(|it| 2 * length(it) > total) {
                Some(demand) => collect(schema, demand, found),
                None => found.push(expr),
            }
        }
        _ => match demand_on_members(expr) {
            Some(demand) => collect(schema, demand, found),
            None => found.push(expr),
        },
    }
}

/// The operands of a chain of ORs, however it is bracketed.
fn alternatives(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Binary(BinaryOp::Or, left, right) => {
            [alternatives(left), alternatives(right)].concat()
        }
        _ => vec![expr],
    }
}

/// The `demand` of `SIZEOF(QUERY(x <* members | NOT demand)) = 0`.
fn demand_on_members(expr: &Expr) -> Option<&Expr> {
    if let ExprKind::Binary(op, left, right) = &expr.kind
        && let Some((query, true)) = emptiness_test(*op, left, right)
        && let ExprKind::Query(_, _, condition) = &query.kind
        && let ExprKind::Unary(UnaryOp::Not, demand) = &condition.kind
    {
        Some(demand)
    } else {
        None
    }
}

impl Translator<'_> {
    /// Has each part of a rule marked once it is translated.
    pub fn mark_parts(&mut self, text: &str, rule: &Expr) {
        for (position, part) in (1..).zip(parts(self.schema, text, rule)) {
            self.wrappers
                .insert(part.address(), Wrapper::Part(position));
        }
    }

    pub fn part(&mut self, expr: &Expr, position: usize) -> Fragment {
        let position = Literal::usize_unsuffixed(position);
        let holds = self.truth(expr).logical();
        Fragment::atom(Form::Logical, quote!(support::part(#position, #holds)))
    }
}
