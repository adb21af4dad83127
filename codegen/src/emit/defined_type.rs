//! Newtypes, enumerations and selects.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::definition::Definitions;
use super::doc;
use super::file::File;
use super::names::{Scope, ident};
use crate::ir::{Head, Printer, Type, TypeBody, TypeId};

pub fn defined_types(file: &File, ids: &[TypeId]) -> TokenStream {
    let mut definitions = Definitions::new(file);
    let one = |&id: &TypeId| {
        let (definition, checks) = definitions.defined_type(id);
        let typed = file.module.emits(&Type::Defined(id)).then(|| typed(file, id, &checks));
        let (constant, functions) =
            (file.module.names.types[id.0].definition(), std::mem::take(&mut definitions.functions));
        quote! {
            #typed
            pub(super) const #constant: TypeDef = #definition;
            #functions
        }
    };
    ids.iter().map(one).collect()
}

fn typed(file: &File, id: TypeId, checks: &[Ident]) -> TokenStream {
    let defined = &file.schema[id];
    let declaration = match &defined.body {
        TypeBody::Alias(ty) => newtype(file, id, ty),
        TypeBody::Enumeration(items) => enumeration(file, id, items),
        TypeBody::Select(members) => select(file, id, members),
    };
    let mut scope = Scope::reserving(&["as_str clone eq ne"]);
    let rules = defined.rules.iter().zip(checks).map(|(rule, check)| {
        let (name, label) = (ident(&scope.snake(&rule.head.name)), format!("The rule `{}`:", rule.head.name));
        let docs = file.docs(&[&rule.head.doc, &label, &doc::express(&rule.text)]);
        quote! {
            #docs
            #[inline]
            pub fn #name(&self, model: &Model) -> Logical {
                call::type_rule(model, self, #check)
            }
        }
    });
    let name = file.defined_type(id);
    let rules = (!checks.is_empty()).then(|| quote!(impl #name { #(#rules)* }));
    quote!(#declaration #rules)
}

/// A newtype wraps the base type, however many defined types lie between.
fn newtype(file: &File, id: TypeId, ty: &Type) -> TokenStream {
    let Head { name: express, doc, .. } = &file.schema[id].head;
    let base = file.schema.underlying(ty);
    let docs =
        file.docs(&[doc, &doc::express(&format!("TYPE {express} = {}", Printer::new(file.schema).ty(ty)))]);
    let (name, inner, serde, newtype) =
        (file.defined_type(id), file.rust_type(base), file.serde(), file.support("newtype"));
    let copy = file.is_copy(base).then(|| quote!(Copy,));
    let (derives, from) = match base {
        Type::String { .. } => (quote!(, Eq, PartialOrd, Ord, Hash), quote!(, from &str)),
        Type::Logical => (quote!(, Eq, PartialOrd, Ord, Hash), quote!(, from bool)),
        Type::Integer | Type::Boolean => (quote!(, Eq, PartialOrd, Ord, Hash), quote!()),
        Type::Real | Type::Number => (quote!(, PartialOrd), quote!()),
        _ => (quote!(), quote!()),
    };
    quote! {
        #docs
        #[derive(Clone, #copy Debug, PartialEq #derives)]
        #serde
        pub struct #name(pub #inner);

        #newtype!(#name(#inner), #express #from);
    }
}

fn enumeration(file: &File, id: TypeId, items: &[Head]) -> TokenStream {
    let Head { name: express, doc, .. } = &file.schema[id].head;
    let mut scope = Scope::reserving(&["ALL NAMES"]);
    let variants: Vec<_> =
        items.iter().map(|item| ident(&scope.camel(&item.name.to_ascii_lowercase()))).collect();
    let spellings: Vec<_> = items.iter().map(|item| item.name.to_ascii_uppercase()).collect();
    let item_docs = items.iter().zip(&spellings).map(|(item, spelling)| match item.doc.is_empty() {
        true => file.docs(&[&format!("`.{spelling}.`")]),
        false => file.docs(&[&item.doc]),
    });
    let docs = file.docs(&[doc, &format!("`TYPE {express} = ENUMERATION`")]);
    let (name, serde, enumeration) = (file.defined_type(id), file.serde(), file.support("enumeration"));
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #serde
        pub enum #name { #(#item_docs #variants),* }

        impl #name {
            /// Every item, in the order of the schema.
            pub const ALL: &[Self] = &[#(Self::#variants),*];
            const NAMES: &[&str] = &[#(#spellings),*];
        }

        #enumeration!(#name, #express);
    }
}

fn select(file: &File, id: TypeId, members: &[Type]) -> TokenStream {
    let (schema, Head { name: express, doc, .. }) = (file.schema, &file.schema[id].head);
    let mut scope = Scope::default();
    let (mut variants, mut conversions) = (Vec::new(), Vec::new());
    for member in members {
        let (rust, member_name) = match member {
            Type::Entity(id) => (&file.module.names.entities[id.0].rust, &schema[*id].head.name),
            Type::Defined(id) => (&file.module.names.types[id.0].rust, &schema[*id].head.name),
            _ => continue,
        };
        let (variant, ty, docs) = (
            ident(&scope.claim(rust.clone())),
            file.rust_type(member),
            file.docs(&[&format!("`{member_name}`")]),
        );
        let contains_self = |nested| {
            nested == id
                || schema
                    .leaves(nested)
                    .selects
                    .iter()
                    .any(|&it| schema.as_select(&Type::Defined(it)) == Some(id))
        };
        let ty = if schema.as_select(member).is_some_and(contains_self) { quote!(Box<#ty>) } else { ty };
        variants.push(quote!(#docs #variant(#ty)));
        conversions.push(quote!(#variant(#ty) = #member_name,));
    }
    let leaves = schema.leaves(id);
    if schema.is_partial && !leaves.entities.is_empty() {
        let variant = ident(&scope.claim("Foreign".to_owned()));
        variants.push(quote! {
            /// An instance of an entity that this partial schema does not declare.
            #variant(Ref)
        });
        conversions.push(quote!(_ => #variant));
    }
    let copy = members.iter().all(|member| matches!(member, Type::Entity(_))).then(|| quote!(Copy,));
    let docs = file.docs(&[doc, &format!("`TYPE {express} = SELECT`")]);
    let (name, serde, select) = (file.defined_type(id), file.serde(), file.support("select"));
    quote! {
        #docs
        #[derive(Clone, #copy Debug, PartialEq)]
        #serde
        pub enum #name { #(#variants),* }

        #select!(#name, #express, #(#conversions)*);
    }
}
