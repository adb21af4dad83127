//! Calls of functions and procedures.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::Fragment;
use crate::emit::names::ident;
use crate::ir::{AlgorithmId, Expr, ExprKind, Procedure, Schema, VariableId};

/// What a procedure is given for one parameter, or for one variable that it captures.
struct Argument {
    expr: Expr,
    /// Where it goes, if it is passed by value to a declared procedure.
    parameter: Option<VariableId>,
    is_changed: bool,
}

impl Translator<'_> {
    pub fn call(&mut self, id: AlgorithmId, arguments: &[Expr]) -> Fragment {
        let schema = self.schema;
        let mut passed = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&schema[id].parameters) {
            passed.push(self.passed(argument, parameter).reference());
        }
        for &(variable, _) in &schema[id].captures {
            passed.push(self.variable(variable).reference());
        }
        let name = self.file.algorithm(id);
        Fragment::temporary(quote!(#name(cx #(, #passed)*)))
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
            let is_direct = can_be_borrowed(self.schema, &arguments, position);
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

    fn arguments(&self, procedure: Procedure, written: &[Expr]) -> Vec<Argument> {
        let schema = self.schema;
        let declared = match procedure {
            Procedure::Declared(id) => Some(&schema[id]),
            Procedure::Insert | Procedure::Remove => None,
        };
        let mut arguments = Vec::new();
        for (position, expr) in written.iter().enumerate() {
            let is_changed = procedure.changes(schema, position);
            let by_value = declared.filter(|_| !is_changed);
            let parameter = by_value.map(|it| it.parameters[position]);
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
fn can_be_borrowed(schema: &Schema, arguments: &[Argument], position: usize) -> bool {
    let own = &arguments[position];
    let others = arguments[..position]
        .iter()
        .chain(&arguments[position + 1..]);
    let mut changed = others.filter(|it| it.is_changed).map(|it| &it.expr);
    if !own.is_changed {
        return !changed
            .filter_map(Expr::root_variable)
            .any(|it| schema.reads(&own.expr, it));
    }
    match own.expr.kind {
        ExprKind::Variable(variable) => !changed.any(|it| schema.reads(it, variable)),
        _ => false,
    }
}
