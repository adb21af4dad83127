//! Operators: their result types, the folding of literals, and comparisons that cannot hold.

use super::expr::literal_expr;
use super::{Resolver, Symbol};
use crate::diagnostic::did_you_mean;
use crate::ir::{AggregateKind, BinaryOp, Builtin, Expr, ExprKind, Literal, Type, UnaryOp};
use crate::parse::ast;
use crate::source::Span;

/// Values of different families are never equal.
#[derive(PartialEq)]
enum Family {
    Number,
    Logical,
    String,
    Binary,
    Entity,
    Item,
    Aggregate,
}

impl Resolver<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr) -> Expr {
        let operand = if op == UnaryOp::Not {
            self.condition(operand)
        } else {
            self.expr(operand)
        };
        let span = operand.span;
        match (op, &operand.kind) {
            (UnaryOp::Minus, ExprKind::Literal(Literal::Integer(value))) => {
                literal_expr(Literal::Integer(-value), span)
            }
            (UnaryOp::Minus, ExprKind::Literal(Literal::Real(value))) => {
                literal_expr(Literal::Real(-value), span)
            }
            (UnaryOp::Plus, _) => operand,
            (UnaryOp::Not, _) => Expr {
                ty: Type::Logical,
                kind: ExprKind::Unary(op, operand.into()),
                span,
            },
            _ => Expr {
                ty: self.schema.underlying(&operand.ty).clone(),
                kind: ExprKind::Unary(op, operand.into()),
                span,
            },
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: &ast::Expr, right: &ast::Expr) -> Expr {
        use BinaryOp::*;
        let span = left.span.to(right.span);
        let (mut left, mut right) = match op {
            And | Or | Xor => (self.condition(left), self.condition(right)),
            Join => (self.partial(left), self.partial(right)),
            // Beside a whole instance, a group stands for the whole too, and gets a warning.
            Equal | NotEqual if self.is_partial(left) && self.is_partial(right) => {
                (self.partial(left), self.partial(right))
            }
            _ => {
                let left = self.expr(left);
                let right = if op.is_comparison() {
                    self.expecting(right, &left.ty)
                } else {
                    self.expr(right)
                };
                (left, right)
            }
        };
        if let (Add, Some(first), Some(second)) = (op, left.as_string(), right.as_string()) {
            return literal_expr(Literal::String([first, second].concat()), span);
        }
        if right.argument_of(Builtin::Typeof).is_some() && matches!(op, In | Multiply | AtMost) {
            self.resolve_type_names(&mut left);
        } else if left.argument_of(Builtin::Typeof).is_some() && matches!(op, Multiply | AtLeast) {
            self.resolve_type_names(&mut right);
        }
        let ty = match op {
            And | Or | Xor | Like => Type::Logical,
            In => {
                let element = self.element_type(&right);
                self.check_comparable(&left, &element, span);
                Type::Logical
            }
            _ if op.is_comparison() => {
                self.check_comparable(&left, &right.ty, span);
                self.check_item(&left, &right);
                self.check_count(&left);
                Type::Logical
            }
            Join => self.joined_type(&left.ty, &right.ty),
            Divide => Type::Real,
            Div | Mod => Type::Integer,
            _ => self.arithmetic_type(op, &left.ty, &right.ty),
        };
        Expr {
            kind: ExprKind::Binary(op, left.into(), right.into()),
            ty,
            span,
        }
    }

    /// Whether `expr` is a group, or a constructor's call.
    fn is_partial(&self, expr: &ast::Expr) -> bool {
        match &expr.kind {
            ast::ExprKind::Call(name, _) => matches!(self.symbol(name), Some(Symbol::Entity(_))),
            kind => matches!(kind, ast::ExprKind::Group(..)),
        }
    }

    fn check_count(&mut self, count: &Expr) {
        if let Some(query) = count.argument_of(Builtin::Sizeof)
            && let ExprKind::Query(..) = query.kind
            && let Some(source) = self.schema.as_aggregate(&query.ty)
            && source.kind == AggregateKind::Array
        {
            let message = "a QUERY keeps every index of an ARRAY, so this counts no matches";
            self.defect(count.span, message.to_owned());
        }
    }

    fn joined_type(&self, left: &Type, right: &Type) -> Type {
        match (left, right) {
            (&Type::Entity(first), &Type::Entity(second))
                if self.schema.inherits(first, second) =>
            {
                left.clone()
            }
            (&Type::Entity(first), &Type::Entity(second))
                if self.schema.inherits(second, first) =>
            {
                right.clone()
            }
            _ => Type::Any,
        }
    }

    fn arithmetic_type(&self, op: BinaryOp, left: &Type, right: &Type) -> Type {
        match (self.schema.underlying(left), self.schema.underlying(right)) {
            (Type::Aggregate(first), Type::Aggregate(second)) => {
                let is_set = |kind| kind == AggregateKind::Set;
                let kind = match op {
                    BinaryOp::Multiply if is_set(first.kind) || is_set(second.kind) => {
                        AggregateKind::Set
                    }
                    BinaryOp::Multiply => AggregateKind::Any,
                    _ => first.kind,
                };
                let element = if op == BinaryOp::Add {
                    self.common_type([&first.element, &second.element].into_iter())
                } else {
                    first.element.clone()
                };
                Type::aggregate(kind, element)
            }
            (Type::Aggregate(it), _) => Type::aggregate(it.kind, it.element.clone()),
            (_, Type::Aggregate(it)) => Type::aggregate(AggregateKind::Any, it.element.clone()),
            (Type::Integer, Type::Integer) if op != BinaryOp::Power => Type::Integer,
            (
                Type::Integer | Type::Real | Type::Number,
                Type::Integer | Type::Real | Type::Number,
            ) => Type::Number,
            (Type::String { .. }, Type::String { .. }) => Type::STRING,
            _ => Type::Any,
        }
    }

    fn family(&self, ty: &Type) -> Option<Family> {
        Some(match self.schema.underlying(ty) {
            Type::Integer | Type::Real | Type::Number => Family::Number,
            Type::Boolean | Type::Logical => Family::Logical,
            Type::String { .. } => Family::String,
            Type::Binary { .. } => Family::Binary,
            Type::Entity(_) => Family::Entity,
            Type::Aggregate(_) => Family::Aggregate,
            _ => self.schema.as_enumeration(ty).map(|_| Family::Item)?,
        })
    }

    fn check_comparable(&mut self, left: &Expr, right: &Type, span: Span) {
        if let (Some(own), Some(other)) = (self.family(&left.ty), self.family(right))
            && own != other
        {
            let left = self.describe(&left.ty);
            let right = self.describe(right);
            self.defect(
                span,
                format!("this compares {left} with {right}, which are never equal"),
            );
        }
    }

    fn check_item(&mut self, left: &Expr, right: &Expr) {
        if let ExprKind::Item(name) = &right.kind
            && let Some((id, items)) = self.schema.as_enumeration(&left.ty)
            && !items
                .iter()
                .any(|item| item.name.eq_ignore_ascii_case(name))
        {
            let message = format!("a `{}` is never {name}", self.schema[id].head.name);
            let help = did_you_mean(name, items.iter().map(|item| item.name.as_str()));
            self.defect(right.span, message).help = help;
        }
    }
}
