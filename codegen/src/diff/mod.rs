//! What changed between two schemas, and what it breaks. One sorted list of changes feeds every format.

mod attribute;
mod census;
mod change;
mod clause;
mod code;
mod defined_type;
mod entity;
mod fit;
mod html;
mod pairing;
mod render;
mod touch;

use std::path::PathBuf;

pub use change::{Change, ChangeKind, Impact, Verdict};

use self::change::Entry;
use crate::ir::Schema;
use crate::pipeline::on_deep_stack;
use crate::{Generator, Result};

/// Compares two schemas by meaning: layout, remarks, letter case, the order of declarations, the names
/// of variables and the schema's name inside strings make no difference.
///
/// ```no_run
/// let report = expressgen::Diff::new("IFC2X3.exp", "IFC4.exp").only("IfcMaterial*").run()?;
/// for change in &report.changes {
///     println!("{} {}: {}", change.kind, change.path, change.description);
/// }
/// # Ok::<(), expressgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diff {
    sides: [Generator; 2],
    patterns: Vec<String>,
    model: Option<PathBuf>,
}

/// The changes from one schema to another, sorted by path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiffReport {
    /// The name of the old schema.
    pub old: String,
    /// The name of the new schema.
    pub new: String,
    /// What changed.
    pub changes: Vec<Change>,
}

/// The two schemas, and what has been found so far.
struct Comparison<'a> {
    old: &'a Schema,
    new: &'a Schema,
    entries: Vec<Entry>,
}

impl Diff {
    /// Compares the schemas in these files. Of several schemas in one file, the last one counts.
    pub fn new(old: impl Into<PathBuf>, new: impl Into<PathBuf>) -> Self {
        Self {
            sides: [Generator::new().schema(old), Generator::new().schema(new)],
            patterns: Vec::new(),
            model: None,
        }
    }

    /// Adds a folder in which to look for imported schemas.
    pub fn include(self, folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        Self { sides: self.sides.map(|side| side.include(&folder)), ..self }
    }

    /// Keeps the changes whose path, or whose declaration, matches one such pattern. `*` and `?` are wild.
    pub fn only(mut self, pattern: impl Into<String>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Keeps the changes that touch instances of this Part 21 file, and counts those.
    pub fn model(self, path: impl Into<PathBuf>) -> Self {
        Self { model: Some(path.into()), ..self }
    }

    /// Reads both schemas and compares them.
    pub fn run(&self) -> Result<DiffReport> {
        on_deep_stack(|| {
            let (old, new) =
                rayon::join(|| self.sides[0].inputs.compile(), || self.sides[1].inputs.compile());
            let old = old?.into_last()?;
            let new = new?.into_last()?;
            let mut comparison = Comparison { old: &old, new: &new, entries: Vec::new() };
            comparison.compare_entities();
            comparison.compare_types();
            comparison.compare_code();
            let mut entries = comparison.entries;
            entries.retain(|entry| self.selects(&entry.change));
            if let Some(path) = &self.model {
                touch::count(&mut entries, &census::take(path)?, [&old, &new]);
            }
            let mut changes: Vec<_> = entries.into_iter().map(|entry| entry.change).collect();
            changes.sort_by_cached_key(|change| (change.path.to_ascii_uppercase(), change.kind));
            Ok(DiffReport { old: old.head.name.clone(), new: new.head.name.clone(), changes })
        })
    }

    fn selects(&self, change: &Change) -> bool {
        let paths = [&change.path].into_iter().chain(&change.renamed_from);
        let names = paths
            .flat_map(|path| [path, path.split('.').next().unwrap_or(path)])
            .chain(change.reaches.iter().map(|it| &**it));
        let names: Vec<&str> = names.collect();
        let matches = |pattern: &String| {
            names.iter().any(|name| wildmatch::WildMatch::new_case_insensitive(pattern).matches(name))
        };
        self.patterns.is_empty() || self.patterns.iter().any(matches)
    }
}
