//! What a result cannot be trusted without knowing. Like the budget, it belongs to the thread.

use std::cell::Cell;

use crate::schema::Kind;

#[derive(Clone, Copy)]
pub struct Caveats {
    /// The result depends on something that could not be read.
    pub is_in_doubt: bool,
    /// The first defect of the schema that the work ran into.
    pub defect: Option<&'static str>,
}

impl Caveats {
    #[inline]
    pub fn are_none(self) -> bool {
        !self.is_in_doubt && self.defect.is_none()
    }
}

thread_local! {
    static IS_IN_DOUBT: Cell<bool> = const { Cell::new(false) };
    static DEFECT: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Says that the work in hand depends on something that could not be read.
#[cold]
pub fn doubt() {
    IS_IN_DOUBT.set(true);
}

/// For work that relies on what `kind` is not: a record of an unknown entity might be anything.
#[inline]
pub fn doubt_if_misfit(kind: &Kind) {
    if kind.is_misfit() {
        doubt();
    }
}

/// Marks an expression that cannot do what it says, and gives its value.
#[inline]
pub fn defect<T>(what: &'static str, value: T) -> T {
    DEFECT.set(DEFECT.get().or(Some(what)));
    value
}

/// Makes these the caveats of the work in hand, too.
#[inline]
pub fn add(caveats: Caveats) {
    if caveats.is_in_doubt {
        doubt();
    }
    if let Some(what) = caveats.defect {
        defect(what, ());
    }
}

#[inline]
pub fn so_far() -> Caveats {
    Caveats {
        is_in_doubt: IS_IN_DOUBT.get(),
        defect: DEFECT.get(),
    }
}

/// Runs `work`, and gives its caveats without passing them on.
#[inline]
pub fn of<T>(work: impl FnOnce() -> T) -> (T, Caveats) {
    let outer_defect = DEFECT.take();
    let (result, is_in_doubt) = doubt_of(work);
    let defect = DEFECT.replace(outer_defect);
    (
        result,
        Caveats {
            is_in_doubt,
            defect,
        },
    )
}

/// Runs `work`, and gives whether it is in doubt without passing that on.
#[inline]
pub fn doubt_of<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let outer = IS_IN_DOUBT.replace(false);
    let result = work();
    (result, IS_IN_DOUBT.replace(outer))
}
