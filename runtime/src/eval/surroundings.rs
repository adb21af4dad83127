//! Whether some work depends on more than the values that it was given: on who refers to them, or
//! on what else is in the model.

use std::cell::Cell;

thread_local! {
    static WERE_ASKED: Cell<bool> = const { Cell::new(false) };
}

/// Says that the work in hand may depend on them.
#[inline]
pub fn ask() {
    WERE_ASKED.set(true);
}

/// Runs `work`, and gives whether it depended on them.
#[inline]
pub fn of<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let outer = WERE_ASKED.replace(false);
    let result = work();
    let were_asked = WERE_ASKED.get();
    WERE_ASKED.set(outer || were_asked);
    (result, were_asked)
}
