//! Expressions that give a truth value. They are plain `bool`s wherever UNKNOWN cannot arise or
//! does not matter.

use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment, Precedence};
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Literal, Type, UnaryOp};

impl Translator<'_> {
    /// A `bool` that is true when `expr` is TRUE, or, if `wanted` is false, when it is FALSE.
    pub fn holds(&mut self, expr: &Expr, wanted: bool) -> Fragment {
        let is_bare = !self.wrappers.contains_key(&expr.address());
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) if is_bare => self.holds(operand, !wanted),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right)
                if is_bare && self.as_character_test(expr).is_none() =>
            {
                let left = self.holds(left, wanted);
                let right = self.holds(right, wanted);
                short_circuit((*op == BinaryOp::And) == wanted, left, right)
            }
            ExprKind::Builtin(Builtin::Exists, arguments) if is_bare && !wanted => {
                self.apply(Form::Bool, "is_unset", &[&arguments[0]])
            }
            _ => match self.expr(expr) {
                test if test.form == Form::Bool && wanted => test,
                test if test.form == Form::Bool => test.negated(),
                test => {
                    let test = if test.form == Form::Logical {
                        test
                    } else {
                        test.value()
                    };
                    test.then(
                        Form::Bool,
                        if wanted { "is_true" } else { "is_false" },
                        quote!(),
                    )
                }
            },
        }
    }

    /// `expr` as a `Logical` or a `bool`.
    pub fn truth(&mut self, expr: &Expr) -> Fragment {
        match expr.kind {
            ExprKind::Literal(Literal::Logical(Some(true))) => {
                Fragment::atom(Form::Logical, quote!(Logical::True))
            }
            ExprKind::Literal(Literal::Logical(Some(false))) => {
                Fragment::atom(Form::Logical, quote!(Logical::False))
            }
            _ => self.expr(expr).truth(),
        }
    }

    pub fn not(&mut self, operand: &Expr) -> Fragment {
        match operand.argument_of(Builtin::Exists) {
            Some(value) => self.apply(Form::Bool, "is_unset", &[value]),
            None => self.truth(operand).negated(),
        }
    }

    pub fn connective(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Fragment {
        let left = self.truth(left);
        let right = self.truth(right);
        let are_bools = left.form == Form::Bool && right.form == Form::Bool;
        if op == BinaryOp::Xor && are_bools {
            return left.infix(Form::Bool, Precedence::Comparison, quote!(!=), right);
        }
        if op == BinaryOp::Xor {
            return left.logical().then(Form::Logical, "xor", quote!(#right));
        }
        if are_bools {
            return short_circuit(op == BinaryOp::And, left, right);
        }
        if left.form == Form::Bool {
            self.file.support("Truth");
        }
        let method = if op == BinaryOp::And { "and" } else { "or" };
        left.then(Form::Logical, method, quote!(|| #right))
    }

    pub fn interval(&mut self, parts: &[Expr; 3], includes: [bool; 2]) -> Fragment {
        let [low, item, high] = parts
            .each_ref()
            .map(|part| self.ordered(part, &parts.each_ref()));
        let low = low.argument();
        let high = high.argument();
        match includes {
            [true, true] => item.method(Form::Logical, "between", quote!(#low, #high)),
            [below, above] => {
                item.method(Form::Logical, "within", quote!(#low, #below, #high, #above))
            }
        }
    }

    /// Items compare by their position in their enumeration.
    fn ordered(&mut self, operand: &Expr, compared: &[&Expr]) -> Fragment {
        let enumeration = compared
            .iter()
            .find_map(|it| self.schema.as_enumeration(&it.ty));
        if let Some((id, _)) = enumeration {
            let item = self.expr(operand).reference();
            let id = self.file.type_id(id);
            return Fragment::of_context("ordinal", quote!(#item, #id));
        }
        if compared.iter().all(|it| self.may_be_item(it)) {
            let value = self.expr(operand).reference();
            return Fragment::of_context("rank", quote!(#value));
        }
        self.expr(operand)
    }

    fn may_be_item(&self, expr: &Expr) -> bool {
        let schema = self.schema;
        let Some(select) = schema.as_select(&expr.ty) else {
            let is_generic = matches!(
                expr.kind,
                ExprKind::Variable(_) | ExprKind::Index(..) | ExprKind::Call(..)
            );
            return is_generic && matches!(expr.ty, Type::Any);
        };
        let mut members = schema.leaves(select).types.into_iter();
        members.any(|it| schema.as_enumeration(&Type::Defined(it)).is_some())
    }

    pub fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Fragment {
        if let Some(test) = self.type_test(op, left, right) {
            return test;
        }
        if let Some((query, is_empty)) = emptiness_test(op, left, right) {
            if is_empty && let Some(agreement) = self.agreement(query) {
                return agreement;
            }
            return self.query(query, Form::Logical, if is_empty { "none" } else { "any" });
        }
        let method = match op {
            BinaryOp::In => return self.membership(left, right),
            BinaryOp::Equal => return self.apply(Form::Logical, "equals", &[left, right]),
            BinaryOp::NotEqual => return self.apply(Form::Logical, "differs", &[left, right]),
            BinaryOp::Same => return self.apply(Form::Logical, "same_as", &[left, right]),
            BinaryOp::NotSame => {
                return self
                    .apply(Form::Logical, "same_as", &[left, right])
                    .negated();
            }
            BinaryOp::Like => return self.apply(Form::Logical, "like", &[left, right]),
            BinaryOp::Less => "less_than",
            BinaryOp::Greater => "greater_than",
            BinaryOp::AtMost => "at_most",
            _ => "at_least",
        };
        let first = self.ordered(left, &[left, right]);
        let second = self.ordered(right, &[left, right]).argument();
        first.method(Form::Logical, method, quote!(#second))
    }

    fn membership(&mut self, member: &Expr, aggregate: &Expr) -> Fragment {
        if let ExprKind::Aggregate(choices) = &aggregate.kind
            && !choices.is_empty()
            && choices.iter().all(|(_, count)| count.is_none())
        {
            let choices = self.array(choices, false);
            return self
                .expr(member)
                .method(Form::Logical, "is_one_of", choices);
        }
        let aggregate = self.expr(aggregate).reference();
        self.expr(member)
            .method(Form::Logical, "is_in", quote!(#aggregate))
    }
}

fn short_circuit(is_and: bool, left: Fragment, right: Fragment) -> Fragment {
    let (precedence, operator) = if is_and {
        (Precedence::And, quote!(&&))
    } else {
        (Precedence::Or, quote!(||))
    };
    left.infix(Form::Bool, precedence, operator, right)
}

/// The QUERY of `SIZEOF(QUERY(..)) = 0` or its opposite, and whether it must be empty.
pub fn emptiness_test<'e>(
    op: BinaryOp,
    left: &'e Expr,
    right: &'e Expr,
) -> Option<(&'e Expr, bool)> {
    let (size, count) = if op == BinaryOp::Equal && left.as_integer().is_some() {
        (right, left)
    } else {
        (left, right)
    };
    let query = size
        .argument_of(Builtin::Sizeof)
        .filter(|it| matches!(it.kind, ExprKind::Query(..)))?;
    match (op, count.as_integer()?) {
        (BinaryOp::Equal | BinaryOp::AtMost, 0) | (BinaryOp::Less, 1) => Some((query, true)),
        (BinaryOp::Greater | BinaryOp::NotEqual, 0) | (BinaryOp::AtLeast, 1) => {
            Some((query, false))
        }
        _ => None,
    }
}
