//! Adding an instance whose values are checked first.

use super::conform::Conformer;
use super::{Complex, Concrete, Entity, Schema, ToData, UntypedModel};
use crate::error::nearest;
use crate::schema::{Kind, Member, Role, Spelling, illegal_combination};
use crate::store::{Mention, Store};
use crate::{Data, Error, Instance, Ref, Refusal, Result, Severity, validate};

/// A new instance, by the names of its entity and its attributes. The others are unset.
///
/// An item may be given as text. A value for a select needs its type's name: see [`Data::typed`].
#[derive(Clone, Debug)]
pub struct NewInstance {
    entity: String,
    values: Vec<(String, Data)>,
}

impl NewInstance {
    /// An instance of this entity, with no values yet.
    pub fn of(entity: impl Into<String>) -> Self {
        Self {
            entity: entity.into(),
            values: Vec::new(),
        }
    }

    /// The same, with a value for one attribute.
    pub fn with(mut self, attribute: impl Into<String>, value: impl ToData) -> Self {
        self.values.push((attribute.into(), value.into_data()));
        self
    }

    pub(super) fn insert(
        self,
        store: &mut Store,
        completeness: Completeness,
    ) -> Result<Ref, Refusal> {
        let tables = store.whole_tables();
        let entity = tables.entity(tables.require_entity(&self.entity)?);
        if entity.is_outline || entity.is_opaque {
            return Err(Refusal::Undeclared {
                schema: tables.name,
                entity: entity.name.to_owned(),
            });
        }
        store.atomically(|store| self.insert_as(store, entity.name, completeness))
    }

    fn insert_as(
        self,
        store: &mut Store,
        entity: &str,
        completeness: Completeness,
    ) -> Result<Ref, Refusal> {
        let kind = store.limited_kind_for(Spelling::Simple(entity.to_ascii_uppercase()))?;
        let layout = store.whole(&store.kinds[usize::from(kind)]);
        let conformer = Conformer {
            store,
            tables: layout.tables,
        };
        let values = conformed(
            conformer,
            layout,
            by_position(layout, self.values)?,
            completeness,
        )?;
        let index = store.insert(kind, values);
        Ok(store.reference(index))
    }
}

/// Whether a required attribute may be left for later.
#[derive(Clone, Copy, PartialEq)]
pub enum Completeness {
    Required,
    Optional,
}

/// What [`Model::add`](crate::Model::add) takes: a struct, a [`NewInstance`], or a tuple of up to
/// four structs for one instance that is all of them.
#[diagnostic::on_unimplemented(
    message = "a model of `{S}` cannot add `{Self}`",
    note = "it takes a struct of its own schema whose entity is not abstract, a tuple of structs, or a `NewInstance`"
)]
pub trait Addition<S: Schema> {
    /// What the reference to the new instance is typed as. For a tuple it is the first part.
    type Entity;

    #[doc(hidden)]
    fn add_to(self, model: &mut UntypedModel) -> Result<Ref, Refusal>;
}

impl<S: Schema> Addition<S> for NewInstance {
    type Entity = Instance;

    fn add_to(self, model: &mut UntypedModel) -> Result<Ref, Refusal> {
        self.insert(model.store_mut(), Completeness::Required)
    }
}

impl<T: Concrete> Addition<T::Schema> for T {
    type Entity = T;

    fn add_to(self, model: &mut UntypedModel) -> Result<Ref, Refusal> {
        Complex::new(self).add_conformed(model.store_mut())
    }
}

impl<S: Schema> Addition<S> for Complex<S> {
    type Entity = Instance;

    fn add_to(self, model: &mut UntypedModel) -> Result<Ref, Refusal> {
        self.add_conformed(model.store_mut())
    }
}

macro_rules! tuples {
    ($(($($part:ident $position:tt),+))*) => {$(
        impl<A: Entity $(, $part: Entity<Schema = A::Schema>)+> Addition<A::Schema> for (A, $($part),+) {
            type Entity = A;

            fn add_to(self, model: &mut UntypedModel) -> Result<Ref, Refusal> {
                Complex::new(self.0)$(.and(self.$position))+.add_conformed(model.store_mut())
            }
        }
    )*};
}

tuples!((B 1) (B 1, C 2) (B 1, C 2, D 3));

/// Fails with what is wrong with an instance that was just added.
///
/// Nothing can refer to it yet. So it counts as mentioned by text that was not read, which leaves
/// undecided all that asks for its users.
pub fn judge_added(store: &mut Store, instance: Ref) -> Result<()> {
    let index = store.require(instance)?;
    let earlier = store
        .unread
        .mentions
        .insert(instance.id(), vec![Mention::Text(0)]);
    debug_assert!(earlier.is_none(), "a mentioned number is never given out");
    let mut findings = validate::check_one(store, index);
    store.unread.mentions.remove(&instance.id());
    findings.retain(|it| it.severity == Severity::Error && it.erratum.is_none());
    if findings.is_empty() {
        return Ok(());
    }
    // The instance is about to go, and its number will be another's.
    findings.iter_mut().for_each(|it| it.instance = None);
    Err(Error::Rejected(Refusal::Faults(findings)))
}

/// A value for each place of the record.
pub fn by_position(layout: &Kind, named: Vec<(String, Data)>) -> Result<Vec<Data>, Refusal> {
    let tables = layout.tables;
    if let Some(reason) = illegal_combination(tables, layout) {
        return Err(Refusal::Combination(reason));
    }
    let is_explicit = |member: &&Member| matches!(member.role, Role::Explicit { .. });
    let blank = |slot| {
        layout
            .member_at(slot)
            .filter(is_explicit)
            .map_or(Data::Derived, |_| Data::Unset)
    };
    let mut values: Vec<_> = (0..layout.slots.len()).map(blank).collect();
    for (name, value) in named {
        let member = layout
            .member_called(&name)
            .filter(|_| layout.fits_path(&name));
        let Some(slot) = member.filter(is_explicit).and_then(|it| it.slot) else {
            return Err(Refusal::NoExplicitAttribute {
                entity: layout.name.clone(),
                nearest: nearest(&name, layout.fields().map(|it| tables.name(it.name))),
                name,
            });
        };
        values[slot] = value;
    }
    Data::within_limit(values)
}

/// `given` has a value for each place of the record.
pub fn conformed(
    conformer: Conformer,
    layout: &Kind,
    given: Vec<Data>,
    completeness: Completeness,
) -> Result<Vec<Data>, Refusal> {
    let one = |(slot, value)| match layout.member_at(slot) {
        Some(member) => conformer.attribute(layout, member, value, completeness),
        None => Ok(value),
    };
    given.into_iter().enumerate().map(one).collect()
}

impl Conformer<'_> {
    pub fn attribute(
        self,
        layout: &Kind,
        member: &Member,
        value: Data,
        completeness: Completeness,
    ) -> Result<Data, Refusal> {
        let checked = match (member.role, value) {
            (Role::Explicit { optional: false }, Data::Unset)
                if completeness == Completeness::Required =>
            {
                Err("is required, and has no value".to_owned())
            }
            (Role::Explicit { .. }, Data::Unset) => Ok(Data::Unset),
            // The first declaration says how it is written, and each later one narrows it.
            (Role::Explicit { .. }, given) => {
                let mut narrowed = member.narrowed.iter();
                let fits = narrowed.try_for_each(|ty| self.value(given.clone(), ty).map(drop));
                fits.and_then(|()| self.value(given, member.declared))
            }
            _ => Ok(Data::Derived),
        };
        checked.map_err(|problem| Refusal::BadValue {
            entity: layout.declared_name.clone(),
            attribute: self.tables.name(member.name).to_owned(),
            problem,
        })
    }
}
