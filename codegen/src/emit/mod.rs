//! Stage three: from the IR to the text of Rust files. It builds tokens, and cannot fail.

mod code;
mod concept;
mod defined_type;
mod definition;
mod doc;
mod entity;
mod file;
mod function;
mod index;
mod job;
mod module;
pub mod names;
mod namesakes;
mod package;
mod page;
mod print;
pub mod rust_type;
mod selection;
mod tables;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::module::Module;
use crate::Package;
use crate::pipeline::Compiled;

/// What surrounds the modules of the schemas.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    Crate {
        package: &'a Package,
        /// The content of the runtime's entry among its dependencies.
        runtime: &'a str,
    },
    /// Nothing but a file for a build script's crate to `include!`.
    Included { serde: bool },
}

/// The text of each file, by its path. `only` names the entities and types to emit, with what
/// they need, and is empty for all.
pub fn files(compiled: &Compiled, layout: Layout, only: &[String]) -> BTreeMap<String, String> {
    let names = names::modules(&compiled.schemas);
    let modules: Vec<_> = (0..names.len())
        .into_par_iter()
        .map(|at| {
            Module::new(
                &names[at],
                &compiled.schemas[at],
                &compiled.queries[at],
                layout,
                only,
            )
        })
        .collect();
    match layout {
        Layout::Crate { package, runtime } => {
            let mut files = module_files(&modules, "src/");
            files.extend(package::files(&modules, package, runtime));
            files
        }
        Layout::Included { .. } => {
            let mut files = module_files(&modules, "");
            files.insert("mod.rs".to_owned(), package::include_root(&modules));
            files
        }
    }
}

/// The files of the modules, which lie in `folder`.
fn module_files(modules: &[Module], folder: &str) -> BTreeMap<String, String> {
    let files = modules.par_iter().flat_map(|module| {
        job::all(module).into_par_iter().map(move |job| {
            let path = format!("{folder}{}/{}.rs", module.name, job.path(module));
            (path, job.text(module))
        })
    });
    files.collect()
}
