//! What the report says of a record that goes.

use super::compute;
use super::plan::{Plan, Plans};
use super::report::{Action, Note};
use crate::schema::Function;

/// For a record that is dropped with this note. Data that cannot be read is never withdrawn.
pub fn dropped(plans: &Plans, index: u32, note: &Note) -> Vec<Note> {
    let unreadable = unreadable(plans, index);
    if note.action == Action::Lost || unreadable.is_empty() {
        vec![note.clone()]
    } else {
        unreadable
    }
}

/// For a record whose references give way to the result of `function`.
pub fn inlined(plans: &Plans, index: u32, function: Function) -> Vec<Note> {
    let store = plans.store;
    let kind = store.kind(index);
    let on_record = |action, detail: &str| vec![Note::new(action, &kind.declared_name, detail)];
    let goes = |referrer| matches!(plans.of(referrer), Plan::Drop(_));
    if store.referrers(index).into_iter().all(goes) {
        return on_record(
            Action::Dropped,
            "it would become a value, and nothing that stays refers to it",
        );
    }
    let mut notes = unreadable(plans, index);
    let computed = compute::call(store, index, function, None);
    if let Some((action, why)) = computed.loss() {
        notes.extend(on_record(*action, why));
    } else if let Some(result) = &computed.value {
        let is_passed_over = |it: &&_| compute::passes_over(store, index, function, it, result);
        for member in kind.fields().filter(is_passed_over) {
            let name = store.tables.name(member.name);
            notes.push(plans.loss(kind, name, "its map passes over it"));
        }
    }
    if notes.is_empty() {
        return on_record(
            Action::Changed,
            "becomes a value of whatever referred to it",
        );
    }
    notes
}

fn unreadable(plans: &Plans, index: u32) -> Vec<Note> {
    let store = plans.store;
    let kind = store.kind(index);
    let is_unreadable = |&(_, &cell): &(usize, &_)| store.first_invalid(cell).is_some();
    let slots = store.cells(index).iter().enumerate().filter(is_unreadable);
    let note = |(slot, _)| {
        let name = store.tables.name(kind.member_at(slot)?.name);
        let subject = format!("{}.{name}", kind.declared_name);
        Some(Note::new(Action::Lost, subject, "its map cannot read it"))
    };
    slots.filter_map(note).collect()
}
