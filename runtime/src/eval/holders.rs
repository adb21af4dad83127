//! The instances that hold an item, directly or through the items that use it.
//!
//! STEP asks this of every item, by a function that calls itself for each user. Here each record's
//! answer is worked out once for a whole validation. That costs no budget, so it need not be forgotten
//! between blocks. Wherever there is more to say than a short set, the function itself runs.

use std::cell::RefCell;

use super::context::{Context, Cx};
use super::value::Value;
use super::{surroundings, trace};
use crate::schema::{AggregateKind, EntityId, NameId};
use crate::store::Store;

/// Larger sets are left to the function, whose budget limits the memory that they take.
const MOST_HOLDERS: usize = 16;

// What a record has in the place of an answer's number.
const NOT_ASKED: u32 = 0;
const UNDER_WAY: u32 = 1;
const LEFT_TO_THE_FUNCTION: u32 = 2;
const FIRST_ANSWER: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Question {
    holder: EntityId,
    attribute: NameId,
    through: &'static [EntityId],
}

/// It answers nothing until it is switched on, so that a single call does not pay for a table.
#[derive(Default)]
pub struct Holders<'m>(RefCell<Option<Vec<Table<'m>>>>);

struct Table<'m> {
    question: Question,
    /// For each record.
    numbers: Vec<u32>,
    answers: Vec<Value<'m>>,
    /// The records that wait for their users' answers. A chain may be as long as the model.
    pending: Vec<u32>,
}

impl Holders<'_> {
    pub fn switch_on(&self) {
        self.0.borrow_mut().get_or_insert_default();
    }
}

impl<'m> Context<'m> {
    /// The set of each `holder` that has `item` in `attribute`, or has a user of it there, or a
    /// user of that. Only users of the entities `through` count. `None` if it is not at hand.
    pub fn holders(
        &'m self,
        item: &Value<'m>,
        holder: EntityId,
        attribute: NameId,
        through: &'static [EntityId],
    ) -> Option<Value<'m>> {
        let index = item.index().filter(|_| !trace::is_on())?;
        let question = Question {
            holder,
            attribute,
            through,
        };
        let mut switched_on = self.holders.0.borrow_mut();
        let tables = switched_on.as_mut()?;
        if !tables.iter().any(|it| it.question == question) {
            tables.push(Table::new(question, self.store));
        }
        surroundings::ask();
        let table = tables.iter_mut().find(|it| it.question == question)?;
        table.answer(self, index)
    }
}

impl Question {
    fn for_each_user(self, store: &Store, item: u32, mut visit: impl FnMut(u32)) {
        store.for_each_use(item, |place| {
            let kind = store.kind(place.referrer);
            if self.through.iter().any(|&it| kind.is(it)) {
                visit(place.referrer);
            }
        });
    }
}

impl<'m> Table<'m> {
    fn new(question: Question, store: &Store) -> Self {
        Self {
            question,
            numbers: vec![NOT_ASKED; store.records.len()],
            answers: vec![Value::empty().to_set()],
            pending: Vec::new(),
        }
    }

    fn answer(&mut self, cx: Cx<'m>, item: u32) -> Option<Value<'m>> {
        if self.numbers[item as usize] == NOT_ASKED {
            self.work_out(cx, item);
        }
        self.numbered(self.numbers[item as usize]).cloned()
    }

    fn numbered(&self, number: u32) -> Option<&Value<'m>> {
        self.answers.get(number.checked_sub(FIRST_ANSWER)? as usize)
    }

    fn work_out(&mut self, cx: Cx<'m>, item: u32) {
        self.pending.push(item);
        while let Some(next) = self.pending.pop() {
            match self.numbers[next as usize] {
                NOT_ASKED => {
                    self.numbers[next as usize] = UNDER_WAY;
                    self.pending.push(next);
                    self.question.for_each_user(cx.store, next, |user| {
                        if self.numbers[user as usize] == NOT_ASKED {
                            self.pending.push(user);
                        }
                    });
                }
                UNDER_WAY => {
                    let number = self.unite(cx, next);
                    self.numbers[next as usize] = number.unwrap_or(LEFT_TO_THE_FUNCTION);
                }
                _ => {}
            }
        }
    }

    /// The number of an item's answer, once its users have theirs. One that has none yet is in a cycle.
    fn unite(&mut self, cx: Cx<'m>, item: u32) -> Option<u32> {
        let store = cx.store;
        let Question {
            holder, attribute, ..
        } = self.question;
        if store.may_have_unread_user(item, None) {
            return None;
        }
        let mut holders = Vec::new();
        let role = store.layout(holder).member(attribute)?.origin;
        store.for_each_user(item, holder, role, false, |it| holders.push(it));

        let mut common = None;
        let mut do_users_agree = true;
        self.question.for_each_user(store, item, |user| {
            let number = self.numbers[user as usize];
            do_users_agree &= *common.get_or_insert(number) == number;
        });
        if holders.is_empty() && do_users_agree {
            return Some(common.unwrap_or(FIRST_ANSWER)).filter(|&it| it >= FIRST_ANSWER);
        }

        let mut users = Vec::new();
        self.question
            .for_each_user(store, item, |it| users.push(it));
        for user in users {
            let inherited = self.numbered(self.numbers[user as usize])?.members();
            for index in inherited.filter_map(|it| it.index()) {
                if holders.len() <= MOST_HOLDERS && !holders.contains(&index) {
                    holders.push(index);
                }
            }
        }
        if holders.len() > MOST_HOLDERS {
            return None;
        }
        let members = holders.into_iter().map(|it| cx.instance(it)).collect();
        self.answers
            .push(Value::collection(AggregateKind::Set, members));
        Some(FIRST_ANSWER + self.answers.len() as u32 - 1)
    }
}
