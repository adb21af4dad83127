//! A large crate's schemas and views as crates of their own, behind the same names.
//!
//! rustc checks a crate on one thread, and holds all of it in memory. Cargo builds several at once.
//! The sources stay where they are, so the folder reads the same either way.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::module::Module;
use super::names::ident;
use super::print::{parse, unparse};
use crate::ir::Type;
use crate::package::Package;

/// With fewer entities in all, a crate builds in seconds, and one is simpler than several.
const FEWEST_ENTITIES: usize = 1000;

pub struct Subcrates<'a> {
    package: &'a Package,
    /// The content of the runtime's entry among the dependencies of each.
    runtime: &'a str,
    /// The names of modules.
    schemas: Vec<&'a str>,
    views: &'a str,
}

impl<'a> Subcrates<'a> {
    /// `None` if these schemas are better off in one crate.
    pub fn new(
        modules: &[Module<'a>],
        views: &'a str,
        package: &'a Package,
        runtime: &'a str,
    ) -> Option<Self> {
        let emitted = |module: &Module| {
            let all = module.schema.entity_ids();
            all.filter(|&it| module.emits(&Type::Entity(it))).count()
        };
        let entities: usize = modules.iter().map(emitted).sum();
        let is_large = modules.len() > 1 && entities >= FEWEST_ENTITIES;
        (is_large && package.may_have_subcrates()).then(|| Self {
            package,
            runtime,
            schemas: modules.iter().map(|it| it.name).collect(),
            views,
        })
    }

    /// The manifest and the root of each, by their paths.
    pub fn files(&self) -> Vec<(String, String)> {
        let mut files = Vec::from(self.files_of(self.views, "", quote!()));
        let dependency = self.dependency(self.views, "..", "");
        let import = reexport(self.views);
        for schema in &self.schemas {
            files.extend(self.files_of(schema, &dependency, quote!(use #import;)));
        }
        files
    }

    /// The lines that the main crate has among its dependencies.
    pub fn dependencies(&self) -> String {
        let optional = |schema| self.dependency(schema, "crates", ", optional = true");
        let of_schemas: String = self.schemas.iter().copied().map(optional).collect();
        self.dependency(self.views, "crates", "") + &of_schemas
    }

    /// What the main crate's feature `serde` passes on.
    pub fn serde_features(&self) -> String {
        let passed_on = |schema: &&str| format!(", \"{}?/serde\"", key(schema));
        self.schemas.iter().map(passed_on).collect()
    }

    /// The main crate's profile.
    pub fn profile(&self) -> String {
        format!(
            r#"
# Optimising across the units of a schema takes a fifth of the build, and makes no rule faster.
# The runtime does gain from that, and so is one unit. The program catches no panic, so it
# needs no code to clean up after one. A crate that depends on this one has its own profile.
[profile.release]
lto = "off"
panic = "abort"
package.{}.codegen-units = 1
"#,
            self.package.runtime_name()
        )
    }

    fn dependency(&self, module: &str, folder: &str, more: &str) -> String {
        format!(
            "{} = {{ package = \"{}\", path = \"{folder}/{module}\"{more} }}\n",
            key(module),
            self.name(module)
        )
    }

    fn name(&self, module: &str) -> String {
        format!("{}-mod-{module}", self.package.name)
    }

    fn files_of(
        &self,
        module: &str,
        dependency: &str,
        import: TokenStream,
    ) -> [(String, String); 2] {
        let manifest = format!(
            r#"[package]
name = "{name}"
version = "{version}"
edition = "2024"
rust-version = "1.88"

[lib]
path = "lib.rs"
test = false
doctest = false
bench = false
doc = false

[features]
serde = ["dep:serde", "expressgen-runtime/serde"]

[dependencies]
expressgen-runtime = {{ {runtime} }}
serde = {{ version = "1", features = ["derive"], optional = true }}
{dependency}"#,
            name = self.name(module),
            version = self.package.version,
            runtime = self.runtime,
        );
        let about = format!(" The module `{module}` of `{}`.", self.package.name);
        let path = format!("../../src/{module}/mod.rs");
        let name = ident(module);
        let root = unparse(parse(quote! {
            #![doc = #about]
            #![forbid(unsafe_code)]

            #import

            #[path = #path]
            #[rustfmt::skip]
            pub mod #name;
        }));
        [("Cargo.toml", manifest), ("lib.rs", root)]
            .map(|(file, text)| (format!("crates/{module}/{file}"), text))
    }
}

/// The name of a module's crate among dependencies.
pub fn key(module: &str) -> String {
    format!("mod_{module}")
}

/// The path of a module in its crate.
pub fn reexport(module: &str) -> TokenStream {
    let key = format_ident!("{}", key(module));
    let name = ident(module);
    quote!(::#key::#name)
}
