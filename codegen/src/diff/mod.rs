//! What changed between two schemas, and what it breaks. One sorted list of changes feeds every
//! format.
//!
//! Each of the files that are named for a construct compares that construct, and gives entries.

mod accepted;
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
mod implication;
mod inverse;
mod kind;
mod lineage;
mod meaning;
mod model;
mod pairing;
mod place;
mod range;
mod record;
mod render;
mod rust_name;
mod select;
mod sides;

use std::path::{Path, PathBuf};

use wildmatch::WildMatch;

pub use self::change::{Change, DiffReport, Impact, Place, Verdict};
use self::entry::Entry;
pub use self::kind::ChangeKind;
use self::place::{Places, Warnings};
use self::sides::Sides;
use crate::ir::Schema;
use crate::{Diagnostic, Error, Result};
use expressgen_build::internal::{Inputs, did_you_mean, on_deep_stack};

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
    accepted: Option<PathBuf>,
    hides_api: bool,
}

/// One of the two schemas.
struct Side {
    schema: Schema,
    places: Places,
    warnings: Vec<Diagnostic>,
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
            accepted: None,
            hides_api: false,
        }
    }

    /// Adds a folder in which to look for imported schemas.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Keeps the changes whose path, or whose declaration, matches one such pattern. `*` and `?`
    /// are wild. A pattern that matches nothing in either schema is an error.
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

    /// Marks the changes that this file lists as accepted. [`DiffReport::to_accepted`] writes one.
    pub fn accept(mut self, path: impl Into<PathBuf>) -> Self {
        self.accepted = Some(path.into());
        self
    }

    /// Leaves the verdict on Rust out of every format, with the changes that only Rust sees.
    pub fn without_api(mut self) -> Self {
        self.hides_api = true;
        self
    }

    /// Reads both schemas and compares them.
    pub fn run(&self) -> Result<DiffReport> {
        on_deep_stack(|| {
            let (old, new) = rayon::join(|| self.side(&self.old), || self.side(&self.new));
            self.report(&old?, &new?)
        })
    }

    fn side(&self, path: &Path) -> Result<Side> {
        let inputs = Inputs {
            schemas: vec![path.into()],
            includes: self.includes.clone(),
            ..Inputs::default()
        };
        let mut compiled = inputs.compile()?;
        let sources = std::mem::take(&mut compiled.sources);
        let warnings = std::mem::take(&mut compiled.warnings);
        let schema = compiled.into_last()?;
        Ok(Side {
            places: Places::new(&schema, &sources),
            schema,
            warnings,
        })
    }

    fn report(&self, old: &Side, new: &Side) -> Result<DiffReport> {
        let sides = Sides {
            old: &old.schema,
            new: &new.schema,
        };
        let mut entries = compare(sides);
        self.check_patterns([&old.places, &new.places], &entries)?;
        let stale_acceptances = match &self.accepted {
            Some(path) => accepted::mark(&mut entries, path)?,
            None => Vec::new(),
        };
        if let Some(path) = &self.model {
            model::judge(&mut entries, path, sides)?;
        }
        let mut changes: Vec<_> = entries.into_iter().map(|it| it.change).collect();
        changes.retain(|it| self.selects(&names_of(it)));
        changes.retain(|it| !(self.hides_api && it.kind.is_of_rust_alone()));
        changes.sort_by_cached_key(|change| (change.path.to_ascii_uppercase(), change.kind));
        for change in &mut changes {
            place::locate(change, &old.places, &new.places);
        }
        let mut new_warnings = new.warnings().without(&old.warnings());
        new_warnings.retain(|it| self.selects(&[new.places.declaration_of(it)]));
        Ok(DiffReport {
            old: sides.old.head.name.clone(),
            new: sides.new.head.name.clone(),
            changes,
            new_warnings,
            stale_acceptances,
            hides_api: self.hides_api,
        })
    }

    /// A misspelt name would otherwise look like a declaration that has not changed.
    fn check_patterns(&self, places: [&Places; 2], entries: &[Entry]) -> Result<()> {
        for pattern in &self.patterns {
            let wild = WildMatch::new_case_insensitive(pattern);
            let declared = places.iter().flat_map(|it| it.paths());
            let mut names = declared.chain(entries.iter().flat_map(|it| names_of(&it.change)));
            if !names.any(|it| wild.matches(it)) {
                let known = places.iter().flat_map(|it| it.declaration_names());
                let hint = did_you_mean(pattern, known).map(|it| format!("; {it}"));
                return Err(Error::Usage(format!(
                    "`{pattern}` matches nothing in either schema{}",
                    hint.unwrap_or_default()
                )));
            }
        }
        Ok(())
    }

    fn selects(&self, names: &[&str]) -> bool {
        let matches = |pattern: &String| {
            let wild = WildMatch::new_case_insensitive(pattern);
            names.iter().any(|name| wild.matches(name))
        };
        self.patterns.is_empty() || self.patterns.iter().any(matches)
    }
}

impl Side {
    fn warnings(&self) -> Warnings<'_> {
        Warnings {
            all: &self.warnings,
            places: &self.places,
            schema_name: &self.schema.head.name,
        }
    }
}

/// All that a pattern can pick a change by.
fn names_of(change: &Change) -> Vec<&str> {
    let mut names: Vec<&str> = change.reaches.iter().map(String::as_str).collect();
    for path in [&change.path].into_iter().chain(&change.renamed_from) {
        names.push(path);
        names.extend(path.split('.').next());
    }
    names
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
    meaning::judge(&mut entries, sides);
    entries
}
