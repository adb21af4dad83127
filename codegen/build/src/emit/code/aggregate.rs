//! The literals of aggregates.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment, Precedence};
use crate::ir::{Expr, ExprKind, Literal, Type};

/// The Rust type that an expression has before it is made a `Value`.
#[derive(PartialEq)]
enum PlainType {
    Integer,
    Real,
    Text,
    Item,
    Variable,
}

impl Translator<'_> {
    /// An aggregate that joins an aggregate of aggregates does so as one member.
    pub fn operand(&mut self, operand: &Expr, other: &Type) -> Fragment {
        let schema = self.schema;
        if let Some(own) = schema.as_aggregate(&operand.ty)
            && let Some(other) = schema.as_aggregate(other)
            && let Some(innermost) = schema.nesting(own).last()
            && !matches!(innermost.element, Type::Any)
            && schema.nesting(own).count() + 1 == schema.nesting(other).count()
        {
            let member = self.expr(operand).argument();
            return Fragment::temporary(quote!(Value::list(&[#member])));
        }
        match schema.as_aggregate(other) {
            Some(_) => self.labelled_for(operand, other),
            None => self.expr(operand),
        }
    }

    /// `[a, b, c : count]`
    pub fn aggregate(&mut self, members: &[(Expr, Option<Expr>)]) -> Fragment {
        let runs = members.chunk_by(|(_, left), (_, right)| left.is_none() && right.is_none());
        let parts = runs.map(|run| match run {
            [(member, Some(count))] => self.apply(Form::Temporary, "repeated", &[member, count]),
            _ => {
                let items = self.array(run, true);
                Fragment::temporary(quote!(Value::list(#items)))
            }
        });
        let joined = parts
            .reduce(|left, right| left.infix(Form::Temporary, Precedence::Sum, quote!(+), right));
        joined.unwrap_or_else(|| Fragment::temporary(quote!(Value::empty())))
    }

    /// A Rust slice of members that have no counts. They must have one type, which is `Value`
    /// unless they are alike.
    pub fn array(&mut self, members: &[(Expr, Option<Expr>)], keeps_types: bool) -> TokenStream {
        let first = members.first().map(|(it, _)| it);
        // Members of different types each say their own, since the aggregate's type cannot.
        let is_mixed = |(member, _): &(Expr, _)| match (&member.ty, first.map(|it| &it.ty)) {
            (Type::Defined(own), Some(Type::Defined(other))) => own != other,
            (own, other) => {
                matches!(own, Type::Defined(_)) || matches!(other, Some(Type::Defined(_)))
            }
        };
        let are_mixed = keeps_types && members.iter().any(is_mixed);
        let mut items = Vec::new();
        for (member, _) in members {
            items.push(if are_mixed {
                self.typed(member)
            } else {
                self.expr(member)
            });
        }
        let sorts = members
            .iter()
            .zip(&items)
            .map(|((member, _), item)| plain_type(member, item));
        let sorts: Vec<_> = sorts.collect();
        let are_alike = sorts.iter().all(|it| it.is_some() && *it == sorts[0]);
        let items = items.into_iter().map(if are_alike {
            Fragment::argument
        } else {
            Fragment::owned
        });
        quote!(&[#(#items),*])
    }
}

fn plain_type(expr: &Expr, translation: &Fragment) -> Option<PlainType> {
    Some(match &expr.kind {
        _ if matches!(translation.form, Form::Local | Form::Borrowed) => PlainType::Variable,
        _ if translation.form != Form::Plain => return None,
        ExprKind::Literal(Literal::Integer(value)) if i32::try_from(*value).is_ok() => {
            PlainType::Integer
        }
        ExprKind::Literal(Literal::Real(_)) => PlainType::Real,
        ExprKind::Literal(Literal::String(_)) | ExprKind::TypeName(_) => PlainType::Text,
        ExprKind::Item(_) => PlainType::Item,
        _ => return None,
    })
}
