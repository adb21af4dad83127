//! Building expressions.

use super::Rule;
use super::ast::{Expr, ExprKind};
use super::builder::{Builder, Children, Pair};
use crate::ir::{BinaryOp, Literal, UnaryOp};
use crate::source::Span;

impl Builder<'_> {
    pub fn expr(&mut self, pair: Pair) -> Expr {
        let (span, rule) = (self.span(&pair), pair.as_rule());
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
            _ => ExprKind::Literal(self.literal(rule, pair.as_str()).unwrap_or_else(|problem| {
                self.notes.error(span, problem);
                Literal::Indeterminate
            })),
        };
        Expr { kind, span }
    }

    /// Operators of one precedence, which bind to the left.
    fn chain(&mut self, span: Span, mut children: Children) -> Expr {
        let mut left = self.expr(children.one());
        while let Some(operator) = children.next() {
            let operator = BinaryOp::ALL.into_iter().find(|op| op.symbol() == operator.as_str());
            let (operator, right) = (operator.expect("the grammar has only these operators"), children.one());
            let span = span.to(self.span(&right));
            left = Expr { kind: ExprKind::Binary(operator, left.into(), self.expr(right).into()), span };
        }
        left
    }

    fn primary(&mut self, span: Span, mut children: Children) -> Expr {
        let mut base = self.expr(children.one());
        for qualifier in children {
            let (span, rule) = (span.to(self.span(&qualifier)), qualifier.as_rule());
            let mut parts = Children::of(qualifier);
            let kind = match (rule, &base.kind) {
                (Rule::actual_parameter_list, ExprKind::Name(name)) => {
                    ExprKind::Call(name.clone(), parts.map(|argument| self.expr(argument)).collect())
                }
                (Rule::attribute_qualifier, _) => ExprKind::Attribute(base.into(), self.name(parts.one())),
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
                let operator = match children.one().as_str() {
                    "NOT" => UnaryOp::Not,
                    "-" => UnaryOp::Minus,
                    _ => UnaryOp::Plus,
                };
                ExprKind::Unary(operator, self.expr(children.one()).into())
            }
            Rule::interval => {
                let (low, includes_low) = (self.expr(children.one()), children.one().as_str() == "<=");
                let (item, includes_high) = (self.expr(children.one()), children.one().as_str() == "<=");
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
                    (self.expr(parts.one()), parts.next().map(|count| self.expr(count)))
                };
                ExprKind::Aggregate(children.map(Children::of).map(element).collect())
            }
        }
    }

    fn literal(&self, rule: Rule, text: &str) -> Result<Literal, &'static str> {
        let quoted = || &text[1..text.len() - 1];
        Ok(match rule {
            Rule::integer_literal => {
                Literal::Integer(text.parse().map_err(|_| "this integer does not fit in 64 bits")?)
            }
            Rule::real_literal => Literal::Real(
                text.parse().ok().filter(|real: &f64| real.is_finite()).ok_or("this real is too large")?,
            ),
            Rule::binary_literal => Literal::Binary(text[1..].to_owned()),
            Rule::simple_string_literal => Literal::String(quoted().replace("''", "'")),
            Rule::encoded_string_literal => {
                let character =
                    |at: usize| u32::from_str_radix(&quoted()[at..at + 8], 16).ok().and_then(char::from_u32);
                let characters = (0..quoted().len()).step_by(8).map(character);
                Literal::String(
                    characters.collect::<Option<_>>().ok_or("this string encodes no Unicode character")?,
                )
            }
            _ => Literal::Indeterminate,
        })
    }
}
