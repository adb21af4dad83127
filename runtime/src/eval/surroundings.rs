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

/// Whether `test` passes, and did not depend on them.
pub fn holds_without(test: impl FnOnce() -> bool) -> bool {
    WERE_ASKED.set(false);
    test() && !WERE_ASKED.get()
}
