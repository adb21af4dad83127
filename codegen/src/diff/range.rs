//! What the WHERE rules of defined types demand of a value. Plain ranges are compared as ranges.

use std::collections::BTreeSet;

use super::change::{Verdict, breaks, may_break, safe};
use super::sides::{Pair, Sides};
use crate::ir::{BinaryOp, Expr, ExprKind, Literal, Printer, Schema, Type, TypeBody, UnaryOp};

/// What the rules of a chain of defined types demand.
struct Demands {
    lowest: Limit,
    /// Negated, so that a greater limit is a stricter one at both ends.
    highest: Limit,
    /// The rules that are no plain range, printed.
    others: BTreeSet<String>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Limit {
    pub value: f64,
    pub is_excluded: bool,
}

/// Whether a value that keeps the old type's rules keeps the new one's.
pub fn verdict(sides: Sides, types: Pair<&Type>) -> Verdict {
    let Pair { old, new } = sides.zip(types, Demands::of);
    let reason = if new.lowest > old.lowest {
        let words = if new.lowest.is_excluded {
            "above"
        } else {
            "at least"
        };
        format!("values must be {words} {}", new.lowest.value)
    } else if new.highest > old.highest {
        let words = if new.highest.is_excluded {
            "below"
        } else {
            "at most"
        };
        format!("values must be {words} {}", 0.0 - new.highest.value)
    } else {
        return match new.others.difference(&old.others).next() {
            Some(rule) => may_break(format!("values must keep `{rule}`")),
            None => safe("every value is still valid"),
        };
    };
    // The old type's other rules may have kept its values within the range.
    if old.others.is_empty() {
        breaks(reason)
    } else {
        may_break(reason)
    }
}

impl Limit {
    const NONE: Self = Self {
        value: f64::NEG_INFINITY,
        is_excluded: false,
    };

    fn raise_to(&mut self, other: Self) {
        if other > *self {
            *self = other;
        }
    }

    /// The first whole number that it allows.
    fn whole(self) -> Self {
        let value = if self.is_excluded {
            self.value.floor() + 1.0
        } else {
            self.value.ceil()
        };
        Self {
            value,
            is_excluded: false,
        }
    }
}

impl Demands {
    fn of(schema: &Schema, ty: &Type) -> Self {
        let mut demands = Self {
            lowest: Limit::NONE,
            highest: Limit::NONE,
            others: BTreeSet::new(),
        };
        let mut ty = ty;
        while let Type::Defined(id) = ty {
            for rule in &schema[*id].rules {
                if !demands.narrow(&rule.expr, true) {
                    demands
                        .others
                        .insert(Printer::canonical(schema).expr(&rule.expr));
                }
            }
            let TypeBody::Alias(inner) = &schema[*id].body else {
                break;
            };
            ty = inner;
        }
        if let Type::Integer = ty {
            demands.lowest = demands.lowest.whole();
            demands.highest = demands.highest.whole();
        }
        demands
    }

    /// Takes in what a rule says by comparing SELF with numbers. Gives whether that is all it says.
    fn narrow(&mut self, rule: &Expr, holds: bool) -> bool {
        use BinaryOp::{And, AtLeast, AtMost, Greater, Less};

        match &rule.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.narrow(inner, !holds),
            ExprKind::Binary(And, left, right) if holds => {
                self.narrow(left, true) & self.narrow(right, true)
            }
            ExprKind::Interval(parts, [below, above]) if holds => {
                let [low, item, high] = &**parts;
                self.order(low, item, *below) & self.order(item, high, *above)
            }
            ExprKind::Binary(op @ (Less | AtMost | Greater | AtLeast), left, right) => {
                let is_rising = matches!(op, Less | AtMost) == holds;
                let includes = matches!(op, AtMost | AtLeast) == holds;
                if is_rising {
                    self.order(left, right, includes)
                } else {
                    self.order(right, left, includes)
                }
            }
            _ => false,
        }
    }

    fn order(&mut self, smaller: &Expr, larger: &Expr, includes: bool) -> bool {
        let is_excluded = !includes;
        match (&smaller.kind, number(smaller), &larger.kind, number(larger)) {
            (_, Some(value), ExprKind::This, _) => {
                self.lowest.raise_to(Limit { value, is_excluded })
            }
            (ExprKind::This, _, _, Some(value)) => self.highest.raise_to(Limit {
                value: -value,
                is_excluded,
            }),
            _ => return false,
        }
        true
    }
}

pub fn number(expr: &Expr) -> Option<f64> {
    match expr.kind {
        ExprKind::Literal(Literal::Real(value)) => Some(value),
        ExprKind::Literal(Literal::Integer(value)) => Some(value as f64),
        _ => None,
    }
}
