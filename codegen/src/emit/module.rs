//! The files of one schema's module, and how declarations are shared out among them.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use super::names::{self, ident};
use super::{Module, algorithm, concept, defined_type, entity, function, tables};
use crate::ir::{AlgorithmId, EntityId, Type, TypeBody, TypeId};

const NEWTYPES_IN_A_FILE: usize = 30;
const ENUMS_IN_A_FILE: usize = 10;

/// One file to write.
pub enum Job {
    Root,
    Ids,
    Tables,
    Entities,
    Entity(EntityId),
    Types(Vec<(String, Vec<TypeId>)>),
    TypePage(String, Vec<TypeId>),
    Algorithms,
    Algorithm(AlgorithmId),
    GlobalRule(usize),
    Functions,
    Concepts,
    Concept(usize),
}

impl Module<'_> {
    pub fn jobs(&self) -> Vec<Job> {
        let (schema, pages) = (self.schema, self.type_pages());
        let mut jobs = vec![Job::Root, Job::Tables];
        jobs.extend(schema.entity_ids().map(Job::Entity));
        jobs.extend(pages.iter().cloned().map(|(name, ids)| Job::TypePage(name, ids)));
        jobs.extend((0..schema.algorithms.len()).map(AlgorithmId).map(Job::Algorithm));
        jobs.extend((0..schema.rules.len()).map(Job::GlobalRule));
        jobs.extend((0..self.concepts.len()).map(Job::Concept));
        let indexes =
            [Job::Algorithms, Job::Concepts, Job::Entities, Job::Functions, Job::Ids, Job::Types(pages)];
        jobs.extend(
            indexes.into_iter().zip(self.submodules()).filter(|(_, (_, exists))| *exists).map(|(job, _)| job),
        );
        jobs
    }

    /// In the order of the jobs for their index files, each with whether it has any content.
    fn submodules(&self) -> [(&'static str, bool); 6] {
        let schema = self.schema;
        let file = File::new(self, 1);
        let has_functions =
            (0..schema.algorithms.len()).any(|id| function::function(&file, AlgorithmId(id)).is_some());
        [
            ("algorithms", schema.algorithms.len() + schema.rules.len() > 0),
            ("concepts", !self.concepts.is_empty()),
            ("entities", !schema.entities.is_empty()),
            ("functions", has_functions || schema.rules.iter().any(|rule| !rule.is_internal)),
            ("ids", schema.entities.len() + schema.types.len() > 0),
            ("types", !schema.types.is_empty()),
        ]
    }

    /// The types of each sort, in pages that are named for the sort and for their first type.
    fn type_pages(&self) -> Vec<(String, Vec<TypeId>)> {
        let sort = |id: &TypeId| match self.schema[*id].body {
            TypeBody::Alias(_) => "newtypes",
            TypeBody::Enumeration(_) => "enumerations",
            TypeBody::Select(_) => "selects",
        };
        let mut pages = Vec::new();
        for name in ["enumerations", "newtypes", "selects"] {
            let ids: Vec<_> = self.schema.type_ids().filter(|id| sort(id) == name).collect();
            let size = if name == "newtypes" { NEWTYPES_IN_A_FILE } else { ENUMS_IN_A_FILE };
            let title = |page: &[TypeId]| match ids.len() > size {
                true => format!("{name}_from_{}", self.names.types[page[0].0].file),
                false => name.to_owned(),
            };
            pages.extend(ids.chunks(size).map(|page| (title(page), page.to_vec())));
        }
        pages
    }

    /// The path of a job's file within the module, and its text.
    pub fn write(&self, job: &Job) -> (String, String) {
        let (schema, names) = (self.schema, &self.names);
        let (path, heading) = match job {
            Job::Root => (
                "mod".to_owned(),
                format!("The schema `{}`. Start from [`Model`].\n\n{}", schema.head.name, schema.head.doc),
            ),
            Job::Ids => ("ids".to_owned(), "The position of each name in the schema's tables.".to_owned()),
            Job::Tables => ("tables".to_owned(), "The schema as the runtime reads it.".to_owned()),
            Job::Entities => ("entities/mod".to_owned(), "A file for each entity.".to_owned()),
            Job::Entity(id) => (format!("entities/{}", names.entities[id.0].file), String::new()),
            Job::Types(_) => {
                ("types/mod".to_owned(), "The defined types, by sort and in alphabetical order.".to_owned())
            }
            Job::TypePage(name, _) => (format!("types/{name}"), String::new()),
            Job::Algorithms => (
                "algorithms/mod".to_owned(),
                "Functions, procedures, constants and global rules, compiled.".to_owned(),
            ),
            Job::Algorithm(id) => (format!("algorithms/{}", names.algorithms[id.0]), String::new()),
            Job::GlobalRule(at) => (format!("algorithms/{}", names.rules[*at]), String::new()),
            Job::Functions => (
                "functions".to_owned(),
                "Functions, constants and global rules, with typed arguments. `None` is `?`.".to_owned(),
            ),
            Job::Concepts => {
                ("concepts/mod".to_owned(), "A typed query for each concept template.".to_owned())
            }
            Job::Concept(at) => (format!("concepts/{}", self.concept_names[*at].1), String::new()),
        };
        let file = File::new(self, path.split('/').filter(|part| *part != "mod").count());
        let items = self.items(&file, job);
        (format!("{path}.rs"), file.print(heading.trim_end(), items))
    }

    fn items(&self, file: &File, job: &Job) -> TokenStream {
        let (schema, names) = (self.schema, &self.names);
        match job {
            Job::Root => self.root(),
            Job::Ids => tables::ids(file),
            Job::Tables => tables::tables(file),
            Job::Entity(id) => entity::entity(file, *id),
            Job::TypePage(_, ids) => defined_type::defined_types(file, ids),
            Job::Algorithm(id) => algorithm::algorithm(file, *id),
            Job::GlobalRule(at) => algorithm::global_rule(file, &schema.rules[*at], &names.rules[*at]),
            Job::Concept(at) => concept::query(file, &self.concepts[*at], &self.concept_names[*at].0),
            Job::Functions => {
                let functions =
                    (0..schema.algorithms.len()).filter_map(|id| function::function(file, AlgorithmId(id)));
                functions
                    .chain(
                        schema
                            .rules
                            .iter()
                            .zip(&names.rules)
                            .filter(|(rule, _)| !rule.is_internal)
                            .map(|(rule, name)| function::global_rule(file, rule, name)),
                    )
                    .collect()
            }
            Job::Entities => {
                let files: Vec<_> = names.entities.iter().map(|it| ident(&it.file)).collect();
                let emitted = schema
                    .entity_ids()
                    .filter(|&id| self.emits(&Type::Entity(id)))
                    .map(|id| &names.entities[id.0]);
                let (homes, structs): (Vec<_>, Vec<_>) =
                    emitted.map(|it| (ident(&it.file), ident(&it.rust))).unzip();
                quote! {
                    #(mod #files;)*
                    #(pub use self::#homes::#structs;)*
                    pub(super) const DEFINITIONS: &[EntityDef] = &[#(self::#files::DEFINITION),*];
                }
            }
            Job::Types(pages) => {
                let files = pages.iter().map(|(name, _)| ident(name));
                let public = pages
                    .iter()
                    .filter(|(_, ids)| ids.iter().any(|&id| self.emits(&Type::Defined(id))))
                    .map(|(name, _)| ident(name));
                let mut homes: Vec<_> =
                    pages.iter().flat_map(|(name, ids)| ids.iter().map(move |&id| (id, name))).collect();
                homes.sort();
                let (homes, constants): (Vec<_>, Vec<_>) =
                    homes.into_iter().map(|(id, name)| (ident(name), names.types[id.0].definition())).unzip();
                quote! {
                    #(mod #files;)*
                    #(pub use #public::*;)*
                    pub(super) const DEFINITIONS: &[TypeDef] = &[#(#homes::#constants),*];
                }
            }
            Job::Algorithms => {
                let mut all: Vec<_> =
                    names.algorithms.iter().chain(&names.rules).map(|name| ident(name)).collect();
                all.sort();
                quote!(#(mod #all;)* #(pub use self::#all::#all;)*)
            }
            Job::Concepts => {
                let (rows, files): (Vec<_>, Vec<_>) =
                    self.concept_names.iter().map(|(row, file)| (ident(row), ident(file))).unzip();
                quote! {
                    #(mod #files;)*
                    #(pub use self::#files::#rows;)*
                    pub(super) const DEFINITIONS: &[&support::Concept] = &[#(&self::#files::CONCEPT),*];
                }
            }
        }
    }

    fn root(&self) -> TokenStream {
        let submodules = self.submodules().into_iter().filter(|(_, exists)| *exists).map(|(name, _)| name);
        let mut all: Vec<_> = submodules.clone().chain(["tables"]).collect();
        all.sort_unstable();
        let declarations = all.into_iter().map(|name| {
            let allow = match name {
                "algorithms" => quote!(#[allow(unused, clippy::style, clippy::complexity, reason = "mirrors the schema's code")]),
                "ids" => quote!(#[allow(dead_code, reason = "every name has an id")]),
                _ => quote!(),
            };
            let name = ident(name);
            quote!(#allow mod #name;)
        });
        let is_public = |name: &&str| match *name {
            "entities" => self.schema.entity_ids().any(|id| self.emits(&Type::Entity(id))),
            "types" => self.schema.type_ids().any(|id| self.emits(&Type::Defined(id))),
            _ => ["concepts", "functions"].contains(name),
        };
        let (public, runtime) =
            (submodules.filter(is_public).map(ident), names::RUNTIME.split(' ').map(ident));
        let marker = ident(&self.names.marker);
        quote! {
            #(#declarations)*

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
            }
        }
    }
}
