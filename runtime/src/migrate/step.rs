//! From one schema to the next.

use super::convert::{Converter, is_unchanged};
use super::fit::{Fit, Namesakes};
use super::place::Additions;
use super::plan::{Plan, Plans};
use super::report::{Action, Ledger, Note};
use crate::Result;
use crate::part21::{Document, NewValue, Rewrite, Rewritten};
use crate::schema::Tables;

pub fn run(document: &Document, target: &'static Tables, ledger: &mut Ledger) -> Result<Rewritten> {
    let store = &document.store;
    let mut plans = Plans::new(store, target);
    let namesakes = Namesakes::new(&plans);
    let touched = settle(&mut plans, &namesakes);

    let fit = Fit {
        plans: &plans,
        namesakes: &namesakes,
    };
    let mut rewrite = Rewrite::new(document, target.name);
    let mut additions = Additions::starting_at(store.ids.first_free());
    for index in touched {
        let earlier = additions.instances.len();
        for note in write_record(fit, index, &mut additions, &mut rewrite) {
            ledger.add(note, store.reference(index));
        }
        for addition in &additions.instances[earlier..] {
            ledger
                .made_for
                .insert(addition.instance, store.reference(index));
        }
    }
    for addition in additions.instances {
        rewrite.add(addition.instance, &addition.kind.spelling, &addition.values);
        ledger.add(
            Note::new(
                Action::Added,
                addition.kind.declared_name,
                "is made by a map",
            ),
            addition.instance,
        );
    }
    ledger.end_step(target.name);
    rewrite.finish()
}

/// Drops each record that needs one which is dropped, until none is left. Gives the records that
/// may not stay as they are, in the order of the file.
fn settle(plans: &mut Plans, namesakes: &Namesakes) -> Vec<u32> {
    let store = plans.store;
    let is_touched = |&index: &u32| match plans.of(index) {
        Plan::Convert(conversion) => !is_unchanged(Fit { plans, namesakes }, index, conversion),
        _ => true,
    };
    let mut touched: Vec<_> = store.indices().filter(is_touched).collect();
    let mut pending = touched.clone();
    let mut unused = Additions::starting_at(store.ids.first_free());
    while let Some(index) = pending.pop() {
        let referrers = match plans.of(index) {
            Plan::Convert(conversion) => {
                let fit = Fit { plans, namesakes };
                let Err(note) = Converter::new(fit, &mut unused, index).values(conversion) else {
                    continue;
                };
                plans.drop_record(index, note);
                referrers_through_inlines(plans, index)
            }
            _ => continue,
        };
        touched.extend(&referrers);
        pending.extend(referrers);
    }
    touched.sort_unstable();
    touched.dedup();
    touched
}

/// What refers to an inlined instance gets its values, and so the references among them.
fn referrers_through_inlines(plans: &Plans, index: u32) -> Vec<u32> {
    let mut found = plans.store.referrers(index);
    let mut followed = crate::HashSet::default();
    let mut position = 0;
    while let Some(&referrer) = found.get(position) {
        if matches!(plans.of(referrer), Plan::Inline(_)) && followed.insert(referrer) {
            found.extend(plans.store.referrers(referrer));
        }
        position += 1;
    }
    found
}

fn write_record(
    fit: Fit,
    index: u32,
    additions: &mut Additions,
    rewrite: &mut Rewrite,
) -> Vec<Note> {
    let name = &fit.plans.store.kind(index).declared_name;
    let conversion = match fit.plans.of(index) {
        Plan::Convert(conversion) => conversion,
        Plan::Leave => {
            return vec![Note::new(
                Action::Changed,
                name,
                "is left as it is, since its record is ill-formed",
            )];
        }
        Plan::Inline(_) => {
            rewrite.remove(index);
            return vec![Note::new(
                Action::Changed,
                name,
                "becomes a value of whatever referred to it",
            )];
        }
        Plan::Drop(note) => {
            rewrite.remove(index);
            return vec![note.clone()];
        }
    };
    let mut converter = Converter::new(fit, additions, index);
    let values = match converter.values(conversion) {
        Ok(values) => values,
        // Settling misses a record that reaches a dropped one only inside a map's expression.
        Err(note) => {
            rewrite.remove(index);
            return vec![Note {
                action: Action::Lost,
                ..note
            }];
        }
    };
    let is_same = conversion.is_identity
        && values.iter().enumerate().all(|(slot, value)| {
            *value == NewValue::Kept(slot) || *value == NewValue::Spelled(crate::Data::Derived)
        });
    if !is_same {
        rewrite.replace(index, &conversion.target.spelling, &values);
    }
    converter.notes
}
