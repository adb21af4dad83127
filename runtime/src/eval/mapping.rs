//! The built-in functions that only maps have.

use std::cell::{Cell, RefCell};
use std::sync::Mutex;

use super::context::Context;
use super::value::Value;
use crate::schema::{NameId, Type};
use crate::{HashMap, Logical, parallel};

/// An owner with fewer members is searched anew for each of them.
const MANY_MEMBERS: usize = 16;

/// What one call of a map is told, and what it tells.
#[derive(Default)]
pub struct Mapping {
    /// The type of the target that the result goes into, if that is known.
    pub destination: Cell<Option<&'static str>>,
    pub remarks: RefCell<Vec<Remark>>,
}

/// What a map says of a value, for the report.
#[derive(Clone, PartialEq)]
pub enum Remark {
    Added(String),
    Dropped(String),
    Lost(String),
}

/// For each member of an owner, how many earlier ones have its entity and its name.
type Ranks = HashMap<u32, usize>;

/// The ranks under each owner of many members, by the owner and the path.
#[derive(Default)]
struct KnownRanks(Mutex<HashMap<(u32, String), Ranks>>);

impl<'m> Context<'m> {
    /// `ADDED(value, why)`
    pub fn added(&self, value: &Value<'m>, why: &Value<'m>) -> Value<'m> {
        self.remark(Remark::Added, value, why)
    }

    /// `DROPPED(value, why)`
    pub fn dropped(&self, value: &Value<'m>, why: &Value<'m>) -> Value<'m> {
        self.remark(Remark::Dropped, value, why)
    }

    /// `LOST(value, why)`
    pub fn lost(&self, value: &Value<'m>, why: &Value<'m>) -> Value<'m> {
        self.remark(Remark::Lost, value, why)
    }

    fn remark(&self, sort: fn(String) -> Remark, value: &Value<'m>, why: &Value<'m>) -> Value<'m> {
        let reason = why.text().unwrap_or_default().to_owned();
        self.mapping.remarks.borrow_mut().push(sort(reason));
        value.clone()
    }

    /// `GOES_INTO(type_name)`
    pub fn goes_into(&self, type_name: &Value<'m>) -> Value<'m> {
        let names = self.mapping.destination.get().zip(type_name.text());
        let is_it = names.is_some_and(|(own, asked)| own.eq_ignore_ascii_case(asked));
        Logical::from(is_it).into()
    }

    /// `NAMESAKES_BEFORE(member, owner, path)`. The path leads from the owner to its members, and
    /// its last attribute is their name.
    pub fn namesakes_before(
        &'m self,
        member: &Value<'m>,
        owner: &Value<'m>,
        path: &Value<'m>,
    ) -> Value<'m> {
        let (Some(member), Some(owner), Some(path)) = (member.index(), owner.index(), path.text())
        else {
            return Value::of_count(0);
        };
        let rank_in = |ranks: &Ranks| Value::of_count(ranks.get(&member).copied().unwrap_or(0));
        let known = &self.store.cached(KnownRanks::default).0;
        let key = (owner, path.to_owned());
        if let Some(ranks) = parallel::lock(known).get(&key) {
            return rank_in(ranks);
        }
        let steps: Option<Vec<_>> = path
            .split('.')
            .map(|it| self.tables().find_name(it))
            .collect();
        let Some((name, way)) = steps.as_deref().and_then(<[NameId]>::split_last) else {
            return Value::UNSET;
        };
        let ranks = self.ranks(&self.reached(owner, way), *name);
        let rank = rank_in(&ranks);
        if ranks.len() >= MANY_MEMBERS {
            parallel::lock(known).insert(key, ranks);
        }
        rank
    }

    /// The instances that these attributes lead to, one after the other.
    fn reached(&'m self, start: u32, way: &[NameId]) -> Vec<u32> {
        let mut reached = vec![start];
        for &attribute in way {
            let mut next = Vec::new();
            for index in reached {
                let mut value = self
                    .instance(index)
                    .get(attribute)
                    .to_data(self, &Type::Any);
                value.for_each_reference(&mut |it| next.extend(self.store.index_of(it.id())));
            }
            reached = next;
        }
        reached
    }

    fn ranks(&'m self, members: &[u32], name: NameId) -> Ranks {
        let mut counts = HashMap::<(u16, String), usize>::default();
        let mut ranks = Ranks::default();
        for &member in members {
            if let Some(text) = self.instance(member).get(name).text() {
                ranks.entry(member).or_insert_with(|| {
                    let count = counts
                        .entry((self.store.record(member).kind, text.to_owned()))
                        .or_default();
                    *count += 1;
                    *count - 1
                });
            }
        }
        ranks
    }
}
