//! Derived whole numbers that were worked out a moment ago.
//!
//! Each face of a solid asks for the dimension of each of its points, and its neighbours in the file
//! ask for the same points. A small table by the instance's index answers most of them.

use std::cell::{Cell, OnceCell};

use super::context::Cx;
use super::value::{Repr, Tag, Value};
use super::{budget, caveat, surroundings, trace};
use crate::schema::NameId;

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
pub struct Counts(OnceCell<Box<[Cell<Option<Count>>; PLACES]>>);

impl Counts {
    pub fn clear(&self) {
        let table = self
            .0
            .get_or_init(|| Box::new([const { Cell::new(None) }; PLACES]));
        table.iter().for_each(|place| place.set(None));
    }

    #[inline]
    fn place(&self, index: u32) -> Option<&Cell<Option<Count>>> {
        Some(&self.0.get()?[index as usize % PLACES])
    }
}

impl<'m> Value<'m> {
    /// [`Self::get`], for a derived attribute that is an INTEGER.
    pub fn get_count(&self, name: NameId) -> Self {
        let Repr::Instance(cx, index) = self.0 else {
            return self.get(name);
        };
        match cx.counts.place(index).and_then(Cell::get) {
            Some(count) if count.index == index && count.name == name && !trace::is_on() => {
                if count.asked_surroundings {
                    surroundings::ask();
                }
                Self(Repr::Integer(count.tag, count.number.into()))
            }
            _ => self.derive_count(cx, index, name),
        }
    }

    #[inline(never)]
    fn derive_count(&self, cx: Cx<'m>, index: u32, name: NameId) -> Self {
        let ((value, asked_surroundings), caveats) =
            caveat::of(|| surroundings::of(|| self.get(name)));
        caveat::add(caveats);
        let is_certain =
            !caveats.is_in_doubt && caveats.defect.is_none() && budget::exhausted().is_none();
        if let Repr::Integer(tag, number) = value.0
            && let (Some(place), Ok(number)) = (cx.counts.place(index), number.try_into())
            && is_certain
        {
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
