//! Whether all that keeps one rule keeps another, as far as their logic and their limits show.
//!
//! A rule is kept unless it is FALSE. So the question is whether the first must be FALSE wherever
//! the second is.

use std::collections::BTreeSet;

use super::range::{Limit, number};
use crate::ir::{BinaryOp, Expr, ExprKind, Printer, Schema, UnaryOp};

/// Deeper logic is compared as text, which bounds the search.
const DEEPEST: usize = 4;

/// A rule with every NOT moved inwards.
pub enum Formula {
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// `subject` is at or above the limit. For an upper limit, both are negated.
    Above {
        subject: String,
        is_negated: bool,
        limit: Limit,
    },
    Among {
        subject: String,
        choices: BTreeSet<String>,
    },
    Other {
        text: String,
        holds: bool,
    },
}

impl Formula {
    pub fn new(schema: &Schema, rule: &Expr) -> Self {
        Self::of(schema, rule, true, DEEPEST)
    }

    /// Whether `other` is kept wherever this is.
    pub fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::All(wanted)) => wanted.iter().all(|it| self.implies(it)),
            (Self::Any(cases), _) => cases.iter().all(|it| it.implies(other)),
            (Self::All(known), _) if known.iter().any(|it| it.implies(other)) => true,
            (_, Self::Any(choices)) => choices.iter().any(|it| self.implies(it)),
            (
                Self::Above {
                    subject,
                    is_negated,
                    limit,
                },
                Self::Above {
                    subject: other_subject,
                    is_negated: is_other_negated,
                    limit: other_limit,
                },
            ) => subject == other_subject && is_negated == is_other_negated && limit >= other_limit,
            (
                Self::Among { subject, choices },
                Self::Among {
                    subject: other_subject,
                    choices: other_choices,
                },
            ) => subject == other_subject && choices.is_subset(other_choices),
            (
                Self::Other { text, holds },
                Self::Other {
                    text: other_text,
                    holds: other_holds,
                },
            ) => text == other_text && holds == other_holds,
            _ => false,
        }
    }

    fn of(schema: &Schema, expr: &Expr, holds: bool, depth: usize) -> Self {
        let print = |it| Printer::canonical(schema).expr(it);
        let joined = |is_and: bool, terms| {
            if is_and == holds {
                Self::All(terms)
            } else {
                Self::Any(terms)
            }
        };
        let found = match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => Some(Self::of(schema, inner, !holds, depth)),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), ..) if depth > 0 => {
                let terms = operands(expr, *op).into_iter();
                let each = terms.map(|it| Self::of(schema, it, holds, depth - 1));
                Some(joined(*op == BinaryOp::And, each.collect()))
            }
            ExprKind::Interval(parts, [below, above]) => {
                let [low, item, high] = &**parts;
                let ends = [(low, item, *below), (item, high, *above)];
                let limits = ends.map(|(smaller, larger, includes)| {
                    Self::order(schema, [smaller, larger], includes, holds)
                });
                let has_plain_ends = number(low).is_some() && number(high).is_some();
                let both = limits.into_iter().collect::<Option<Vec<_>>>();
                both.filter(|_| has_plain_ends).map(|it| joined(true, it))
            }
            ExprKind::Binary(op @ (BinaryOp::Less | BinaryOp::AtMost), left, right) => {
                Self::order(schema, [left, right], *op == BinaryOp::AtMost, holds)
            }
            ExprKind::Binary(op @ (BinaryOp::Greater | BinaryOp::AtLeast), left, right) => {
                Self::order(schema, [right, left], *op == BinaryOp::AtLeast, holds)
            }
            ExprKind::Binary(BinaryOp::In, subject, list) if holds => {
                plain_members(list).map(|members| Self::Among {
                    subject: print(subject),
                    choices: members.into_iter().map(print).collect(),
                })
            }
            _ => None,
        };
        found.unwrap_or_else(|| Self::Other {
            text: print(expr),
            holds,
        })
    }

    /// That the first is less than the second, if one of them is a number.
    fn order(schema: &Schema, pair: [&Expr; 2], includes: bool, holds: bool) -> Option<Self> {
        let [smaller, larger] = if holds { pair } else { [pair[1], pair[0]] };
        let (subject, value, is_negated) = match (number(smaller), number(larger)) {
            (Some(value), _) => (larger, value, false),
            (_, Some(value)) => (smaller, -value, true),
            _ => return None,
        };
        Some(Self::Above {
            subject: Printer::canonical(schema).expr(subject),
            is_negated,
            limit: Limit {
                value,
                is_excluded: includes != holds,
            },
        })
    }
}

/// The terms of a chain of one operator.
fn operands(chain: &Expr, op: BinaryOp) -> Vec<&Expr> {
    let mut terms = Vec::new();
    let mut pending = vec![chain];
    while let Some(next) = pending.pop() {
        match &next.kind {
            ExprKind::Binary(own, left, right) if *own == op => pending.extend([&**left, right]),
            _ => terms.push(next),
        }
    }
    terms
}

fn plain_members(list: &Expr) -> Option<Vec<&Expr>> {
    let ExprKind::Aggregate(members) = &list.kind else {
        return None;
    };
    let is_plain = |it: &Expr| matches!(it.kind, ExprKind::Literal(_) | ExprKind::Item(_));
    let plain = members
        .iter()
        .map(|(member, count)| (is_plain(member) && count.is_none()).then_some(member));
    plain.collect()
}
