//! The operands of operators, and the arguments of calls.
//!
//! The resolver has already warned of conditions, and of comparisons that can never hold.

use super::Checker;
use crate::ir::{AggregateKind, BinaryOp, Bound, Builtin, EntityId, Expr, ExprKind, Type, UnaryOp};

const BINARY: Type = Type::Binary {
    width: Bound::Open,
    is_fixed: false,
};

impl Checker<'_> {
    /// Checks the outermost operation of `expr`.
    pub(super) fn operands(&mut self, expr: &Expr) {
        let schema = self.schema;
        match &expr.kind {
            ExprKind::Call(id, arguments) => {
                self.arguments(&schema[*id].head.name, &schema[*id].parameters, arguments);
            }
            ExprKind::Construct(id, arguments) => self.constructor(*id, arguments),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Unary(UnaryOp::Minus, operand) => self.operand(operand, &Type::Number, "-"),
            ExprKind::Binary(op, left, right) => self.binary(expr, *op, [left, right]),
            ExprKind::Index(_, index) => self.index(index),
            ExprKind::Slice(parts) => parts[1..].iter().for_each(|it| self.index(it)),
            ExprKind::Interval(parts, _) => {
                let [low, item, high] = &**parts;
                for end in [low, high] {
                    if !schema.are_compatible(&end.ty, &item.ty) {
                        self.mismatch(expr, "an interval", [end, item]);
                    }
                }
            }
            _ => {}
        }
    }

    fn index(&mut self, index: &Expr) {
        self.given(index, &Type::Integer, || "an index".to_owned());
    }

    fn operand(&mut self, operand: &Expr, wanted: &Type, symbol: &str) {
        self.given(operand, wanted, || format!("an operand of `{symbol}`"));
    }

    fn mismatch(&mut self, expr: &Expr, operation: &str, operands: [&Expr; 2]) {
        let [left, right] = operands.map(|it| self.describe(&it.ty));
        let message = format!("{operation} cannot take {left} and {right}");
        self.notes.warning(expr.span, message);
    }

    fn constructor(&mut self, id: EntityId, arguments: &[Expr]) {
        let schema = self.schema;
        let takes_all = arguments.len() == schema.slots(id).count();
        let slots = schema.slots(id);
        let taken = slots.filter(|it| takes_all || it.origin.entity == id);
        for (member, argument) in taken.zip(arguments) {
            let attribute = &schema[member.latest];
            self.given(argument, &attribute.ty, || {
                format!("`{}.{}`", schema[id].head.name, attribute.head.name)
            });
        }
    }

    /// In a map, an item becomes its text.
    fn is_item_for_text(&self, value: &Expr, wanted: &Type) -> bool {
        self.map_files.contains(&value.span.file)
            && self.schema.as_enumeration(&value.ty).is_some()
            && matches!(self.schema.underlying(wanted), Type::String { .. })
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) {
        use Builtin::*;

        let any_aggregate = Type::aggregate(AggregateKind::Any, Type::Any);
        let wanted = match builtin {
            Abs | Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
                [Type::Number, Type::Number]
            }
            Odd => [Type::Integer, Type::Any],
            Blength => [BINARY, Type::Any],
            Length | Value => [Type::STRING, Type::Any],
            Format => [Type::Number, Type::STRING],
            Usedin => [Type::Any, Type::STRING],
            Nvl if self.is_item_for_text(&arguments[1], &arguments[0].ty) => return,
            Nvl => [Type::Any, arguments[0].ty.clone()],
            ValueUnique => [any_aggregate, Type::Any],
            ValueIn => {
                let declared = self.schema.as_aggregate(&arguments[0].ty);
                [
                    any_aggregate,
                    declared.map_or(Type::Any, |it| it.element.clone()),
                ]
            }
            _ => return,
        };
        for ((argument, ty), number) in arguments.iter().zip(&wanted).zip(1..) {
            self.given(argument, ty, || {
                format!("parameter {number} of `{}`", builtin.symbol())
            });
        }
    }

    fn binary(&mut self, expr: &Expr, op: BinaryOp, operands: [&Expr; 2]) {
        use BinaryOp::*;

        let schema = self.schema;
        let [left, right] = operands.map(|it| &it.ty);
        let both_are = |ty: &Type| [left, right].iter().all(|it| schema.are_compatible(it, ty));
        let is_entity = |ty: &Type| matches!(schema.underlying(ty), Type::Entity(_));
        let fits = match op {
            Divide | Div | Mod | Power => both_are(&Type::Number),
            Like => both_are(&Type::STRING),
            Join => operands.iter().all(|it| schema.holds_entities(&it.ty)),
            Multiply => both_are(&Type::Number) || self.are_alike_aggregates(left, right),
            Subtract => both_are(&Type::Number) || self.can_hold(left, right),
            Add => {
                [Type::Number, Type::STRING, BINARY].iter().any(both_are)
                    || self.can_hold(left, right)
                    || self.can_hold(right, left)
            }
            Less | Greater | AtMost | AtLeast => !is_entity(left) || !is_entity(right),
            Equal | NotEqual | Same | NotSame => {
                !self.are_of_one_family(left, right) || self.are_comparable(left, right)
            }
            In => schema.as_aggregate(right).is_none_or(|all| {
                !self.are_of_one_family(left, &all.element)
                    || self.are_comparable(left, &all.element)
            }),
            And | Or | Xor => true,
        };
        if !fits {
            self.mismatch(expr, &format!("`{}`", op.symbol()), operands);
        }
    }

    /// The resolver judges values of plainly different sorts, and items that are written out.
    fn are_of_one_family(&self, left: &Type, right: &Type) -> bool {
        let schema = self.schema;
        let is_select = |ty| schema.as_select(ty).is_some();
        let are_entities = [left, right]
            .iter()
            .all(|it| matches!(schema.underlying(it), Type::Entity(_)));
        are_entities || is_select(left) || is_select(right)
    }

    /// Aggregates of any kinds may be compared.
    fn are_comparable(&self, left: &Type, right: &Type) -> bool {
        self.schema.are_compatible(left, right) || self.are_alike_aggregates(left, right)
    }

    /// The type of the members, if `ty` may be an aggregate.
    fn element_of(&self, ty: &Type) -> Option<Type> {
        let any_aggregate = Type::aggregate(AggregateKind::Any, Type::Any);
        match self.schema.as_aggregate(ty) {
            Some(aggregate) => Some(aggregate.element.clone()),
            None => (self.schema.are_compatible(ty, &any_aggregate)).then_some(Type::Any),
        }
    }

    fn are_alike_aggregates(&self, left: &Type, right: &Type) -> bool {
        let elements = self.element_of(left).zip(self.element_of(right));
        elements.is_some_and(|(own, other)| self.schema.are_compatible(&own, &other))
    }

    /// Whether `other` can be a member of `aggregate`, or an aggregate of such members.
    fn can_hold(&self, aggregate: &Type, other: &Type) -> bool {
        let element = self.element_of(aggregate);
        element.is_some_and(|it| self.schema.are_compatible(&it, other))
            || self.are_alike_aggregates(aggregate, other)
    }
}
