//! References to instances.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

/// Says that an entity is `T` or one of its subtypes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be `{T}` or one of its subtypes",
    note = "for an untyped reference, or one to a supertype, `model.downcast(reference)` gives a typed one"
)]
pub trait Is<T> {}

/// Stands for any entity: a plain `Ref` is a `Ref<Instance>`.
#[derive(Clone, Copy, Debug)]
pub enum Instance {}

/// A reference to an instance of `T` or of a subtype: the `#12` of a file.
///
/// A model never gives out a number twice, so a reference to a removed instance stays dead.
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent, bound = "")
)]
pub struct Ref<T = Instance> {
    id: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    entity: PhantomData<fn() -> T>,
}

impl<T> Ref<T> {
    /// The reference `#id`. The model checks that it exists, and is a `T`, when it is used.
    pub const fn new(id: u64) -> Self {
        Self {
            id,
            entity: PhantomData,
        }
    }

    /// The number after the `#`.
    pub const fn id(self) -> u64 {
        self.id
    }

    /// The same instance as one of a supertype. [`Model::downcast`](crate::Model::downcast) goes the other way.
    pub const fn upcast<U>(self) -> Ref<U>
    where
        T: Is<U>,
    {
        Ref::new(self.id)
    }

    /// The same instance, with nothing said of its entity.
    pub const fn erase(self) -> Ref {
        Ref::new(self.id)
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<T> Eq for Ref<T> {}

impl<T> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.id.cmp(&other.id)
    }
}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<T> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.id)
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
