//! The typed query of a concept template.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::file::File;
use super::names::{Scope, ident};
use crate::concept::{Node, Query};
use crate::ir::Type;

pub fn query(file: &File, query: &Query, name: &str) -> TokenStream {
    let mut scope = Scope::reserving(&["instance"]);
    let fields: Vec<_> = query.columns.iter().map(|column| ident(&scope.snake(&column.name))).collect();
    let declarations = query.columns.iter().zip(&fields).map(|(column, field)| {
        let (docs, ty) = (file.docs(&[&column.doc]), file.result_type(&column.ty, column.may_be_built));
        quote!(#docs pub #field: Option<#ty>)
    });
    let (row, root) = (ident(name), file.rust_type(&query.root.target));
    let (docs, slug) =
        (file.docs(&[&query.doc, &format!("One row of the concept `{}`.", query.slug)]), &query.slug);
    let (columns, pattern) = (query.columns.iter().map(|column| &column.name), pattern(file, &query.root));
    quote! {
        #docs
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct #row {
            /// The instance that the template starts from.
            pub instance: #root,
            #(#declarations,)*
        }

        impl #row {
            /// Every row, in the order of the file.
            #[inline]
            pub fn query(model: &Model) -> Result<Vec<Self>> {
                call::query(model, &CONCEPT, |fields| Ok(Self { instance: fields.read()?, #(#fields: fields.read()?),* }))
            }
        }

        pub(super) static CONCEPT: support::Concept = support::Concept {
            name: #slug,
            columns: &[#(#columns),*],
            root: #pattern,
        };
    }
}

fn pattern(file: &File, node: &Node) -> TokenStream {
    let target = match node.target {
        Type::Entity(id) => Some((ident("Entity"), file.entity_id(id))),
        Type::Defined(id) => Some((ident("Defined"), file.type_id(id))),
        _ => None,
    };
    let target = target.map(|(variant, id)| quote!(target: support::Target::#variant(#id),));
    let bindings = node.bindings.iter().map(|&(attribute, column)| {
        let (key, column) = (file.attribute_key(attribute), Literal::usize_unsuffixed(column));
        quote!((#key, #column))
    });
    let branches = node.branches.iter().map(|(attribute, choices)| {
        let (key, choices) =
            (file.attribute_key(*attribute), choices.iter().map(|choice| pattern(file, choice)));
        quote!(support::Branch { attribute: (#key), choices: &[#(#choices),*] })
    });
    let lists: [(&str, Vec<TokenStream>); 4] = [
        ("equals", node.equals.iter().map(|text| quote!(#text)).collect()),
        ("bindings", bindings.collect()),
        ("branches", branches.collect()),
        ("refinements", node.refinements.iter().map(|refinement| pattern(file, refinement)).collect()),
    ];
    let number = (!node.bindings.is_empty())
        .then(|| Literal::usize_unsuffixed(node.number))
        .map(|number| quote!(node: #number,));
    let rest = (lists.iter().any(|(_, list)| list.is_empty()) || target.is_none())
        .then(|| quote!(..support::Pattern::ANY));
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(field, list)| {
        let field = ident(field);
        quote!(#field: &[#(#list),*],)
    });
    quote!(support::Pattern { #target #number #(#lists)* #rest })
}
