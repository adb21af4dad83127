//! Costly checks that have passed on the same values before.
//!
//! A model has the same few directions thousands of times, and a rule that builds vectors from them
//! comes out the same each time. So it runs once for each combination of values that it reads.

use crate::HashSet;
use crate::eval::surroundings;
use crate::schema::{Kind, Member, NameId, Role};
use crate::store::{Cell, State, Store, Unpacked};

/// The precedents that one worker keeps.
const MOST_PRECEDENTS: usize = 4096;
/// The words in a description. Larger values seldom repeat.
const MOST_WORDS: usize = 64;

// Each is a negative NaN with the last tag, which no cell has.
const LIST: u64 = 0xFFFF << 48;
const TEXT: u64 = LIST | 1 << 40;
const INSTANCE: u64 = LIST | 2 << 40;
const SAME_INSTANCE: u64 = LIST | 3 << 40;

/// A check that reads nothing of its instance but some places of its record.
pub struct Inputs(Vec<usize>);

impl Inputs {
    /// `None` if no attributes are named, or if one of them is not stored in this kind.
    pub fn new(kind: &Kind, names: &[NameId]) -> Option<Self> {
        let mut slots = Vec::new();
        for &name in names {
            // A subtype may have renamed it, and a complex instance may have two of that name.
            let is_meant = |it: &&Member| it.declarations.iter().any(|it| it.name == name);
            for member in kind.members.iter().filter(is_meant) {
                let is_stored = matches!(member.role, Role::Explicit { .. });
                slots.push(
                    member
                        .slot
                        .filter(|_| is_stored && !member.needs_conforming)?,
                );
            }
        }
        (!slots.is_empty()).then_some(Self(slots))
    }
}

#[derive(Default)]
pub struct Precedents {
    passed: HashSet<Box<[u64]>>,
    /// That of the case in hand.
    description: Vec<u64>,
}

impl Precedents {
    /// Runs `check` on the record `index`, unless it has passed on the same values.
    pub fn run(
        &mut self,
        store: &Store,
        index: u32,
        inputs: &Inputs,
        check: impl FnOnce() -> bool,
    ) {
        if self.describe(store, index, inputs).is_none() {
            check();
            return;
        }
        if !self.passed.contains(&self.description[..]) && surroundings::of(check) == (true, false)
        {
            if self.passed.len() >= MOST_PRECEDENTS {
                self.passed.clear();
            }
            self.passed.insert(self.description[..].into());
        }
    }

    /// `None` unless each input is a plain value, or an instance that holds only such values.
    fn describe(&mut self, store: &Store, index: u32, inputs: &Inputs) -> Option<()> {
        // Each check of each kind has its own `Inputs`.
        self.description.clear();
        self.description
            .push(std::ptr::from_ref(inputs).addr() as u64);
        let cells = store.cells(index);
        for (position, &slot) in inputs.0.iter().enumerate() {
            let cell = *cells.get(slot)?;
            let twin = inputs.0[..position]
                .iter()
                .position(|&it| cells[it] == cell);
            match (cell.as_instance(), twin) {
                (Some(_), Some(twin)) => self.description.push(SAME_INSTANCE | twin as u64),
                (Some(target), None) => self.describe_instance(store, target)?,
                (None, _) => self.describe_value(store, cell)?,
            }
        }
        Some(())
    }

    fn describe_instance(&mut self, store: &Store, index: u32) -> Option<()> {
        let record = store.record(index);
        if record.state() != State::Sound {
            return None;
        }
        self.description.push(INSTANCE | u64::from(record.kind));
        self.describe_values(store, store.cells_of(record))
    }

    fn describe_values(&mut self, store: &Store, cells: &[Cell]) -> Option<()> {
        self.description.push(LIST | cells.len() as u64);
        cells
            .iter()
            .try_for_each(|&it| self.describe_value(store, it))
    }

    fn describe_value(&mut self, store: &Store, cell: Cell) -> Option<()> {
        if self.description.len() > MOST_WORDS {
            return None;
        }
        match store.unpack(cell) {
            Unpacked::List(list) => return self.describe_values(store, store.arena.list(list)),
            Unpacked::Text(text) if text.len() <= MOST_WORDS => {
                self.description.push(TEXT | text.len() as u64);
                self.description.extend(text.iter().copied().map(u64::from));
            }
            _ => self.description.push(cell.own_bits()?),
        }
        Some(())
    }
}
