//! Newtypes, enumerations and selects.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use super::names::{self, Scope, ident};
use super::{doc, function, member};
use crate::ir::{Head, Printer, Schema, Type, TypeBody, TypeId};

/// The functions that a type has, or may have, apart from those of its rules.
const OWN_FUNCTIONS: &[&str] = &["as_str", "clone", "eq", "ne"];

/// Nothing, if the type is not among those that were asked for.
pub fn defined_type(file: &File, id: TypeId) -> TokenStream {
    if !file.module.emits(&Type::Defined(id)) {
        return TokenStream::new();
    }
    let defined = &file.schema[id];
    let declaration = match &defined.body {
        TypeBody::Alias(ty) => newtype(file, id, ty),
        TypeBody::Enumeration(items) => enumeration(file, id, items),
        TypeBody::Select(members) => select(file, id, members),
    };
    if defined.rules.is_empty() {
        return declaration;
    }
    let name = file.defined_type(id);
    let mut scope = Scope::reserving(&[OWN_FUNCTIONS]);
    let rules = defined
        .rules
        .iter()
        .map(|rule| function::rule(file, rule, "type_rule", &mut scope));
    quote!(#declaration impl #name { #(#rules)* })
}

/// A newtype wraps the base type, however many defined types lie between.
fn newtype(file: &File, id: TypeId, ty: &Type) -> TokenStream {
    let head = &file.schema[id].head;
    let express = &head.name;
    let declared = format!("TYPE {express} = {}", Printer::new(file.schema).ty(ty));
    let docs = file.docs(&[&head.doc, &doc::express(&declared)]);

    let base = file.schema.underlying(ty);
    let copy = file.is_copy(base).then(|| quote!(Copy,));
    let comparisons = match base {
        Type::String { .. } | Type::Logical | Type::Integer | Type::Boolean => {
            quote!(, Eq, PartialOrd, Ord, Hash)
        }
        Type::Real | Type::Number => quote!(, PartialOrd),
        _ => quote!(),
    };
    let further_source = match base {
        Type::String { .. } => quote!(, from &str),
        Type::Logical => quote!(, from bool),
        _ => quote!(),
    };
    let name = file.defined_type(id);
    let inner = file.rust_type(base);
    let serde = file.serde();
    let newtype = file.support("newtype");
    quote! {
        #docs
        #[derive(Clone, #copy Debug, PartialEq #comparisons)]
        #serde
        pub struct #name(pub #inner);

        #newtype!(#name(#inner), #express #further_source);
    }
}

fn enumeration(file: &File, id: TypeId, items: &[Head]) -> TokenStream {
    let head = &file.schema[id].head;
    let express = &head.name;
    let docs = file.docs(&[&head.doc, &format!("`TYPE {express} = ENUMERATION`")]);
    let variants = names::variants(items.iter().map(|item| &*item.name));
    let spellings = items.iter().map(|item| item.name.to_ascii_uppercase());
    let item_docs = items.iter().map(|item| file.docs(&[&doc::of_item(item)]));
    let name = file.defined_type(id);
    let serde = file.serde();
    let enumeration = file.support("enumeration");
    quote! {
        #docs
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #serde
        pub enum #name { #(#item_docs #variants),* }

        #enumeration!(#name, #express #(, #variants: #spellings)*);
    }
}

fn select(file: &File, id: TypeId, members: &[Type]) -> TokenStream {
    let schema = file.schema;
    let mut scope = Scope::default();
    let mut variants = Vec::new();
    let mut conversions = Vec::new();
    let mut unboxed = Vec::new();
    for member in members {
        let Some(rust) = file.module.names.of_named(member) else {
            continue;
        };
        let variant = ident(&scope.claim(rust.to_owned()));
        let member_name = Printer::new(schema).ty(member);
        let docs = file.docs(&[&format!("`{member_name}`")]);
        let mut ty = file.rust_type(member);
        if contains(schema, member, id) {
            ty = quote!(Box<#ty>);
        } else {
            unboxed.push((member, variant.clone()));
        }
        variants.push(quote!(#docs #variant(#ty)));
        conversions.push(quote!(#variant(#ty) = #member_name,));
    }
    if schema.is_partial && !schema.leaves(id).entities.is_empty() {
        let variant = ident(&scope.claim("Foreign".to_owned()));
        variants.push(quote! {
            /// An instance of an entity that this partial schema does not declare.
            #variant(Ref)
        });
        conversions.push(quote!(_ => #variant));
    }

    let head = &schema[id].head;
    let express = &head.name;
    let docs = file.docs(&[&head.doc, &format!("`TYPE {express} = SELECT`")]);
    let is_copy = members.iter().all(|it| matches!(it, Type::Entity(_)));
    let copy = is_copy.then(|| quote!(Copy,));
    let name = file.defined_type(id);
    let serde = file.serde();
    let select = file.support("select");
    let ways_in = member::members(file, id, &unboxed);
    quote! {
        #docs
        #[derive(Clone, #copy Debug, PartialEq)]
        #serde
        pub enum #name { #(#variants),* }

        #select!(#name, #express, #(#conversions)*);
        #ways_in
    }
}

/// Whether `member` is `select`, or has it among its own members at any depth.
fn contains(schema: &Schema, member: &Type, select: TypeId) -> bool {
    let Some(nested) = schema.as_select(member) else {
        return false;
    };
    let is_select = |&it: &TypeId| schema.as_select(&Type::Defined(it)) == Some(select);
    nested == select || schema.leaves(nested).selects.iter().any(is_select)
}
