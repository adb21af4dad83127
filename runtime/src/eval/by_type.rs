//! Tests that read nothing of an instance but its type, and so run once for each kind.
//!
//! They cost the rule in hand no budget, so their answers need not be forgotten between blocks.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::caveat::{self, Caveats};
use super::context::Context;
use super::value::Value;
use super::{budget, trace};
use crate::HashMap;

/// For each kind.
type Answers = [Cell<Option<(bool, Caveats)>>];

/// The answers of each test, by its name.
#[derive(Default)]
pub struct TypeTests(RefCell<HashMap<&'static str, Rc<Answers>>>);

impl<'m> Context<'m> {
    /// `test`, for one that reads nothing of an instance but its type. No other test has its `name`.
    pub fn by_type(
        &self,
        name: &'static str,
        test: impl Fn(&Value<'m>) -> bool,
    ) -> impl Fn(&Value<'m>) -> bool {
        let answers = self.answers_of(name);
        move |member| self.answer_by_type(member, &test, &answers)
    }

    fn answers_of(&self, name: &'static str) -> Rc<Answers> {
        let blank = || vec![Cell::new(None); self.store.kinds.len()].into();
        let mut tests = self.type_tests.0.borrow_mut();
        tests.entry(name).or_insert_with(blank).clone()
    }

    fn answer_by_type(
        &self,
        member: &Value<'m>,
        test: &dyn Fn(&Value<'m>) -> bool,
        answers: &Answers,
    ) -> bool {
        let Some(index) = member.index().filter(|_| !trace::is_on()) else {
            return test(member);
        };
        let answer = &answers[usize::from(self.store.record(index).kind)];
        let (passes, caveats) = answer.get().unwrap_or_else(|| {
            let steps = budget::remaining();
            let outcome = caveat::of(|| test(member));
            if budget::exhausted().is_none() {
                budget::refill(steps);
                answer.set(Some(outcome));
            }
            outcome
        });
        caveat::add(caveats);
        passes
    }
}
