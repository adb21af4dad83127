//! Loops and the two built-in procedures.

use super::budget;
use super::value::Value;

/// The values of a REPEAT's variable.
pub struct Range<'m> {
    next: Value<'m>,
    last: Value<'m>,
    step: Value<'m>,
    is_rising: bool,
}

/// `REPEAT i := first TO last`, which does not run if either is `?`.
pub fn range<'m>(first: impl Into<Value<'m>>, last: impl Into<Value<'m>>) -> Range<'m> {
    Range { next: first.into(), last: last.into(), step: 1.into(), is_rising: true }
}

impl<'m> Range<'m> {
    /// `BY step`
    pub fn by(self, step: impl Into<Value<'m>>) -> Self {
        let step = step.into();
        let next = if step.differs(0).is_true() { self.next } else { Value::UNSET };
        Self { next, last: self.last, is_rising: step.greater_than(0).is_true(), step }
    }
}

impl<'m> Iterator for Range<'m> {
    type Item = Value<'m>;

    fn next(&mut self) -> Option<Value<'m>> {
        let goes_on =
            if self.is_rising { self.next.at_most(&self.last) } else { self.next.at_least(&self.last) };
        (goes_on.is_true() && budget::spend(1)).then(|| {
            let following = &self.next + &self.step;
            std::mem::replace(&mut self.next, following)
        })
    }
}

/// The turns of a REPEAT with no variable: as many as the budget allows.
pub fn forever() -> impl Iterator<Item = ()> {
    std::iter::from_fn(|| budget::spend(1).then_some(()))
}

/// `INSERT`, which puts `item` after `position`.
pub fn insert<'m>(list: &mut Value<'m>, item: &Value<'m>, position: &Value<'m>) {
    edit(list, position.integer(), 0, |items, at| items.insert(at, item.clone()));
}

/// `REMOVE`
pub fn remove<'m>(list: &mut Value<'m>, position: &Value<'m>) {
    edit(list, position.integer(), 1, |items, at| drop(items.remove(at - 1)));
}

fn edit<'m>(
    list: &mut Value<'m>,
    position: Option<i64>,
    least: usize,
    change: impl FnOnce(&mut Vec<Value<'m>>, usize),
) {
    let position = position.and_then(|position| usize::try_from(position).ok());
    match list.collection_mut().map(|collection| collection.items_mut()).zip(position) {
        Some((items, at))
            if (least..=items.len()).contains(&at) && budget::spend((items.len() - at) / 16) =>
        {
            change(items, at)
        }
        _ => *list = Value::UNSET,
    }
}
