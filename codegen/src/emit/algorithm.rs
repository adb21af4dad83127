//! Compiled functions, procedures, constants and global rules.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::doc;
use super::expr::{Binding, Translator};
use super::file::{File, parameter};
use super::fragment::Fragment;
use super::logic::emptiness_test;
use super::names::ident;
use super::statement::{Surroundings, always_returns};
use crate::ir::{
    AggregateKind, AlgorithmId, AlgorithmKind, Code, Expr, ExprKind, GlobalRule, Statement, Type, VariableId,
};

pub fn algorithm(file: &File, id: AlgorithmId) -> TokenStream {
    let (schema, algorithm) = (file.schema, &file.schema[id]);
    let is_procedure = algorithm.kind == AlgorithmKind::Procedure;
    let mut translator = Translator::new(file);
    let assigned = assigned_variables(file, &algorithm.code);
    let mut copies = TokenStream::new();
    let parameters = algorithm
        .parameters
        .iter()
        .map(|&id| (id, schema[id].is_var))
        .chain(algorithm.captures.iter().copied());
    let parameters = parameters.map(|(id, is_var)| {
        let binding = match assigned.contains(&id) {
            _ if is_var => Binding::Mutable,
            true => Binding::Owned,
            false => Binding::Shared,
        };
        let name = translator.bind(id, binding);
        let variable = ident(&name);
        copies.extend((binding == Binding::Owned).then(|| quote!(let mut #variable = #variable.clone();)));
        (name, is_var.then(|| quote!(mut)))
    });
    let parameters: Vec<_> = parameters.collect();

    let locals = translator.locals(&algorithm.code, &assigned);
    let returns = always_returns(&algorithm.code.body);
    let statements = translator.block(
        &algorithm.code.body,
        Surroundings { result: &algorithm.result, is_tail: returns, until: None },
    );
    let fallback = (!is_procedure && !returns).then(|| quote!(Value::UNSET));
    let mut body = quote!(#copies #locals #statements #fallback);
    if algorithm.is_recursive && is_procedure {
        body = quote!(support::nested(|| { #body }););
    } else if algorithm.is_recursive {
        let (name, arguments) = (&algorithm.head.name, parameters.iter().map(|(name, _)| ident(name)));
        body = quote!(cx.recursive(#name, &[#(#arguments),*], || { #body }));
    }

    let (docs, name, cx) =
        (file.docs(&[&doc::express(&algorithm.text)]), file.algorithm(id), parameter("cx", &body));
    let parameters = parameters.into_iter().map(|(name, mutability)| {
        let name = parameter(&name, &body);
        quote!(#name: &#mutability Value<'m>)
    });
    let result = (!is_procedure).then(|| quote!(-> Value<'m>));
    quote! {
        #docs
        pub fn #name<'m>(#cx: Cx<'m> #(, #parameters)*) #result { #body }
    }
}

pub fn global_rule(file: &File, rule: &GlobalRule, name: &str) -> TokenStream {
    let mut translator = Translator::new(file);
    let assigned = assigned_variables(file, &rule.code);
    let populations: Vec<_> = rule
        .populations
        .iter()
        .map(|&(id, entity)| (translator.bind(id, Binding::Owned), id, entity))
        .collect();
    let locals = translator.locals(&rule.code, &assigned);
    let statements =
        translator.block(&rule.code.body, Surroundings { result: &Type::Any, is_tail: false, until: None });
    let verdicts = rule.clauses.iter().map(|clause| translator.clause(&clause.expr));
    let body = quote!(#locals #statements #(cx.clause(|| #verdicts);)*);
    let populations = populations.into_iter().filter(|(name, ..)| super::file::mentions(&body, name)).map(
        |(name, id, entity)| {
            let (name, entity, mutability) =
                (ident(&name), file.entity_id(entity), assigned.contains(&id).then(|| quote!(mut)));
            let method = ident(if rule.sees_foreign { "population_with_foreign" } else { "population" });
            quote!(let #mutability #name = cx.#method(#entity);)
        },
    );
    let (docs, name) = (file.docs(&[&doc::express(&rule.text)]), ident(name));
    quote! {
        #docs
        pub fn #name(cx: Cx) { #(#populations)* #body }
    }
}

fn assigned_variables(file: &File, code: &Code) -> HashSet<VariableId> {
    Statement::all_in(&code.body).into_iter().flat_map(|statement| statement.assigned(file.schema)).collect()
}

impl Translator<'_> {
    /// A clause that forbids something keeps what it found, for the finding to name.
    fn clause(&mut self, expr: &Expr) -> Fragment {
        if let ExprKind::Binary(op, left, right) = &expr.kind
            && let Some((query, true)) = emptiness_test(*op, left, right)
        {
            let (source, offends) = self.query_parts(query);
            let source = source.reference();
            return Fragment::atom(super::fragment::Form::Logical, quote!(cx.forbid(#source, #offends)));
        }
        self.truth(expr).logical()
    }

    /// A local is bound after its initial value, in which a later local is still `?`.
    fn locals(&mut self, code: &Code, assigned: &HashSet<VariableId>) -> TokenStream {
        let declarations = code.locals.iter().map(|(id, initial)| {
            let value = match initial {
                Some(initial) => self.converted(initial, &self.schema[*id].ty).owned(),
                None => self.blank(*id, code),
            };
            let (name, mutability) =
                (ident(&self.bind(*id, Binding::Owned)), assigned.contains(id).then(|| quote!(mut)));
            quote!(let #mutability #name = #value;)
        });
        declarations.collect()
    }

    /// An aggregate that is only ever filled member by member must exist from the start.
    fn blank(&mut self, id: VariableId, code: &Code) -> Fragment {
        let targets = Statement::all_in(&code.body)
            .into_iter()
            .filter_map(|it| if let Statement::Assign(target, _) = it { Some(target) } else { None });
        let targets: Vec<_> = targets.filter(|target| target.root_variable() == Some(id)).collect();
        let is_filled =
            !targets.is_empty() && targets.iter().all(|target| matches!(target.kind, ExprKind::Index(..)));
        if is_filled { self.empty(&self.schema[id].ty, 0) } else { Fragment::temporary(quote!(Value::UNSET)) }
    }

    fn empty(&mut self, ty: &Type, depth: usize) -> Fragment {
        match self.schema.as_aggregate(ty).filter(|_| depth < 8) {
            Some(array) if array.kind == AggregateKind::Array => {
                let (member, low, high) = (
                    self.empty(&array.element, depth + 1),
                    self.bound(&array.lower),
                    self.bound(&array.upper),
                );
                member.method(super::fragment::Form::Temporary, "array_of", quote!(#low, #high))
            }
            Some(_) => self.reshaped(Fragment::temporary(quote!(Value::empty())), &Type::Any, ty),
            None => Fragment::temporary(quote!(Value::UNSET)),
        }
    }
}
