//! The model of whichever schema a file names.

use heck::ToUpperCamelCase;
use quote::quote;

use super::module::Module;
use super::names::{Scope, ident};
use super::print::{parse, unparse};

pub fn any_model(modules: &[Module]) -> String {
    let features: Vec<_> = modules.iter().map(|module| module.name).collect();
    let names: Vec<_> = features.iter().map(|name| ident(name)).collect();
    let markers: Vec<_> = modules
        .iter()
        .map(|module| ident(&module.names.marker))
        .collect();
    let mut scope = Scope::default();
    let variants: Vec<_> = features
        .iter()
        .map(|name| ident(&scope.claim(name.to_upper_camel_case())))
        .collect();
    let variant_docs = modules
        .iter()
        .map(|module| format!(" A model of `{}`.", module.schema.head.name));
    unparse(parse(quote! {
        use std::ops::{Deref, DerefMut};
        use std::path::Path;

        use expressgen_runtime::support::{Source, Tables, Version, call};
        use expressgen_runtime::{ReadOptions, Result, UntypedModel, migrate};

        /// A model of whichever schema its file names.
        ///
        /// It has every method of [`UntypedModel`], so it reads through views, edits by name,
        /// validates and saves. Only structs need a `match` on the schema.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum AnyModel {
            #(#[doc = #variant_docs] #[cfg(feature = #features)] #variants(crate::#names::Model),)*
        }

        impl AnyModel {
            /// Reads a file with the schema that its header names, or with the nearest one.
            pub fn open(path: impl AsRef<Path>) -> Result<Self> {
                Self::open_with(path, &ReadOptions::default())
            }

            /// [`open`](Self::open) with options.
            pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
                Self::read(Source::open(path.as_ref(), options)?)
            }

            /// Reads the content of a file.
            pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
                Self::parse_with(bytes, &ReadOptions::default())
            }

            /// [`parse`](Self::parse) with options.
            pub fn parse_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
                Self::read(Source::new(bytes.into(), options)?)
            }

            /// Moves it to the schema called `to`, and reports all that this changes.
            pub fn migrate(&self, to: &str, options: &migrate::Options) -> Result<migrate::Outcome<Self>> {
                let wrappers: &[fn(UntypedModel) -> Self] = &[
                    #(#[cfg(feature = #features)] |model| Self::#variants(call::adopt(model)),)*
                ];
                call::migrate_among(self, to, options, &Self::versions(), wrappers)
            }

            fn read(source: Source) -> Result<Self> {
                let readers: &[fn(Source) -> Self] = &[
                    #(#[cfg(feature = #features)] |source| Self::#variants(call::open(source)),)*
                ];
                Ok(readers[call::choose(&source, &Self::schemas())?](source))
            }

            #[doc(hidden)]
            pub fn schemas() -> Vec<&'static Tables> {
                Vec::from([#(#[cfg(feature = #features)] call::tables::<crate::#names::#markers>(),)*])
            }

            /// The schemas of this build, as the runtime's `cli::command` takes them.
            pub fn versions() -> Vec<Version> {
                Vec::from([#(#[cfg(feature = #features)] call::version::<crate::#names::#markers>(),)*])
            }
        }

        impl Deref for AnyModel {
            type Target = UntypedModel;

            fn deref(&self) -> &UntypedModel {
                match *self {
                    #(#[cfg(feature = #features)] Self::#variants(ref model) => model,)*
                }
            }
        }

        impl DerefMut for AnyModel {
            fn deref_mut(&mut self) -> &mut UntypedModel {
                match *self {
                    #(#[cfg(feature = #features)] Self::#variants(ref mut model) => model,)*
                }
            }
        }
    }))
}
