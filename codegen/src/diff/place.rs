//! Where in its file each change is declared, and which warnings are new.

use std::collections::HashMap;

use expressgen_build::internal::Sources;

use super::change::{Change, Place};
use crate::Diagnostic;
use crate::ir::{Head, Schema, TypeBody};

/// The place of every declaration and member of one schema, by its path in upper case.
pub struct Places {
    by_path: HashMap<String, Place>,
    /// Each declaration's name.
    declarations: Vec<(Place, String)>,
    schema: Place,
}

impl Places {
    pub fn new(schema: &Schema, sources: &Sources) -> Self {
        let line_ends = Vec::from_iter(sources.files.iter().map(|file| {
            let ends = file.text.match_indices('\n');
            Vec::from_iter(ends.map(|(offset, _)| offset))
        }));
        let locate = |head: &Head| Place {
            file: sources.files[head.span.file].path.clone(),
            line: 1 + line_ends[head.span.file].partition_point(|&end| end < head.span.start),
        };
        let mut by_path = HashMap::new();
        let mut declarations = Vec::new();
        for (owner, members) in heads(schema) {
            for member in members {
                let path = format!("{}.{}", owner.name, member.name);
                by_path.insert(path.to_ascii_uppercase(), locate(member));
            }
            by_path.insert(owner.name.to_ascii_uppercase(), locate(owner));
            declarations.push((locate(owner), owner.name.clone()));
        }
        Self {
            by_path,
            declarations,
            schema: locate(&schema.head),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.by_path.keys().map(String::as_str)
    }

    pub fn declaration_names(&self) -> impl Iterator<Item = &str> {
        self.declarations.iter().map(|(_, name)| name.as_str())
    }

    /// That of the path, or else of its declaration, or else of the schema.
    fn nearest(&self, path: &str) -> Place {
        let upper = path.to_ascii_uppercase();
        let owner = upper.split('.').next().unwrap_or_default();
        let found = self.by_path.get(&upper).or_else(|| self.by_path.get(owner));
        found.unwrap_or(&self.schema).clone()
    }

    /// The name of the last declaration that starts at or before a warning.
    pub fn declaration_of(&self, warning: &Diagnostic) -> &str {
        let earlier = self
            .declarations
            .iter()
            .filter(|(place, _)| place.file == warning.path && place.line <= warning.line);
        let last = earlier.max_by_key(|(place, _)| place.line);
        last.map_or("", |(_, name)| name)
    }
}

/// Each declaration, with its named parts.
fn heads(schema: &Schema) -> Vec<(&Head, Vec<&Head>)> {
    let mut heads = Vec::new();
    for entity in &schema.entities {
        let attributes = entity.attributes.iter().map(|it| &it.head);
        let unique = entity.unique.iter().map(|it| &it.head);
        let rules = entity.rules.iter().map(|it| &it.head);
        heads.push((
            &entity.head,
            attributes.chain(unique).chain(rules).collect(),
        ));
    }
    for defined in &schema.types {
        let mut members: Vec<_> = defined.rules.iter().map(|it| &it.head).collect();
        if let TypeBody::Enumeration(items) = &defined.body {
            members.extend(items);
        }
        heads.push((&defined.head, members));
    }
    heads.extend(schema.algorithms.iter().map(|it| (&it.head, Vec::new())));
    heads.extend(schema.rules.iter().map(|it| (&it.head, Vec::new())));
    heads
}

pub fn locate(change: &mut Change, old: &Places, new: &Places) {
    change.old_place = old.nearest(change.renamed_from.as_ref().unwrap_or(&change.path));
    change.new_place = new.nearest(&change.path);
}

/// One side's warnings, with what it takes to tell them from the other's.
pub struct Warnings<'a> {
    pub all: &'a [Diagnostic],
    pub places: &'a Places,
    pub schema_name: &'a str,
}

impl Warnings<'_> {
    /// Lines shift and the schema may be renamed, so a warning is known by its words and its
    /// declaration.
    fn key(&self, warning: &Diagnostic) -> String {
        let owner = self.places.declaration_of(warning);
        let prefix = format!("`{}.", self.schema_name.to_ascii_uppercase());
        let words = format!("{owner} {}", warning.message).to_ascii_uppercase();
        words.replace(&prefix, "`")
    }

    pub fn without(&self, earlier: &Self) -> Vec<Diagnostic> {
        let mut counts = HashMap::<_, isize>::new();
        for warning in earlier.all {
            *counts.entry(earlier.key(warning)).or_default() += 1;
        }
        let is_new = |warning: &&Diagnostic| {
            let left = counts.entry(self.key(warning)).or_default();
            *left -= 1;
            *left < 0
        };
        self.all.iter().filter(is_new).cloned().collect()
    }
}
