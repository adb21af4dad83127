//! What surrounds the schemas' modules: the crate's manifest, library root and program, or the file for `include!`.

use proc_macro2::TokenStream;
use quote::quote;
use toml_writer::ToTomlValue;

use super::any_model::any_model;
use super::example::example;
use super::module::Module;
use super::names::ident;
use super::print::{parse, unparse};
use super::subcrates::{self, Subcrates};
use super::view::ViewNames;
use crate::package::Package;
use crate::view::Views;

/// The files of a crate, apart from its schemas' modules, by their paths.
pub fn files(
    modules: &[Module],
    views: &Views,
    names: &ViewNames,
    package: &Package,
    runtime: &str,
    subcrates: Option<&Subcrates>,
) -> [(String, String); 4] {
    let example = example(&package.library(), views, names);
    let files = [
        ("Cargo.toml", manifest(modules, package, runtime, subcrates)),
        (
            "src/lib.rs",
            library(modules, &names.module, &example, subcrates.is_some()),
        ),
        ("src/any_model.rs", any_model(modules)),
        ("src/main.rs", program(package)),
    ];
    files.map(|(path, text)| (path.to_owned(), text))
}

/// The root for a build script, which the user's crate includes.
pub fn include_root(modules: &[Module], views: &ViewNames) -> String {
    let names = modules.iter().map(|module| ident(module.name));
    let views = ident(&views.module);
    let allow = quote!(#[allow(dead_code, unused_imports, clippy::all, reason = "generated")]);
    unparse(parse(quote! {
        #(#allow pub mod #names;)*

        #allow
        #[doc(hidden)]
        pub mod #views;

        /// A name that comes by a glob gives way to a module `view` that is declared here.
        #allow
        mod expressgen_names {
            pub use super::#views as view;
        }

        #allow
        pub use expressgen_names::*;
    }))
}

fn library(modules: &[Module], views: &str, example: &str, has_subcrates: bool) -> String {
    let declare = |name: &str, condition: TokenStream| {
        let module = ident(name);
        if !has_subcrates {
            return quote!(#condition #[rustfmt::skip] pub mod #module;);
        }
        let reexport = subcrates::reexport(name);
        // rustdoc reads the modules themselves, so that the pages are those of one crate.
        quote! {
            #condition #[cfg(not(doc))] pub use #reexport;
            #condition #[cfg(doc)] #[rustfmt::skip] pub mod #module;
        }
    };
    let schemas = modules.iter().map(|module| {
        let feature = module.name;
        declare(module.name, quote!(#[cfg(feature = #feature)]))
    });
    let guide = format!(
        "[`AnyModel`] opens a file of any of the schemas, and the views in [`{views}`] read it.\n\
         To build and edit with structs, use a schema's own module. Each has a feature of the same\n\
         name, a `Model`, a struct for each entity, and a function for each rule."
    );
    let paragraphs = [&description(modules), example, &guide];
    let docs = paragraphs
        .into_iter()
        .filter(|it| !it.is_empty())
        .collect::<Vec<_>>()
        .join("\n\n");
    let docs = docs
        .lines()
        .map(|line| format!(" {line}").trim_end().to_owned());
    let views = declare(views, quote!());
    unparse(parse(quote! {
        #(#![doc = #docs])*
        #![forbid(unsafe_code)]

        #(#schemas)*

        #views

        #[rustfmt::skip]
        mod any_model;

        pub use any_model::AnyModel;
        pub use expressgen_runtime::*;
    }))
}

fn program(package: &Package) -> String {
    let library = ident(&package.library());
    unparse(parse(quote! {
        //! The command line: `validate`, `stats`, `show`, `query`, `rewrite` and `migrate`.

        use std::process::ExitCode;

        #[rustfmt::skip]
        fn main() -> ExitCode {
            let versions = #library::AnyModel::versions();
            expressgen_runtime::cli::run(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"), &versions)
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
fn manifest(
    modules: &[Module],
    package: &Package,
    runtime: &str,
    subcrates: Option<&Subcrates>,
) -> String {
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
    let feature = |module: &Module| match subcrates {
        Some(_) => format!(
            "{} = [\"dep:{}\"]\n",
            module.name,
            subcrates::key(module.name)
        ),
        None => format!("{} = []\n", module.name),
    };
    let features: String = modules.iter().map(feature).collect();
    let serde_features = subcrates.map(Subcrates::serde_features).unwrap_or_default();
    let dependencies = subcrates.map(Subcrates::dependencies).unwrap_or_default();
    let profile = subcrates.map(Subcrates::profile).unwrap_or_default();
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
test = false
bench = false

[[bin]]
name = "{name}"
path = "src/main.rs"
required-features = ["cli"]
test = false
bench = false
doc = false

[features]
default = [{defaults}"threads", "zip"]
{features}cli = ["expressgen-runtime/cli"]
serde = ["dep:serde", "expressgen-runtime/serde"{serde_features}]
threads = ["expressgen-runtime/threads"]
zip = ["expressgen-runtime/zip"]

[dependencies]
expressgen-runtime = {{ {runtime} }}
serde = {{ version = "1", features = ["derive"], optional = true }}
{dependencies}{workspace}{profile}"#
    )
}
