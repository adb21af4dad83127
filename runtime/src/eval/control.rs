//! Loops and the two built-in procedures.

use super::budget;
use super::value::{Repr, Value};

/// The values of a REPEAT's variable.
pub struct Range<'m> {
    next: Value<'m>,
    last: Value<'m>,
    step: Value<'m>,
    is_rising: bool,
}

/// `REPEAT i := first TO last`, which does not run if either is `?`.
pub fn range<'m>(first: impl Into<Value<'m>>, last: impl Into<Value<'m>>) -> Range<'m> {
    Range {
        next: first.into(),
        last: last.into(),
        step: 1.into(),
        is_rising: true,
    }
}

impl<'m> Range<'m> {
    /// `BY step`
    pub fn by(self, step: impl Into<Value<'m>>) -> Self {
        let step = step.into();
        let next = if step.differs(0).is_true() {
            self.next
        } else {
            Value::UNSET
        };
        Self {
            next,
            last: self.last,
            is_rising: step.greater_than(0).is_true(),
            step,
        }
    }
}

impl<'m> Iterator for Range<'m> {
    type Item = Value<'m>;

    #[inline]
    fn next(&mut self) -> Option<Value<'m>> {
        if let (Repr::Integer(_, next), Repr::Integer(_, last), Repr::Integer(_, 1)) =
            (&mut self.next.0, &self.last.0, &self.step.0)
            && *last < i64::MAX
        {
            let present = *next;
            if present > *last || !budget::spend(1) {
                return None;
            }
            *next += 1;
            return Some(present.into());
        }
        self.next_by_any_step()
    }
}

impl<'m> Range<'m> {
    fn next_by_any_step(&mut self) -> Option<Value<'m>> {
        let goes_on = if self.is_rising {
            self.next.at_most(&self.last)
        } else {
            self.next.at_least(&self.last)
        };
        if !goes_on.is_true() || !budget::spend(1) {
            return None;
        }
        let following = &self.next + &self.step;
        Some(std::mem::replace(&mut self.next, following))
    }
}

/// The turns of a REPEAT with no variable: as many as the budget allows.
pub fn forever() -> impl Iterator<Item = ()> {
    std::iter::from_fn(|| budget::spend(1).then_some(()))
}

/// `INSERT`, which puts `item` after `position`.
pub fn insert<'m>(list: &mut Value<'m>, item: &Value<'m>, position: &Value<'m>) {
    match place_in(list, position) {
        Some((items, at)) => items.insert(at, item.clone()),
        None => *list = Value::UNSET,
    }
}

/// `REMOVE`
pub fn remove<'m>(list: &mut Value<'m>, position: &Value<'m>) {
    match place_in(list, position) {
        Some((items, at)) if at > 0 => {
            items.remove(at - 1);
        }
        _ => *list = Value::UNSET,
    }
}

/// The members of `list` and a position among them, if the budget covers moving those after it.
fn place_in<'a, 'm>(
    list: &'a mut Value<'m>,
    position: &Value<'m>,
) -> Option<(&'a mut Vec<Value<'m>>, usize)> {
    let position = usize::try_from(position.integer()?).ok()?;
    let items = list.collection_mut()?.items_mut();
    let moved = items.len().checked_sub(position)?;
    budget::spend(moved / 16).then_some((items, position))
}
