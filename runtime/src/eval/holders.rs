//! The instances that hold an item, directly or through the items that use it.
//!
//! STEP asks this of every item, by a function that calls itself for each user. Here each record's
//! answer is worked out once for a whole validation. That costs no budget, so it need not be forgotten
//! between blocks. Wherever there is more to say than a short set, the function itself runs.

use std::cell::RefCell;
use std::ops::Range;

use super::context::{Context, Cx};
use super::value::{Repr, Tag, Value};
use super::{surroundings, trace};
use crate::schema::{Aggregate, AggregateKind, EntityId, Kind, NameId, Wanted};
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
    /// Those that hold an item themselves.
    holders: Wanted,
    /// For each kind, whether its instances count as users.
    leads_on: Vec<bool>,
    /// For each record.
    numbers: Vec<u32>,
    /// The size and then the members of each answer. Its number says where it starts.
    answers: Vec<u32>,
    /// The last answer of several members that was given. Neighbours mostly have the same.
    latest: Option<(u32, Value<'m>)>,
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
        let known = tables.iter().position(|it| it.question == question);
        let position = known.unwrap_or(tables.len());
        if known.is_none() {
            tables.push(Table::new(question, self.store)?);
        }
        surroundings::ask();
        tables[position].answer(self, index)
    }
}

impl<'m> Table<'m> {
    fn new(question: Question, store: &Store) -> Option<Self> {
        let leads_on = |kind: &Kind| question.through.iter().any(|&it| kind.is(it));
        let member = store.layout(question.holder).member(question.attribute)?;
        Some(Self {
            question,
            holders: Wanted {
                entity: question.holder,
                attribute: member.origin,
                with_repeats: false,
            },
            leads_on: store.kinds.iter().map(leads_on).collect(),
            numbers: vec![NOT_ASKED; store.records.len()],
            answers: Vec::new(),
            latest: None,
            pending: Vec::new(),
        })
    }

    fn answer(&mut self, cx: Cx<'m>, item: u32) -> Option<Value<'m>> {
        if self.numbers[item as usize] == NOT_ASKED {
            self.work_out(cx.store, item);
        }
        let number = self.numbers[item as usize];
        let holders = &self.answers[self.place_of(number)?];
        match (holders, &self.latest) {
            ([], _) => Some(Value::none_of(cx, &Aggregate::UNTYPED_SET)),
            (&[only], _) => Some(Value(Repr::Single(
                Tag::NONE,
                only,
                cx,
                &Aggregate::UNTYPED_SET,
            ))),
            (_, Some((latest, set))) if *latest == number => Some(set.clone()),
            _ => {
                let members = holders.iter().map(|&it| cx.instance(it)).collect();
                let set = Value::collection(AggregateKind::Set, members);
                self.latest = Some((number, set.clone()));
                Some(set)
            }
        }
    }

    /// Where the members of an answer are.
    fn place_of(&self, number: u32) -> Option<Range<usize>> {
        let start = number.checked_sub(FIRST_ANSWER)? as usize + 1;
        Some(start..start + self.answers[start - 1] as usize)
    }

    fn work_out(&mut self, store: &Store, item: u32) {
        self.pending.push(item);
        while let Some(next) = self.pending.pop() {
            match self.numbers[next as usize] {
                NOT_ASKED => {
                    self.numbers[next as usize] = UNDER_WAY;
                    self.pending.push(next);
                    for_each_user(store, &self.leads_on, next, |user| {
                        if self.numbers[user as usize] == NOT_ASKED {
                            self.pending.push(user);
                        }
                    });
                }
                UNDER_WAY => {
                    let number = self.unite(store, next);
                    self.numbers[next as usize] = number.unwrap_or(LEFT_TO_THE_FUNCTION);
                }
                _ => {}
            }
        }
    }

    /// The number of an item's answer, once its users have theirs. One that has none yet is in a cycle.
    fn unite(&mut self, store: &Store, item: u32) -> Option<u32> {
        if store.may_have_unread_user(item, None) {
            return None;
        }
        let mut found = Vec::new();
        store.for_each_user(item, self.holders, |it| found.push(it));
        let mut first = None;
        let mut do_users_agree = true;
        for_each_user(store, &self.leads_on, item, |user| {
            let number = self.numbers[user as usize];
            do_users_agree &= *first.get_or_insert(number) == number;
        });
        if let Some(common) = first.filter(|_| do_users_agree && found.is_empty()) {
            return self.place_of(common).map(|_| common);
        }
        self.inherit(store, item, &mut found)?;
        let number = u32::try_from(self.answers.len() + FIRST_ANSWER as usize).ok()?;
        self.answers.push(found.len() as u32);
        self.answers.extend(found);
        Some(number)
    }

    /// Adds the holders of an item's users to `found`. `None` unless all are known, and few.
    fn inherit(&self, store: &Store, item: u32, found: &mut Vec<u32>) -> Option<()> {
        let mut are_all_known = true;
        for_each_user(store, &self.leads_on, item, |user| {
            let place = self.place_of(self.numbers[user as usize]);
            are_all_known &= place.is_some();
            for holder in &self.answers[place.unwrap_or_default()] {
                if found.len() <= MOST_HOLDERS && !found.contains(holder) {
                    found.push(*holder);
                }
            }
        });
        (are_all_known && found.len() <= MOST_HOLDERS).then_some(())
    }
}

fn for_each_user(store: &Store, leads_on: &[bool], item: u32, mut visit: impl FnMut(u32)) {
    store.for_each_use(item, |place| {
        if leads_on[usize::from(store.record(place.referrer).kind)] {
            visit(place.referrer);
        }
    });
}
