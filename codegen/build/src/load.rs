//! Reading the given files, and finding the schemas that they import.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;

use crate::Result;
use crate::diagnostic::Notes;
use crate::parse::{self, ast};
use crate::source::{self, Sources};

/// For each name of a schema, in upper case, the files that have it.
type Index = HashMap<String, Vec<PathBuf>>;

/// Every parsed schema of a run.
#[derive(Default)]
pub struct Library {
    pub schemas: Vec<ast::Schema>,
    /// The schemas in the given files come first. This is how many they are.
    pub given: usize,
    pub additions: Vec<Addition>,
}

/// Declarations to add to each given schema that has the required names.
pub struct Addition {
    /// The rule file, unless they were made from a map.
    pub file: Option<usize>,
    pub declarations: Vec<ast::Declaration>,
    pub requires: Vec<String>,
}

impl Library {
    /// The schema that `name` means where it is written: the one in the same file, or else the first.
    pub fn find(&self, name: &ast::Name) -> Option<usize> {
        (0..self.schemas.len())
            .filter(|&at| self.schemas[at].name.text.eq_ignore_ascii_case(&name.text))
            .min_by_key(|&at| self.schemas[at].name.span.file != name.span.file)
    }

    pub fn add_file(&mut self, file: usize, sources: &Sources, notes: &mut Notes) {
        self.schemas
            .extend(parse::parse(file, &sources.files[file].text, false, notes));
    }

    pub fn add_rules(
        &mut self,
        file: usize,
        requires: &[String],
        sources: &Sources,
        notes: &mut Notes,
    ) {
        let name_of = |file: usize| sources.files[file].path.file_name();
        // Only a preset's files have requirements. The user may have a copy of one from an earlier
        // release, whose declarations then stand in for the preset's.
        let is_copy = |it: &&Addition| {
            it.requires.is_empty()
                && !requires.is_empty()
                && it.file.and_then(name_of) == name_of(file)
        };
        let copies = self.additions.iter().filter(is_copy);
        let copied: Vec<_> = copies
            .flat_map(|it| &it.declarations)
            .map(|it| it.name.key())
            .collect();
        for mut schema in parse::parse(file, &sources.files[file].text, true, notes) {
            schema
                .declarations
                .retain(|it| !copied.contains(&it.name.key()));
            self.additions.push(Addition {
                file: Some(file),
                declarations: schema.declarations,
                requires: requires.to_vec(),
            });
        }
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
        // The list grows as imports are found.
        let mut importer = 0;
        while importer < self.schemas.len() {
            // Backwards, since an import that is made opaque leaves the list.
            for import in (0..self.schemas[importer].imports.len()).rev() {
                let name = self.schemas[importer].imports[import].schema.clone();
                if self.find(&name).is_some() {
                    continue;
                }
                if let Some(paths) = index.get(&name.key()) {
                    self.add_first_of(paths, &name, sources, notes)?;
                } else if self.schemas[importer].remark.has_tag("partial") {
                    make_opaque(&mut self.schemas[importer], import);
                } else {
                    self.report_missing(&name, &index, notes);
                }
            }
            importer += 1;
        }
        Ok(())
    }

    fn add_first_of(
        &mut self,
        paths: &[PathBuf],
        name: &ast::Name,
        sources: &mut Sources,
        notes: &mut Notes,
    ) -> Result<()> {
        if let [first, other, ..] = paths {
            let message = format!(
                "several files have `{}`, and the largest is used: {}",
                name.text,
                first.display()
            );
            notes.warning(name.span, message).help(format!(
                "to use another, such as {}, name it in an earlier --include",
                other.display()
            ));
        }
        if let Some(first) = paths.first()
            && sources.files.iter().all(|file| file.path != *first)
        {
            self.add_file(sources.read(first)?, sources, notes);
        }
        Ok(())
    }

    fn report_missing(&self, name: &ast::Name, index: &Index, notes: &mut Notes) {
        let note = notes.error(name.span, format!("cannot find the schema `{}`", name.text));
        note.help("give its file too, or its folder with --include");
        let loaded = self.schemas.iter().map(|schema| &schema.name.text);
        note.suggest(&name.text, loaded.chain(index.keys()).map(String::as_str));
    }
}

/// Takes each schema from the first folder that has it at all. Later editions tend to be larger,
/// so within a folder the largest file comes first.
fn index(folders: &[PathBuf]) -> Result<Index> {
    let mut index = Index::new();
    for folder in folders.iter().rev() {
        let mut files = Vec::new();
        for path in source::files_under(folder, &["exp", "express"])? {
            let text = source::read_text(&path)?;
            files.push((Reverse(text.len()), path, parse::schema_names(&text)));
        }
        files.sort();
        let mut found = Index::new();
        for (_, path, names) in files {
            for name in names {
                found.entry(name).or_default().push(path.clone());
            }
        }
        index.extend(found);
    }
    Ok(index)
}

/// What a partial schema takes from a schema that is not at hand are entities known only by name.
fn make_opaque(schema: &mut ast::Schema, import: usize) {
    for (name, _) in schema.imports.remove(import).items {
        let body = ast::Body::Entity(ast::Entity {
            is_opaque: true,
            ..ast::Entity::default()
        });
        schema.declarations.push(ast::Declaration {
            span: name.span,
            name,
            remark: ast::Remark::default(),
            body,
        });
    }
}
