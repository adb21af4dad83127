//! The typed, public face of functions, constants and rules.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::file::File;
use super::names::{Scope, ident};
use super::{code, doc};
use crate::ir::{AlgorithmId, GlobalRule, Rule, Type};

/// Clippy's limit on parameters.
const MANY_PARAMETERS: usize = 7;

pub fn all(file: &File) -> TokenStream {
    let mut functions = TokenStream::new();
    for id in file.schema.algorithm_ids() {
        if file.module.publishes(id) {
            functions.extend(function(file, id));
        }
    }
    for (rule, name) in file.schema.rules.iter().zip(&file.module.names.rules) {
        if !rule.is_internal {
            functions.extend(global_rule(file, rule, name));
        }
    }
    functions
}

/// The schema decides how many parameters a function has.
pub fn allow_many(parameters: usize) -> Option<TokenStream> {
    (parameters > MANY_PARAMETERS).then(|| quote!(#[allow(clippy::too_many_arguments)]))
}

fn function(file: &File, id: AlgorithmId) -> TokenStream {
    let schema = file.schema;
    let algorithm = &schema[id];
    let mut scope = Scope::reserving(&[&["args", "cx", "model"]]);
    let mut parameters = Vec::new();
    let mut values = Vec::new();
    for &variable in &algorithm.parameters {
        let name = ident(&scope.snake(&schema[variable].name));
        let ty = &schema[variable].ty;
        parameters.push(parameter(file, &name, ty));
        values.push(if file.takes_into(ty) {
            quote!(&#name.into())
        } else {
            quote!(&#name)
        });
    }
    let docs = file.docs(&[
        &algorithm.head.doc,
        &doc::express(&doc::signature(schema, id)),
    ]);
    let hidden = algorithm.is_hidden.then(|| quote!(#[doc(hidden)]));
    let allow = allow_many(1 + parameters.len());
    let name = ident(&file.module.names.algorithms[id.0]);
    let result = file.result_type(&algorithm.result, algorithm.builds_entities);
    let compiled = code::with_arguments_in_a_slice(file, id);
    quote! {
        #docs
        #hidden
        #allow
        #[inline]
        pub fn #name(model: &Model #(, #parameters)*) -> Option<#result> {
            call::function(model, &[#(#values),*], #compiled)
        }
    }
}

fn parameter(file: &File, name: &Ident, ty: &Type) -> TokenStream {
    if let Type::Entity(id) = ty {
        let entity = file.entity_type(*id);
        return quote!(#name: Ref<impl Is<#entity>>);
    }
    let ty = file.parameter_type(ty);
    quote!(#name: #ty)
}

/// The method of a WHERE rule. `runner` is the runtime's function that runs it on a Rust value.
pub fn rule(file: &File, rule: &Rule, runner: &str, scope: &mut Scope) -> TokenStream {
    let name = ident(&scope.snake(&rule.head.name));
    let express = doc::express(&format!("WHERE {} : {}", rule.head.name, rule.text));
    let docs = file.docs(&[&rule.head.doc, &express]);
    let runner = ident(runner);
    let check = compiled_rule(file, rule);
    quote! {
        #docs
        #[inline]
        pub fn #name(&self, model: &Model) -> Logical {
            call::#runner(model, self, #check)
        }
    }
}

/// The function that a rule became, as the file of its entity or type calls it.
fn compiled_rule(file: &File, rule: &Rule) -> TokenStream {
    let (page, function) = file.module.pages.home_of(&rule.expr);
    let function = ident(function);
    if page.is_shared() {
        let page = ident(&page.file);
        quote!(super::#page::#function)
    } else {
        quote!(#function)
    }
}

fn global_rule(file: &File, rule: &GlobalRule, name: &str) -> TokenStream {
    let name = ident(name);
    let express = &rule.head.name;
    let docs = file.docs(&[&rule.head.doc, &format!("What `RULE {express}` finds.")]);
    quote! {
        #docs
        #[inline]
        pub fn #name(model: &Model) -> Vec<Finding> {
            call::global_rule(model, #express)
        }
    }
}
