//! The budget that stops runaway recursion and loops. It belongs to the thread, so that any
//! operation can charge it.

use std::cell::Cell;
use std::fmt;

use super::stack;
use crate::limits;

/// What a rule ran out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Depth,
    Steps,
}

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static EXHAUSTED: Cell<Option<Exhausted>> = const { Cell::new(None) };
}

#[inline]
pub fn refill(steps: u64) {
    STEPS.set(steps);
    EXHAUSTED.set(None);
}

#[inline]
pub fn remaining() -> u64 {
    STEPS.get()
}

#[inline]
pub fn exhausted() -> Option<Exhausted> {
    EXHAUSTED.get()
}

/// Whether the budget covers `steps` more.
#[inline]
pub fn spend(steps: usize) -> bool {
    match STEPS.get().checked_sub(steps as u64) {
        Some(left) => STEPS.set(left),
        None => give_up(Exhausted::Steps),
    }
    exhausted().is_none()
}

#[cold]
pub fn give_up(reason: Exhausted) {
    EXHAUSTED.set(exhausted().or(Some(reason)));
    STEPS.set(0);
}

/// Makes a call that may recurse. `None` if the budget is spent.
#[inline]
pub fn nested<T>(call: impl FnOnce() -> T) -> Option<T> {
    let depth = DEPTH.get();
    if depth >= limits::RECURSION {
        give_up(Exhausted::Depth);
    }
    spend(1).then(|| at_depth(depth + 1, call))
}

/// Makes a call whose outcome must not depend on how deep its caller is.
#[inline]
pub fn afresh<T>(call: impl FnOnce() -> T) -> T {
    at_depth(0, call)
}

/// Runs the restatement of a function, or the published one where references form a cycle.
pub fn restated<T>(restatement: impl FnOnce() -> T, published: impl FnOnce() -> T) -> T {
    let steps = unspent();
    let result = restatement();
    if !restarts_after_cycle(steps) {
        return result;
    }
    published()
}

/// `None` once the budget is exhausted. This and the next are compiled here, where reading a
/// thread's own values takes no call.
#[inline(never)]
fn unspent() -> Option<u64> {
    exhausted().is_none().then(remaining)
}

/// If work that began with these steps has run into a cycle, gives them back and says so.
#[inline(never)]
fn restarts_after_cycle(steps: Option<u64>) -> bool {
    let (Some(steps), Some(Exhausted::Depth)) = (steps, exhausted()) else {
        return false;
    };
    refill(steps);
    true
}

#[inline]
fn at_depth<T>(depth: u32, call: impl FnOnce() -> T) -> T {
    let outer = DEPTH.replace(depth);
    let result = stack::with_room(call);
    DEPTH.set(outer);
    result
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth => write!(
                f,
                "not evaluated: recursion passed its limit of {} calls; references may form a \
                 cycle or a very long chain",
                limits::RECURSION
            ),
            Self::Steps => {
                f.write_str("not evaluated: loops and calls passed their limit of steps")
            }
        }
    }
}
