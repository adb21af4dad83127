//! One value in eight bytes, and the arena that holds what does not fit.
//!
//! A finite real is its own bits. Part 21 has no other reals, which frees the negative NaNs to
//! carry a four-bit tag and a 48-bit payload.

use super::Record;
use crate::schema::{ItemId, Tables, TypeId};
use crate::{Binary, Data, Logical, Ref};

const BOXED: u64 = 0xFFF0 << 48;
const PAYLOAD: u64 = (1 << 48) - 1;

// Payloads of the tags from LIST to WIDE_REFERENCE index the arena's cells; later ones index its texts.
const CONSTANT: u64 = 0;
const INTEGER: u64 = 1;
const ITEM: u64 = 2;
const SOURCE_TEXT: u64 = 3;
const INSTANCE: u64 = 4;
const REFERENCE: u64 = 5;
const LIST: u64 = 6;
const TYPED: u64 = 7;
const UNKNOWN_TYPED: u64 = 8;
const WIDE_INTEGER: u64 = 9;
const WIDE_REFERENCE: u64 = 10;
const TEXT: u64 = 11;
const BINARY: u64 = 12;
const UNKNOWN_ITEM: u64 = 13;
const INVALID: u64 = 14;

/// The longest string that a cell can point to in the source.
pub const SOURCE_TEXT_LIMIT: usize = (1 << 14) - 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(u64);

impl Cell {
    pub const UNSET: Self = Self::boxed(CONSTANT, 3);
    pub const DERIVED: Self = Self::boxed(CONSTANT, 4);

    #[inline]
    const fn boxed(tag: u64, payload: u64) -> Self {
        Self(BOXED | tag << 48 | payload)
    }

    /// The tag, or a number past all tags for a real.
    #[inline]
    fn tag(self) -> u64 {
        (self.0 >> 48) ^ (BOXED >> 48)
    }

    /// `value` must be finite.
    #[inline]
    pub fn real(value: f64) -> Self {
        Self(value.to_bits())
    }

    #[inline]
    pub fn logical(value: Logical) -> Self {
        Self::boxed(CONSTANT, value as u64)
    }

    #[inline]
    pub fn item(id: ItemId) -> Self {
        Self::boxed(ITEM, id.0.into())
    }

    /// Printable ASCII that needs no decoding.
    #[inline]
    pub fn source_text(offset: usize, length: usize) -> Self {
        Self::boxed(SOURCE_TEXT, (offset as u64) << 14 | length as u64)
    }

    #[inline]
    pub fn instance(index: u32) -> Self {
        Self::boxed(INSTANCE, index.into())
    }

    #[inline]
    pub fn as_instance(self) -> Option<u32> {
        (self.tag() == INSTANCE).then_some(self.0 as u32)
    }

    /// The number in a reference that is not resolved and fits in the cell.
    #[inline]
    pub fn as_narrow_reference(self) -> Option<u64> {
        (self.tag() == REFERENCE).then_some(self.0 & PAYLOAD)
    }

    #[inline]
    pub fn is_wide_reference(self) -> bool {
        self.tag() == WIDE_REFERENCE
    }

    #[inline]
    pub fn is_real(self) -> bool {
        self.tag() > INVALID
    }

    #[inline]
    pub fn as_real(self) -> Option<f64> {
        self.is_real().then_some(f64::from_bits(self.0))
    }

    #[inline]
    pub fn as_list(self) -> Option<List> {
        (self.tag() == LIST).then_some(List {
            at: self.0 as u32,
            length: (self.0 >> 32) as u8,
        })
    }

    /// All of a value that lies in the cell itself: a number, an item, a truth value, `$` or `*`.
    #[inline]
    pub fn own_bits(self) -> Option<u64> {
        (self.tag() <= ITEM || self.is_real()).then_some(self.0)
    }

    /// That of a string of printable ASCII that lies in the source.
    #[inline]
    pub fn source_text_length(self) -> Option<usize> {
        (self.tag() == SOURCE_TEXT).then_some(self.0 as usize & SOURCE_TEXT_LIMIT)
    }

    /// Such a string itself.
    #[inline]
    pub fn source_text_in(self, source: &[u8]) -> Option<&[u8]> {
        let start = ((self.0 & PAYLOAD) >> 14) as usize;
        source.get(start..start + self.source_text_length()?)
    }

    /// Whether it can hold other cells.
    #[inline]
    pub fn is_container(self) -> bool {
        (LIST..=UNKNOWN_TYPED).contains(&self.tag())
    }
}

/// Where the members of a list are. Packed, so that a value of a rule has room for it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed)]
pub struct List {
    at: u32,
    /// [`List::LONG`] for a list whose length is in the cell before its members.
    length: u8,
}

impl List {
    pub const EMPTY: Self = Self { at: 0, length: 0 };
    const LONG: u8 = u8::MAX;

    pub fn start(self) -> u32 {
        self.at
    }
}

impl From<List> for Cell {
    fn from(list: List) -> Self {
        Self::boxed(LIST, u64::from(list.length) << 32 | u64::from(list.at))
    }
}

/// What a cell holds.
#[derive(Clone, Copy)]
pub enum Unpacked<'a> {
    Unset,
    Derived,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    /// Always UTF-8.
    Text(&'a [u8]),
    Binary(&'a str),
    Item(ItemId),
    UnknownItem(&'a str),
    Instance(u32),
    /// A reference to a number that no record has.
    Dangling(u64),
    /// [`Arena::list`] gives its members.
    List(List),
    Typed(TypeId, Cell),
    UnknownTyped(&'a str, Cell),
    Invalid(&'a str),
}

#[derive(Clone, Default)]
pub struct Arena {
    pub cells: Vec<Cell>,
    /// All strings that are not in the source as they are, one after the other.
    texts: String,
    text_ends: Vec<usize>,
    /// Whether any cell is a reference too large for its payload.
    pub has_wide_references: bool,
}

/// How much an arena holds.
#[derive(Clone, Copy)]
pub struct ArenaLength {
    pub cells: usize,
    texts: usize,
}

impl Arena {
    #[inline(always)]
    pub fn unpack<'a>(&'a self, cell: Cell, source: &'a [u8]) -> Unpacked<'a> {
        let payload = cell.0 & PAYLOAD;
        let at = cell.0 as u32 as usize;
        match cell.tag() {
            CONSTANT => match payload {
                0..3 => Unpacked::Logical(
                    [Logical::False, Logical::Unknown, Logical::True][payload as usize],
                ),
                3 => Unpacked::Unset,
                _ => Unpacked::Derived,
            },
            INTEGER => Unpacked::Integer((cell.0 << 16) as i64 >> 16),
            ITEM => Unpacked::Item(ItemId(payload as u16)),
            SOURCE_TEXT => {
                Unpacked::Text(&source[(payload >> 14) as usize..][..at & SOURCE_TEXT_LIMIT])
            }
            INSTANCE => Unpacked::Instance(at as u32),
            REFERENCE => Unpacked::Dangling(payload),
            LIST => Unpacked::List(List {
                at: at as u32,
                length: (payload >> 32) as u8,
            }),
            TYPED => Unpacked::Typed(TypeId((payload >> 32) as u16), self.cells[at]),
            UNKNOWN_TYPED => Unpacked::UnknownTyped(
                self.text(self.cells[at + 1].0 as u32 as usize),
                self.cells[at],
            ),
            WIDE_INTEGER => Unpacked::Integer(self.wide(at) as i64),
            WIDE_REFERENCE => Unpacked::Dangling(self.wide(at)),
            TEXT => Unpacked::Text(self.text(at).as_bytes()),
            BINARY => Unpacked::Binary(self.text(at)),
            UNKNOWN_ITEM => Unpacked::UnknownItem(self.text(at)),
            INVALID => Unpacked::Invalid(self.text(at)),
            _ => Unpacked::Real(f64::from_bits(cell.0)),
        }
    }

    /// An owned copy of a value.
    pub fn data(&self, cell: Cell, source: &[u8], tables: &Tables, records: &[Record]) -> Data {
        let nested = |cell| self.data(cell, source, tables, records);
        match self.unpack(cell, source) {
            Unpacked::Unset => Data::Unset,
            Unpacked::Derived => Data::Derived,
            Unpacked::Logical(value) => Data::Logical(value),
            Unpacked::Integer(value) => Data::Integer(value),
            Unpacked::Real(value) => Data::Real(value),
            Unpacked::Text(text) => Data::Text(String::from_utf8_lossy(text).into_owned()),
            Unpacked::Binary(hex) => Data::Binary(Binary::from_hex(hex)),
            Unpacked::Item(id) => Data::Item(tables.item(id).into()),
            Unpacked::UnknownItem(name) => Data::Item(name.to_owned().into()),
            Unpacked::Instance(index) => Data::Ref(Ref::new(records[index as usize].id(self))),
            Unpacked::Dangling(id) => Data::Ref(Ref::new(id)),
            Unpacked::List(at) => Data::List(self.list(at).iter().copied().map(nested).collect()),
            Unpacked::Typed(id, inner) => {
                Data::Typed(tables.defined(id).name.into(), nested(inner).into())
            }
            Unpacked::UnknownTyped(name, inner) => {
                Data::Typed(name.to_owned().into(), nested(inner).into())
            }
            Unpacked::Invalid(text) => Data::Invalid(text.to_owned()),
        }
    }

    #[inline(always)]
    pub fn list(&self, list: List) -> &[Cell] {
        let at = list.at as usize;
        &self.cells[at..at + self.length_of(list)]
    }

    #[inline(always)]
    pub fn member(&self, list: List, position: u64) -> Option<Cell> {
        let is_within = position < self.length_of(list) as u64;
        let at = is_within.then(|| list.at as usize + position as usize)?;
        self.cells.get(at).copied()
    }

    #[inline(always)]
    pub fn length_of(&self, list: List) -> usize {
        match list.length {
            List::LONG => {
                let cell = self.cells.get((list.at as usize).wrapping_sub(1));
                cell.map_or(0, |it| it.0 as u32 as usize)
            }
            short => short.into(),
        }
    }

    #[inline]
    pub fn push_list(&mut self, members: &[Cell]) -> Cell {
        let length = u8::try_from(members.len()).unwrap_or(List::LONG);
        if length == List::LONG {
            self.cells.push(Cell::boxed(INTEGER, members.len() as u64));
        }
        let list = Cell::boxed(LIST, u64::from(length) << 32 | self.cells.len() as u64);
        self.cells.extend_from_slice(members);
        list
    }

    /// A list that [`Self::swap_member`] can edit, up to `room` members.
    pub fn push_list_with_room(&mut self, members: &[Cell], room: usize) -> List {
        self.cells.push(Cell::boxed(INTEGER, members.len() as u64));
        let at = self.cells.len();
        self.cells.extend_from_slice(members);
        self.cells.resize(at + room, Cell::UNSET);
        List {
            at: at as u32,
            length: List::LONG,
        }
    }

    /// Replaces a member, adds one at the end, or with `None` takes the last one off. Gives what
    /// was there.
    pub fn swap_member(
        &mut self,
        list: List,
        position: usize,
        member: Option<Cell>,
    ) -> Option<Cell> {
        let members = self.list(list);
        let before = members.get(position).copied();
        let length = match member {
            Some(_) => members.len().max(position + 1),
            None => position,
        };
        let at = list.at as usize;
        self.cells[at - 1] = Cell::boxed(INTEGER, length as u64);
        self.cells[at + position] = member.unwrap_or(Cell::UNSET);
        before
    }

    #[inline]
    pub fn push_typed(&mut self, ty: TypeId, inner: Cell) -> Cell {
        self.cells.push(inner);
        Cell::boxed(TYPED, u64::from(ty.0) << 32 | (self.cells.len() as u64 - 1))
    }

    pub fn push_unknown_typed(&mut self, name: &str, inner: Cell) -> Cell {
        let name = self.push_text(name);
        self.cells.extend([inner, name]);
        Cell::boxed(UNKNOWN_TYPED, self.cells.len() as u64 - 2)
    }

    #[inline]
    pub fn push_integer(&mut self, value: i64) -> Cell {
        if value << 16 >> 16 == value {
            Cell::boxed(INTEGER, value as u64 & PAYLOAD)
        } else {
            self.push_wide(WIDE_INTEGER, value as u64)
        }
    }

    #[inline]
    pub fn push_reference(&mut self, id: u64) -> Cell {
        if id <= PAYLOAD {
            return Cell::boxed(REFERENCE, id);
        }
        self.has_wide_references = true;
        self.push_wide(WIDE_REFERENCE, id)
    }

    pub fn push_text(&mut self, text: &str) -> Cell {
        self.push_string(TEXT, text)
    }

    pub fn push_binary(&mut self, hex: &str) -> Cell {
        self.push_string(BINARY, hex)
    }

    pub fn push_unknown_item(&mut self, name: &str) -> Cell {
        self.push_string(UNKNOWN_ITEM, name)
    }

    pub fn push_invalid(&mut self, text: &str) -> Cell {
        self.push_string(INVALID, text)
    }

    /// Moves everything in `other` to the end of this arena.
    pub fn append(&mut self, other: &mut Self) {
        let mut shifts = [0; 16];
        shifts[LIST as usize..=WIDE_REFERENCE as usize].fill(self.cells.len() as u64);
        shifts[TEXT as usize..=INVALID as usize].fill(self.text_ends.len() as u64);
        self.cells.extend(
            other
                .cells
                .iter()
                .map(|cell| Cell(cell.0 + shifts[cell.tag().min(15) as usize])),
        );
        let earlier_bytes = self.texts.len();
        self.text_ends
            .extend(other.text_ends.iter().map(|end| earlier_bytes + end));
        self.texts.push_str(&other.texts);
        self.has_wide_references |= other.has_wide_references;
        other.clear();
    }

    pub fn length(&self) -> ArenaLength {
        ArenaLength {
            cells: self.cells.len(),
            texts: self.text_ends.len(),
        }
    }

    pub fn truncate(&mut self, length: ArenaLength) {
        self.cells.truncate(length.cells);
        self.text_ends.truncate(length.texts);
        self.texts
            .truncate(self.text_ends.last().copied().unwrap_or(0));
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.texts.clear();
        self.text_ends.clear();
    }

    fn push_string(&mut self, tag: u64, text: &str) -> Cell {
        self.texts.push_str(text);
        self.text_ends.push(self.texts.len());
        Cell::boxed(tag, self.text_ends.len() as u64 - 1)
    }

    fn text(&self, number: usize) -> &str {
        let start = number.checked_sub(1).map_or(0, |it| self.text_ends[it]);
        &self.texts[start..self.text_ends[number]]
    }

    #[cold]
    fn push_wide(&mut self, tag: u64, bits: u64) -> Cell {
        self.cells
            .extend([bits >> 32, bits & 0xFFFF_FFFF].map(|half| Cell::boxed(INTEGER, half)));
        Cell::boxed(tag, self.cells.len() as u64 - 2)
    }

    fn wide(&self, at: usize) -> u64 {
        self.cells[at].0 << 32 | (self.cells[at + 1].0 & 0xFFFF_FFFF)
    }
}
