//! Room on the stack for rules that recurse, on whichever thread they run.
//!
//! `stacker` does this on every target, but what it needs to build adds ten seconds of processor
//! time to each user's first build. So it serves only where `corosensei` cannot switch stacks.

/// The stack that a call must have left, for itself and for all that it calls without recursing.
const NEEDED: usize = 512 << 10;
const ADDED: usize = 8 << 20;

#[cfg(any(target_arch = "x86_64", all(unix, target_arch = "aarch64")))]
pub use switching::with_room;

/// Makes a call, on a further stack if this one runs short.
#[cfg(not(any(target_arch = "x86_64", all(unix, target_arch = "aarch64"))))]
pub fn with_room<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(NEEDED, ADDED, call)
}

#[cfg(any(target_arch = "x86_64", all(unix, target_arch = "aarch64")))]
mod switching {
    use std::cell::{Cell, RefCell};

    use corosensei::stack::{DefaultStack, Stack};

    use super::{ADDED, NEEDED};

    thread_local! {
        /// The address below which the stack in use is short. A thread's own is of unknown size,
        /// and so always short.
        static LOW_MARK: Cell<usize> = const { Cell::new(usize::MAX) };
        /// Stacks are kept until their thread ends, since mapping one costs more than most rules.
        static SPARE: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
    }

    /// Makes a call, on a further stack if this one runs short.
    #[inline]
    pub fn with_room<T>(call: impl FnOnce() -> T) -> T {
        let local = 0_u8;
        if (&raw const local).addr() > LOW_MARK.get() {
            return call();
        }
        let mut waiting = Some(call);
        let mut result = None;
        on_further_stack(&mut || result = waiting.take().map(|it| it()));
        result.expect("the call was made")
    }

    /// This is not generic, so that it is compiled once.
    #[inline(never)]
    fn on_further_stack(call: &mut dyn FnMut()) {
        let spare = SPARE.try_with(|it| it.borrow_mut().pop()).ok().flatten();
        let mut stack = spare.unwrap_or_else(|| DefaultStack::new(ADDED).expect("out of memory"));
        let _outer = OuterMark(LOW_MARK.replace(stack.limit().get() + NEEDED));
        corosensei::on_stack(&mut stack, call);
        let _ = SPARE.try_with(|it| it.borrow_mut().push(stack));
    }

    /// Puts the mark back, also after a panic.
    struct OuterMark(usize);

    impl Drop for OuterMark {
        fn drop(&mut self) {
            LOW_MARK.set(self.0);
        }
    }
}
