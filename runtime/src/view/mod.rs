//! Views: `Copy` handles that borrow a model, with a method for each hop.
//!
//! A generated crate has a view for each entity, in its own module `view`. What they share is here.
//! Views go by names, so one set of them serves every schema of a crate.

mod choice;
mod entity;
mod list;
mod macros;
mod readable;
mod reading;
mod value;

use std::ops::Deref;

pub use choice::Chooser;
pub use entity::AnyEntity;
pub use list::List;
pub use readable::{Argument, Readable, value_of};
pub use value::AnyValue;

/// The view of an entity. Only generated code implements it.
pub trait View<'m>: Copy {
    /// What the schemas call the entity. Empty for any entity at all.
    const NAMES: &'static [&'static str];

    #[doc(hidden)]
    fn wrap(entity: AnyEntity<'m>) -> Self;

    /// The same instance, with nothing said of its entity. Its methods are those that every view
    /// has, even one whose attribute has taken the name.
    fn any(self) -> AnyEntity<'m>;
}

/// The view of an entity, as a wrapper of that of its supertype.
///
/// Generated code implements this and not [`View`], since rustc checks one constant in half the
/// time of three items.
#[doc(hidden)]
pub trait Narrows<'m>: Copy + Deref<Target: View<'m>> {
    const NARROWING: Narrowing<Self::Target, Self>;
}

#[doc(hidden)]
pub struct Narrowing<Base, V> {
    pub names: &'static [&'static str],
    pub wrap: fn(Base) -> V,
}

impl<'m, V: Narrows<'m>> View<'m> for V {
    const NAMES: &'static [&'static str] = V::NARROWING.names;

    #[inline]
    fn wrap(entity: AnyEntity<'m>) -> Self {
        (V::NARROWING.wrap)(View::wrap(entity))
    }

    #[inline]
    fn any(self) -> AnyEntity<'m> {
        View::any(*self)
    }
}

/// Leads from the struct of an entity to its view.
pub trait HasView {
    /// The view.
    type View<'m>: View<'m>;
}

/// Leads from a view to its entity's struct in the schema `S`.
pub trait StructIn<S> {
    /// The struct.
    type Struct;
}

impl HasView for crate::Instance {
    type View<'m> = AnyEntity<'m>;
}

impl<S> StructIn<S> for AnyEntity<'_> {
    type Struct = crate::Instance;
}
