//! Stage three: from the IR to the text of Rust files. It builds tokens, and cannot fail.

mod any_model;
pub mod catalogue;
mod code;
mod concept;
mod defined_type;
mod definition;
mod doc;
mod entity;
mod example;
mod file;
mod function;
mod index;
mod job;
mod member;
mod migration;
mod module;
pub mod names;
mod package;
mod page;
mod print;
pub mod python;
pub mod rust_type;
mod selection;
mod subcrates;
mod tables;
mod twins;
mod view;
mod whole;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::module::Module;
use self::names::Scope;
use self::subcrates::Subcrates;
use self::view::ViewNames;
use crate::Package;
use crate::ir::Type;
use crate::pipeline::Compiled;
use crate::view::{Version, Views};

/// What surrounds the modules of the schemas.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    Crate {
        package: &'a Package,
        /// The content of the runtime's entry among its dependencies.
        runtime: &'a str,
        /// The same for a crate two folders further down.
        runtime_below: &'a str,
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
            .part_of(compiled.wholes.get(at))
        })
        .collect();
    let filters: Vec<_> = modules
        .iter()
        .map(|module| |ty: &Type| module.emits(ty))
        .collect();
    let versions = modules.iter().zip(&filters).map(|(module, emits)| Version {
        schema: module.schema,
        emits,
        referring: &module.referring,
    });
    let views = Views::new(versions.collect());

    // A schema may be called `view`. In a user's own crate, so may a module of theirs.
    let taken: Vec<_> = names.iter().map(String::as_str).collect();
    let (folder, wanted) = match layout {
        Layout::Crate { .. } => ("src/", "view"),
        Layout::Included { .. } => ("", "expressgen_view"),
    };
    let view_names = ViewNames::new(Scope::reserving(&[&taken]).first_free(wanted), &views);

    let (mut files, of_views) = rayon::join(
        || module_files(&modules, &views, &view_names),
        || view::files(&views, &view_names, &compiled.extensions),
    );
    files.extend(
        of_views
            .into_iter()
            .map(|(path, text)| (format!("{}/{path}", view_names.module), text)),
    );
    let mut files: BTreeMap<_, _> = files
        .into_iter()
        .map(|(path, text)| (format!("{folder}{path}"), text))
        .collect();
    match layout {
        Layout::Crate {
            package,
            runtime,
            runtime_below,
        } => {
            let subcrates = Subcrates::new(&modules, &view_names.module, package, runtime_below);
            files.extend(package::files(
                &modules,
                &views,
                &view_names,
                package,
                runtime,
                subcrates.as_ref(),
            ));
            files.extend(subcrates.iter().flat_map(Subcrates::files));
        }
        Layout::Included { .. } => {
            files.insert(
                "mod.rs".to_owned(),
                package::include_root(&modules, &view_names),
            );
        }
    }
    files
}

fn module_files(modules: &[Module], views: &Views, names: &ViewNames) -> Vec<(String, String)> {
    let files = modules.par_iter().flat_map(|module| {
        // A few files are far longer than the rest, so no thread may set others aside with one.
        let jobs = job::all(module).into_par_iter().with_max_len(1);
        jobs.map(move |job| {
            let path = format!("{}/{}.rs", module.name, job.path(module));
            (path, job.text(module, views, names))
        })
    });
    let of_wholes = modules.par_iter().flat_map_iter(|module| {
        let files = module
            .of_whole()
            .map(|it| whole::files(&it))
            .unwrap_or_default();
        files
            .into_iter()
            .map(|(path, text)| (format!("{}/{}/{path}", module.name, whole::WHOLE), text))
    });
    files.chain(of_wholes).collect()
}
