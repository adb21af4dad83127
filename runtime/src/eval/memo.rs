//! Results that depend on instances alone: derived attributes, users, and recursive functions of instances.
//!
//! Keeping them makes a search through shared structure linear. It must not change any outcome,
//! or the order of records would. So such a call has the same depth to spend wherever it is made
//! from, and a chain of them ends only where it comes back to itself.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};

use super::budget::{self, Exhausted};
use super::caveat::{self, Caveats};
use super::users::Wanted;
use super::value::Value;
use super::{surroundings, trace};
use crate::schema::{Aggregate, EntityId, NameId};
use crate::{HashMap, HashSet, limits};

/// The results in one generation. The one before it is still read, and older ones are dropped.
const MOST_RESULTS: usize = 7000;
/// A result that took fewer steps is cheaper to work out again.
const STEPS_WORTH_KEEPING: u64 = 8;
/// A result that took more steps is never dropped, or a long chain would be walked again and again.
const STEPS_KEPT_FOR_GOOD: u64 = 256;
/// Chains up to this length are not watched for cycles, as nearly all are that short.
const SHORT_CHAIN: usize = 64;
/// A trace runs calls again for what they read, as far down a chain as it has room for.
const TRACED_CHAIN: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Key {
    /// An instance, and the first declaration of one of its attributes.
    Attribute(u32, (EntityId, NameId)),
    /// A function, by where its name lies, and the instances that it was given.
    Call(*const str, [u32; 3]),
    /// An instance, which of its users are wanted, and the type that holds them.
    Users(u32, Wanted, *const Aggregate),
    AllUsers(u32),
}

/// The instances tell nearly all keys apart, and one word is quickly hashed.
impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (instance, rest) = match *self {
            Self::Attribute(index, (_, name)) => (index, name.0.into()),
            Self::Call(name, [first, second, third]) => {
                (first, name.addr() as u32 ^ second ^ third.rotate_left(16))
            }
            Self::Users(index, ..) | Self::AllUsers(index) => (index, 0),
        };
        state.write_u64(u64::from(instance) << 32 | u64::from(rest));
    }
}

#[derive(Clone)]
struct Kept<'m> {
    outcome: Result<Value<'m>, Exhausted>,
    caveats: Caveats,
}

pub struct Memo<'m> {
    kept: RefCell<HashMap<Key, Kept<'m>>>,
    older: RefCell<HashMap<Key, Kept<'m>>>,
    costly: RefCell<HashMap<Key, Kept<'m>>>,
    /// That of the last outermost call that was cheap. An instance's rules often make the same one.
    latest: RefCell<Option<(Key, Kept<'m>)>>,
    /// How many calls are under way.
    chain: Cell<usize>,
    longest_chain: usize,
    /// The calls under way, beyond a short chain.
    watched: RefCell<HashSet<Key>>,
}

impl<'m> Memo<'m> {
    pub fn new(records: usize) -> Self {
        Self {
            kept: RefCell::default(),
            older: RefCell::default(),
            costly: RefCell::default(),
            latest: RefCell::default(),
            chain: Cell::new(0),
            longest_chain: limits::RECURSION as usize + limits::RECURSION_PER_RECORD * records,
            watched: RefCell::default(),
        }
    }

    pub fn clear(&self) {
        for results in [&self.kept, &self.older, &self.costly] {
            results.borrow_mut().clear();
        }
        self.latest.take();
    }

    pub fn get_or_run(&self, key: Key, call: impl FnOnce() -> Value<'m>) -> Value<'m> {
        if let Some(known) = self.recall(key) {
            return known;
        }
        let steps = budget::remaining();
        if !self.enter(key) {
            return Value::UNSET;
        }
        let (value, caveats) = caveat::of(|| budget::afresh(call));
        self.leave(key);
        caveat::add(caveats);
        self.note(key, &value, caveats, steps - budget::remaining());
        value
    }

    /// Keeps the result of a call for as long as its `cost` warrants.
    fn note(&self, key: Key, value: &Value<'m>, caveats: Caveats, cost: u64) {
        let is_cheap = cost < STEPS_WORTH_KEEPING;
        let outcome = match budget::exhausted() {
            // Whatever leads into a cycle fails, and need not walk there again to find that out.
            Some(Exhausted::Depth) => Err(Exhausted::Depth),
            None if !is_cheap || self.chain.get() == 0 => Ok(value.clone()),
            _ => return,
        };
        let result = Kept { outcome, caveats };
        if cost >= STEPS_KEPT_FOR_GOOD {
            self.costly.borrow_mut().insert(key, result);
        } else if is_cheap && result.outcome.is_ok() {
            self.latest.replace(Some((key, result)));
        } else {
            self.keep(key, result);
        }
    }

    fn recall(&self, key: Key) -> Option<Value<'m>> {
        if trace::is_on() && self.chain.get() < TRACED_CHAIN {
            return None;
        }
        let recent = match &*self.latest.borrow() {
            Some((latest, result)) if *latest == key => Some(result.clone()),
            _ => self.kept.borrow().get(&key).cloned(),
        };
        let Kept { outcome, caveats } = recent
            .or_else(|| self.costly.borrow().get(&key).cloned())
            .or_else(|| self.renew(key))?;
        surroundings::ask();
        caveat::add(caveats);
        Some(outcome.unwrap_or_else(|reason| {
            budget::give_up(reason);
            Value::UNSET
        }))
    }

    /// What is still in use moves to the present generation.
    fn renew(&self, key: Key) -> Option<Kept<'m>> {
        let result = self.older.borrow().get(&key)?.clone();
        self.keep(key, result.clone());
        Some(result)
    }

    fn keep(&self, key: Key, result: Kept<'m>) {
        let mut kept = self.kept.borrow_mut();
        if kept.len() >= MOST_RESULTS {
            std::mem::swap(&mut *kept, &mut self.older.borrow_mut());
            kept.clear();
        }
        kept.insert(key, result);
    }

    /// Gives whether the call may go ahead.
    fn enter(&self, key: Key) -> bool {
        if !budget::spend(1) {
            return false;
        }
        let chain = self.chain.get();
        if chain >= self.longest_chain
            || (chain >= SHORT_CHAIN && !self.watched.borrow_mut().insert(key))
        {
            budget::give_up(Exhausted::Depth);
            return false;
        }
        self.chain.set(chain + 1);
        true
    }

    fn leave(&self, key: Key) {
        let chain = self.chain.get() - 1;
        self.chain.set(chain);
        if chain >= SHORT_CHAIN {
            self.watched.borrow_mut().remove(&key);
        }
    }
}
