//! The model under evaluation, with caches that live for one block of work.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::aggregate::Collection;
use super::budget::{self, Exhausted};
use super::trace;
use super::value::{Repr, Value};
use crate::kind::Kind;
use crate::schema::{AggregateKind, EntityId, Tables, TypeId};
use crate::store::Store;
use crate::{HashMap, Logical, limits};

const MOST_RESULTS: usize = 1 << 20;

/// What every compiled rule and function is given.
pub type Cx<'m> = &'m Context<'m>;

/// An instance, and the declaring entity and name of one of its attributes.
type AttributeKey = (u32, EntityId, u16);

/// All that decides a value's TYPEOF: its entities, its defined type and its built-in types.
type TypeKey = (Option<Vec<EntityId>>, Option<TypeId>, &'static [&'static str]);

pub struct Context<'m> {
    pub(crate) store: &'m Store,
    /// Costly derived values, by instance and attribute.
    pub(super) derived: RefCell<HashMap<AttributeKey, Result<Value<'m>, Exhausted>>>,
    /// Costly results of recursive functions, by function and arguments.
    results: RefCell<HashMap<(&'static str, [u32; 3]), Value<'m>>>,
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
            results: RefCell::default(),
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

    /// Runs the body of a recursive function within the budget. Functions have no side effects, so the
    /// result for a few instances can be kept, which makes a search through shared structure linear.
    pub fn recursive(
        &self,
        name: &'static str,
        arguments: &[&Value<'m>],
        body: impl FnOnce() -> Value<'m>,
    ) -> Value<'m> {
        let key = instances(arguments).filter(|_| !trace::is_on()).map(|instances| (name, instances));
        if let Some(known) = key.and_then(|key| self.results.borrow().get(&key).cloned()) {
            return known;
        }
        let before = budget::remaining();
        let Some(_call) = budget::enter() else { return Value::UNSET };
        let result = body();
        if let Some(key) = key.filter(|_| budget::was_costly(before)) {
            let mut results = self.results.borrow_mut();
            if results.len() >= MOST_RESULTS {
                results.clear();
            }
            results.insert(key, result.clone());
        }
        result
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

/// The records, if the arguments are a few instances of the model.
fn instances(arguments: &[&Value]) -> Option<[u32; 3]> {
    let mut indices = [0; 3];
    for (position, argument) in arguments.iter().enumerate() {
        *indices.get_mut(position)? = argument.index()?;
    }
    Some(indices)
}
