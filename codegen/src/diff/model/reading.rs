//! A model, as the runtime reads it under both schemas.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use super::tables;
use crate::diff::sides::Sides;
use crate::ir::Schema;
use crate::runtime::part21::{Document, Source};
use crate::runtime::schema::Tables;
use crate::runtime::store::{Cell, Store, View};
use crate::runtime::{self, FindingKind, ReadOptions, Severity, ValidateOptions, validate};
use crate::{Error, Result};

pub struct Reading<'a> {
    /// The schema that the model is of.
    pub schema: &'a Schema,
    /// Whether that is the new one.
    pub is_new: bool,
    pub profiles: Vec<Profile>,
    /// The faults that only the other schema finds.
    pub faults: Vec<Fault>,
    store: Store,
}

/// What some of the records have in common. All names are in upper case.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Profile {
    /// One name, or the parts of a complex instance.
    pub entities: Vec<String>,
    /// Their enumeration items and the names of their typed values.
    pub marks: BTreeSet<String>,
    pub count: usize,
}

pub struct Fault {
    pub index: u32,
    /// The attribute as the other schema calls it, unless the fault is the whole record's.
    pub attribute: Option<String>,
    slot: Option<usize>,
}

impl<'a> Reading<'a> {
    pub fn new(path: &Path, sides: Sides<'a>) -> Result<Self> {
        let tables = sides.map(tables::of);
        let source = open(path)?;
        // Of two schemas that are as near, the last is chosen, and that is to be the old one.
        let chosen = source
            .choose(&[tables.new, tables.old])
            .unwrap_or(tables.old);
        let is_new = std::ptr::eq(chosen, tables.new);
        let store = Document::read(source, chosen, &|_| ()).store;
        if store
            .problems
            .iter()
            .any(|it| it.is_syntax_error() && it.offset >= store.text.len())
        {
            return Err(Error::Usage(format!(
                "{} is no whole Part 21 file",
                path.display()
            )));
        }
        let other = if is_new { tables.old } else { tables.new };
        Ok(Self {
            schema: if is_new { sides.new } else { sides.old },
            is_new,
            profiles: profiles(&store),
            faults: new_faults(&store, open(path)?, other),
            store,
        })
    }

    pub fn number(&self, index: u32) -> u64 {
        self.store.reference(index).id()
    }

    /// That of the record, with only the marks of the attribute at fault.
    pub fn profile_of(&self, fault: &Fault) -> Profile {
        profile(&self.store, fault.index, self.cells_of(fault))
    }

    /// Those of the records that the attribute at fault refers to.
    pub fn targets_of(&self, fault: &Fault) -> Vec<Profile> {
        let mut targets = BTreeSet::new();
        for &cell in self.cells_of(fault) {
            self.store
                .for_each_leaf(cell, &mut |leaf| targets.extend(leaf.as_instance()));
        }
        targets
            .into_iter()
            .map(|it| profile(&self.store, it, &[]))
            .collect()
    }

    fn cells_of(&self, fault: &Fault) -> &[Cell] {
        let cells = self.store.cells(fault.index);
        match fault.slot {
            Some(slot) => cells.get(slot..=slot).unwrap_or_default(),
            None => cells,
        }
    }
}

fn open(path: &Path) -> Result<Source> {
    Source::open(path, &ReadOptions::default()).map_err(|error| match error {
        runtime::Error::Io { source, .. } => Error::io(path)(source),
        other => Error::Usage(format!(
            "{} is no whole Part 21 file: {other}",
            path.display()
        )),
    })
}

fn profiles(store: &Store) -> Vec<Profile> {
    let mut counts = HashMap::<Profile, usize>::new();
    for index in store.indices() {
        *counts
            .entry(profile(store, index, store.cells(index)))
            .or_default() += 1;
    }
    counts
        .into_iter()
        .map(|(profile, count)| Profile { count, ..profile })
        .collect()
}

fn profile(store: &Store, index: u32, cells: &[Cell]) -> Profile {
    let names = store.kind(index).spelling.names();
    let mut profile = Profile {
        entities: names.into_iter().map(str::to_owned).collect(),
        ..Profile::default()
    };
    for &cell in cells {
        collect_marks(store, cell, &mut profile.marks);
    }
    profile
}

fn collect_marks(store: &Store, cell: Cell, marks: &mut BTreeSet<String>) {
    let (mark, inner) = match store.view(cell) {
        View::Item(id) => (store.tables.item(id), None),
        View::UnknownItem(name) => (name, None),
        View::Typed(id, inner) => (store.tables.defined(id).name, Some(inner)),
        View::UnknownTyped(name, inner) => (name, Some(inner)),
        View::List(at) => {
            for &member in store.arena.list(at) {
                collect_marks(store, member, marks);
            }
            return;
        }
        _ => return,
    };
    marks.insert(mark.to_ascii_uppercase());
    if let Some(inner) = inner {
        collect_marks(store, inner, marks);
    }
}

fn new_faults(store: &Store, source: Source, other: &'static Tables) -> Vec<Fault> {
    let known: HashSet<_> = faults(store).iter().map(Fault::key).collect();
    let mut found = faults(&Document::read(source, other, &|_| ()).store);
    found.retain(|fault| !known.contains(&fault.key()));
    found
}

fn faults(store: &Store) -> Vec<Fault> {
    let mut faults = Vec::new();
    for finding in validate::validate(store, &ValidateOptions::default(), &|_| ()) {
        if finding.kind == FindingKind::Structure
            && finding.severity == Severity::Error
            && let Some(index) = finding.instance.and_then(|it| store.index_of(it.id()))
        {
            let name = finding
                .attribute
                .as_ref()
                .and_then(|it| store.tables.find_name(it));
            let slot = name.and_then(|name| store.kind(index).member(name)?.slot);
            faults.push(Fault {
                index,
                attribute: finding.attribute,
                slot,
            });
        }
    }
    faults
}

impl Fault {
    /// Equal for one fault under both schemas, though its attribute may have been renamed.
    fn key(&self) -> (u32, Option<usize>, Option<String>) {
        let inverse = self.attribute.as_ref().filter(|_| self.slot.is_none());
        (
            self.index,
            self.slot,
            inverse.map(|it| it.to_ascii_uppercase()),
        )
    }
}
