//! Aggregates: their literals, QUERY, and the kind that a declaration gives them.

use proc_macro2::TokenStream;
use quote::quote;

use super::fragment::{Form, Fragment, Precedence};
use super::{Binding, Translator};
use crate::emit::file::parameter;
use crate::emit::names::ident;
use crate::ir::{Aggregate, AggregateKind, Bound, Expr, ExprKind, Literal, Type};

/// A condition whose tokens print longer than this gets a name, and a statement of its own.
const LONGEST_INLINE_CONDITION: usize = 70;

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
    /// A method of a QUERY's source that takes its condition.
    pub fn query(&mut self, query: &Expr, form: Form, method: &str) -> Fragment {
        let (source, condition) = self.query_parts(query, "matches");
        source.method(form, method, condition)
    }

    /// The source and the condition. `verb` says what a member does that meets the condition.
    pub fn query_parts(&mut self, query: &Expr, verb: &str) -> (Fragment, TokenStream) {
        let ExprKind::Query(variable, source, condition) = &query.kind else {
            unreachable!("callers pass a QUERY")
        };
        let source = self.expr(source);
        let outer = self.scope.clone();
        let name = self.bind(*variable, Binding::Shared);
        let (prelude, holds) = self.with_own_prelude(|this| this.holds(condition, true));
        self.scope = outer;

        let body = if prelude.is_empty() {
            quote!(#holds)
        } else {
            quote!({ #prelude #holds })
        };
        let member = parameter(&name, &body);
        if body.to_string().len() <= LONGEST_INLINE_CONDITION {
            return (source, quote!(|#member| #body));
        }
        let closure = ident(&self.fresh_name(&format!("{name}_{verb}")));
        self.prelude
            .extend(quote!(let #closure = |#member: &Value<'m>| #body;));
        (source, quote!(#closure))
    }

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
        self.expr(operand)
    }

    /// `[a, b, c : count]`
    pub fn aggregate(&mut self, members: &[(Expr, Option<Expr>)]) -> Fragment {
        let runs = members.chunk_by(|(_, left), (_, right)| left.is_none() && right.is_none());
        let parts = runs.map(|run| match run {
            [(member, Some(count))] => self.apply(Form::Temporary, "repeated", &[member, count]),
            _ => {
                let items = self.array(run);
                Fragment::temporary(quote!(Value::list(#items)))
            }
        });
        let joined = parts
            .reduce(|left, right| left.infix(Form::Temporary, Precedence::Sum, quote!(+), right));
        joined.unwrap_or_else(|| Fragment::temporary(quote!(Value::empty())))
    }

    /// A Rust slice of members that have no counts. They must have one type, which is `Value`
    /// unless they are alike.
    pub fn array(&mut self, members: &[(Expr, Option<Expr>)]) -> TokenStream {
        let first = members.first().and_then(|(it, _)| plain_type(it));
        let are_alike = first.is_some() && members.iter().all(|(it, _)| plain_type(it) == first);
        let items = members.iter().map(|(member, _)| {
            let item = self.expr(member);
            if are_alike {
                item.argument()
            } else {
                item.owned()
            }
        });
        quote!(&[#(#items),*])
    }

    /// `expr` as a variable of type `target` holds it: the declared kind of an aggregate counts.
    pub fn converted(&mut self, expr: &Expr, target: &Type) -> Fragment {
        let value = self.expr(expr);
        if matches!(expr.kind, ExprKind::Literal(_)) {
            return value;
        }
        self.reshaped(value, &expr.ty, target)
    }

    pub fn reshaped(&mut self, value: Fragment, from: &Type, target: &Type) -> Fragment {
        let Some(wanted) = self.schema.as_aggregate(target) else {
            return value;
        };
        if fits_as_it_is(self.schema.as_aggregate(from), wanted) {
            return value;
        }
        let method = match wanted.kind {
            AggregateKind::Any => return value,
            AggregateKind::Array => {
                let first_index = self.bound(&wanted.lower);
                return value.method(Form::Temporary, "to_array", quote!(#first_index));
            }
            AggregateKind::List => "to_list",
            AggregateKind::Bag => "to_bag",
            AggregateKind::Set => "to_set",
        };
        value.method(Form::Temporary, method, quote!())
    }
}

fn fits_as_it_is(own: Option<&Aggregate>, wanted: &Aggregate) -> bool {
    let own = own.filter(|own| own.kind == wanted.kind);
    if wanted.kind != AggregateKind::Array {
        return own.is_some();
    }
    match (&wanted.lower, &wanted.upper) {
        // A parameter's ARRAY needs no bounds.
        (Bound::Open, _) | (Bound::At(0), Bound::Open) => true,
        (Bound::At(low), _) => own.is_some_and(|own| own.lower.value() == Some(*low)),
        (Bound::Computed(_), _) => false,
    }
}

fn plain_type(expr: &Expr) -> Option<PlainType> {
    Some(match &expr.kind {
        ExprKind::Literal(Literal::Integer(value)) if i32::try_from(*value).is_ok() => {
            PlainType::Integer
        }
        ExprKind::Literal(Literal::Real(_)) => PlainType::Real,
        ExprKind::Literal(Literal::String(_)) | ExprKind::TypeName(_) => PlainType::Text,
        ExprKind::Item(_) => PlainType::Item,
        ExprKind::Variable(_) | ExprKind::This => PlainType::Variable,
        _ => return None,
    })
}
