//! The untyped store behind every model: flat cells, fixed-size records and one reverse index.

mod cell;
mod edit;
mod foreign;
mod graph;
mod ids;
mod journal;
mod lines;
mod lower;
mod members;
mod population;
mod problem;
mod record;
mod report;
mod results;
mod text;
mod unread;
mod use_index;
mod uses;
mod whole;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

pub use cell::{Arena, Cell, List, SOURCE_TEXT_LIMIT, Unpacked};
pub use edit::Change;
pub use ids::{Ids, Repeat};
pub use problem::Problem;
pub use record::{Record, State};
pub use text::Text;
pub use unread::{Mention, Unread};
pub use use_index::Use;

use self::use_index::UseIndex;
use crate::schema::{Bits, Catalogue, EntityId, Kind, Member, Spelling, Tables, Type};
use crate::{Data, Error, HashMap, Ref, Result};

pub struct Store {
    pub tables: &'static Tables,
    pub catalogue: Option<&'static Catalogue>,
    /// The text of the file. Plain strings and the offsets of records point into it.
    pub text: Text,
    pub arena: Arena,
    pub records: Vec<Record>,
    pub kinds: Vec<Kind>,
    /// Each entity that one of the kinds is, or was before an edit was undone.
    entities: Bits,
    pub ids: Ids,
    pub problems: Vec<Problem>,
    pub unread: Unread,
    /// The records that were changed or removed, each as the file has it.
    pub edited: BTreeMap<u32, Record>,
    removed_count: usize,
    layouts: Box<[OnceLock<Box<Kind>>]>,
    /// Every reference.
    uses: OnceLock<UseIndex>,
    /// The steps that were taken to find referrers without it.
    searched: AtomicUsize,
    /// The references in the schema's roles. Most rules need no others, and they are far fewer.
    role_uses: OnceLock<UseIndex>,
    /// The same for the catalogue's roles.
    whole_role_uses: OnceLock<UseIndex>,
    /// For each name and each entity, whether its attribute of that name is such a role.
    role_owners: Vec<Vec<bool>>,
    /// Whether `role_uses` would be out of date.
    was_edited: bool,
    lines: lines::Lines,
    by_kind: OnceLock<population::ByKind>,
    /// Positions among `problems`.
    problems_by_record: OnceLock<HashMap<u32, Vec<usize>>>,
    results: results::Results,
    long_lists: members::LongLists,
    journal: journal::Journal,
}

/// The copy works out its indexes again, when it needs them.
impl Clone for Store {
    fn clone(&self) -> Self {
        Self {
            catalogue: self.catalogue,
            arena: self.arena.clone(),
            records: self.records.clone(),
            kinds: self.kinds.clone(),
            entities: self.entities.clone(),
            ids: self.ids.clone(),
            problems: self.problems.clone(),
            unread: self.unread.clone(),
            edited: self.edited.clone(),
            removed_count: self.removed_count,
            ..Self::new(self.tables, self.text.to_vec().into(), Vec::new())
        }
    }
}

impl Store {
    /// A store with no records yet.
    pub fn new(tables: &'static Tables, text: Text, spellings: Vec<Spelling>) -> Self {
        let mut store = Self {
            tables,
            text,
            arena: Arena::default(),
            records: Vec::new(),
            kinds: Vec::with_capacity(spellings.len()),
            entities: Bits::default(),
            ids: Ids::default(),
            problems: Vec::new(),
            unread: Unread::default(),
            edited: BTreeMap::new(),
            removed_count: 0,
            layouts: tables.entities.iter().map(|_| OnceLock::new()).collect(),
            uses: OnceLock::new(),
            searched: AtomicUsize::new(0),
            catalogue: None,
            whole_role_uses: OnceLock::new(),
            role_uses: OnceLock::new(),
            role_owners: uses::role_owners(tables),
            was_edited: false,
            lines: Default::default(),
            by_kind: OnceLock::new(),
            problems_by_record: OnceLock::new(),
            results: Default::default(),
            long_lists: Default::default(),
            journal: Default::default(),
        };
        for spelling in spellings {
            store.add_kind(Kind::new(tables, spelling));
        }
        store
    }

    pub fn add_kind(&mut self, kind: Kind) {
        for entity in &kind.entities {
            self.entities.insert(entity.0);
        }
        self.kinds.push(kind);
    }

    /// If not, the model has no instance of `entity`. That is so for most of a large schema.
    #[inline]
    pub fn may_have(&self, entity: EntityId) -> bool {
        self.entities.contains(entity.0)
    }

    /// Frees the indexes, each of which is built again when something needs it.
    pub fn forget_indexes(&mut self) {
        self.uses.take();
        self.role_uses.take();
        self.whole_role_uses.take();
        self.lines = Default::default();
        self.by_kind.take();
    }

    pub fn len(&self) -> usize {
        self.records.len() - self.removed_count
    }

    #[inline]
    pub fn record(&self, index: u32) -> &Record {
        &self.records[index as usize]
    }

    /// Some records, each after its index.
    #[inline]
    pub fn records_in(&self, indices: Range<u32>) -> impl Iterator<Item = (u32, &Record)> {
        let records = &self.records[indices.start as usize..indices.end as usize];
        indices.zip(records)
    }

    #[inline]
    pub fn kind(&self, index: u32) -> &Kind {
        &self.kinds[usize::from(self.record(index).kind)]
    }

    /// [`Self::record`] and [`Self::kind`], for code that must have no way to panic.
    #[inline(always)]
    pub fn record_and_kind(&self, index: u32) -> Option<(&Record, &Kind)> {
        let record = self.records.get(index as usize)?;
        Some((record, self.kinds.get(usize::from(record.kind))?))
    }

    #[inline(always)]
    pub fn cell_of(&self, record: &Record, slot: usize) -> Option<Cell> {
        let at = (slot < record.count.into()).then(|| record.first as usize + slot)?;
        self.arena.cells.get(at).copied()
    }

    /// The layout of a plain instance of `entity`.
    pub fn layout(&self, entity: EntityId) -> &Kind {
        self.layouts[usize::from(entity.0)]
            .get_or_init(|| Box::new(Kind::of_entities(self.tables, &[entity])))
    }

    #[inline]
    pub fn cells(&self, index: u32) -> &[Cell] {
        self.cells_of(self.record(index))
    }

    #[inline(always)]
    pub fn cells_of(&self, record: &Record) -> &[Cell] {
        &self.arena.cells[record.first as usize..][..record.count.into()]
    }

    /// Brings the values of some records into the processor's cache. Read in one sweep, they come
    /// sooner than one at a time, as a pass over some kinds would ask for them.
    pub fn preload(&self, records: Range<u32>) {
        const CELLS_IN_A_LINE: usize = 8;
        /// More would push the first out again, as after edits, which move values to the end.
        const MOST_CELLS: usize = 1 << 16;
        let start = |index| self.record(index).first as usize;
        let span = records.clone().next().zip(records.last());
        let cells = span.and_then(|(first, last)| self.arena.cells.get(start(first)..start(last)));
        let firsts = cells
            .unwrap_or_default()
            .iter()
            .take(MOST_CELLS)
            .step_by(CELLS_IN_A_LINE);
        std::hint::black_box(firsts.filter(|it| it.is_real()).count());
    }

    #[inline(always)]
    pub fn unpack(&self, cell: Cell) -> Unpacked<'_> {
        self.arena.unpack(cell, &self.text)
    }

    /// The size of the list in a place of a record.
    #[inline]
    pub fn size_at(&self, index: u32, slot: u16) -> Option<usize> {
        let list = self.cell_of(self.record(index), slot.into())?.as_list()?;
        Some(self.arena.length_of(list))
    }

    /// An owned copy of a value.
    pub fn data(&self, cell: Cell) -> Data {
        self.arena
            .data(cell, &self.text, self.tables, &self.records)
    }

    /// Like [`Self::data`], for the value of an attribute. A file holds `3.` for an INTEGER that
    /// was first declared as a REAL or a NUMBER, and this gives `3`.
    pub fn attribute_data(&self, cell: Cell, member: &Member) -> Data {
        let mut data = self.data(cell);
        if member.is_narrowed_to_integers {
            data.make_whole();
        }
        data
    }

    pub fn reference(&self, index: u32) -> Ref {
        Ref::new(self.record(index).id(&self.arena))
    }

    /// `None` for a record whose number an earlier one has.
    pub fn own_reference(&self, index: u32) -> Option<Ref> {
        let reference = self.reference(index);
        (self.ids.get(reference.id()) == Some(index)).then_some(reference)
    }

    pub fn index_of(&self, id: u64) -> Option<u32> {
        let index = self.ids.get(id)?;
        (self.record(index).state() != State::Removed).then_some(index)
    }

    pub fn require(&self, instance: Ref) -> Result<u32> {
        self.index_of(instance.id())
            .ok_or(Error::NoInstance(instance))
    }

    /// Every record that was not removed, in the order of the file.
    pub fn indices(&self) -> impl Iterator<Item = u32> {
        (0..)
            .zip(&self.records)
            .filter(|(_, record)| record.state() != State::Removed)
            .map(|(index, _)| index)
    }

    /// Calls `visit` on `cell`, or on each value nested in it.
    #[inline]
    pub fn for_each_leaf(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        if cell.is_container() {
            self.for_each_nested(cell, visit);
        } else {
            visit(cell);
        }
    }

    fn for_each_nested(&self, cell: Cell, visit: &mut impl FnMut(Cell)) {
        match self.unpack(cell) {
            Unpacked::List(at) => {
                for &member in self.arena.list(at) {
                    self.for_each_leaf(member, visit);
                }
            }
            Unpacked::Typed(_, inner) | Unpacked::UnknownTyped(_, inner) => {
                self.for_each_leaf(inner, visit);
            }
            _ => {}
        }
    }

    /// The first value in `cell` that is text with no meaning, such as `-1.#IND`.
    pub fn first_invalid(&self, cell: Cell) -> Option<Data> {
        let mut first = None;
        self.for_each_leaf(cell, &mut |leaf| {
            if first.is_none() && matches!(self.unpack(leaf), Unpacked::Invalid(_)) {
                first = Some(self.data(leaf));
            }
        });
        first
    }

    /// The first value in `cell` that names a type unrelated to `ty`, as `MASS(1.)` does where a
    /// subtype has narrowed a select to `span`.
    pub fn first_misnamed(&self, cell: Cell, ty: &'static Type) -> Option<Cell> {
        let tables = self.tables;
        match (self.unpack(cell), ty) {
            _ if tables.is_select(ty) => None,
            (Unpacked::List(at), _) => {
                let mut members = self.arena.list(at).iter();
                members.find_map(|&member| self.first_misnamed(member, tables.element(ty)))
            }
            (Unpacked::Typed(own, inner), _) if tables.renames_select(own) => {
                self.first_misnamed(inner, ty)
            }
            (Unpacked::Typed(own, _), Type::Defined(wanted))
                if !tables.are_related(own, *wanted) =>
            {
                Some(cell)
            }
            (Unpacked::Typed(_, inner), _) => self.first_misnamed(inner, ty),
            _ => None,
        }
    }
}
