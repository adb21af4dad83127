//! Derived whole numbers that were worked out a moment ago.
//!
//! Each face of a solid asks for the dimension of each of its points, and its neighbours in the file
//! ask for the same points. A small table by the instance's index answers most of them.

use std::cell::{Cell, OnceCell};

use super::context::Cx;
use super::once::Once;
use super::value::{Repr, Tag, Value};
use super::{budget, caveat, surroundings, trace};
use crate::Logical;
use crate::schema::{Access, AggregateKind, NameId};
use crate::store::{self, State};

const PLACES: usize = 2048;

#[derive(Clone, Copy)]
struct Count {
    index: u32,
    name: NameId,
    tag: Tag,
    number: i32,
    asked_surroundings: bool,
}

/// It keeps nothing until it is first cleared, so that a single call does not pay for the table.
#[derive(Default)]
pub struct Counts {
    table: OnceCell<Box<[Cell<Option<Count>>; PLACES]>>,
    is_used: Cell<bool>,
}

impl Counts {
    pub fn clear(&self) {
        let table = self
            .table
            .get_or_init(|| Box::new([const { Cell::new(None) }; PLACES]));
        if self.is_used.take() {
            table.iter().for_each(|place| place.set(None));
        }
    }

    #[inline]
    fn known(&self, index: u32, name: NameId) -> Option<Count> {
        let count = self
            .place(index)?
            .get()
            .filter(|it| it.index == index && it.name == name)?;
        if count.asked_surroundings {
            surroundings::ask();
        }
        Some(count)
    }

    #[inline]
    fn place(&self, index: u32) -> Option<&Cell<Option<Count>>> {
        Some(&self.table.get()?[index as usize % PLACES])
    }
}

impl<'m> Value<'m> {
    /// [`Self::get`], for a derived attribute that is an INTEGER.
    pub fn get_count(&self, name: NameId) -> Self {
        let Repr::Instance(cx, index) = self.0 else {
            return self.get(name);
        };
        match cx.counts.known(index, name).filter(|_| !trace::is_on()) {
            Some(count) => Self(Repr::Integer(count.tag, count.number.into())),
            None => self.derive_count(cx, index, name),
        }
    }

    /// `SIZEOF(QUERY(x <* self | x.name <> self[1].name)) = 0`, for such an attribute.
    pub fn share_count(&self, name: NameId) -> Logical {
        if self.plainly_share_size(name) == Some(true) || self.surely_share_count(name) {
            return Logical::True;
        }
        let first = Once::default();
        self.none(|member| {
            let own = member.get_count(name);
            own.differs(first.get(|| self.at(1).get_count(name)))
                .is_true()
        })
    }

    /// Whether the members are of one kind, for which the attribute is the size of a list, and have
    /// the same. Only `true` settles the question.
    #[inline]
    fn plainly_share_size(&self, name: NameId) -> Option<bool> {
        let Repr::Stored(_, list, cx, aggregate) = self.0 else {
            return None;
        };
        let store = cx.store;
        let members = store.arena.list(list);
        let first = members.first()?.as_instance()?;
        let Access::Direct(_, Some(slot)) = store.kind(first).member(name)?.access else {
            return None;
        };
        let size = store.size_at(first, slot)?;
        let is_alike = |index| {
            let record = store.record(index);
            record.kind == store.record(first).kind
                && record.state() == State::Sound
                && store.size_at(index, slot) == Some(size)
        };
        let is_plain = aggregate.kind != AggregateKind::Array && !trace::is_on();
        (is_plain && budget::spend(members.len())).then(|| {
            members
                .iter()
                .all(|it| it.as_instance().is_some_and(is_alike))
        })
    }

    /// Whether the members are instances, and all have the same beyond doubt.
    fn surely_share_count(&self, name: NameId) -> bool {
        let Repr::Stored(_, list, cx, aggregate) = self.0 else {
            return false;
        };
        let members = cx.store.arena.list(list);
        let count_of = |member: &store::Cell| {
            let index = member.as_instance()?;
            cx.counts.known(index, name).map_or_else(
                || cx.instance(index).derive_count(cx, index, name).integer(),
                |it| Some(it.number.into()),
            )
        };
        let do_all_agree = || {
            let mut counts = members.iter().map(count_of);
            let first = counts.next().flatten();
            first.is_some() && counts.all(|it| it == first)
        };
        aggregate.kind != AggregateKind::Array
            && !trace::is_on()
            && budget::spend(members.len())
            && caveat::doubt_of(do_all_agree) == (true, false)
    }

    #[inline(never)]
    fn derive_count(&self, cx: Cx<'m>, index: u32, name: NameId) -> Self {
        let ((value, asked_surroundings), caveats) =
            caveat::of(|| surroundings::of(|| self.get(name)));
        caveat::add(caveats);
        let is_certain = caveats.are_none() && budget::exhausted().is_none();
        if let Repr::Integer(tag, number) = value.0
            && let (Some(place), Ok(number)) = (cx.counts.place(index), number.try_into())
            && is_certain
        {
            cx.counts.is_used.set(true);
            place.set(Some(Count {
                index,
                name,
                tag,
                number,
                asked_surroundings,
            }));
        }
        value
    }
}
