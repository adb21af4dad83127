//! Reading the given files, and finding the schemas that they import.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::diagnostic::Notes;
use crate::parse::{self, ast};
use crate::source::{self, Sources};

/// Every parsed schema of a run.
#[derive(Default)]
pub struct Library {
    pub schemas: Vec<ast::Schema>,
    /// The schemas in the given files come first. This is how many they are.
    pub given: usize,
    /// Declarations to add to each given schema.
    pub additions: Vec<ast::Schema>,
}

impl Library {
    /// The schema that `name` means where it is written: the one in the same file, or else the first.
    pub fn find(&self, name: &ast::Name) -> Option<usize> {
        let namesakes =
            (0..self.schemas.len()).filter(|&at| self.schemas[at].name.text.eq_ignore_ascii_case(&name.text));
        namesakes.min_by_key(|&at| self.schemas[at].name.span.file != name.span.file)
    }

    pub fn add_file(&mut self, file: usize, sources: &Sources, notes: &mut Notes) {
        self.schemas.extend(parse::parse(file, &sources.files[file].text, false, notes));
    }

    pub fn add_rules(&mut self, path: &Path, sources: &mut Sources, notes: &mut Notes) -> Result<()> {
        let file = sources.read(path)?;
        self.additions.extend(parse::parse(file, &sources.files[file].text, true, notes));
        Ok(())
    }

    /// Adds the schemas that are imported, directly or not, from the files under `folders`.
    pub fn add_imports(
        &mut self,
        folders: &[PathBuf],
        sources: &mut Sources,
        notes: &mut Notes,
    ) -> Result<()> {
        self.given = self.schemas.len();
        let index = index(folders)?;
        let mut next = 0;
        while next < self.schemas.len() {
            for at in (0..self.schemas[next].imports.len()).rev() {
                let name = self.schemas[next].imports[at].schema.clone();
                if self.find(&name).is_some() {
                    continue;
                }
                if let Some([path, others @ ..]) = index.get(&name.key()).map(Vec::as_slice) {
                    if let Some(other) = others.first() {
                        let note = notes.warning(
                            name.span,
                            format!(
                                "several files have `{}`, and the largest is used: {}",
                                name.text,
                                path.display()
                            ),
                        );
                        note.help(format!(
                            "to use another, such as {}, name it in an earlier --include",
                            other.display()
                        ));
                    }
                    if sources.files.iter().all(|file| file.path != *path) {
                        self.add_file(sources.read(path)?, sources, notes);
                    }
                } else if self.schemas[next].remark.tag("partial").is_some() {
                    make_opaque(&mut self.schemas[next], at);
                } else {
                    let note = notes.error(name.span, format!("cannot find the schema `{}`", name.text));
                    note.help("give its file too, or its folder with --include");
                    note.suggest(
                        &name.text,
                        self.schemas.iter().map(|it| &*it.name.text).chain(index.keys().map(|key| &**key)),
                    );
                }
            }
            next += 1;
        }
        Ok(())
    }
}

/// The files that have each schema, in the first folder that has it at all. Later editions tend to be larger, so those come first.
fn index(folders: &[PathBuf]) -> Result<HashMap<String, Vec<PathBuf>>> {
    let mut index = HashMap::new();
    for folder in folders.iter().rev() {
        let mut files = Vec::new();
        for path in source::files_under(folder, &["exp", "express"])? {
            let text = source::read_text(&path)?;
            files.push((Reverse(text.len()), path, parse::schema_names(&text)));
        }
        files.sort();
        let mut found = HashMap::<String, Vec<PathBuf>>::new();
        for (_, path, names) in files {
            names.into_iter().for_each(|name| found.entry(name).or_default().push(path.clone()));
        }
        index.extend(found);
    }
    Ok(index)
}

/// What a partial schema takes from a schema that is not at hand are entities known only by name.
fn make_opaque(schema: &mut ast::Schema, import: usize) {
    for (name, _) in schema.imports.remove(import).items {
        let body = ast::Body::Entity(ast::Entity { is_opaque: true, ..ast::Entity::default() });
        schema.declarations.push(ast::Declaration {
            span: name.span,
            name,
            remark: ast::Remark::default(),
            body,
            needs: Vec::new(),
        });
    }
}
