//! The files that only declare modules and pass their names on.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use super::module::Module;
use super::names::{self, ident};
use super::page::Page;
use super::whole::WHOLE;
use crate::ir::Type;

/// A module directly inside a schema's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Submodule {
    Algorithms,
    Concepts,
    Entities,
    Functions,
    Ids,
    Tables,
    Types,
    Views,
}

impl Submodule {
    const ALL: [Self; 8] = [
        Self::Algorithms,
        Self::Concepts,
        Self::Entities,
        Self::Functions,
        Self::Ids,
        Self::Tables,
        Self::Types,
        Self::Views,
    ];

    /// Those that have any content.
    pub fn of(module: &Module) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|it| it.has_content(module))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Algorithms => "algorithms",
            Self::Concepts => "concepts",
            Self::Entities => "entities",
            Self::Functions => "functions",
            Self::Ids => "ids",
            Self::Tables => "tables",
            Self::Types => "types",
            Self::Views => "views",
        }
    }

    pub fn heading(self) -> &'static str {
        match self {
            Self::Algorithms => "Functions, procedures, constants and global rules, compiled.",
            Self::Concepts => "A typed query for each concept template.",
            Self::Entities => "The struct and the rules of each entity.",
            Self::Functions => {
                "Functions, constants and global rules, with typed arguments. `None` is `?`."
            }
            Self::Ids => "The position of each name in the schema's tables.",
            Self::Tables => "The schema as the runtime reads it.",
            Self::Types => "A file for each enumeration and select, and for each sort of newtype.",
            Self::Views => "Which view each struct has.",
        }
    }

    fn has_content(self, module: &Module) -> bool {
        let schema = module.schema;
        match self {
            Self::Algorithms => !schema.algorithms.is_empty() || !schema.rules.is_empty(),
            Self::Concepts => !module.concepts.is_empty(),
            Self::Entities => !schema.entities.is_empty(),
            Self::Functions => {
                schema.algorithm_ids().any(|id| module.publishes(id))
                    || schema.rules.iter().any(|rule| !rule.is_internal)
            }
            Self::Ids => !schema.entities.is_empty() || !schema.types.is_empty(),
            Self::Tables => true,
            Self::Types => !schema.types.is_empty(),
            Self::Views => Self::Entities.has_public_items(module),
        }
    }

    fn has_public_items(self, module: &Module) -> bool {
        match self {
            Self::Concepts | Self::Functions => true,
            Self::Entities | Self::Types => {
                let mut pages = module.pages.in_folder(self.name());
                pages.any(|page| !exports(module, page).is_empty())
            }
            Self::Algorithms | Self::Ids | Self::Tables | Self::Views => false,
        }
    }

    fn declaration(self) -> TokenStream {
        let name = ident(self.name());
        let allow = match self {
            Self::Algorithms => quote! {
                #[allow(unused, clippy::style, clippy::complexity, reason = "mirrors the schema's code")]
            },
            Self::Ids => quote!(#[allow(dead_code, reason = "every name has an id")]),
            _ => quote!(),
        };
        quote!(#allow mod #name;)
    }
}

pub fn root(file: &File) -> TokenStream {
    let module = file.module;
    let declarations = Submodule::of(module).map(Submodule::declaration);
    let public = Submodule::of(module)
        .filter(|it| it.has_public_items(module))
        .map(|it| ident(it.name()));
    let runtime = names::RUNTIME.iter().map(|name| ident(name));
    let marker = ident(&module.names.marker);
    let whole = module.whole.map(|_| ident(WHOLE));
    let of_whole = whole.iter();
    let catalogue = whole.as_ref().map(|name| {
        quote!(fn catalogue() -> Option<&'static support::Catalogue> { Some(&#name::CATALOGUE) })
    });
    quote! {
        #(#declarations)*
        #(mod #of_whole;)*

        pub use expressgen_runtime::{#(#runtime),*};
        #(pub use #public::*;)*

        /// A model of this schema.
        pub type Model = expressgen_runtime::Model<#marker>;

        /// Stands for this schema in generic code.
        #[derive(Clone, Copy, Debug)]
        pub enum #marker {}

        impl Schema for #marker {
            fn tables() -> &'static Tables {
                &tables::TABLES
            }

            #catalogue
        }
    }
}

/// The tables name the compiled rules, so a page that has any is visible to them.
pub fn pages(file: &File, folder: &str) -> TokenStream {
    let mut declarations = TokenStream::new();
    let mut uses = TokenStream::new();
    for page in file.module.pages.in_folder(folder) {
        let name = ident(&page.file);
        let visibility = (!page.functions.is_empty()).then(|| quote!(pub(super)));
        declarations.extend(quote!(#visibility mod #name;));
        match exports(file.module, page)[..] {
            [] => {}
            [only] => {
                let only = ident(only);
                uses.extend(quote!(pub use self::#name::#only;));
            }
            ref several => {
                let several = several.iter().map(|name| ident(name));
                uses.extend(quote!(pub use self::#name::{#(#several),*};));
            }
        }
    }
    quote!(#declarations #uses)
}

/// The names of the Rust types on a page.
fn exports<'a>(module: &'a Module, page: &Page) -> Vec<&'a str> {
    let entities = page.entities.iter().map(|&id| Type::Entity(id));
    let types = page.types.iter().map(|&id| Type::Defined(id));
    let emitted = entities.chain(types).filter(|ty| module.emits(ty));
    emitted
        .filter_map(|ty| module.names.of_named(&ty))
        .collect()
}

pub fn algorithms(file: &File) -> TokenStream {
    let names = &file.module.names;
    let mut all: Vec<_> = names
        .algorithms
        .iter()
        .chain(&names.rules)
        .map(|name| ident(name))
        .collect();
    all.sort();
    quote!(#(mod #all;)* #(pub use self::#all::#all;)*)
}

pub fn concepts(file: &File) -> TokenStream {
    let concepts = &file.module.concepts;
    let files: Vec<_> = concepts.iter().map(|it| ident(&it.file)).collect();
    let rows = concepts.iter().map(|it| ident(&it.row));
    quote! {
        #(mod #files;)*
        #(pub use self::#files::#rows;)*
        pub(super) const DEFINITIONS: &[&support::Concept] = &[#(&self::#files::CONCEPT),*];
    }
}
