//! Finding the variant that a value is, in the enum of a select or of an entity's subtypes.

use super::{AnyEntity, AnyValue, Readable, View};

/// Generated code offers it each variant of the enum `C` in turn, and it keeps the one that fits.
///
/// An offer is one call, which rustc checks much faster than it would a test and a branch.
pub struct Chooser<'m, C> {
    value: AnyValue<'m>,
    chosen: Option<C>,
    /// How far up the instance's supertypes the chosen entity lies.
    distance: usize,
}

impl<'m, C> Chooser<'m, C> {
    /// Nothing is chosen yet.
    #[inline]
    pub fn new(value: AnyValue<'m>) -> Self {
        Self {
            value,
            chosen: None,
            distance: usize::MAX,
        }
    }

    /// Chooses among the subtypes that an instance may be.
    #[inline]
    pub fn of_entity(entity: AnyEntity<'m>) -> Self {
        Self::new(entity.to_value())
    }

    /// Of the entities that an instance is, the nearest to its own wins.
    #[inline]
    pub fn entity<V: View<'m>>(&mut self, variant: fn(V) -> C) {
        if let Some(entity) = self.value.entity()
            && let Some(distance) = entity.distance_to(V::NAMES, self.distance)
        {
            self.chosen = Some(variant(V::wrap(entity)));
            self.distance = distance;
        }
    }

    /// A value fits the variant of the type that it names.
    #[inline]
    pub fn value<T: Readable<'m>>(&mut self, type_name: &str, variant: fn(T) -> C) {
        let is_named = |own: &str| own.eq_ignore_ascii_case(type_name);
        if self.chosen.is_none() && self.value.type_name.is_some_and(is_named) {
            self.chosen = self.value.get().map(variant);
        }
    }

    /// It is offered last, for a foreign instance that no entity fits.
    #[inline]
    pub fn foreign(&mut self, variant: fn(AnyEntity<'m>) -> C) {
        if self.chosen.is_none() {
            let foreign = self.value.entity().filter(AnyEntity::is_undeclared);
            self.chosen = foreign.map(variant);
        }
    }

    /// The variant that fits best, if any does.
    #[inline]
    pub fn chosen(self) -> Option<C> {
        self.chosen
    }
}
