//! The enums that views give for enumerations and selects.

use proc_macro2::TokenStream;
use quote::quote;

use super::method;
use super::page::Page;
use crate::emit::doc;
use crate::emit::names::{self, Scope, ident};
use crate::view::{Key, Shape};

/// The methods that every select has.
const OF_SELECTS: &[&str] = &["cast", "number", "text", "type_name", "value"];

pub fn enumeration(page: &Page, key: &Key) -> TokenStream {
    let items = page.views.items(key);
    let variants = names::variants(items.iter().map(|it| &*it.name));
    let spellings = items.iter().map(|it| it.name.to_ascii_uppercase());
    let item_docs = items.iter().map(|it| page.docs(&[&doc::of_item(it)]));
    let name = page.define(key);
    let express = spelling(page, key);
    let docs = docs(page, key, "ENUMERATION");
    let conversions = page.support("items");
    quote! {
        #docs
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name { #(#item_docs #variants),* }

        #conversions!(#name, #express #(, #variants: #spellings)*);
    }
}

/// Nested selects are flattened, so that one `match` finds the member in any version.
pub fn select(page: &Page, key: &Key) -> TokenStream {
    let members = page.views.members(key);
    let name = page.define(key);
    let mut scope = Scope::default();
    let mut variants = Vec::new();
    let mut lists = TokenStream::new();

    let mut entities = Vec::new();
    for entity in &members.entities {
        scope.claim(page.names[entity].rust.clone());
        let view = page.name_of(entity);
        let docs = page.docs(&[&format!("`{}`", spelling(page, entity))]);
        variants.push(quote!(#docs #view(#view<'m>)));
        entities.push(view);
    }
    if !entities.is_empty() {
        lists.extend(quote!(, entities: [#(#entities),*]));
    }

    let mut values = Vec::new();
    for (head, shape) in members.values.values() {
        let express = &head.name;
        let variant = ident(&scope.camel(express));
        let fallback = format!("`{express}`");
        let docs = page.docs(&[if head.doc.is_empty() {
            &fallback
        } else {
            &head.doc
        }]);
        let ty = page.rust_type(shape);
        variants.push(quote!(#docs #variant(#ty)));
        values.push(quote!(#variant: #express));
    }
    if !values.is_empty() {
        lists.extend(quote!(, values: [#(#values),*]));
    }

    if members.may_be_foreign {
        let variant = ident(&scope.claim("Foreign".to_owned()));
        let any = page.exported("AnyEntity");
        variants.push(quote! {
            /// An instance of an entity that a partial schema does not declare.
            #variant(#any<'m>)
        });
        lists.extend(quote!(, foreign: #variant));
    }

    let is_copy = members
        .values
        .values()
        .all(|(_, shape)| !matches!(shape, Shape::List(_)));
    let copy = is_copy.then(|| quote!(Copy,));
    let ty = page.rust_type(&Shape::Named(key.clone()));
    let methods = method::all(page, &page.views.types[key].methods, OF_SELECTS, true);
    let block = (!methods.is_empty()).then(|| quote!(impl<'m> #ty { #methods }));
    let docs = docs(page, key, "SELECT");
    let choice = page.support("choice");
    quote! {
        #docs
        #[derive(Clone, #copy Debug, PartialEq)]
        #[non_exhaustive]
        pub enum #ty { #(#variants),* }

        #choice!(#name, #ty #lists);

        #block
    }
}

fn spelling<'a>(page: &Page<'a>, key: &Key) -> &'a str {
    page.views.heads(key).last().map_or("", |it| &it.name)
}

fn docs(page: &Page, key: &Key, keyword: &str) -> TokenStream {
    let views = page.views;
    let remark = views.remark(key);
    let versions: Vec<_> = views.types[key]
        .occurrences
        .iter()
        .map(|it| it.version)
        .collect();
    let only_in = page.only_in(&versions, views.versions.len());
    let summary = format!("`TYPE {} = {keyword}`. {only_in}", spelling(page, key));
    page.docs(&[remark.unwrap_or_default(), summary.trim_end()])
}
