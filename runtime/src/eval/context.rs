//! The model under evaluation, with caches that live for one block of work.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::aggregate::Collection;
use super::budget::{self, Exhausted};
use super::value::{Repr, Value};
use crate::kind::Kind;
use crate::schema::{AggregateKind, EntityId, Tables, TypeId};
use crate::store::Store;
use crate::{HashMap, Logical, limits};

/// What every compiled rule and function is given.
pub type Cx<'m> = &'m Context<'m>;

/// All that decides a value's TYPEOF: its entities, its defined type and its built-in types.
type TypeKey = (Option<Vec<EntityId>>, Option<TypeId>, &'static [&'static str]);

pub struct Context<'m> {
    pub(crate) store: &'m Store,
    /// Costly derived values, by instance and attribute.
    pub(super) derived: RefCell<HashMap<(u32, EntityId, u16), Value<'m>>>,
    /// Large stored aggregates that were searched, by their place in the arena.
    pub(super) searchable: RefCell<HashMap<u32, Rc<Collection<'m>>>>,
    pub(super) combinations: RefCell<HashMap<Vec<EntityId>, Rc<Kind>>>,
    pub(super) type_names: RefCell<HashMap<TypeKey, Value<'m>>>,
    steps: Cell<u64>,
    offenders: RefCell<Vec<u32>>,
    verdicts: RefCell<Vec<Verdict>>,
}

/// The outcome of one clause of a global rule.
pub struct Verdict {
    pub outcome: Result<Logical, Exhausted>,
    pub offenders: Vec<u32>,
}

impl<'m> Context<'m> {
    pub(crate) fn new(store: &'m Store, has_deep_stack: bool) -> Self {
        budget::claim_stack(has_deep_stack);
        Self {
            store,
            derived: RefCell::default(),
            searchable: RefCell::default(),
            combinations: RefCell::default(),
            type_names: RefCell::default(),
            steps: Cell::new(limits::STEPS + limits::STEPS_PER_VALUE * store.arena.cells.len() as u64),
            offenders: RefCell::default(),
            verdicts: RefCell::default(),
        }
    }

    #[inline]
    pub(crate) fn tables(&self) -> &'static Tables {
        self.store.tables
    }

    /// Runs `work` on a fresh budget.
    #[inline]
    pub(crate) fn metered<T>(&self, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
        const FEWEST_STEPS: u64 = 20_000;
        budget::refill(self.steps.get());
        let result = work();
        match budget::exhausted() {
            None => Ok(result),
            Some(reason) => {
                // A rule that never ends would otherwise cost the whole budget on every instance.
                if reason == Exhausted::Steps {
                    self.steps.set((self.steps.get() / 2).max(FEWEST_STEPS));
                }
                Err(reason)
            }
        }
    }

    #[inline]
    pub(crate) fn instance(&'m self, index: u32) -> Value<'m> {
        Value(Repr::Instance(self, index))
    }

    /// The set of all instances of `entity`.
    pub fn population(&'m self, entity: EntityId) -> Value<'m> {
        Value::collection(
            AggregateKind::Set,
            self.store.population(entity).map(|index| self.instance(index)).collect(),
        )
    }

    /// `SIZEOF(QUERY(x <* members | offends)) = 0` as a whole clause, whose offenders a finding can name.
    pub fn forbid(&self, members: &Value<'m>, offends: impl Fn(&Value<'m>) -> bool) -> Logical {
        self.note_offenders(&members.query(offends))
    }

    fn note_offenders(&self, offenders: &Value<'m>) -> Logical {
        self.offenders.replace(offenders.members().filter_map(|member| member.index()).collect());
        offenders.size().equals(0)
    }

    /// Takes the verdict on the next clause of a global rule.
    pub fn clause(&self, holds: Logical) {
        let outcome = budget::exhausted().map_or(Ok(holds), Err);
        self.verdicts.borrow_mut().push(Verdict { outcome, offenders: self.offenders.take() });
    }

    pub(crate) fn take_verdicts(&self) -> Vec<Verdict> {
        self.verdicts.take()
    }
}
