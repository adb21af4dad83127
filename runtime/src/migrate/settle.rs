//! Which records go, which stay though they have no counterpart, and which must be written anew.

use std::collections::BTreeSet;

use super::convert::{Converter, is_unchanged};
use super::fit::{Fit, Namesakes};
use super::place::Additions;
use super::plan::{Plan, Plans};
use crate::HashSet;
use crate::store::Store;

/// Drops each record that needs one which is dropped, until none is left. Gives the records that
/// may not stay as they are, in the order of the file.
pub fn settle(plans: &mut Plans, namesakes: &Namesakes) -> Vec<u32> {
    let store = plans.store;
    let is_touched = |&index: &u32| match plans.of(index) {
        Plan::Convert(conversion) => !is_unchanged(Fit { plans, namesakes }, index, conversion),
        _ => true,
    };
    let mut touched: Vec<_> = store.indices().filter(is_touched).collect();
    // A map's expression may reach a dropped record that its own does not refer to, so all are
    // tried again until a round drops none.
    loop {
        let affected = drop_in_turn(plans, namesakes, &touched);
        let Some(affected) = affected else {
            return touched;
        };
        touched.extend(affected);
        touched.sort_unstable();
        touched.dedup();
    }
}

/// Gives the records that referred to dropped ones, or `None` if none was dropped.
fn drop_in_turn(plans: &mut Plans, namesakes: &Namesakes, candidates: &[u32]) -> Option<Vec<u32>> {
    let store = plans.store;
    let mut affected = None;
    let mut pending = Pending::default();
    let mut first_tries = candidates.iter().copied();
    let mut unused = Additions::starting_at(store.ids.first_free());
    while let Some(index) = first_tries.next().or_else(|| pending.pop()) {
        let Plan::Convert(conversion) = plans.of(index) else {
            continue;
        };
        let fit = Fit { plans, namesakes };
        if let Err(note) = Converter::new(fit, &mut unused, index).values(conversion) {
            plans.drop_record(index, note);
            let referrers = referrers_through_inlines(plans, index);
            referrers.iter().for_each(|&it| pending.push(store, it));
            affected.get_or_insert_with(Vec::new).extend(referrers);
        }
    }
    affected
}

/// The records to try again, each once. Short ones come first, so that a long list is not gone
/// through again for each member that it loses.
#[derive(Default)]
struct Pending(BTreeSet<(usize, u32)>);

impl Pending {
    fn push(&mut self, store: &Store, index: u32) {
        let lists = store.cells(index).iter().filter_map(|it| it.as_list());
        self.0
            .insert((lists.map(|it| store.arena.list(it).len()).sum(), index));
    }

    fn pop(&mut self) -> Option<u32> {
        self.0.pop_first().map(|(_, index)| index)
    }
}

/// What refers to an inlined instance gets its values, and so the references among them.
fn referrers_through_inlines(plans: &Plans, index: u32) -> Vec<u32> {
    let mut found = plans.store.referrers(index);
    let mut followed = HashSet::default();
    let mut position = 0;
    while let Some(&referrer) = found.get(position) {
        if matches!(plans.of(referrer), Plan::Inline(_)) && followed.insert(referrer) {
            found.extend(plans.store.referrers(referrer));
        }
        position += 1;
    }
    found
}

/// The records that would go, but that text which is kept as it is refers to.
pub fn held_by_kept_text(plans: &Plans, touched: &[u32]) -> HashSet<u32> {
    let store = plans.store;
    let goes = |index: u32| plans.of(index).removes_it();
    let is_mentioned = |&index: &u32| goes(index) && store.mentions_of(index).next().is_some();
    let mut held: HashSet<_> = touched.iter().copied().filter(is_mentioned).collect();
    let left = touched
        .iter()
        .filter(|&&it| matches!(plans.of(it), Plan::Leave));
    let mut kept: Vec<_> = left.chain(&held).copied().collect();
    while let Some(index) = kept.pop() {
        store.for_each_reference(index, |target, _| {
            if goes(target) && held.insert(target) {
                kept.push(target);
            }
        });
    }
    held
}
