//! The view of one entity, and the enum of its subtypes.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::method;
use super::page::Page;
use crate::emit::doc;
use crate::emit::names::ident;
use crate::view::Key;

pub fn view(page: &Page, key: &Key) -> TokenStream {
    let entity = &page.views.entities[key];
    let name = page.define(key);
    let base = match &entity.base {
        Some(base) => page.name_of(base),
        None => page.exported("AnyEntity"),
    };
    let mut spellings: Vec<_> = page
        .views
        .heads(key)
        .iter()
        .rev()
        .map(|it| &it.name)
        .collect();
    spellings.dedup();

    let mut methods = method::all(page, &entity.methods, &["any", "subtype"], false);
    let mut subtypes = None;
    if let Some(choice) = &page.names[key].subtypes {
        let choice = ident(choice);
        methods.extend(subtype_method(page, key, &choice));
        subtypes = Some(subtype_enum(page, key, &choice));
    }
    let block = (!methods.is_empty()).then(|| quote!(impl<'m> #name<'m> { #methods }));
    let docs = docs(page, key);
    let aliases = page.names[key].earlier.iter().map(|it| ident(it));
    let alias_docs = page.docs(&[&format!("What earlier versions call `{}`.", spellings[0])]);
    let view = page.support("view");
    quote! {
        #docs
        pub struct #name<'m>(#base<'m>);

        #view!(#name: #base #(, #spellings)*);

        #block
        #subtypes
        #(#alias_docs pub type #aliases<'m> = #name<'m>;)*
    }
}

fn docs(page: &Page, key: &Key) -> TokenStream {
    let views = page.views;
    let entity = &views.entities[key];
    let heads = views.heads(key);
    let remark = views.remark(key);
    let mut summary = format!("`ENTITY {}`", heads.last().map_or("", |it| &it.name));
    if let Some(base) = entity.base.as_ref().and_then(|it| views.heads(it).pop()) {
        summary += &format!(", a subtype of `{}`", base.name);
    }
    let versions: Vec<_> = entity.occurrences.iter().map(|it| it.version).collect();
    let only_in = page.only_in(&versions, views.versions.len());
    let mut paths = BTreeSet::new();
    for occurrence in &entity.occurrences {
        let version = &views.versions[occurrence.version];
        let referring = version.referring[occurrence.id.0].iter();
        paths.extend(referring.map(|&it| doc::path(version.schema, it)));
    }
    page.docs(&[
        remark.unwrap_or_default(),
        format!("{summary}. {only_in}").trim_end(),
        &doc::referred_to_by(&paths),
    ])
}

fn subtype_method(page: &Page, key: &Key, choice: &Ident) -> TokenStream {
    let subtypes = page.views.entities[key]
        .subtypes
        .iter()
        .map(|it| page.name_of(it));
    let nearest = page.support("nearest");
    page.exported("View");
    quote! {
        /// The direct subtype that it is, to `match` on. A complex instance may be several, of
        /// which `cast` gives each.
        #[inline]
        pub fn subtype(&self) -> Option<#choice<'m>> {
            #nearest!(self.any(), #choice, [#(#subtypes),*])
        }
    }
}

fn subtype_enum(page: &Page, key: &Key, choice: &Ident) -> TokenStream {
    let views = page.views;
    let spelling = |key: &Key| views.heads(key).last().map_or("", |it| &it.name);
    let variants = views.entities[key].subtypes.iter().map(|subtype| {
        let docs = page.docs(&[&format!("`{}`", spelling(subtype))]);
        let name = page.name_of(subtype);
        quote!(#docs #name(#name<'m>))
    });
    let docs = page.docs(&[&format!("The direct subtypes of `{}`.", spelling(key))]);
    quote! {
        #docs
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub enum #choice<'m> { #(#variants),* }
    }
}
