//! The idioms of TYPEOF, each as a test on ids.

use std::collections::BTreeSet;

use quote::quote;

use super::Translator;
use super::expr::literal;
use super::fragment::{Form, Fragment};
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Head, Literal, TypeName};

impl Translator<'_> {
    /// `'NAME' IN TYPEOF(x)` and `TYPEOF(x) = TYPEOF(y)`.
    pub fn type_test(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Fragment> {
        let subject = right.argument_of(Builtin::Typeof)?;
        if let (BinaryOp::In, ExprKind::TypeName(name)) = (op, &left.kind) {
            let subject = self.typed(subject);
            return Some(match name {
                TypeName::Entity(id) if self.schema.is_partial => {
                    subject.method(Form::Logical, "may_be", self.file.entity_id(*id))
                }
                TypeName::Entity(id) => subject.method(Form::Bool, "is", self.file.entity_id(*id)),
                TypeName::Builtin(name) => subject.method(Form::Bool, "is_builtin", quote!(#name)),
                TypeName::Missing(name) => self.missing_type_test(subject, name, left.span),
                TypeName::Defined(id) => {
                    let subject = subject.reference();
                    let id = self.file.type_id(*id);
                    Fragment::atom(Form::Logical, quote!(cx.has_type(#subject, #id)))
                }
            });
        }
        let is_equal = match op {
            BinaryOp::Equal | BinaryOp::Same => true,
            BinaryOp::NotEqual | BinaryOp::NotSame => false,
            _ => return None,
        };
        let other = left.argument_of(Builtin::Typeof)?;
        let [left, right] = [other, subject].map(|it| self.typed(it).reference());
        let same = Fragment::atom(Form::Logical, quote!(cx.same_type(#left, #right)));
        Some(if is_equal { same } else { same.negated() })
    }

    /// The size of `['A', 'B'] * TYPEOF(x)`.
    pub fn count_of_types(&mut self, product: &Expr) -> Option<Fragment> {
        let ExprKind::Binary(BinaryOp::Multiply, left, right) = &product.kind else {
            return None;
        };
        let (subject, names) = match left.argument_of(Builtin::Typeof) {
            Some(subject) => (subject, right),
            None => (right.argument_of(Builtin::Typeof)?, left),
        };
        let ExprKind::Aggregate(names) = &names.kind else {
            return None;
        };
        let mut entities = BTreeSet::new();
        let mut types = BTreeSet::new();
        for (name, _) in names {
            match name.kind {
                ExprKind::TypeName(TypeName::Entity(id)) => entities.insert(id),
                ExprKind::TypeName(TypeName::Defined(id)) => types.insert(id),
                ExprKind::TypeName(TypeName::Missing(_)) => continue,
                _ => return None,
            };
        }
        let subject = self.typed(subject);
        let entities = entities.into_iter().map(|id| self.file.entity_id(id));
        if types.is_empty() {
            return Some(subject.method(Form::Temporary, "count_of", quote!(&[#(#entities),*])));
        }
        let subject = subject.reference();
        let types = types.into_iter().map(|id| self.file.type_id(id));
        let arguments = quote!(#subject, &[#(#entities),*], &[#(#types),*]);
        Some(Fragment::of_context("count_types", arguments))
    }

    /// The name as the runtime's set of names spells it.
    pub fn type_name(&self, name: &TypeName) -> Fragment {
        let qualified = |head: &Head| {
            head.imported_as
                .first()
                .cloned()
                .unwrap_or_else(|| format!("{}.{}", self.schema.head.name, head.name))
        };
        let text = match name {
            TypeName::Entity(id) => qualified(&self.schema[*id].head),
            TypeName::Defined(id) => qualified(&self.schema[*id].head),
            TypeName::Builtin(name) | TypeName::Missing(name) => name.clone(),
        };
        literal(&Literal::String(text.to_ascii_uppercase()))
    }
}
