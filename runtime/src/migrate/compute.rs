//! Running the functions of maps, and finding out which values of the source reach their results.

use super::report::Action;
use crate::Data;
use crate::eval::{Context, Remark, Value};
use crate::schema::{Function, Member, Role, Type};
use crate::store::{Cell, Store};

/// What a function of a map gave.
pub struct Computed {
    /// `None` if it ran out of budget.
    pub value: Option<Data>,
    /// What it says was added, dropped or lost, and why.
    pub remarks: Vec<(Action, String)>,
}

impl Computed {
    /// The worst that it says became of some data.
    pub fn loss(&self) -> Option<&(Action, String)> {
        self.remarks
            .iter()
            .filter(|it| it.0 <= Action::Dropped)
            .min()
    }
}

/// `destination` is the target's type that the result goes into.
pub fn call(
    store: &Store,
    index: u32,
    function: Function,
    destination: Option<&'static str>,
) -> Computed {
    run(store, destination, |cx| function(cx, &[cx.instance(index)]))
}

pub fn run(
    store: &Store,
    destination: Option<&'static str>,
    work: impl for<'c> FnOnce(&'c Context<'c>) -> Value<'c>,
) -> Computed {
    let cx = Context::new(store);
    cx.mapping.destination.set(destination);
    let value = cx.metered(|| work(&cx).to_data(&cx, &Type::Any)).ok();
    let remarks = cx
        .mapping
        .remarks
        .take()
        .into_iter()
        .map(|remark| match remark {
            Remark::Added(why) => (Action::Added, why),
            Remark::Dropped(why) => (Action::Dropped, why),
            Remark::Lost(why) => (Action::Lost, why),
        });
    Computed {
        value,
        remarks: remarks.collect(),
    }
}

/// Whether an attribute has a value that leaves no trace in `result`, as the second argument of
/// NVL may. The function is run again on a copy of the instance that lacks the value.
pub fn passes_over(
    store: &Store,
    index: u32,
    function: Function,
    member: &Member,
    result: &Data,
) -> bool {
    let own = |member: &Member| {
        let cell = member.slot.and_then(|it| store.cells(index).get(it));
        store.data(cell.copied().unwrap_or(Cell::UNSET))
    };
    let value = own(member);
    // Many defaults are 0, and leaving it out loses nothing.
    let is_empty = matches!(
        value,
        Data::Unset | Data::Derived | Data::Integer(0) | Data::Real(0.0)
    );
    if is_empty
        || !matches!(member.role, Role::Explicit { .. })
        || contains(result, first_leaf(&value))
    {
        return false;
    }
    let kind = store.kind(index);
    let on_copy = |without: Option<&Member>| {
        let is_left_out = |it: &Member| without.is_some_and(|other| other.origin == it.origin);
        let copy = Data::Entity {
            names: kind
                .leaves
                .iter()
                .map(|&it| store.tables.entity(it).name.into())
                .collect(),
            values: kind
                .fields()
                .map(|it| {
                    if is_left_out(it) {
                        Data::Unset
                    } else {
                        own(it)
                    }
                })
                .collect(),
        };
        run(store, None, |cx| {
            function(cx, &[Value::from_data(cx, &copy, &Type::Any)])
        })
        .value
    };
    // Nothing refers to a copy. A function that minds that says nothing by running on one.
    [Some(member), None]
        .into_iter()
        .all(|without| on_copy(without).is_some_and(|it| are_alike(&it, result)))
}

/// The values of a copy do not all have the names of their types.
fn are_alike(left: &Data, right: &Data) -> bool {
    match (left.untyped(), right.untyped()) {
        (Data::List(left), Data::List(right)) => {
            left.len() == right.len()
                && left
                    .iter()
                    .zip(right)
                    .all(|(left, right)| are_alike(left, right))
        }
        (left, right) => left == right,
    }
}

fn first_leaf(value: &Data) -> &Data {
    match value.untyped() {
        Data::List(members) if !members.is_empty() => first_leaf(&members[0]),
        leaf => leaf,
    }
}

fn contains(whole: &Data, leaf: &Data) -> bool {
    match whole.untyped() {
        Data::List(members) if !members.is_empty() => members.iter().any(|it| contains(it, leaf)),
        own => leaf.is_same(own),
    }
}
