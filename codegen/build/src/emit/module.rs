//! One schema, and what the emitter works out about it beforehand.

use std::collections::HashSet;
use std::sync::Mutex;

use super::Layout;
use super::names::{Names, Scope};
use super::page::Pages;
use super::selection::Selection;
use super::twins;
use crate::concept::Query;
use crate::ir::{AlgorithmId, AttributeId, EntityId, Namesakes, Schema, Type};

pub struct Module<'a> {
    pub name: &'a str,
    pub schema: &'a Schema,
    pub layout: Layout<'a>,
    pub names: Names,
    pub concepts: Vec<Concept<'a>>,
    pub pages: Pages<'a>,
    pub namesakes: Namesakes,
    /// For each entity, the attributes that can refer to it.
    pub referring: Vec<Vec<AttributeId>>,
    /// The whole schema of which this is a part, if a preset has it.
    pub whole: Option<&'a Schema>,
    /// For the module of such a whole, the ids that its files have used so far.
    pub used_ids: Option<Mutex<HashSet<String>>>,
    selection: Option<Selection>,
    /// The fields that a record may hold `*` for.
    derivable: HashSet<(EntityId, AttributeId)>,
}

/// A concept query, with the names of its struct and its file.
pub struct Concept<'a> {
    pub query: &'a Query,
    pub row: String,
    pub file: String,
}

impl<'a> Module<'a> {
    pub fn new(
        name: &'a str,
        schema: &'a Schema,
        queries: &'a [Query],
        layout: Layout<'a>,
        only: &[String],
    ) -> Self {
        let names = Names::new(schema);
        let mut rows = names.type_scope.clone();
        let mut files = Scope::default();
        let concepts = queries.iter().map(|query| Concept {
            query,
            row: rows.camel(&query.slug),
            file: files.snake(&query.slug),
        });
        let mut module = Self {
            name,
            schema,
            layout,
            concepts: concepts.collect(),
            pages: Pages::new(schema, &names),
            names,
            namesakes: Namesakes::new(schema),
            referring: schema.referring_attributes(),
            whole: None,
            used_ids: None,
            selection: (!only.is_empty()).then(|| Selection::new(schema, only, queries)),
            derivable: schema.derivable(),
        };
        let twins = twins::find(&module);
        module.pages.share(&twins, schema, &module.names);
        module
    }

    pub fn part_of(self, whole: Option<&'a Schema>) -> Self {
        Self { whole, ..self }
    }

    /// The module for the whole schema, inside this one.
    pub fn of_whole(&self) -> Option<Self> {
        Some(Self {
            used_ids: Some(Mutex::default()),
            ..Self::new(self.name, self.whole?, &[], self.layout, &[])
        })
    }

    /// Whether a type has a Rust type.
    pub fn emits(&self, ty: &Type) -> bool {
        self.selection
            .as_ref()
            .is_none_or(|selection| selection.has(ty))
    }

    /// Whether an algorithm has a typed function. It has none if only other algorithms can call
    /// it, or if one of its types is not emitted.
    pub fn publishes(&self, id: AlgorithmId) -> bool {
        let schema = self.schema;
        let algorithm = &schema[id];
        let mut parameters = algorithm.parameters.iter();
        algorithm.is_callable()
            && !algorithm.is_internal
            && self.emits(&algorithm.result)
            && parameters.all(|&it| self.emits(&schema[it].ty))
    }

    pub fn is_derivable(&self, entity: EntityId, attribute: AttributeId) -> bool {
        self.derivable.contains(&(entity, attribute))
    }
}
