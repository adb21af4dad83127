//! From one schema to the next.

use super::convert::Converter;
use super::fit::{Fit, Namesakes};
use super::going;
use super::place::Additions;
use super::plan::{Conversion, Plan, Plans};
use super::report::{Action, Ledger, Note};
use super::settle::{held_by_kept_text, settle};
use crate::Result;
use crate::part21::{Document, NewValue, Patch, Rewrite};
use crate::schema::Tables;

pub fn run(document: &Document, target: &'static Tables, ledger: &mut Ledger) -> Result<Patch> {
    let store = &document.store;
    let mut plans = Plans::new(store, target);
    let namesakes = Namesakes::new(&plans);
    let touched = settle(&mut plans, &namesakes);
    let held = held_by_kept_text(&plans, &touched);

    let fit = Fit {
        plans: &plans,
        namesakes: &namesakes,
    };
    let mut rewrite = Rewrite::new(document, target.name);
    let mut additions = Additions::starting_at(store.ids.first_free());
    for index in touched {
        let earlier = additions.instances.len();
        let name = &store.kind(index).declared_name;
        let staying = |detail| vec![Note::new(Action::Changed, name, detail)];
        let notes = match plans.of(index) {
            Plan::Leave => staying("is left as it is, since its record is ill-formed"),
            _ if held.contains(&index) => {
                staying("is left as it is, since ill-formed text refers to it")
            }
            Plan::Convert(conversion) => {
                convert(fit, index, conversion, &mut additions, &mut rewrite)
            }
            Plan::Inline(function) => {
                rewrite.remove(index);
                going::inlined(&plans, index, *function)
            }
            Plan::Drop(note) => {
                rewrite.remove(index);
                going::dropped(&plans, index, note)
            }
        };
        for note in notes {
            ledger.add(note, store.reference(index));
        }
        for addition in &additions.instances[earlier..] {
            ledger
                .made_for
                .insert(addition.instance, store.reference(index));
        }
    }
    for addition in additions.instances {
        rewrite.add(addition.instance, &addition.kind.spelling, &addition.values)?;
        ledger.add(
            Note::new(
                Action::Added,
                &addition.kind.declared_name,
                "is made by a map",
            ),
            addition.instance,
        );
    }
    ledger.end_step(target.name);
    Ok(rewrite.finish())
}

fn convert(
    fit: Fit,
    index: u32,
    conversion: &Conversion,
    additions: &mut Additions,
    rewrite: &mut Rewrite,
) -> Vec<Note> {
    let mut converter = Converter::new(fit, additions, index);
    let values = match converter.values(conversion) {
        Ok(values) => values,
        Err(note) => {
            rewrite.remove(index);
            return vec![note];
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
