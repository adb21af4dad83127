//! The model under evaluation, with one worker's caches.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::aggregate::Collection;
use super::budget::{self, Exhausted};
use super::by_type::TypeTests;
use super::caveat::{self, Caveats};
use super::counts::Counts;
use super::holders::Holders;
use super::mapping::Mapping;
use super::memo::{Key, Memo};
use super::population::Reach;
use super::trace::{self, Trace};
use super::type_of::TypeKey;
use super::value::{Repr, Value};
use crate::schema::Kind;
use crate::schema::{EntityId, Tables};
use crate::store::{List, Store};
use crate::{HashMap, Logical, limits};

/// The budget of a rule never falls below this.
const FEWEST_STEPS: u64 = 20_000;

/// What every compiled rule and function is given.
pub type Cx<'m> = &'m Context<'m>;

pub struct Context<'m> {
    pub(crate) store: &'m Store,
    pub(super) memo: Memo<'m>,
    pub(super) counts: Counts,
    pub(super) holders: Holders<'m>,
    pub(super) type_tests: TypeTests,
    /// Large stored aggregates that were searched, by their place in the arena.
    pub(super) searchable: RefCell<HashMap<List, Rc<Collection<'m>>>>,
    /// The users of instances that have thousands, which each block of work may ask for.
    pub(super) crowds: RefCell<HashMap<Key, Value<'m>>>,
    pub(super) combinations: RefCell<HashMap<Vec<EntityId>, Rc<Kind>>>,
    pub(super) type_names: RefCell<HashMap<TypeKey, Value<'m>>>,
    constants: RefCell<HashMap<&'static str, Value<'m>>>,
    steps: Cell<u64>,
    offenders: RefCell<Vec<u32>>,
    /// That of the first offender.
    offence: RefCell<Option<Trace>>,
    clauses: RefCell<Vec<ClauseVerdict>>,
    pub(crate) mapping: Mapping,
    /// The entities whose populations the global rule in hand has asked for.
    pub(crate) populations: RefCell<Vec<EntityId>>,
    pub(super) reach: Cell<Reach>,
    /// Whether a trace is being collected, though it may be muted. This is quicker to ask than the trace.
    pub(super) may_be_traced: Cell<bool>,
}

/// How a rule came out.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub outcome: Result<Logical, Exhausted>,
    /// A defect of the schema that the rule ran into.
    pub defect: Option<&'static str>,
}

/// How one clause of a global rule came out.
pub struct ClauseVerdict {
    pub verdict: Verdict,
    pub offenders: Vec<u32>,
    /// What the clause read, if it is FALSE: of its first offender, where it has any.
    pub trace: Trace,
}

impl ClauseVerdict {
    /// Takes in how the same clause came out on a later share of its population.
    pub(crate) fn add(&mut self, later: Self) {
        let outcome = self.verdict.outcome;
        self.verdict = Verdict {
            outcome: outcome.and_then(|truth| Ok(truth.min(later.verdict.outcome?))),
            defect: self.verdict.defect.or(later.verdict.defect),
        };
        if self.offenders.is_empty() {
            self.trace = later.trace;
        }
        self.offenders.extend(later.offenders);
    }
}

impl Verdict {
    /// What depends on something that could not be read is undecided.
    #[inline]
    fn new(outcome: Result<Logical, Exhausted>, caveats: Caveats) -> Self {
        Self {
            outcome: match outcome {
                Ok(_) if caveats.is_in_doubt => Ok(Logical::Unknown),
                outcome => outcome,
            },
            defect: caveats.defect,
        }
    }
}

impl<'m> Context<'m> {
    pub(crate) fn new(store: &'m Store) -> Self {
        Self {
            store,
            memo: Memo::new(store.records.len()),
            counts: Counts::default(),
            holders: Holders::default(),
            type_tests: TypeTests::default(),
            searchable: RefCell::default(),
            crowds: RefCell::default(),
            combinations: RefCell::default(),
            type_names: RefCell::default(),
            steps: Cell::new(full_budget(store)),
            constants: RefCell::default(),
            offenders: RefCell::default(),
            offence: RefCell::default(),
            clauses: RefCell::default(),
            mapping: Mapping::default(),
            populations: RefCell::default(),
            reach: Cell::new(Reach::Everything),
            may_be_traced: Cell::new(false),
        }
    }

    /// Forgets all that saves steps, so that a block of work has the same budget whatever came before it.
    pub(crate) fn start_block(&self) {
        self.memo.clear();
        self.counts.clear();
        self.holders.switch_on();
        self.searchable.take();
        self.constants.take();
        self.restore_budget();
    }

    /// Undoes what rules that ran out of steps have taken off the budget of later ones.
    pub(crate) fn restore_budget(&self) {
        self.steps.set(full_budget(self.store));
    }

    #[inline]
    pub(crate) fn tables(&self) -> &'static Tables {
        self.store.tables
    }

    /// Runs `work` on a fresh budget.
    #[inline]
    pub(crate) fn metered<T>(&self, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
        budget::refill(self.steps.get());
        let result = work();
        let Some(reason) = budget::exhausted() else {
            return Ok(result);
        };
        // A rule that never ends would otherwise cost the whole budget on every instance.
        if reason == Exhausted::Steps {
            self.steps.set((self.steps.get() / 2).max(FEWEST_STEPS));
        }
        Err(reason)
    }

    /// Like [`Self::metered`], but gives `None` in place of a result that is in doubt.
    pub(crate) fn certain<T>(
        &self,
        work: impl FnOnce() -> Option<T>,
    ) -> Result<Option<T>, Exhausted> {
        let (outcome, is_in_doubt) = caveat::doubt_of(|| self.metered(work));
        Ok(outcome?.filter(|_| !is_in_doubt))
    }

    /// Runs a WHERE rule on a fresh budget.
    #[inline]
    pub(crate) fn judge(&self, rule: impl FnOnce() -> Logical) -> Verdict {
        let (outcome, caveats) = caveat::of(|| self.metered(rule));
        Verdict::new(outcome, caveats)
    }

    /// Runs `work` for what it reads.
    pub(crate) fn traced(&self, work: impl FnOnce()) -> Trace {
        let outer = self.may_be_traced.replace(true);
        let trace = trace::collect(work);
        self.may_be_traced.set(outer);
        trace
    }

    /// [`Self::traced`], at no cost to the rule in hand.
    fn traced_freely(&self, work: impl FnOnce()) -> Trace {
        if budget::exhausted().is_some() {
            return Trace::default();
        }
        let steps = budget::remaining();
        let (trace, _) = caveat::of(|| self.traced(work));
        budget::refill(steps);
        trace
    }

    /// Runs a global rule on a fresh budget.
    pub(crate) fn judge_clauses(&self, rule: impl FnOnce()) -> Vec<ClauseVerdict> {
        self.populations.take();
        // Each verdict says for itself whether the budget lasted.
        let _ = caveat::of(|| self.metered(rule));
        self.clauses.take()
    }

    #[inline]
    pub(crate) fn instance(&'m self, index: u32) -> Value<'m> {
        Value(Repr::Instance(self, index))
    }

    /// Runs the body of a recursive function within the budget.
    pub fn recursive(
        &self,
        name: &'static str,
        arguments: &[&Value<'m>],
        body: impl FnOnce() -> Value<'m>,
    ) -> Value<'m> {
        match instances(arguments) {
            Some(instances) => self
                .memo
                .get_or_run(Key::Call(std::ptr::from_ref(name), instances), body),
            None => budget::nested(body).unwrap_or(Value::UNSET),
        }
    }

    /// The value of a constant. An entity that it builds is the same one each time.
    pub fn constant(&self, name: &'static str, body: impl FnOnce() -> Value<'m>) -> Value<'m> {
        if let Some(known) = self.constants.borrow().get(name) {
            return known.clone();
        }
        let value = trace::muted(body);
        if budget::exhausted().is_none() {
            self.constants.borrow_mut().insert(name, value.clone());
        }
        value
    }

    /// `SIZEOF(QUERY(x <* members | offends)) = 0` in a clause, whose offenders a finding can name.
    pub fn forbid(&self, members: &Value<'m>, offends: impl Fn(&Value<'m>) -> bool) -> Logical {
        self.forbid_by(members, &offends)
    }

    fn forbid_by(&self, members: &Value<'m>, offends: &dyn Fn(&Value<'m>) -> bool) -> Logical {
        let mut offenders = Vec::new();
        let mut first = None;
        let is_broken = members.find_witnesses(offends, |offender| {
            offenders.extend(offender.index());
            first.get_or_insert(offender);
            true
        });
        if let Some(first) = first
            && !trace::is_on()
        {
            self.offenders.replace(offenders);
            self.offence.replace(Some(self.traced_freely(|| {
                offends(&first);
            })));
        }
        !is_broken
    }

    /// Runs the next clause of a global rule. The caveats of the rule's body hold for each clause.
    pub fn clause(&self, holds: impl Fn() -> Logical) {
        self.clause_by(&holds);
    }

    fn clause_by(&self, holds: &dyn Fn() -> Logical) {
        let of_body = caveat::so_far();
        let (truth, caveats) = caveat::of(|| {
            caveat::add(of_body);
            holds()
        });
        let verdict = Verdict::new(budget::exhausted().map_or(Ok(truth), Err), caveats);
        let trace = match self.offence.take() {
            Some(offence) => offence,
            None if verdict.outcome == Ok(Logical::False) => self.traced_freely(|| {
                holds();
            }),
            None => Trace::default(),
        };
        self.clauses.borrow_mut().push(ClauseVerdict {
            verdict,
            offenders: self.offenders.take(),
            trace,
        });
    }
}

fn full_budget(store: &Store) -> u64 {
    limits::STEPS + limits::STEPS_PER_VALUE * store.arena.cells.len() as u64
}

/// The records, if the arguments are a few instances of the model.
fn instances(arguments: &[&Value]) -> Option<[u32; 3]> {
    let mut indices = [0; 3];
    for (position, argument) in arguments.iter().enumerate() {
        *indices.get_mut(position)? = argument.index()?;
    }
    Some(indices)
}
