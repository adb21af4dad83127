//! The untyped store behind every model: flat cells, fixed-size records and one reverse index.

mod cell;
mod edit;
mod ids;
mod lines;
mod uses;

use std::collections::BTreeSet;
use std::sync::OnceLock;

pub use cell::{Arena, Cell, SOURCE_TEXT_LIMIT, View};
pub use ids::Ids;

use crate::kind::{Kind, Spelling};
use crate::part21::{Outline, Source};
use crate::schema::{EntityId, Tables};
use crate::{Binary, Data, Error, Finding, FindingKind, Ref, Result, Severity};

/// One instance. Its position among the records is its index, which never changes.
#[derive(Clone, Copy)]
pub struct Record {
    pub id: u64,
    /// Where its attributes start in the arena.
    pub first: u32,
    pub count: u16,
    pub kind: u16,
    offset_low: u32,
    offset_high: u8,
    pub state: State,
    pub is_from_file: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Sound,
    /// A syntax error cut it short. Only the values before the error were read.
    Damaged,
    Removed,
}

impl Record {
    #[inline]
    pub fn new(id: u64, kind: u16, first: usize, count: u16, offset: Option<usize>) -> Self {
        let place = offset.unwrap_or(0) as u64;
        Self {
            id,
            first: first as u32,
            count,
            kind,
            offset_low: place as u32,
            offset_high: (place >> 32) as u8,
            state: State::Sound,
            is_from_file: offset.is_some(),
        }
    }

    /// Where its `#` is in the source.
    pub fn offset(&self) -> Option<usize> {
        self.is_from_file.then(|| (u64::from(self.offset_high) << 32 | u64::from(self.offset_low)) as usize)
    }
}

/// A fault met while reading.
#[derive(Clone)]
pub struct Problem {
    pub severity: Severity,
    pub kind: FindingKind,
    pub offset: usize,
    pub record: Option<u32>,
    pub message: String,
}

impl Problem {
    pub fn syntax(severity: Severity, offset: usize, message: impl Into<String>) -> Self {
        Self { severity, kind: FindingKind::Syntax, offset, record: None, message: message.into() }
    }

    pub fn structure(severity: Severity, offset: usize, message: impl Into<String>) -> Self {
        Self { kind: FindingKind::Structure, ..Self::syntax(severity, offset, message) }
    }
}

pub struct Store {
    pub tables: &'static Tables,
    pub source: Source,
    pub outline: Outline,
    pub arena: Arena,
    pub records: Vec<Record>,
    pub kinds: Vec<Kind>,
    pub ids: Ids,
    pub problems: Vec<Problem>,
    /// Records from the file that were changed or removed.
    pub edited: BTreeSet<u32>,
    pub removed_count: usize,
    layouts: Box<[OnceLock<Box<Kind>>]>,
    uses: OnceLock<uses::Uses>,
    lines: OnceLock<lines::Lines>,
}

impl Store {
    pub fn new(tables: &'static Tables, source: Source, outline: Outline, spellings: Vec<Spelling>) -> Self {
        Self {
            tables,
            source,
            outline,
            arena: Arena::default(),
            records: Vec::new(),
            kinds: spellings.into_iter().map(|spelling| Kind::new(tables, spelling)).collect(),
            ids: Ids::default(),
            problems: Vec::new(),
            edited: BTreeSet::new(),
            removed_count: 0,
            layouts: tables.entities.iter().map(|_| OnceLock::new()).collect(),
            uses: OnceLock::new(),
            lines: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.records.len() - self.removed_count
    }

    #[inline]
    pub fn record(&self, index: u32) -> &Record {
        &self.records[index as usize]
    }

    #[inline]
    pub fn kind(&self, index: u32) -> &Kind {
        &self.kinds[usize::from(self.record(index).kind)]
    }

    /// The layout of a plain instance of `entity`.
    pub fn layout(&self, entity: EntityId) -> &Kind {
        self.layouts[usize::from(entity.0)]
            .get_or_init(|| Box::new(Kind::of_entities(self.tables, &[entity])))
    }

    #[inline]
    pub fn cells(&self, index: u32) -> &[Cell] {
        let record = self.record(index);
        &self.arena.cells[record.first as usize..][..record.count.into()]
    }

    #[inline(always)]
    pub fn view(&self, cell: Cell) -> View<'_> {
        self.arena.view(cell, self.source.text())
    }

    pub fn reference(&self, index: u32) -> Ref {
        Ref::new(self.record(index).id)
    }

    pub fn index_of(&self, id: u64) -> Option<u32> {
        self.ids.get(id).filter(|&index| self.record(index).state != State::Removed)
    }

    pub fn require(&self, instance: Ref) -> Result<u32> {
        self.index_of(instance.id()).ok_or(Error::NoInstance(instance))
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.records).filter(|(_, record)| record.state != State::Removed).map(|(index, _)| index)
    }

    /// The instances of `entity` and its subtypes, in file order.
    pub fn population(&self, entity: EntityId) -> impl Iterator<Item = u32> {
        self.instances_where(move |kind| kind.is(entity))
    }

    pub fn instances_where(&self, wanted: impl Fn(&Kind) -> bool) -> impl Iterator<Item = u32> {
        let wanted: Vec<bool> = self.kinds.iter().map(wanted).collect();
        let records = if wanted.contains(&true) { &self.records[..] } else { &[] };
        let fits = move |record: &Record| wanted[usize::from(record.kind)] && record.state != State::Removed;
        (0..).zip(records).filter(move |(_, record)| fits(record)).map(|(index, _)| index)
    }

    /// Calls `visit` on `cell`, or on each value nested in it.
    #[inline]
    pub fn for_each_leaf(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        if cell.is_container() { self.for_each_nested(cell, visit) } else { visit(cell) }
    }

    fn for_each_nested(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        match self.view(cell) {
            View::List(at) => {
                self.arena.list(at).iter().for_each(|&member| self.for_each_leaf(member, visit))
            }
            View::Typed(_, inner) | View::UnknownTyped(_, inner) => self.for_each_leaf(inner, visit),
            _ => {}
        }
    }

    pub fn data(&self, cell: Cell) -> Data {
        self.arena.data(cell, self.source.text(), self.tables, &self.records)
    }

    pub fn line_at(&self, offset: usize) -> u64 {
        self.lines.get_or_init(|| lines::Lines::new(self.source.text())).line_at(self.source.text(), offset)
    }

    pub fn line_of(&self, index: u32) -> Option<u64> {
        self.record(index).offset().map(|offset| self.line_at(offset))
    }

    pub fn ill_formed(&self, index: u32, attribute: Option<&str>, problem: impl Into<String>) -> Error {
        Error::IllFormed {
            instance: self.reference(index),
            entity: self.kind(index).name.clone(),
            attribute: attribute.map(str::to_owned),
            line: self.line_of(index),
            problem: problem.into(),
        }
    }

    /// The faults met while reading, less those that edits have mended.
    pub fn reading_findings(&self) -> impl Iterator<Item = Finding> {
        let current =
            self.problems.iter().filter(|problem| problem.record.is_none_or(|at| !self.edited.contains(&at)));
        current.map(|problem| {
            let finding = Finding::new(problem.severity, problem.kind, &problem.message);
            let finding = match problem.record {
                Some(index) => crate::validate::locate(self, index, finding),
                None => finding,
            };
            Finding { line: Some(self.line_at(problem.offset)), ..finding }
        })
    }
}

impl Arena {
    /// An owned copy of a value.
    pub fn data(&self, cell: Cell, source: &[u8], tables: &Tables, records: &[Record]) -> Data {
        let nested = |cell| self.data(cell, source, tables, records);
        match self.view(cell, source) {
            View::Unset => Data::Unset,
            View::Derived => Data::Derived,
            View::Logical(value) => Data::Logical(value),
            View::Integer(value) => Data::Integer(value),
            View::Real(value) => Data::Real(value),
            View::Text(text) => Data::Text(String::from_utf8_lossy(text).into_owned()),
            View::Binary(hex) => Data::Binary(Binary::from_hex(hex)),
            View::Item(id) => Data::Item(tables.item(id).into()),
            View::UnknownItem(name) => Data::Item(name.to_owned().into()),
            View::Instance(index) => Data::Ref(Ref::new(records[index as usize].id)),
            View::Dangling(id) => Data::Ref(Ref::new(id)),
            View::List(at) => Data::List(self.list(at).iter().map(|&member| nested(member)).collect()),
            View::Typed(ty, inner) => Data::Typed(tables.defined(ty).name.into(), nested(inner).into()),
            View::UnknownTyped(name, inner) => Data::Typed(name.to_owned().into(), nested(inner).into()),
            View::Invalid(text) => Data::Invalid(text.to_owned()),
        }
    }
}
