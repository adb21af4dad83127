//! What changed between two schemas, and what it breaks. One sorted list of changes feeds every
//! format.
//!
//! Each of the files that are named for a construct compares that construct, and gives entries.

mod algorithm;
mod attribute;
mod change;
mod clause;
mod constraint;
mod defined_type;
mod entity;
mod entry;
mod enumeration;
mod fit;
mod kind;
mod lineage;
mod model;
mod pairing;
mod range;
mod record;
mod render;
mod rust_name;
mod select;
mod sides;
mod taint;

use std::path::{Path, PathBuf};

use wildmatch::WildMatch;

pub use self::change::{Change, DiffReport, Impact, Verdict};
use self::entry::Entry;
pub use self::kind::ChangeKind;
use self::sides::Sides;
use crate::Result;
use crate::ir::Schema;
use expressgen_build::internal::{Inputs, on_deep_stack};

/// Compares two schemas by meaning: layout, remarks, letter case, the order of declarations, the
/// names of variables and the schema's name inside strings make no difference to files.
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
    old: PathBuf,
    new: PathBuf,
    includes: Vec<PathBuf>,
    patterns: Vec<String>,
    model: Option<PathBuf>,
}

impl Diff {
    /// Compares the schemas in these files. Of several schemas in one file, the last one counts.
    pub fn new(old: impl Into<PathBuf>, new: impl Into<PathBuf>) -> Self {
        Self {
            old: old.into(),
            new: new.into(),
            includes: Vec::new(),
            patterns: Vec::new(),
            model: None,
        }
    }

    /// Adds a folder in which to look for imported schemas.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Keeps the changes whose path, or whose declaration, matches one such pattern. `*` and `?`
    /// are wild.
    pub fn only(mut self, pattern: impl Into<String>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Keeps the changes that touch instances of this Part 21 file, and judges them by its values:
    /// a change then breaks only if it makes one of the file's records structurally invalid.
    pub fn model(mut self, path: impl Into<PathBuf>) -> Self {
        self.model = Some(path.into());
        self
    }

    /// Reads both schemas and compares them.
    pub fn run(&self) -> Result<DiffReport> {
        on_deep_stack(|| {
            let (old, new) = rayon::join(|| self.schema(&self.old), || self.schema(&self.new));
            let sides = Sides {
                old: &old?,
                new: &new?,
            };
            let mut entries = compare(sides);
            if let Some(path) = &self.model {
                model::judge(&mut entries, path, sides)?;
            }
            let mut changes: Vec<_> = entries.into_iter().map(|it| it.change).collect();
            changes.retain(|change| self.selects(change));
            changes.sort_by_cached_key(|change| (change.path.to_ascii_uppercase(), change.kind));
            Ok(DiffReport {
                old: sides.old.head.name.clone(),
                new: sides.new.head.name.clone(),
                changes,
            })
        })
    }

    fn schema(&self, path: &Path) -> Result<Schema> {
        let inputs = Inputs {
            schemas: vec![path.into()],
            includes: self.includes.clone(),
            ..Inputs::default()
        };
        inputs.compile()?.into_last()
    }

    fn selects(&self, change: &Change) -> bool {
        let mut names: Vec<&str> = change.reaches.iter().map(String::as_str).collect();
        for path in [&change.path].into_iter().chain(&change.renamed_from) {
            names.push(path);
            names.extend(path.split('.').next());
        }
        let matches = |pattern: &String| {
            let pattern = WildMatch::new_case_insensitive(pattern);
            names.iter().any(|name| pattern.matches(name))
        };
        self.patterns.is_empty() || self.patterns.iter().any(matches)
    }
}

fn compare(sides: Sides) -> Vec<Entry> {
    let entities = entity::pair(sides);
    let mut entries = entity::compare(sides, &entities);
    let pairs = entity::comparable(sides, &entities);
    for &pair in &pairs {
        entries.extend(lineage::compare(sides, pair, &pairs));
        entries.extend(constraint::compare(sides, pair));
        entries.extend(clause::compare_entity(sides, pair));
    }
    entries.extend(attribute::compare(sides, &pairs));
    entries.extend(defined_type::compare(sides));
    entries.extend(algorithm::compare(sides));
    entries.extend(rust_name::compare(sides, &pairs));
    entries
}
