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
use crate::preset::Extension;
use crate::view::{Key, Views};

/// The folder of a preset's handwritten files.
const HANDWRITTEN: &str = "handwritten";

/// Beside handwritten files, the file that declares the generated views.
const DECLARED: &str = "declared";

/// The file of the entities that every version only outlines.
const OUTLINED: &str = "outlined";

/// What the module passes on from the runtime.
const RUNTIME: [&str; 4] = ["AnyEntity", "AnyValue", "List", "View"];

/// The text of each file, by its path within the module.
pub fn files(
    views: &Views,
    names: &ViewNames,
    extensions: &[Extension],
) -> BTreeMap<String, String> {
    let mut pages = BTreeMap::<_, Vec<_>>::new();
    for key in views.entities.keys().chain(views.types.keys()) {
        pages.entry(names[key].file.as_str()).or_default().push(key);
    }
    let texts = pages.par_iter().map(|(file, keys)| {
        let page = Page::new(views, names);
        let items = keys.iter().map(|key| match key {
            Key::Entity(_) => entity::view(&page, key),
            Key::Enumeration(_) => types::enumeration(&page, key),
            Key::Select(_) => types::select(&page, key),
        });
        let items = items.collect();
        (format!("{file}.rs"), page.print(items))
    });
    let mut files: BTreeMap<_, _> = texts.collect();

    let declarations = declarations(&pages, names);
    if extensions.is_empty() {
        files.insert("mod.rs".to_owned(), root(declarations));
        return files;
    }
    for extension in extensions {
        for (path, text) in &extension.files {
            files.insert(
                format!("{HANDWRITTEN}/{}/{path}", extension.name),
                text.replace("\r\n", "\n"),
            );
        }
    }
    files.insert(
        format!("{HANDWRITTEN}/mod.rs"),
        handwritten_root(extensions),
    );
    // With a module of their own, the handwritten files see only what is public of the views.
    let path = format!("{DECLARED}.rs");
    let [declared, handwritten] = [DECLARED, HANDWRITTEN].map(ident);
    let both = quote! {
        #[path = #path] mod #declared;
        mod #handwritten;

        pub use self::#declared::*;
        pub use self::#handwritten::*;
    };
    files.insert("mod.rs".to_owned(), root(both));
    files.insert(path, unparse(parse(declarations)));
    files
}

fn handwritten_root(extensions: &[Extension]) -> String {
    let modules: Vec<_> = extensions.iter().map(|it| ident(it.name)).collect();
    let declared = ident(DECLARED);
    unparse(parse(quote! {
        //! What EXPRESS cannot say. A preset carries these files, and the generator copies them.

        #(mod #modules;)*

        use super::#declared as view;

        #(pub use self::#modules::*;)*
    }))
}

fn declarations(pages: &BTreeMap<&str, Vec<&Key>>, names: &ViewNames) -> TokenStream {
    let files: Vec<_> = pages.keys().map(|file| ident(file)).collect();
    let exports = pages.values().map(|keys| {
        let exported = keys.iter().flat_map(|key| names[key].exports());
        match &Vec::from_iter(exported.map(|name| ident(name)))[..] {
            [only] => quote!(#only),
            several => quote!({ #(#several),* }),
        }
    });
    let runtime = RUNTIME.map(ident);
    quote! {
        #(mod #files;)*

        pub use expressgen_runtime::view::{#(#runtime),*};
        #(pub use self::#files::#exports;)*
    }
}

fn root(items: TokenStream) -> String {
    unparse(parse(quote! {
        //! Views: `Copy` handles that borrow a model, with a method for each attribute and function.
        //!
        //! They serve every schema of the crate. What a model's schema lacks is `None` or empty, and
        //! so is a value that is unset or ill-formed. A view has the methods of its supertypes, and
        //! those of [`AnyEntity`].

        #items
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
