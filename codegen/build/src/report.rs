//! What `check` has to say of input that has no errors.

use crate::Diagnostic;
use crate::ir::{AlgorithmKind, Schema};
use crate::pipeline::Compiled;

/// What [`Generator::check`](crate::Generator::check) found in input that has no errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// What each schema holds.
    pub schemas: Vec<Summary>,
    /// Rules that cannot do what they say, and concept templates that do not fit.
    pub warnings: Vec<Diagnostic>,
}

/// How much one schema holds, with what it imports and what was added to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Its name.
    pub name: String,
    /// Its entities.
    pub entities: usize,
    /// Its defined types.
    pub types: usize,
    /// The WHERE rules of its entities and types.
    pub where_rules: usize,
    /// Its functions and procedures.
    pub functions: usize,
    /// Its global rules.
    pub global_rules: usize,
    /// The concept templates that fit it.
    pub concepts: usize,
}

impl Report {
    pub(crate) fn new(compiled: Compiled) -> Self {
        let schemas = compiled.schemas.iter().zip(&compiled.queries);
        Self {
            schemas: schemas
                .map(|(schema, queries)| summary(schema, queries.len()))
                .collect(),
            warnings: compiled.warnings,
        }
    }
}

fn summary(schema: &Schema, concepts: usize) -> Summary {
    let entity_rules: usize = schema.entities.iter().map(|it| it.rules.len()).sum();
    let type_rules: usize = schema.types.iter().map(|it| it.rules.len()).sum();
    let functions = schema
        .algorithms
        .iter()
        .filter(|it| it.kind != AlgorithmKind::Constant);
    Summary {
        name: schema.head.name.clone(),
        entities: schema.entities.iter().filter(|it| !it.is_opaque).count(),
        types: schema.types.len(),
        where_rules: entity_rules + type_rules,
        functions: functions.count(),
        global_rules: schema.rules.len(),
        concepts,
    }
}
