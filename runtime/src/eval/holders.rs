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
use crate::schema::{Aggregate, AggregateKind, EntityId, Kind, NameId};
use crate::store::{Store, Use};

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
    /// For each kind.
    parts: Vec<Part>,
    /// For each record.
    numbers: Vec<u32>,
    /// The size and then the members of each answer. Its number says where it starts.
    answers: Vec<u32>,
    /// The last answer of several members that was given. Neighbours mostly have the same.
    latest: Option<(u32, Value<'m>)>,
    /// The records that wait for their users' answers. A chain may be as long as the model.
    pending: Vec<u32>,
}

/// What the instances of one kind have to do with a question.
#[derive(Clone, Copy)]
struct Part {
    /// Whether they count as users.
    leads_on: bool,
    /// Where they hold items, if they are holders.
    slot: Option<u16>,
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
    #[cold]
    fn new(question: Question, store: &Store) -> Option<Self> {
        let member = store.layout(question.holder).member(question.attribute)?;
        let slot_in = |kind: &Kind| kind.member_from(member.origin)?.slot?.try_into().ok();
        let part = |kind: &Kind| Part {
            leads_on: question.through.iter().any(|&it| kind.is(it)),
            slot: slot_in(kind).filter(|_| kind.is(question.holder)),
        };
        Some(Self {
            question,
            parts: store.kinds.iter().map(part).collect(),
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

    #[inline(never)]
    fn work_out(&mut self, store: &Store, item: u32) {
        let index = store.all_uses();
        self.pending.push(item);
        while let Some(&next) = self.pending.last() {
            if self.numbers[next as usize] > UNDER_WAY {
                self.pending.pop();
                continue;
            }
            self.numbers[next as usize] = UNDER_WAY;
            let uses = index.all(next);
            let waiting = self.pending.len();
            let common = self.ask_users(store, &uses);
            if self.pending.len() > waiting {
                continue;
            }
            let number = match common {
                _ if store.may_have_unread_user(next, None) => None,
                Some(FIRST_ANSWER..) => common,
                _ => self.unite(store, &uses),
            };
            self.numbers[next as usize] = number.unwrap_or(LEFT_TO_THE_FUNCTION);
            self.pending.pop();
        }
    }

    /// Makes pending each user that was not asked yet. Gives the number that all users have, if
    /// they have the same and nothing holds the item itself. That is so for most.
    #[inline]
    fn ask_users(&mut self, store: &Store, uses: &[Use]) -> Option<u32> {
        let mut first = None;
        let mut do_all_agree = true;
        for place in uses {
            let part = self.part_of(store, place);
            do_all_agree &= part.slot != Some(place.slot);
            if part.leads_on {
                let number = self.numbers[place.referrer as usize];
                do_all_agree &= *first.get_or_insert(number) == number;
                if number == NOT_ASKED {
                    self.pending.push(place.referrer);
                }
            }
        }
        first.filter(|_| do_all_agree)
    }

    /// A new answer, of an item's own holders and then its users'. `None` unless all are known, and
    /// few. A user that has no answer yet is in a cycle.
    fn unite(&mut self, store: &Store, uses: &[Use]) -> Option<u32> {
        let holds = |place: &&Use| self.part_of(store, place).slot == Some(place.slot);
        let mut found = Vec::from_iter(uses.iter().filter(holds).map(|it| it.referrer));
        found.dedup();
        for place in uses.iter().filter(|it| self.part_of(store, it).leads_on) {
            for holder in &self.answers[self.place_of(self.numbers[place.referrer as usize])?] {
                if found.len() <= MOST_HOLDERS && !found.contains(holder) {
                    found.push(*holder);
                }
            }
        }
        if found.len() > MOST_HOLDERS {
            return None;
        }
        let number = u32::try_from(self.answers.len() + FIRST_ANSWER as usize).ok()?;
        self.answers.push(found.len() as u32);
        self.answers.extend(found);
        Some(number)
    }

    #[inline]
    fn part_of(&self, store: &Store, place: &Use) -> Part {
        self.parts[usize::from(store.record(place.referrer).kind)]
    }
}
