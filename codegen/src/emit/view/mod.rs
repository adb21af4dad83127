//! The module of views, which serves all schemas of a crate.

mod entity;
mod method;
mod names;
mod page;
mod types;

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use rayon::prelude::*;

pub use self::names::ViewNames;
use self::page::Page;
use super::file::File;
use super::names::ident;
use super::print::{parse, unparse};
use crate::ir::Type;
use crate::view::{Key, Views};

/// What the module passes on from the runtime.
const RUNTIME: [&str; 4] = ["AnyEntity", "AnyValue", "List", "View"];

/// The text of each file, by its path within the module.
pub fn files(views: &Views, names: &ViewNames) -> BTreeMap<String, String> {
    let keys: Vec<_> = views.entities.keys().chain(views.types.keys()).collect();
    let pages = keys.par_iter().map(|key| {
        let page = Page::new(views, names);
        let items = match key {
            Key::Entity(_) => entity::view(&page, key),
            Key::Enumeration(_) => types::enumeration(&page, key),
            Key::Select(_) => types::select(&page, key),
        };
        (format!("{}.rs", names[key].file), page.print(items))
    });
    let mut files: BTreeMap<_, _> = pages.collect();
    files.insert("mod.rs".to_owned(), root(&keys, names));
    files
}

fn root(keys: &[&Key], names: &ViewNames) -> String {
    let mut declared: Vec<_> = keys.iter().map(|key| &names[key]).collect();
    declared.sort_by_key(|it| &it.file);
    let files: Vec<_> = declared.iter().map(|it| ident(&it.file)).collect();
    let exports = declared.iter().map(|it| {
        let names = it.exports().map(|name| ident(name));
        if it.exports().count() == 1 {
            quote!(#(#names)*)
        } else {
            quote!({ #(#names),* })
        }
    });
    let runtime = RUNTIME.map(ident);
    unparse(parse(quote! {
        //! Views: `Copy` handles that borrow a model, with a method for each attribute and function.
        //!
        //! They serve every schema of the crate. What a model's schema lacks is `None` or empty, and
        //! so is a value that is unset or ill-formed. A view has the methods of its supertypes, and
        //! those of [`AnyEntity`].

        #(mod #files;)*

        pub use expressgen_runtime::view::{#(#runtime),*};
        #(pub use self::#files::#exports;)*
    }))
}

/// Ties each struct of one schema to its view.
pub fn links(file: &File, views: &Views, names: &ViewNames) -> TokenStream {
    let module = file.module;
    let earlier = views
        .versions
        .iter()
        .take_while(|it| !std::ptr::eq(it.schema, module.schema));
    let version = earlier.count();
    let emitted = module
        .schema
        .entity_ids()
        .filter(|&id| module.emits(&Type::Entity(id)));
    let pairs = emitted.map(|id| {
        let own = ident(&module.names.entities[id.0].rust);
        let view = ident(&names[&views.entity_key(version, id)].rust);
        quote!(#own: #view)
    });
    let links = file.support("links");
    let marker = ident(&module.names.marker);
    let views = ident(&names.module);
    quote! {
        use super::super::#views;

        #links!(#marker, #views #(, #pairs)*);
    }
}
