//! Cutting validation into tasks.

use std::ops::Range;
use std::vec;

use super::ValidateOptions;
use super::unique::{HashedKeys, OwnedUnique};
use crate::eval::{ClauseVerdict, Cx};
use crate::schema::{EntityId, GlobalRule};
use crate::store::Store;

/// The records in a block. Budgets start afresh for each, and its size follows from the number of
/// records alone, so the number of threads changes no result.
const SMALLEST_BLOCK: usize = 256;
const LARGEST_BLOCK: usize = 8192;
/// A small model has this many blocks. More would even out the work, but each block searches
/// shared structure anew.
const FEWEST_BLOCKS: usize = 32;

/// The checks on the model as a whole.
#[derive(Default)]
pub struct Checks {
    pub unique: Vec<OwnedUnique>,
    pub global: Vec<Global>,
}

pub struct Global {
    pub rule: &'static GlobalRule,
    /// Whether it runs on each block apart.
    pub is_divided: bool,
}

pub enum Task {
    IndexRoles,
    Cycles,
    Global(&'static GlobalRule),
    Block(Range<u32>),
}

/// What one block gives to the checks on the model as a whole.
pub struct Shares {
    /// Those of each UNIQUE clause in turn.
    pub keys: vec::IntoIter<HashedKeys>,
    /// Those of each divided rule in turn.
    pub verdicts: vec::IntoIter<Vec<ClauseVerdict>>,
}

impl Checks {
    pub fn new(cx: Cx, options: &ValidateOptions) -> Self {
        let tables = cx.tables();
        let mut checks = Self::default();
        for (entity, definition) in (0..).map(EntityId).zip(tables.entities) {
            for unique in definition.unique {
                if cx.store.may_have(entity) && !options.skips(definition.name, unique.label) {
                    checks.unique.push(OwnedUnique { entity, unique });
                }
            }
        }
        for rule in tables.rules.iter().filter(|it| !options.skips(it.name, "")) {
            let is_divided = cx.is_worth_dividing(rule);
            checks.global.push(Global { rule, is_divided });
        }
        checks
    }

    /// Global rules may be long, and so start early. Some blocks go first, which can start while
    /// another worker builds the reverse index.
    pub fn tasks(&self, store: &Store) -> Vec<Task> {
        let mut blocks = blocks(store).map(Task::Block);
        let first_quarter = blocks.len() / 4;
        let mut tasks = vec![Task::IndexRoles, Task::Cycles];
        tasks.extend(blocks.by_ref().take(first_quarter));
        let undivided = self.global.iter().filter(|it| !it.is_divided);
        tasks.extend(undivided.map(|it| Task::Global(it.rule)));
        tasks.extend(blocks);
        tasks
    }

    pub fn shares(&self, cx: Cx, block: &Range<u32>) -> Shares {
        cx.store.preload(block.clone());
        let keys = Vec::from_iter(self.unique.iter().map(|it| it.hash_keys(cx, block.clone())));
        let divided = self.global.iter().filter(|it| it.is_divided);
        let verdicts = Vec::from_iter(divided.map(|it| cx.judge_share(it.rule, block.clone())));
        Shares {
            keys: keys.into_iter(),
            verdicts: verdicts.into_iter(),
        }
    }
}

pub fn blocks(store: &Store) -> impl ExactSizeIterator<Item = Range<u32>> {
    let count = store.records.len();
    let size = count
        .div_ceil(FEWEST_BLOCKS)
        .clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
    let block = move |start: usize| start as u32..count.min(start + size) as u32;
    (0..count).step_by(size).map(block)
}
