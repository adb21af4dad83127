//! Adding one reference to a list and taking one out, at a cost that does not grow with the list.
//!
//! A short list is written anew. A long one is copied once, with room to spare, and is then edited
//! where it lies.

use std::collections::{BTreeMap, BTreeSet};

use super::cell::ArenaLength;
use super::journal::Step;
use super::use_index::Use;
use super::{Cell, List, Store};
use crate::Result;
use crate::schema::{Aggregate, AggregateKind, Type};

/// A list with fewer members is short.
const LONG: usize = 256;

/// The lists that can be edited in place, by where they start.
#[derive(Default)]
pub struct LongLists(BTreeMap<u32, LongList>);

struct LongList {
    room: usize,
    /// Each instance among the members, with its position.
    positions: BTreeSet<(u32, usize)>,
}

impl LongLists {
    pub fn forget_beyond(&mut self, length: ArenaLength) {
        self.0.split_off(&(length.cells as u32));
    }
}

impl Store {
    /// Puts `member` at the end of the list in a place, unless that is a set which has it.
    pub fn add_member(&mut self, index: u32, slot: u16, member: u32) -> Result<()> {
        self.check_changeable(index)?;
        let is_unique = self.aggregate_at(index, slot).is_some_and(|it| it.unique);
        if is_unique && !self.positions_of(index, slot, member).is_empty() {
            return Ok(());
        }
        let length = self.members_at(index, slot).len();
        self.set_member(index, slot, length, Some(Cell::instance(member)));
        Ok(())
    }

    /// Takes `member` out of the list in a place, and gives how many members are left.
    pub fn remove_member(&mut self, index: u32, slot: u16, member: u32) -> Result<usize> {
        self.check_changeable(index)?;
        for position in self.positions_of(index, slot, member).into_iter().rev() {
            self.remove_at(index, slot, position);
        }
        Ok(self.members_at(index, slot).len())
    }

    /// Puts `new` wherever the list in a place has `old`. A set that had both keeps one.
    pub(super) fn replace_member(&mut self, index: u32, slot: u16, old: u32, new: u32) {
        for position in self.positions_of(index, slot, old) {
            self.set_member(index, slot, position, Some(Cell::instance(new)));
        }
        if self.aggregate_at(index, slot).is_some_and(|it| it.unique) {
            for position in self
                .positions_of(index, slot, new)
                .into_iter()
                .skip(1)
                .rev()
            {
                self.remove_at(index, slot, position);
            }
        }
    }

    /// Whether a place has a long list, with `member` itself among the members `count` times.
    pub(super) fn is_in_long_list(&self, index: u32, slot: u16, member: u32, count: usize) -> bool {
        self.members_at(index, slot).len() >= LONG
            && self.positions_of(index, slot, member).len() == count
    }

    /// In a long set the last member fills the gap, since its order has no meaning.
    fn remove_at(&mut self, index: u32, slot: u16, position: usize) {
        let declared = self.aggregate_at(index, slot).map(|it| it.kind);
        let members = self.members_at(index, slot);
        let last = members.len() - 1;
        if last >= LONG && matches!(declared, Some(AggregateKind::Set | AggregateKind::Bag)) {
            self.set_member(index, slot, position, Some(members[last]));
            self.set_member(index, slot, last, None);
        } else {
            let rest = [&members[..position], &members[position + 1..]].concat();
            let list = self.arena.push_list(&rest);
            self.set_cell(index, slot, list);
        }
    }

    /// Replaces a member, adds one at the end, or with `None` takes the last one off.
    fn set_member(&mut self, index: u32, slot: u16, position: usize, member: Option<Cell>) {
        let members = self.members_at(index, slot);
        if members.len() < LONG {
            let mut edited = members.to_vec();
            edited.splice(position..members.len().min(position + 1), member);
            let list = self.arena.push_list(&edited);
            return self.set_cell(index, slot, list);
        }
        self.make_room(index, slot, position + 1);
        let before = self.swap_member(index, slot, position, member);
        self.journal.note(Step::Member {
            index,
            slot,
            position,
            before,
        });
    }

    /// [`Self::set_member`] for a list that has room, with no entry in the journal.
    pub(super) fn swap_member(
        &mut self,
        index: u32,
        slot: u16,
        position: usize,
        member: Option<Cell>,
    ) -> Option<Cell> {
        let list = self.list_at(index, slot)?;
        let before = self.arena.swap_member(list, position, member);
        let place = Use {
            referrer: index,
            slot,
        };
        self.reindex(place, before, member);
        if let Some(long) = self.long_lists.0.get_mut(&list.start()) {
            if let Some(old) = before.and_then(Cell::as_instance) {
                long.positions.remove(&(old, position));
            }
            if let Some(new) = member.and_then(Cell::as_instance) {
                long.positions.insert((new, position));
            }
        }
        self.forget_results();
        before
    }

    /// From the first to the last.
    fn positions_of(&self, index: u32, slot: u16, member: u32) -> Vec<usize> {
        let members = self.members_at(index, slot);
        if let Some(long) = self.long_list_at(index, slot) {
            let entries = long.positions.range((member, 0)..=(member, usize::MAX));
            return entries.map(|&(_, position)| position).collect();
        }
        let is_it = |&position: &usize| members[position] == Cell::instance(member);
        (0..members.len()).filter(is_it).collect()
    }

    fn make_room(&mut self, index: u32, slot: u16, needed: usize) {
        if self
            .long_list_at(index, slot)
            .is_some_and(|it| it.room >= needed)
        {
            return;
        }
        if let Some(outgrown) = self.list_at(index, slot) {
            self.long_lists.0.remove(&outgrown.start());
        }
        let members = self.members_at(index, slot).to_vec();
        let room = 2 * members.len();
        let instances = members.iter().enumerate();
        let positions = instances.filter_map(|(at, cell)| Some((cell.as_instance()?, at)));
        let long = LongList {
            room,
            positions: positions.collect(),
        };
        let list = self.arena.push_list_with_room(&members, room);
        self.long_lists.0.insert(list.start(), long);
        self.set_cell(index, slot, list.into());
    }

    fn set_cell(&mut self, index: u32, slot: u16, cell: Cell) {
        let mut cells = self.cells(index).to_vec();
        cells[usize::from(slot)] = cell;
        self.set_cells(index, &cells);
    }

    /// An unset value has none, and a single one that lacks its brackets is its own only member.
    fn members_at(&self, index: u32, slot: u16) -> &[Cell] {
        let cell = &self.cells(index)[usize::from(slot)];
        match cell.as_list() {
            Some(list) => self.arena.list(list),
            None if *cell == Cell::UNSET => &[],
            None => std::slice::from_ref(cell),
        }
    }

    fn list_at(&self, index: u32, slot: u16) -> Option<List> {
        self.cells(index)[usize::from(slot)].as_list()
    }

    fn long_list_at(&self, index: u32, slot: u16) -> Option<&LongList> {
        self.long_lists.0.get(&self.list_at(index, slot)?.start())
    }

    pub(super) fn aggregate_at(&self, index: u32, slot: u16) -> Option<&'static Aggregate> {
        let kind = self.whole_kind(index);
        match kind.tables.underlying(kind.member_at(slot.into())?.ty) {
            Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }
}
