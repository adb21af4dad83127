//! The instances that a global rule ranges over.
//!
//! Most global rules only forbid something of each instance in turn. Such a rule asks for a share
//! of its population, and so can run on each block of records apart, on any thread.

use std::ops::Range;

use super::budget::{self, Exhausted};
use super::context::{ClauseVerdict, Context};
use super::surroundings;
use super::value::Value;
use crate::schema::{AggregateKind, EntityId, GlobalRule};

/// The records that the global rule in hand is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Everything,
    /// A share has only the records from the first of these up to the second.
    Block(u32, u32),
    /// Every population is empty, and there is no budget. The rule runs only to show what it asks for.
    Nothing {
        asked_for_a_share: bool,
    },
}

impl<'m> Context<'m> {
    /// The set of all instances of `entity`.
    pub fn population(&'m self, entity: EntityId) -> Value<'m> {
        self.note_population(entity);
        match self.reach.get() {
            Reach::Nothing { .. } => self.set_of(Vec::new()),
            _ if !self.store.may_have(entity) => self.set_of(Vec::new()),
            _ => self.set_of(self.store.population(entity).collect()),
        }
    }

    /// [`Self::population`], with the foreign instances that show themselves to be of a subtype.
    pub fn population_with_foreign(&'m self, entity: EntityId) -> Value<'m> {
        match self.reach.get() {
            Reach::Nothing { .. } => self.set_of(Vec::new()),
            _ => self.set_of(self.store.with_foreign(entity, self.all_records())),
        }
    }

    /// Those instances of `entity` that this run of a rule is to look at.
    pub fn share_of(&'m self, entity: EntityId) -> Value<'m> {
        self.note_population(entity);
        match self.block() {
            Some(block) => self.set_of(self.store.population_among(entity, block)),
            None => self.population(entity),
        }
    }

    /// [`Self::share_of`], for [`Self::population_with_foreign`].
    pub fn share_with_foreign(&'m self, entity: EntityId) -> Value<'m> {
        self.note_population(entity);
        let records = self.block().unwrap_or(self.all_records());
        self.set_of(self.store.with_foreign(entity, records))
    }

    /// Whether `rule` takes its populations in shares, and the model may have a member of one.
    pub(crate) fn is_worth_dividing(&'m self, rule: &GlobalRule) -> bool {
        self.reach.set(Reach::Nothing {
            asked_for_a_share: false,
        });
        self.judge_clauses(|| {
            budget::give_up(Exhausted::Steps);
            (rule.run)(self);
        });
        self.restore_budget();
        let is_divisible = self.reach.replace(Reach::Everything)
            == Reach::Nothing {
                asked_for_a_share: true,
            };
        let entities = self.populations.take();
        is_divisible && entities.iter().any(|&it| self.store.may_have(it))
    }

    /// Runs a rule that [is worth dividing](Self::is_worth_dividing) on some records.
    pub(crate) fn judge_share(
        &'m self,
        rule: &GlobalRule,
        block: Range<u32>,
    ) -> Vec<ClauseVerdict> {
        self.reach.set(Reach::Block(block.start, block.end));
        let verdicts = self.judge_clauses(|| (rule.run)(self));
        self.reach.set(Reach::Everything);
        self.restore_budget();
        verdicts
    }

    /// The records that a share is taken from, unless they are all.
    fn block(&self) -> Option<Range<u32>> {
        match self.reach.get() {
            Reach::Everything => None,
            Reach::Block(start, end) => Some(start..end),
            Reach::Nothing { .. } => {
                self.reach.set(Reach::Nothing {
                    asked_for_a_share: true,
                });
                Some(0..0)
            }
        }
    }

    fn all_records(&self) -> Range<u32> {
        0..self.store.records.len() as u32
    }

    fn note_population(&self, entity: EntityId) {
        let mut asked = self.populations.borrow_mut();
        if !asked.contains(&entity) {
            asked.push(entity);
        }
    }

    fn set_of(&'m self, indices: Vec<u32>) -> Value<'m> {
        surroundings::ask();
        let instances = indices.into_iter().map(|index| self.instance(index));
        Value::collection(AggregateKind::Set, instances.collect())
    }
}
