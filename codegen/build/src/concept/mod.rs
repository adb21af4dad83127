//! Concept templates: graphs over a schema, written in Markdown pages, that become typed queries.

mod check;
mod graph;
mod parse;
mod unfold;

use std::collections::HashSet;
use std::path::PathBuf;

pub use check::check;
pub use graph::Graph;
pub use parse::{Template, page};

use crate::Result;
use crate::diagnostic::Notes;
use crate::ir::{AttributeId, Schema, Type};
use crate::source::{self, Sources};

/// A template that fits a schema, unfolded into a tree with its sub-templates in place.
pub struct Query {
    /// Its title in lower case, with hyphens.
    pub slug: String,
    /// The source that it is from.
    pub file: usize,
    pub doc: String,
    pub columns: Vec<Column>,
    pub root: Node,
}

pub struct Column {
    pub name: String,
    pub doc: String,
    pub ty: Type,
    pub may_be_built: bool,
}

#[derive(Default)]
pub struct Node {
    /// What the value must be, where its attribute's type does not say so already.
    pub target: Type,
    /// The same on every path that reaches one node of the graph.
    pub number: usize,
    pub equals: Vec<String>,
    pub bindings: Vec<(AttributeId, usize)>,
    pub branches: Vec<(AttributeId, Vec<Node>)>,
    pub refinements: Vec<Node>,
}

/// The templates in these files and folders.
pub fn read(paths: &[PathBuf], sources: &mut Sources, notes: &mut Notes) -> Result<Vec<Template>> {
    let mut templates = Vec::new();
    for path in paths {
        let known = templates.len();
        let had_errors = notes.has_errors();
        for page in source::files_under(path, &["md"])? {
            let file = sources.read(&page)?;
            templates.extend(parse::page(file, &sources.files[file], notes));
        }
        if templates.len() == known && notes.has_errors() == had_errors {
            return Err(crate::Error::Usage(format!(
                "{} has no `concept {{ ... }}` block",
                path.display()
            )));
        }
    }
    Ok(templates)
}

/// A query for each template that fits. Each of the others gets a warning at its faulty edges.
pub fn compile(templates: &[Template], schema: &Schema, notes: &mut Notes) -> Vec<Query> {
    let applicable: Vec<_> = templates
        .iter()
        .filter(|template| template.applies_to(schema))
        .collect();
    let mut graphs: Vec<_> = applicable
        .iter()
        .map(|template| check(template, Some(&applicable), schema, notes))
        .collect();
    while check::drop_dependants(&mut graphs, &applicable, schema, notes) {}
    let mut slugs = HashSet::new();
    let mut queries: Vec<_> = (0..graphs.len())
        .filter_map(|at| unfold::unfold(at, &graphs, &applicable, schema, notes))
        .collect();
    for query in &mut queries {
        let stem = query.slug.clone();
        let mut count = 1;
        while !slugs.insert(query.slug.clone()) {
            count += 1;
            query.slug = format!("{stem}-{count}");
        }
    }
    queries.sort_by(|left, right| left.slug.cmp(&right.slug));
    queries
}

/// A page that was asked for by its own path, and fits no schema, is an error. One in a folder is only left out.
pub fn insist_on_named_pages(
    paths: &[PathBuf],
    queries: &[Vec<Query>],
    sources: &Sources,
    notes: &mut Notes,
) {
    let is_failed = |file: usize| {
        paths.contains(&sources.files[file].path)
            && queries.iter().flatten().all(|query| query.file != file)
    };
    for note in &mut notes.0 {
        note.is_error |= is_failed(note.span.file);
    }
}
