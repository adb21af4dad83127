//! Expressions that give values.

use std::f64::consts;

use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment, Precedence};
use crate::ir::{
    AttributeId, BinaryOp, Bound, EntityId, Expr, ExprKind, Literal, Role, Type, UnaryOp,
};

impl Translator<'_> {
    pub fn expr(&mut self, expr: &Expr) -> Fragment {
        if let Some(wrapped) = self.wrapped(expr) {
            return wrapped;
        }
        let earlier = self.marks.len();
        let fragment = self.unmarked(expr);
        self.with_defects(expr, earlier, fragment)
    }

    fn unmarked(&mut self, expr: &Expr) -> Fragment {
        if let Some(test) = self.as_character_test(expr) {
            return self.character_test(test);
        }
        let file = self.file;
        match &expr.kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::This => Fragment::atom(Form::Borrowed, quote!(this)),
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Population(id) => Fragment::of_context("population", file.entity_id(*id)),
            ExprKind::Item(name) => Fragment::atom(Form::Plain, file.item_id(name)),
            ExprKind::Attribute(base, id) => self.attribute(base, *id),
            ExprKind::DynamicAttribute(base, name) if self.schema.is_partial => {
                self.value_method(base, "get_unless_foreign", file.name_id(name))
            }
            ExprKind::DynamicAttribute(base, name) => {
                self.value_method(base, "get", file.name_id(name))
            }
            ExprKind::Group(base, id) => self.value_method(base, "part", file.entity_id(*id)),
            ExprKind::Part(base, id) => self.value_method(base, "partial", file.entity_id(*id)),
            ExprKind::Index(base, index) => self.apply(Form::Temporary, "at", &[base, index]),
            ExprKind::Slice(parts) => self.apply(Form::Temporary, "slice", &parts.each_ref()),
            ExprKind::Unary(UnaryOp::Not, operand) => self.not(operand),
            ExprKind::Unary(_, operand) => {
                let mut value = self.expr(operand).value().argument();
                if let ExprKind::Unary(UnaryOp::Minus, _) = operand.kind {
                    value = Fragment::temporary(quote!((#value)));
                }
                value.prefix(Form::Temporary, quote!(-))
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Interval(parts, includes) => self.interval(parts, *includes),
            ExprKind::Query(..) => self.query(expr, Form::Temporary, "query"),
            ExprKind::Aggregate(members) => self.aggregate(members),
            ExprKind::Call(id, arguments) => self.call(*id, arguments),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Construct(id, arguments) => self.construct(*id, arguments),
            ExprKind::TypeName(name) => self.type_name(name),
            ExprKind::Role(..) => unreachable!("only USEDIN has a role, and it reads it itself"),
        }
    }

    /// A method of the first operand, with the others as its arguments.
    pub fn apply(&mut self, form: Form, method: &str, operands: &[&Expr]) -> Fragment {
        let receiver = self.expr(operands[0]);
        let arguments = operands[1..]
            .iter()
            .map(|operand| self.expr(operand).argument());
        receiver.method(form, method, quote!(#(#arguments),*))
    }

    /// A method of `receiver` that gives a value.
    pub fn value_method(
        &mut self,
        receiver: &Expr,
        method: &str,
        arguments: TokenStream,
    ) -> Fragment {
        self.expr(receiver)
            .method(Form::Temporary, method, arguments)
    }

    fn attribute(&mut self, base: &Expr, id: AttributeId) -> Fragment {
        let is_known = matches!(base.kind, ExprKind::This | ExprKind::Group(..));
        let may_be_foreign = self.schema.is_partial && !is_known;
        if self.file.module.namesakes.has(id, may_be_foreign) {
            return self.value_method(base, "get_as", self.file.attribute_key(id));
        }
        let method = if self.is_count(id) {
            "get_count"
        } else {
            "get"
        };
        self.value_method(base, method, self.file.name_id(&self.schema[id].head.name))
    }

    /// Whether an attribute is a derived whole number.
    pub fn is_count(&self, id: AttributeId) -> bool {
        let attribute = &self.schema[id];
        matches!(attribute.role, Role::Derived { .. })
            && matches!(self.schema.underlying(&attribute.ty), Type::Integer)
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Fragment {
        let (precedence, operator) = match op {
            BinaryOp::Add => (Precedence::Sum, quote!(+)),
            BinaryOp::Subtract => (Precedence::Sum, quote!(-)),
            BinaryOp::Multiply => (Precedence::Product, quote!(*)),
            BinaryOp::Divide => (Precedence::Product, quote!(/)),
            BinaryOp::Div => return self.apply(Form::Temporary, "quotient", &[left, right]),
            BinaryOp::Mod => return self.apply(Form::Temporary, "modulo", &[left, right]),
            BinaryOp::Power => return self.apply(Form::Temporary, "power", &[left, right]),
            BinaryOp::Join => return self.join(left, right),
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => {
                return self.connective(op, left, right);
            }
            _ => return self.comparison(op, left, right),
        };
        let first = self.operand(left, &right.ty).value().argument();
        let second = self.operand(right, &left.ty).argument();
        first.infix(Form::Temporary, precedence, operator, second)
    }

    fn construct(&mut self, id: EntityId, arguments: &[Expr]) -> Fragment {
        let entity = self.file.entity_id(id);
        let slots: Vec<_> = self.schema.slots(id).collect();
        let slots = &slots[slots.len() - arguments.len()..];
        let mut values = Vec::new();
        for (argument, slot) in arguments.iter().zip(slots) {
            values.push(
                self.labelled_for(argument, &self.schema[slot.latest].ty)
                    .owned(),
            );
        }
        Fragment::of_context("build", quote!(#entity, &[#(#values),*]))
    }

    /// `||`. A supertype that brings no values adds nothing to its subtype.
    fn join(&mut self, left: &Expr, right: &Expr) -> Fragment {
        for (part, whole) in [(left, right), (right, left)] {
            if let Some(supertype) = built_entity(part)
                && let Some(subtype) = built_entity(whole)
                && self.schema.inherits(subtype, supertype)
                && !part.any(&|inner| !builds(inner))
            {
                return self.expr(whole);
            }
        }
        let other = self.expr(right).reference();
        self.value_method(left, "join", quote!(#other))
    }

    pub fn bound(&mut self, bound: &Bound) -> Fragment {
        match bound {
            Bound::Open => Fragment::unset(),
            Bound::At(value) => literal(&Literal::Integer(*value)),
            Bound::Computed(expr) => self.expr(expr).argument(),
        }
    }
}

fn builds(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Construct(..) | ExprKind::Binary(BinaryOp::Join, ..)
    )
}

fn built_entity(expr: &Expr) -> Option<EntityId> {
    match expr.ty {
        Type::Entity(id) if builds(expr) => Some(id),
        _ => None,
    }
}

pub fn literal(literal: &Literal) -> Fragment {
    let token = match literal {
        Literal::Indeterminate => return Fragment::unset(),
        Literal::Logical(Some(true)) => return Fragment::temporary(quote!(Value::TRUE)),
        Literal::Logical(Some(false)) => return Fragment::temporary(quote!(Value::FALSE)),
        Literal::Logical(None) => return Fragment::temporary(quote!(Value::UNKNOWN)),
        Literal::Binary(digits) => return Fragment::temporary(quote!(Value::bits(#digits))),
        Literal::Real(value) => return Fragment::atom(Form::Plain, real(*value)),
        Literal::Integer(value) if i32::try_from(*value).is_ok() => Token::i64_unsuffixed(*value),
        Literal::Integer(value) => Token::i64_suffixed(*value),
        Literal::String(text) => Token::string(text),
    };
    Fragment::atom(Form::Plain, quote!(#token))
}

/// The paths are absolute, since a schema may have a function called `std`.
fn real(value: f64) -> TokenStream {
    if value == consts::PI {
        return quote!(::std::f64::consts::PI);
    }
    if value == consts::E {
        return quote!(::std::f64::consts::E);
    }
    // This form has an exponent where the other would have hundreds of digits.
    let shortest = format!("{value:?}").parse::<Token>();
    let token = shortest.unwrap_or_else(|_| Token::f64_unsuffixed(value));
    quote!(#token)
}
