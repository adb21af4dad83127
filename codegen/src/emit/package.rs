//! What surrounds the schemas' modules: the crate's manifest, library root and program, or the file for `include!`.

use heck::ToUpperCamelCase;
use quote::quote;
use toml_writer::ToTomlValue;

use super::module::Module;
use super::names::{Scope, ident};
use super::print::{parse, unparse};
use crate::package::Package;

/// The files of a crate, apart from its schemas' modules, by their paths.
pub fn files(modules: &[Module], package: &Package, runtime: &str) -> [(String, String); 4] {
    let files = [
        ("Cargo.toml", manifest(modules, package, runtime)),
        ("src/lib.rs", library(modules)),
        ("src/any_model.rs", any_model(modules)),
        ("src/main.rs", program(package)),
    ];
    files.map(|(path, text)| (path.to_owned(), text))
}

/// The root for a build script, which the user's crate includes.
pub fn include_root(modules: &[Module]) -> String {
    let names = modules.iter().map(|module| ident(module.name));
    unparse(parse(
        quote!(#(#[allow(dead_code, unused_imports, clippy::all, reason = "generated")] pub mod #names;)*),
    ))
}

fn library(modules: &[Module]) -> String {
    let features = modules.iter().map(|module| module.name);
    let names = modules.iter().map(|module| ident(module.name));
    let docs = format!(
        " {}\n\n Each schema has a module, and a feature of the same name. Every module has a `Model`, a struct\n \
         for each entity, and a function for each rule. [`AnyModel`] opens a file of any of the schemas.",
        description(modules)
    );
    let docs = docs.lines();
    unparse(parse(quote! {
        #(#![doc = #docs])*
        #![forbid(unsafe_code)]

        #(#[cfg(feature = #features)] #[rustfmt::skip] pub mod #names;)*

        #[rustfmt::skip]
        mod any_model;

        pub use any_model::AnyModel;
        pub use expressgen_runtime::*;
    }))
}

fn any_model(modules: &[Module]) -> String {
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
        use std::path::Path;

        use expressgen_runtime::support::{Source, Tables, call};
        use expressgen_runtime::{ReadOptions, Result};

        /// A model of whichever schema its file names.
        #[derive(Debug)]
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
                let source = Source::open(path.as_ref(), options)?;
                let readers: &[fn(Source) -> Self] = &[
                    #(#[cfg(feature = #features)] |source| Self::#variants(call::open(source)),)*
                ];
                Ok(readers[call::choose(&source, &Self::schemas())?](source))
            }

            #[doc(hidden)]
            pub fn schemas() -> Vec<&'static Tables> {
                Vec::from([#(#[cfg(feature = #features)] call::tables::<crate::#names::#markers>(),)*])
            }
        }
    }))
}

fn program(package: &Package) -> String {
    let library = ident(&package.library());
    unparse(parse(quote! {
        //! The command line: `validate`, `stats`, `show`, `query` and `rewrite`.

        use std::process::ExitCode;

        #[rustfmt::skip]
        fn main() -> ExitCode {
            let schemas = #library::AnyModel::schemas();
            expressgen_runtime::cli::main(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"), &schemas)
        }
    }))
}

fn description(modules: &[Module]) -> String {
    let names: Vec<_> = modules
        .iter()
        .map(|module| &*module.schema.head.name)
        .collect();
    format!("Types and compiled rules for {}.", names.join(", "))
}

/// `runtime` is the content of the runtime's dependency table.
fn manifest(modules: &[Module], package: &Package, runtime: &str) -> String {
    let Package { name, version, .. } = package;
    let library = package.library();
    let description = package
        .description
        .clone()
        .unwrap_or_else(|| description(modules));
    let mut about = format!("description = {}\n", description.to_toml_value());
    for (key, value) in [
        ("license", &package.license),
        ("repository", &package.repository),
    ] {
        if let Some(value) = value {
            about += &format!("{key} = {}\n", value.to_toml_value());
        }
    }
    let defaults: String = modules
        .iter()
        .map(|module| format!("\"{}\", ", module.name))
        .collect();
    let features: String = modules
        .iter()
        .map(|module| format!("{} = []\n", module.name))
        .collect();
    let workspace = if package.is_workspace_member {
        ""
    } else {
        "\n[workspace]\n"
    };
    format!(
        r#"[package]
name = "{name}"
version = "{version}"
edition = "2024"
rust-version = "1.88"
{about}
[lib]
name = "{library}"

[[bin]]
name = "{name}"
path = "src/main.rs"
required-features = ["cli"]
doc = false

[features]
default = [{defaults}"threads", "zip"]
{features}cli = ["expressgen-runtime/cli"]
serde = ["dep:serde", "expressgen-runtime/serde"]
threads = ["expressgen-runtime/threads"]
zip = ["expressgen-runtime/zip"]

[dependencies]
expressgen-runtime = {{ {runtime} }}
serde = {{ version = "1", features = ["derive"], optional = true }}
{workspace}"#
    )
}
