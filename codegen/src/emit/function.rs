//! The typed, public face of functions, constants and global rules.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::doc;
use super::entity::MANY_PARAMETERS;
use super::expr::Translator;
use super::file::File;
use super::fragment::{Form, Fragment};
use super::names::{Scope, ident};
use crate::ir::{AlgorithmId, AlgorithmKind, GlobalRule, Printer, Type};

/// `None` for what only other algorithms can call, and for a function whose types are not emitted.
pub fn function(file: &File, id: AlgorithmId) -> Option<TokenStream> {
    let (schema, algorithm) = (file.schema, &file.schema[id]);
    let mut types = algorithm.parameters.iter().map(|&it| &schema[it].ty).chain([&algorithm.result]);
    (algorithm.kind != AlgorithmKind::Procedure
        && !algorithm.is_nested
        && !algorithm.is_internal
        && types.all(|ty| file.module.emits(ty)))
    .then_some(())?;

    let mut scope = Scope::reserving(&["args cx model"]);
    let (mut parameters, mut values, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (position, variable) in algorithm.parameters.iter().map(|&it| &schema[it]).enumerate() {
        let (name, ty, position) =
            (ident(&scope.snake(&variable.name)), &variable.ty, Literal::usize_unsuffixed(position));
        let (rust, value) = match (ty, file.rust_type(ty)) {
            (Type::Entity(id), _) => {
                let entity = file.entity_type(*id);
                (quote!(Ref<impl Is<#entity>>), quote!(&#name))
            }
            (_, rust) if file.takes_into(ty) => (quote!(impl Into<#rust>), quote!(&#name.into())),
            (_, rust) => (rust, quote!(&#name)),
        };
        parameters.push(quote!(#name: #rust));
        values.push(value);
        let argument = Fragment::atom(Form::Local, quote!(args[#position]));
        let is_fixed = ty.computed_bounds().is_empty();
        arguments.push(
            if is_fixed { Translator::new(file).reshaped(argument, &Type::Any, ty) } else { argument }
                .reference(),
        );
    }
    let keyword = if algorithm.kind == AlgorithmKind::Constant { "CONSTANT" } else { "FUNCTION" };
    let separator = if algorithm.kind == AlgorithmKind::Constant { " : " } else { "" };
    let express =
        format!("{keyword} {}{separator}{}", algorithm.head.name, Printer::new(schema).signature(id));
    let docs = file.docs(&[&algorithm.head.doc, &doc::express(&express)]);
    let (name, result) = (
        ident(&file.module.names.algorithms[id.0]),
        file.result_type(&algorithm.result, algorithm.builds_entities),
    );
    let (algorithms, args) =
        (file.exported("algorithms"), ident(if arguments.is_empty() { "_" } else { "args" }));
    let allow = (parameters.len() >= MANY_PARAMETERS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    Some(quote! {
        #docs
        #allow
        #[inline]
        pub fn #name(model: &Model #(, #parameters)*) -> Option<#result> {
            call::function(model, &[#(#values),*], |cx, #args| #algorithms::#name(cx #(, #arguments)*))
        }
    })
}

pub fn global_rule(file: &File, rule: &GlobalRule, name: &str) -> TokenStream {
    let (name, express) = (ident(name), &rule.head.name);
    let docs = file.docs(&[&rule.head.doc, &format!("What `RULE {express}` finds.")]);
    quote! {
        #docs
        #[inline]
        pub fn #name(model: &Model) -> Vec<Finding> {
            call::global_rule(model, #express)
        }
    }
}
