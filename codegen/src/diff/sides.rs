//! The old and the new of anything.

use crate::ir::{EntityId, Schema};

#[derive(Clone, Copy)]
pub struct Pair<T> {
    pub old: T,
    pub new: T,
}

pub type Sides<'a> = Pair<&'a Schema>;

impl<T> Pair<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Pair<U> {
        Pair {
            old: convert(self.old),
            new: convert(self.new),
        }
    }

    pub fn zip<U, V>(self, other: Pair<U>, mut combine: impl FnMut(T, U) -> V) -> Pair<V> {
        Pair {
            old: combine(self.old, other.old),
            new: combine(self.new, other.new),
        }
    }

    pub fn as_ref(&self) -> Pair<&T> {
        Pair {
            old: &self.old,
            new: &self.new,
        }
    }

    /// What a downgrade goes from and to.
    pub fn reversed(self) -> Self {
        Self {
            old: self.new,
            new: self.old,
        }
    }

    pub fn differs(&self) -> bool
    where
        T: PartialEq,
    {
        self.old != self.new
    }
}

pub fn names(schema: &Schema, ids: impl IntoIterator<Item = EntityId>) -> Vec<String> {
    ids.into_iter()
        .map(|id| schema[id].head.name.clone())
        .collect()
}
