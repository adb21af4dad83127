//! The files of one schema's module.

use proc_macro2::TokenStream;

use super::file::File;
use super::index::{self, Submodule};
use super::module::{Concept, Module};
use super::page::Page;
use super::view::{self, ViewNames};
use super::{code, concept, defined_type, definition, entity, function, migration, tables};
use crate::ir::AlgorithmId;
use crate::view::Views;

/// One file to write.
pub enum Job<'a> {
    Root,
    /// A file of the root, or the `mod.rs` of a folder.
    Submodule(Submodule),
    EntityTable,
    TypeTable,
    MapTable,
    Page(&'a Page<'a>),
    Algorithm(AlgorithmId),
    GlobalRule(usize),
    Concept(&'a Concept<'a>),
}

/// The longest jobs come first, so that no thread is left with one at the end.
pub fn all<'a>(module: &'a Module<'a>) -> Vec<Job<'a>> {
    let schema = module.schema;
    let mut jobs = Vec::new();
    if !schema.entities.is_empty() {
        jobs.push(Job::EntityTable);
    }
    if !schema.types.is_empty() {
        jobs.push(Job::TypeTable);
    }
    if !schema.migrations.is_empty() {
        jobs.push(Job::MapTable);
    }
    jobs.push(Job::Root);
    jobs.extend(Submodule::of(module).map(Job::Submodule));
    jobs.extend(module.pages.all.iter().map(Job::Page));
    jobs.extend(schema.algorithm_ids().map(Job::Algorithm));
    jobs.extend((0..schema.rules.len()).map(Job::GlobalRule));
    jobs.extend(module.concepts.iter().map(Job::Concept));
    jobs
}

impl Job<'_> {
    /// Within the module, and without `.rs`.
    pub fn path(&self, module: &Module) -> String {
        match self {
            Self::Root => "mod".to_owned(),
            Self::Submodule(it @ (Submodule::Functions | Submodule::Ids | Submodule::Views)) => {
                it.name().to_owned()
            }
            Self::Submodule(folder) => format!("{}/mod", folder.name()),
            Self::EntityTable => "tables/entities".to_owned(),
            Self::TypeTable => "tables/types".to_owned(),
            Self::MapTable => "tables/maps".to_owned(),
            Self::Page(page) => format!("{}/{}", page.folder, page.file),
            Self::Algorithm(id) => format!("algorithms/{}", module.names.algorithms[id.0]),
            Self::GlobalRule(at) => format!("algorithms/{}", module.names.rules[*at]),
            Self::Concept(concept) => format!("concepts/{}", concept.file),
        }
    }

    pub fn text(&self, module: &Module, views: &Views, names: &ViewNames) -> String {
        let path = self.path(module);
        let depth = path.split('/').filter(|part| *part != "mod").count();
        let file = File::new(module, depth);
        let items = self.items(&file, views, names);
        file.print(self.heading(module).trim_end(), items)
    }

    fn heading(&self, module: &Module) -> String {
        let heading = match self {
            Self::Root => {
                let head = &module.schema.head;
                let gaps =
                    migration::gaps_in_markdown(&module.whole.unwrap_or(module.schema).migrations);
                return format!(
                    "The schema `{}`. Start from [`Model`].\n\n{}{gaps}",
                    head.name, head.doc
                );
            }
            Self::Submodule(submodule) => submodule.heading(),
            Self::EntityTable => "Each entity, without what it inherits.",
            Self::TypeTable => "Each defined type.",
            Self::MapTable => "How models move to other schemas, where names alone do not say.",
            Self::Page(page) => page.heading,
            Self::Algorithm(_) | Self::GlobalRule(_) | Self::Concept(_) => "",
        };
        heading.to_owned()
    }

    fn items(&self, file: &File, views: &Views, names: &ViewNames) -> TokenStream {
        match *self {
            Self::Root => index::root(file),
            Self::Submodule(Submodule::Algorithms) => index::algorithms(file),
            Self::Submodule(Submodule::Concepts) => index::concepts(file),
            Self::Submodule(Submodule::Entities) => index::pages(file, "entities"),
            Self::Submodule(Submodule::Functions) => function::all(file),
            Self::Submodule(Submodule::Ids) => tables::ids(file),
            Self::Submodule(Submodule::Tables) => tables::tables(file),
            Self::Submodule(Submodule::Types) => index::pages(file, "types"),
            Self::Submodule(Submodule::Views) => view::links(file, views, names),
            Self::EntityTable => definition::entities(file),
            Self::TypeTable => definition::types(file),
            Self::MapTable => migration::table(file),
            Self::Page(page) => page_items(file, page),
            Self::Algorithm(id) => code::algorithm(file, id),
            Self::GlobalRule(position) => code::global_rule(file, position),
            Self::Concept(concept) => concept::query(file, concept),
        }
    }
}

fn page_items(file: &File, page: &Page) -> TokenStream {
    let entities = page.entities.iter().map(|&id| entity::entity(file, id));
    let types = page
        .types
        .iter()
        .map(|&id| defined_type::defined_type(file, id));
    let functions = page
        .functions
        .iter()
        .map(|it| code::function_of_self(file, it));
    entities.chain(types).chain(functions).collect()
}
