//! Building expressions.

use super::Rule;
use super::ast::{Expr, ExprKind};
use super::builder::{Builder, Children, Pair};
use crate::ir::{BinaryOp, Literal, UnaryOp};
use crate::source::Span;

impl Builder<'_> {
    pub fn expr(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let rule = pair.as_rule();
        let kind = match rule {
            Rule::expression | Rule::simple_expression | Rule::term | Rule::factor => {
                return self.chain(span, Children::of(pair));
            }
            Rule::primary | Rule::general_ref => return self.primary(span, Children::of(pair)),
            Rule::simple_id => ExprKind::Name(self.name(pair)),
            Rule::self_keyword => ExprKind::This,
            Rule::unary | Rule::interval | Rule::query_expression | Rule::aggregate_initializer => {
                self.compound(rule, Children::of(pair))
            }
            _ => ExprKind::Literal(literal(rule, pair.as_str()).unwrap_or_else(|problem| {
                self.notes.error(span, problem);
                Literal::Indeterminate
            })),
        };
        Expr { kind, span }
    }

    /// Operators of one precedence, which bind to the left.
    fn chain(&mut self, whole: Span, mut children: Children) -> Expr {
        let mut left = self.expr(children.one());
        while let Some(symbol) = children.next() {
            let operator = BinaryOp::ALL
                .iter()
                .find(|op| op.symbol() == symbol.as_str());
            let operator = *operator.expect("the grammar has only these operators");
            let right = children.one();
            let span = whole.to(self.span(&right));
            left = Expr {
                kind: ExprKind::Binary(operator, left.into(), self.expr(right).into()),
                span,
            };
        }
        left
    }

    fn primary(&mut self, span: Span, mut children: Children) -> Expr {
        let mut base = self.expr(children.one());
        for qualifier in children {
            let span = span.to(self.span(&qualifier));
            let rule = qualifier.as_rule();
            let mut parts = Children::of(qualifier);
            let kind = match (rule, &base.kind) {
                (Rule::actual_parameter_list, ExprKind::Name(name)) => ExprKind::Call(
                    name.clone(),
                    parts.map(|argument| self.expr(argument)).collect(),
                ),
                (Rule::attribute_qualifier, _) => {
                    ExprKind::Attribute(base.into(), self.name(parts.one()))
                }
                (Rule::group_qualifier, _) => ExprKind::Group(base.into(), self.name(parts.one())),
                _ => ExprKind::Index(
                    base.into(),
                    self.expr(parts.one()).into(),
                    parts.next().map(|last| self.expr(last).into()),
                ),
            };
            base = Expr { kind, span };
        }
        base
    }

    fn compound(&mut self, rule: Rule, mut children: Children) -> ExprKind {
        match rule {
            Rule::unary => {
                let symbol = children.one().as_str();
                let operator = UnaryOp::ALL.iter().find(|op| op.symbol() == symbol);
                let operator = *operator.expect("the grammar has only these operators");
                ExprKind::Unary(operator, self.expr(children.one()).into())
            }
            Rule::interval => {
                let low = self.expr(children.one());
                let includes_low = children.one().as_str() == "<=";
                let item = self.expr(children.one());
                let includes_high = children.one().as_str() == "<=";
                ExprKind::Interval(
                    [low, item, self.expr(children.one())].into(),
                    [includes_low, includes_high],
                )
            }
            Rule::query_expression => ExprKind::Query(
                self.name(children.one()),
                self.expr(children.one()).into(),
                self.expr(children.one()).into(),
            ),
            _ => {
                let element = |mut parts: Children| {
                    (
                        self.expr(parts.one()),
                        parts.next().map(|count| self.expr(count)),
                    )
                };
                ExprKind::Aggregate(children.map(Children::of).map(element).collect())
            }
        }
    }
}

fn literal(rule: Rule, text: &str) -> Result<Literal, &'static str> {
    let unquoted = || &text[1..text.len() - 1];
    match rule {
        Rule::integer_literal => match text.parse() {
            Ok(value) => Ok(Literal::Integer(value)),
            Err(_) => Err("this integer does not fit in 64 bits"),
        },
        Rule::real_literal => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Literal::Real(value)),
            _ => Err("this real is too large"),
        },
        Rule::binary_literal => Ok(Literal::Binary(text[1..].to_owned())),
        Rule::simple_string_literal => Ok(Literal::String(unquoted().replace("''", "'"))),
        Rule::encoded_string_literal => match decode(unquoted()) {
            Some(text) => Ok(Literal::String(text)),
            None => Err("this string encodes no Unicode character"),
        },
        _ => Ok(Literal::Indeterminate),
    }
}

/// Each character of an encoded string is eight hexadecimal digits.
fn decode(digits: &str) -> Option<String> {
    let character = |at: usize| char::from_u32(u32::from_str_radix(&digits[at..at + 8], 16).ok()?);
    (0..digits.len()).step_by(8).map(character).collect()
}
