//! Edits that follow references: pointing them elsewhere, and copying all that they lead to.

use super::lower::Lowering;
use super::use_index::Use;
use super::{Cell, Change, State, Store, Unpacked};
use crate::schema::Type;
use crate::{Data, HashMap, HashSet, Ref, Refusal, Result};

impl Store {
    /// Makes each reference to `old` one to `new`, or else changes nothing. Gives how many records
    /// that changed.
    pub fn redirect(&mut self, old: u32, new: u32) -> Result<usize> {
        if old == new {
            return Ok(0);
        }
        self.check_unmentioned(old)?;
        let referrers = self.referrers(old);
        for &referrer in &referrers {
            self.check_changeable(referrer)?;
        }
        let mut places = Vec::new();
        self.for_each_use(old, |place| places.push(place));
        for repeats in places.chunk_by(|left, right| left == right) {
            let Use { referrer, slot } = repeats[0];
            if self.is_in_long_list(referrer, slot, old, repeats.len()) {
                self.replace_member(referrer, slot, old, new);
            } else {
                let [old, new] = [old, new].map(|it| self.reference(it));
                let change = self.redirected(referrer, slot.into(), old, new);
                self.change(referrer, vec![change])?;
            }
        }
        Ok(referrers.len())
    }

    fn redirected(&self, index: u32, slot: usize, old: Ref, new: Ref) -> Change {
        let seen = self.data(self.cells(index)[slot]);
        let mut value = seen.clone();
        value.for_each_reference(&mut |it| {
            if *it == old {
                *it = new;
            }
        });
        // A set that had both must not have the new one twice.
        if self
            .aggregate_at(index, slot as u16)
            .is_some_and(|it| it.unique)
            && value != seen
            && let Data::List(members) = &mut value
        {
            let mut count = 0;
            members.retain(|it| {
                count += usize::from(*it == Data::Ref(new));
                *it != Data::Ref(new) || count == 1
            });
        }
        Change {
            slot,
            declared: &Type::Any,
            value,
            seen: Some(seen),
        }
    }

    /// Copies `roots` from another store of the same schema, with all that they refer to. Gives
    /// the copy of each root.
    pub fn copy_from(&mut self, source: &Self, roots: &[u32]) -> Result<Vec<u32>> {
        if !std::ptr::eq(self.tables, source.tables) {
            let own = self.tables.name;
            let other = source.tables.name;
            return Err(Refusal::OtherSchema { own, other }.into());
        }
        let originals = source.reachable_from(roots)?;
        let mut kinds = Vec::new();
        for &original in &originals {
            kinds.push(self.limited_kind_for(source.kind(original).spelling.clone())?);
        }
        // All copies exist before any gets its values, since references may form cycles.
        let mut copies = HashMap::default();
        for (&original, kind) in originals.iter().zip(kinds) {
            copies.insert(source.reference(original), self.insert(kind, Vec::new()));
        }
        for &original in &originals {
            let mut cells = Vec::new();
            for &cell in source.cells(original) {
                let mut value = source.data(cell);
                value.for_each_reference(&mut |it| *it = self.reference(copies[it]));
                cells.push(Lowering(self).value(value, &Type::Any));
            }
            self.set_cells(copies[&source.reference(original)], &cells);
        }
        Ok(roots
            .iter()
            .map(|&it| copies[&source.reference(it)])
            .collect())
    }

    /// In the order of the file. Fails if a copy of one of them would lose something.
    fn reachable_from(&self, roots: &[u32]) -> Result<Vec<u32>> {
        let mut reached: HashSet<u32> = roots.iter().copied().collect();
        let mut pending = Vec::from_iter(reached.iter().copied());
        while let Some(index) = pending.pop() {
            if self.record(index).state() == State::Damaged {
                return Err(self.ill_formed(index, None, "the record has a syntax error"));
            }
            for &cell in self.cells(index) {
                if let Some(id) = self.first_unresolved(cell) {
                    let problem =
                        format!("it refers to #{id}, which is not in the model to be copied");
                    return Err(self.ill_formed(index, None, problem));
                }
            }
            self.for_each_reference(index, |target, _| {
                if reached.insert(target) {
                    pending.push(target);
                }
            });
        }
        let mut reached = Vec::from_iter(reached);
        reached.sort_unstable();
        Ok(reached)
    }

    fn first_unresolved(&self, cell: Cell) -> Option<u64> {
        let mut first = None;
        self.for_each_leaf(cell, &mut |leaf| {
            if let Unpacked::Dangling(id) = self.unpack(leaf) {
                first = first.or(Some(id));
            }
        });
        first
    }
}
