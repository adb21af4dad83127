//! The values that a rule reads. A rule runs a second time, traced, only once it has failed.

use std::cell::{Cell, RefCell};

use crate::Reading;

const MOST_READINGS: usize = 8;

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    static READINGS: RefCell<Vec<Reading>> = const { RefCell::new(Vec::new()) };
}

#[inline]
pub fn is_on() -> bool {
    IS_ON.get()
}

pub fn collect(run: impl FnOnce()) -> Vec<Reading> {
    IS_ON.set(true);
    run();
    IS_ON.set(false);
    READINGS.take()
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
    let holds = test();
    if !holds {
        READINGS.with_borrow_mut(|all| all.truncate(before));
    }
    holds
}
