//! Results that depend on instances alone: derived attributes, users, and recursive functions of instances.
//!
//! Keeping them makes a search through shared structure linear. It must not change any outcome,
//! or the order of records would. So such a call has the same depth to spend wherever it is made
//! from, and a chain of them ends only where it comes back to itself.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};

use super::budget::{self, Exhausted};
use super::caveat::{self, Caveats};
use super::recent::{Entry, Recent};
use super::value::Value;
use super::{surroundings, trace};
use crate::schema::{Aggregate, EntityId, NameId, Wanted};
use crate::{HashMap, HashSet, limits};

/// A result that took more steps is never dropped, or a long chain would be walked again and again.
const STEPS_KEPT_FOR_GOOD: u64 = 256;
/// A number that took no more steps is worked out again, which costs about as much as keeping it.
const STEPS_NOT_WORTH_KEEPING: u64 = 4;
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

impl Key {
    /// A number that neighbouring instances have in a row. No address goes into it, so that the
    /// same results are kept in each run.
    #[inline]
    pub fn place(self) -> usize {
        /// Keeps the rows of different questions apart.
        const STRIDE: usize = 2731;
        let (instance, question) = match self {
            Self::Attribute(index, (_, name)) => (index, name.0.into()),
            Self::Call(name, [first, second, third]) => (
                first,
                (name as *const [u8]).len() ^ (second ^ third) as usize,
            ),
            Self::Users(index, wanted, _) => (index, wanted.attribute.1.0.into()),
            Self::AllUsers(index) => (index, 0),
        };
        question
            .wrapping_mul(STRIDE)
            .wrapping_add(instance as usize)
    }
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
    recent: RefCell<Recent<'m>>,
    /// The results that were costly, or that are more than a value.
    lasting: RefCell<HashMap<Key, Kept<'m>>>,
    /// How many calls are under way.
    chain: Cell<usize>,
    longest_chain: usize,
    /// The calls under way, beyond a short chain.
    watched: RefCell<HashSet<Key>>,
}

impl<'m> Memo<'m> {
    pub fn new(records: usize) -> Self {
        Self {
            recent: RefCell::default(),
            lasting: RefCell::default(),
            chain: Cell::new(0),
            longest_chain: limits::RECURSION as usize + limits::RECURSION_PER_RECORD * records,
            watched: RefCell::default(),
        }
    }

    pub fn clear(&self) {
        self.recent.borrow_mut().clear();
        self.lasting.borrow_mut().clear();
    }

    #[inline]
    pub fn get_or_run(&self, key: Key, call: impl FnOnce() -> Value<'m>) -> Value<'m> {
        let mut waiting = Some(call);
        self.get_or_run_by(key, &mut || waiting.take().map_or(Value::UNSET, |it| it()))
    }

    /// This is not generic, so that it is compiled once, and with the runtime's settings.
    fn get_or_run_by(&self, key: Key, call: &mut dyn FnMut() -> Value<'m>) -> Value<'m> {
        if let Some(known) = self.recall(key) {
            return known;
        }
        let steps = budget::remaining();
        if !self.enter(key) {
            return Value::UNSET;
        }
        let ((value, asked_surroundings), caveats) =
            caveat::of(|| surroundings::of(|| budget::afresh(call)));
        self.leave(key);
        caveat::add(caveats);
        let cost = steps - budget::remaining();
        if cost <= STEPS_NOT_WORTH_KEEPING
            && value.integer().is_some()
            && budget::exhausted().is_none()
        {
            return value;
        }
        let entry = Entry {
            key,
            value: value.clone(),
            asked_surroundings,
        };
        self.note(entry, caveats, cost);
        value
    }

    /// Keeps the result of a call for as long as its `cost` warrants.
    #[inline]
    fn note(&self, entry: Entry<'m>, caveats: Caveats, cost: u64) {
        let outcome = match budget::exhausted() {
            // Whatever leads into a cycle fails, and need not walk there again to find that out.
            Some(Exhausted::Depth) => Err(Exhausted::Depth),
            Some(Exhausted::Steps) => return,
            None if cost < STEPS_KEPT_FOR_GOOD && caveats.are_none() => {
                return self.recent.borrow_mut().insert(entry);
            }
            None => Ok(entry.value),
        };
        self.lasting
            .borrow_mut()
            .insert(entry.key, Kept { outcome, caveats });
    }

    #[inline]
    fn recall(&self, key: Key) -> Option<Value<'m>> {
        if trace::is_on() && self.chain.get() < TRACED_CHAIN {
            return None;
        }
        if let Some(entry) = self.recent.borrow().get(key) {
            if entry.asked_surroundings {
                surroundings::ask();
            }
            return Some(entry.value.clone());
        }
        let Kept { outcome, caveats } = self.lasting.borrow().get(&key)?.clone();
        surroundings::ask();
        caveat::add(caveats);
        Some(outcome.unwrap_or_else(|reason| {
            budget::give_up(reason);
            Value::UNSET
        }))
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
