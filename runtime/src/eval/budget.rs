//! The budget that stops runaway recursion and loops. It belongs to the thread, so that any operation can charge it.

use std::cell::Cell;
use std::fmt;

use crate::{limits, parallel};

/// What a rule ran out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Depth,
    Steps,
}

/// What evaluation may use of a stack that the caller made.
const BORROWED_STACK_BYTES: usize = 512 << 10;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static EXHAUSTED: Cell<Option<Exhausted>> = const { Cell::new(None) };
    /// Where the stack stood when evaluation began, and how far it may move.
    static STACK: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

pub fn claim_stack(is_deep: bool) {
    STACK.set((stack_position(), if is_deep { parallel::STACK_BYTES / 2 } else { BORROWED_STACK_BYTES }));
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

/// Whether work that began with `before` steps left has ended, and took enough for its result to be worth keeping.
#[inline]
pub fn was_costly(before: u64) -> bool {
    before - remaining() >= 8 && exhausted().is_none()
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

/// One level of recursion, given back on drop.
pub struct Call(());

/// Starts a call that may recurse. `None` if the budget is spent.
#[inline]
pub fn enter() -> Option<Call> {
    let (base, room) = STACK.get();
    if DEPTH.get() >= limits::RECURSION || stack_position().abs_diff(base) > room {
        give_up(Exhausted::Depth);
    }
    spend(1).then(|| {
        DEPTH.set(DEPTH.get() + 1);
        Call(())
    })
}

impl Drop for Call {
    #[inline]
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth => write!(
                f,
                "not evaluated: recursion passed its limit of {} calls; references may form a cycle or a very long chain",
                limits::RECURSION
            ),
            Self::Steps => f.write_str("not evaluated: loops and calls passed their limit of steps"),
        }
    }
}
