//! Stage three: from the IR to the text of Rust files. It builds tokens, and cannot fail.

mod algorithm;
mod concept;
mod defect;
mod defined_type;
mod definition;
mod doc;
mod entity;
mod expr;
mod file;
mod fragment;
mod function;
mod logic;
mod module;
pub mod names;
mod package;
mod print;
pub mod rust_type;
mod selection;
mod statement;
mod tables;
mod type_test;

use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;

use self::names::{Names, Scope};
use self::selection::Selection;
use crate::Package;
use crate::concept::Query;
use crate::ir::{AttributeId, EntityId, Schema, Subtypes, Type};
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
        .map(|at| Module::new(&names[at], &compiled.schemas[at], &compiled.queries[at], layout, only))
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

/// One schema, and what the emitter works out about it beforehand.
pub struct Module<'a> {
    pub name: &'a str,
    schema: &'a Schema,
    concepts: &'a [Query],
    layout: Layout<'a>,
    names: Names,
    /// The struct and the file of each concept.
    concept_names: Vec<(String, String)>,
    selection: Option<Selection>,
    /// Attributes that one instance may have two of under one name.
    namesakes: HashSet<AttributeId>,
    /// Attributes whose name some other attribute has.
    all_namesakes: HashSet<AttributeId>,
    /// The fields that a record may hold `*` for.
    derivable: HashSet<(EntityId, AttributeId)>,
}

impl<'a> Module<'a> {
    fn new(
        name: &'a str,
        schema: &'a Schema,
        concepts: &'a [Query],
        layout: Layout<'a>,
        only: &[String],
    ) -> Self {
        let names = Names::new(schema);
        let mut rows = names.type_scope.clone();
        let mut files = Scope::default();
        let concept_names = concepts.iter().map(|it| (rows.camel(&it.slug), files.snake(&it.slug)));
        Self {
            name,
            schema,
            concepts,
            layout,
            concept_names: concept_names.collect(),
            names,
            selection: (!only.is_empty()).then(|| Selection::new(schema, only, concepts)),
            namesakes: namesakes(schema, has_only_plain_instances(schema)),
            all_namesakes: namesakes(schema, false),
            derivable: schema.derivable(),
        }
    }

    /// Whether a type has a Rust type.
    fn emits(&self, ty: &Type) -> bool {
        self.selection.as_ref().is_none_or(|selection| selection.has(ty))
    }

    /// Whether its name alone could mean another attribute. A foreign instance could have any.
    fn has_namesake(&self, attribute: AttributeId, may_be_foreign: bool) -> bool {
        if may_be_foreign { &self.all_namesakes } else { &self.namesakes }.contains(&attribute)
    }

    fn is_derivable(&self, entity: EntityId, attribute: AttributeId) -> bool {
        self.derivable.contains(&(entity, attribute))
    }
}

/// The files of the modules, which lie in `folder`.
fn module_files(modules: &[Module], folder: &str) -> BTreeMap<String, String> {
    let jobs = modules.par_iter().flat_map(|module| {
        module.jobs().into_par_iter().map(move |job| {
            let (path, text) = module.write(&job);
            (format!("{folder}{}/{path}", module.name), text)
        })
    });
    jobs.collect()
}

/// Whether no instance can be of two unrelated entities.
fn has_only_plain_instances(schema: &Schema) -> bool {
    let is_plain = |entity: &crate::ir::Entity| match &entity.constraints[..] {
        [Subtypes::OneOf(terms)] => {
            terms.len() == entity.subtypes.len() && terms.iter().all(|it| matches!(it, Subtypes::Entity(_)))
        }
        _ => entity.subtypes.len() <= 1,
    };
    schema.entities.iter().all(|entity| is_plain(entity) && entity.supertypes.len() <= 1)
}

fn namesakes(schema: &Schema, within_one_entity: bool) -> HashSet<AttributeId> {
    let groups: Vec<Vec<AttributeId>> = match within_one_entity {
        true => schema
            .entities
            .iter()
            .map(|it| it.lineage.iter().flat_map(|&id| schema.attribute_ids(id)).collect())
            .collect(),
        false => vec![schema.entity_ids().flat_map(|id| schema.attribute_ids(id)).collect()],
    };
    let mut namesakes = HashSet::new();
    for group in groups {
        let mut first_by_name = HashMap::new();
        for id in group {
            let origin = schema[id].redeclares.unwrap_or(id);
            let first = *first_by_name.entry(schema[id].head.name.to_ascii_uppercase()).or_insert(origin);
            namesakes.extend([first, origin].into_iter().filter(|_| first != origin));
        }
    }
    namesakes
}
