//! Who refers to an instance, and in which place.

use std::sync::atomic::Ordering::Relaxed;

use super::use_index::{Use, UseIndex};
use super::{Cell, Mention, State, Store};
use crate::schema::{EntityId, Kind, NameId, Tables, Wanted};

pub fn role_owners(tables: &Tables) -> Vec<Vec<bool>> {
    let mut owners = vec![Vec::new(); tables.names.len()];
    for &(owner, name) in tables.roles {
        let of_name = &mut owners[usize::from(name.0)];
        of_name.resize(of_name.len().max(usize::from(owner.0) + 1), false);
        of_name[usize::from(owner.0)] = true;
    }
    owners
}

impl Store {
    /// Calls `visit` on the target and the place of each reference in a record.
    #[inline]
    pub fn for_each_reference(&self, index: u32, mut visit: impl FnMut(u32, u16)) {
        for (&cell, slot) in self.cells(index).iter().zip(0..) {
            self.for_each_target(cell, |target| visit(target, slot));
        }
    }

    #[inline(always)]
    pub(super) fn for_each_target(&self, cell: Cell, mut visit: impl FnMut(u32)) {
        let members = cell.as_list().map(|it| self.arena.list(it));
        for &member in members.unwrap_or(std::slice::from_ref(&cell)) {
            if let Some(target) = member.as_instance() {
                visit(target);
            } else if member.is_container() {
                self.for_each_leaf(member, &mut |leaf| {
                    leaf.as_instance().into_iter().for_each(&mut visit)
                });
            }
        }
    }

    /// The index of every reference.
    #[inline]
    pub fn all_uses(&self) -> &UseIndex {
        self.uses.get_or_init(|| UseIndex::of_all(self))
    }

    /// An index that has at least the references in the schema's roles.
    #[inline]
    pub fn role_uses(&self) -> &UseIndex {
        if self.was_edited {
            return self.all_uses();
        }
        let built = self.role_uses.get().or(self.whole_role_uses.get());
        built.unwrap_or_else(|| {
            self.role_uses
                .get_or_init(|| UseIndex::of_roles(self, |it| it))
        })
    }

    /// An index that has at least the references that one attribute makes.
    #[inline]
    pub fn uses_by(&self, (owner, name): (EntityId, NameId)) -> &UseIndex {
        let owners = self.role_owners.get(usize::from(name.0));
        if owners.and_then(|it| it.get(usize::from(owner.0))) == Some(&true) {
            self.role_uses()
        } else {
            self.all_uses()
        }
    }

    /// Calls `visit` on every reference to `target`, in the order of the referrers.
    #[inline]
    pub fn for_each_use(&self, target: u32, visit: impl FnMut(Use)) {
        self.all_uses().all(target).iter().copied().for_each(visit);
    }

    /// How many references there are to `target`.
    #[inline]
    pub fn most_uses(&self, target: u32) -> usize {
        self.all_uses().count(target)
    }

    /// Builds the index that inverse attributes need, if it is not there yet.
    pub fn index_roles(&self) {
        if !self.tables.roles.is_empty() {
            self.role_uses();
        }
    }

    /// Whether [`Self::index_roles`] has nothing left to do.
    pub fn are_roles_indexed(&self) -> bool {
        let index = if self.was_edited {
            self.uses.get()
        } else {
            self.role_uses.get().or(self.whole_role_uses.get())
        };
        index.is_some() || self.tables.roles.is_empty()
    }

    /// Calls `visit` on each wanted user of `target`, in the order of the file.
    pub fn for_each_user(&self, target: u32, wanted: Wanted, visit: impl FnMut(u32)) {
        let index = self.uses_by(wanted.attribute);
        if let Some(few) = index.few(target) {
            return self.for_each_user_among(few, wanted, visit);
        }
        let mut uses = Vec::new();
        index.for_each_from(self, target, |it| it.is(wanted.entity), |it| uses.push(it));
        self.for_each_user_among(&uses, wanted, visit);
    }

    #[inline(always)]
    pub fn for_each_user_among(&self, uses: &[Use], wanted: Wanted, mut visit: impl FnMut(u32)) {
        let mut previous = None;
        for &place in uses {
            let referrer = place.referrer;
            if self.is_use_by(place, wanted)
                && (previous.replace(referrer) != Some(referrer) || wanted.with_repeats)
            {
                visit(referrer);
            }
        }
    }

    #[inline(always)]
    pub fn is_use_by(&self, place: Use, wanted: Wanted) -> bool {
        self.record_and_kind(place.referrer)
            .is_some_and(|(_, kind)| {
                kind.is(wanted.entity)
                    && kind.origin_at(place.slot.into()) == Some(wanted.attribute)
            })
    }

    /// The records that refer to `target`, also from beyond a syntax error.
    pub fn referrers(&self, target: u32) -> Vec<u32> {
        self.referrers_where(target, &|_| true)
    }

    /// Those of [`Self::referrers`] whose kind is wanted, at a cost in proportion to their number.
    pub fn referrers_where(&self, target: u32, is_wanted: &dyn Fn(&Kind) -> bool) -> Vec<u32> {
        let mut referrers = self.search(target, is_wanted).unwrap_or_else(|| {
            let mut found = Vec::new();
            self.all_uses()
                .for_each_from(self, target, is_wanted, |it| found.push(it.referrer));
            found
        });
        for mention in self.mentions_of(target) {
            if let Mention::Record(referrer) = *mention
                && is_wanted(self.kind(referrer))
            {
                referrers.push(referrer);
            }
        }
        referrers.sort_unstable();
        referrers.dedup();
        referrers
    }

    /// Looks through the wanted records for those that refer to `target`. That spares a few questions
    /// the index. `None` once there is one, or once all searches have taken a step for each record.
    fn search(&self, target: u32, is_wanted: &dyn Fn(&Kind) -> bool) -> Option<Vec<u32>> {
        const STEPS_FOR_A_KIND: usize = 8;
        let spend = |steps| self.searched.fetch_add(steps, Relaxed) + steps <= self.records.len();
        if self.uses.get().is_some() || !spend(STEPS_FOR_A_KIND * self.kinds.len()) {
            return None;
        }
        let mut found = Vec::new();
        for referrer in self.instances_where(is_wanted) {
            let mut steps = 1;
            for &cell in self.cells(referrer) {
                self.for_each_leaf(cell, &mut |leaf| {
                    steps += 1;
                    if leaf.as_instance() == Some(target) {
                        found.push(referrer);
                    }
                });
            }
            if !spend(steps) {
                return None;
            }
        }
        Some(found)
    }

    /// Whether a record, or text that could not be read, refers to `target`.
    pub fn is_referred_to(&self, target: u32) -> bool {
        self.all_uses().count(target) > 0 || self.mentions_of(target).next().is_some()
    }

    /// Where the number of `target` stands in text that was not read, and is still there.
    pub fn mentions_of(&self, target: u32) -> impl Iterator<Item = &Mention> {
        let mentions = self.unread.mentions_of(self.reference(target).id());
        mentions.iter().filter(|mention| match mention {
            Mention::Record(index) => self.record(*index).state() != State::Removed,
            _ => true,
        })
    }

    /// Whether something that could not be read may refer to `target`, and may be an `entity`.
    #[inline]
    pub fn may_have_unread_user(&self, target: u32, entity: Option<EntityId>) -> bool {
        !self.unread.is_empty() && self.has_unread_user(target, entity)
    }

    #[cold]
    fn has_unread_user(&self, target: u32, entity: Option<EntityId>) -> bool {
        let mut found = self.mentions_of(target).any(|mention| match *mention {
            Mention::Anchor(_) => false,
            Mention::Text(_) => true,
            Mention::Record(index) => {
                let kind = self.kind(index);
                kind.is_unknown || entity.is_none_or(|entity| kind.is(entity))
            }
        });
        self.all_uses()
            .for_each_from(self, target, Kind::is_misfit, |_| found = true);
        found
    }

    /// Tells the index that a place which held `old` now holds `new`.
    pub(super) fn reindex(&mut self, place: Use, old: Option<Cell>, new: Option<Cell>) {
        self.was_edited = true;
        self.role_uses.take();
        self.whole_role_uses.take();
        if old == new {
            return;
        }
        let Some(mut uses) = self.uses.take() else {
            return;
        };
        if let Some(cell) = old {
            self.for_each_target(cell, |target| uses.remove(self, target, place));
        }
        if let Some(cell) = new {
            self.for_each_target(cell, |target| uses.add(self, target, place));
        }
        self.uses = uses.into();
    }
}
