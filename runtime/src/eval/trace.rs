//! The values that a rule reads. A rule runs a second time, traced, only once it has failed.

use std::cell::{Cell, RefCell};

use crate::{Logical, Reading};

const MOST_READINGS: usize = 8;

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    static READINGS: RefCell<Vec<Reading>> = const { RefCell::new(Vec::new()) };
    static PART: Cell<Option<usize>> = const { Cell::new(None) };
}

#[derive(Default)]
pub struct Trace {
    pub readings: Vec<Reading>,
    /// The last part of the rule that was FALSE. It decided, since evaluation then stopped.
    pub part: Option<usize>,
}

#[inline]
pub fn is_on() -> bool {
    IS_ON.get()
}

pub(super) fn collect(run: impl FnOnce()) -> Trace {
    IS_ON.set(true);
    run();
    IS_ON.set(false);
    Trace {
        readings: READINGS.take(),
        part: PART.take(),
    }
}

/// Marks a part of a long rule, by its position among the rule's `parts`, and gives its value.
#[inline]
pub fn part(position: usize, holds: Logical) -> Logical {
    if holds.is_false() {
        note_part(position);
    }
    holds
}

fn note_part(position: usize) {
    if is_on() {
        PART.set(Some(position));
    }
}

/// Runs something whose own readings would only distract.
#[inline]
pub fn muted<T>(run: impl FnOnce() -> T) -> T {
    let was_on = IS_ON.replace(false);
    let result = run();
    IS_ON.set(was_on);
    result
}

#[cold]
pub fn note(path: String, value: impl FnOnce() -> String) {
    let is_wanted =
        |all: &Vec<Reading>| all.len() < MOST_READINGS && all.iter().all(|seen| seen.path != path);
    if READINGS.with_borrow(is_wanted) {
        let value = value();
        READINGS.with_borrow_mut(|all| all.push(Reading { path, value }));
    }
}

/// Runs the test of one member of a QUERY, and keeps its readings only if it holds.
#[cold]
pub fn keep_if(test: impl FnOnce() -> bool) -> bool {
    let before = READINGS.with_borrow(Vec::len);
    let part = PART.get();
    let holds = test();
    if !holds {
        PART.set(part);
        READINGS.with_borrow_mut(|all| all.truncate(before));
    }
    holds
}
