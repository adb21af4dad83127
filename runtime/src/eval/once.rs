//! The part of a QUERY's condition that is the same for every member.

use std::cell::OnceCell;

use super::caveat::{self, Caveats};
use super::trace;
use super::value::Value;

/// A value that is worked out when the first member needs it.
#[derive(Default)]
pub struct Once<'m>(OnceCell<(Value<'m>, Caveats)>);

impl<'m> Once<'m> {
    /// What `compute` gives, or gave the first time.
    #[inline]
    pub fn get(&self, compute: impl Fn() -> Value<'m>) -> Value<'m> {
        self.get_by(&compute)
    }

    fn get_by(&self, compute: &dyn Fn() -> Value<'m>) -> Value<'m> {
        // A trace keeps only what was read for the members that pass.
        if trace::is_on() {
            return compute();
        }
        let (value, caveats) = self.0.get_or_init(|| caveat::of(compute));
        caveat::add(*caveats);
        value.into()
    }
}
