//! Calls of functions and procedures.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::Fragment;
use crate::emit::names::ident;
use crate::ir::{AggregateKind, AlgorithmId, Expr, ExprKind, Procedure, Type};

/// What a procedure is given for one parameter, or for one variable that it captures.
struct Argument<'a> {
    expr: Expr,
    /// The type that it is converted to, if it is passed by value to a declared procedure.
    parameter: Option<&'a Type>,
    is_changed: bool,
}

impl<'a> Translator<'a> {
    pub fn call(&mut self, id: AlgorithmId, arguments: &[Expr]) -> Fragment {
        let schema = self.schema;
        let mut passed = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&schema[id].parameters) {
            passed.push(self.passed(argument, &schema[parameter].ty).reference());
        }
        for &(variable, _) in &schema[id].captures {
            passed.push(self.variable(variable).reference());
        }
        let name = self.file.algorithm(id);
        Fragment::temporary(quote!(#name(cx #(, #passed)*)))
    }

    /// An argument. An array keeps its own indices, as the callee's bounds mean nothing here.
    fn passed(&mut self, argument: &Expr, parameter: &Type) -> Fragment {
        if let Some(declared) = self.schema.as_aggregate(parameter)
            && declared.kind == AggregateKind::Array
            && declared.lower.value().is_none_or(|low| low == 0)
        {
            return self.expr(argument);
        }
        self.converted(argument, parameter)
    }

    /// A VAR argument is passed in place if it is a whole variable that no other one is part of,
    /// and otherwise as a copy that is assigned back.
    pub fn procedure_call(&mut self, procedure: Procedure, written: &[Expr]) -> TokenStream {
        let (name, mut passed) = match procedure {
            Procedure::Declared(id) => (self.file.algorithm(id), vec![quote!(cx)]),
            Procedure::Insert => (self.file.support("insert"), Vec::new()),
            Procedure::Remove => (self.file.support("remove"), Vec::new()),
        };
        let arguments = self.arguments(procedure, written);
        let mut before = TokenStream::new();
        let mut after = TokenStream::new();
        for (position, argument) in arguments.iter().enumerate() {
            let value = match argument.parameter {
                Some(parameter) => self.passed(&argument.expr, parameter),
                None => self.expr(&argument.expr),
            };
            let is_direct = can_be_borrowed(&arguments, position);
            if is_direct && argument.is_changed {
                passed.push(quote!(&mut #value));
            } else if is_direct {
                let value = value.reference();
                passed.push(quote!(#value));
            } else if argument.is_changed {
                let copy = ident(&self.fresh_name("changed"));
                let value = value.owned();
                before.extend(quote!(let mut #copy = #value;));
                passed.push(quote!(&mut #copy));
                after.extend(self.assign(&argument.expr, Fragment::temporary(quote!(#copy))));
            } else {
                let copy = ident(&self.fresh_name("given"));
                let value = value.owned();
                before.extend(quote!(let #copy = #value;));
                passed.push(quote!(&#copy));
            }
        }
        quote!(#before #name(#(#passed),*); #after)
    }

    fn arguments(&self, procedure: Procedure, written: &[Expr]) -> Vec<Argument<'a>> {
        let schema = self.schema;
        let declared = match procedure {
            Procedure::Declared(id) => Some(&schema[id]),
            Procedure::Insert | Procedure::Remove => None,
        };
        let mut arguments = Vec::new();
        for (position, expr) in written.iter().enumerate() {
            let is_changed = procedure.changes(schema, position);
            let by_value = declared.filter(|_| !is_changed);
            let parameter = by_value.map(|it| &schema[it.parameters[position]].ty);
            arguments.push(Argument {
                expr: expr.clone(),
                parameter,
                is_changed,
            });
        }
        for &(id, is_changed) in declared.iter().flat_map(|it| &it.captures) {
            let expr = Expr {
                kind: ExprKind::Variable(id),
                ty: schema[id].ty.clone(),
                span: Default::default(),
            };
            arguments.push(Argument {
                expr,
                parameter: None,
                is_changed,
            });
        }
        arguments
    }
}

/// Whether borrowing one argument for the call would clash with no other that is changed.
fn can_be_borrowed(arguments: &[Argument], position: usize) -> bool {
    let own = &arguments[position];
    let others = arguments[..position]
        .iter()
        .chain(&arguments[position + 1..]);
    let mut changed = others.filter(|it| it.is_changed).map(|it| &it.expr);
    if !own.is_changed {
        return !changed
            .filter_map(Expr::root_variable)
            .any(|it| own.expr.mentions(it));
    }
    match own.expr.kind {
        ExprKind::Variable(variable) => !changed.any(|it| it.mentions(variable)),
        _ => false,
    }
}
