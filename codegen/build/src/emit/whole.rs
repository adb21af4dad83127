//! The module with which a partial schema knows the whole one: its catalogue, and its maps.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::catalogue::catalogue;
use super::file::File;
use super::module::Module;
use super::names::ident;
use super::{code, migration, tables};
use crate::ir::{AlgorithmId, Schema};

/// The name of the module, inside that of the partial schema.
pub const WHOLE: &str = "whole";

/// The text of each file, by its path within the module.
pub fn files(module: &Module) -> Vec<(String, String)> {
    let schema = module.schema;
    let print = |depth, heading, items: &dyn Fn(&File) -> TokenStream| {
        let file = File::new(module, depth);
        let tokens = items(&file);
        file.print(heading, tokens)
    };
    let mut files = vec![
        ("catalogue.txt".to_owned(), catalogue(schema)),
        (
            "mod.rs".to_owned(),
            print(
                0,
                "The whole schema, of which the module around this declares a part.",
                &root,
            ),
        ),
    ];
    if schema.migrations.is_empty() {
        return files;
    }
    let needed = called_by_maps(schema);
    let functions = |file: &File| needed.iter().map(|&id| code::algorithm(file, id)).collect();
    files.push((
        "algorithms.rs".to_owned(),
        print(1, "The functions of the maps, compiled.", &functions),
    ));
    let heading = "How models move to other schemas, where names alone do not say.";
    files.push(("maps.rs".to_owned(), print(1, heading, &migration::table)));
    // Last, since it has only the ids that the other files use.
    files.push((
        "ids.rs".to_owned(),
        print(
            1,
            "The position of each name that the maps use.",
            &tables::ids,
        ),
    ));
    files
}

fn root(file: &File) -> TokenStream {
    let catalogue = file.support("Catalogue");
    if file.schema.migrations.is_empty() {
        return quote!(pub static CATALOGUE: #catalogue = #catalogue::new(include_str!("catalogue.txt"), &[]););
    }
    let logical = ident("Logical");
    quote! {
        #[allow(unused, clippy::style, clippy::complexity, reason = "mirrors the code of the maps")]
        mod algorithms;
        mod ids;
        mod maps;

        #[allow(unused_imports, reason = "not every map needs it")]
        use expressgen_runtime::#logical;

        pub static CATALOGUE: #catalogue = #catalogue::new(include_str!("catalogue.txt"), maps::DEFINITIONS);
    }
}

fn called_by_maps(schema: &Schema) -> BTreeSet<AlgorithmId> {
    let mut pending = Vec::new();
    for migration in &schema.migrations {
        pending.extend(migration.inlines.iter().map(|it| it.value));
        for map in &migration.maps {
            pending.extend(map.condition);
            pending.extend(map.assignments.iter().filter_map(|it| it.compute));
        }
    }
    let mut called = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if called.insert(id) {
            pending.extend(schema[id].code.calls(schema));
        }
    }
    called
}
