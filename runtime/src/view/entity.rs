//! An instance of any entity.

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::reading::Attribute;
use super::{AnyValue, Argument, Readable, View, reading};
use crate::error::nearest;
use crate::schema::{Kind, Member, is_same_name};
use crate::store::Store;
use crate::typed::undeclared_faults;
use crate::{Data, Finding, Ref, Refusal, Result, validate};

/// An instance of any entity. Every view has its methods.
///
/// It displays as `#12 IfcWall`. Two are equal if they are the same instance of the same model.
#[derive(Clone, Copy)]
pub struct AnyEntity<'m> {
    pub(super) store: &'m Store,
    pub(super) place: Place<'m>,
}

#[derive(Clone, Copy)]
pub(super) enum Place<'m> {
    Record(u32),
    /// A [`Data::Entity`] that a function or a derived attribute built.
    Built(&'m Data),
}

impl<'m> AnyEntity<'m> {
    #[inline]
    pub(crate) fn of_record(store: &'m Store, index: u32) -> Self {
        Self {
            store,
            place: Place::Record(index),
        }
    }

    /// The name of its entity, such as `IfcWall`. The parts of a complex instance are joined by `+`.
    pub fn entity(&self) -> &'m str {
        match self.place {
            Place::Record(index) => &self.store.whole_kind(index).declared_name,
            Place::Built(_) => self.kinds().next().map_or("", |kind| &kind.name),
        }
    }

    /// The number after its `#`. An entity that a function built is in no file, and has 0.
    pub fn id(&self) -> u64 {
        self.index()
            .map_or(0, |index| self.store.reference(index).id())
    }

    /// The reference by which a model edits it.
    pub fn instance(&self) -> Ref {
        Ref::new(self.id())
    }

    /// The line on which it starts, if it came from a file.
    pub fn line(&self) -> Option<u64> {
        self.store.line_of(self.index()?)
    }

    /// Whether it is a `V`, or of a subtype of `V`.
    #[doc(hidden)]
    #[inline]
    pub fn is<V: View<'m>>(&self) -> bool {
        self.is_called(V::NAMES) || self.is_said_to_be(V::NAMES)
    }

    /// Whether it is of this entity or of a subtype, in any letter case. A foreign instance is only
    /// what its record calls it.
    pub fn is_a(&self, entity: &str) -> bool {
        self.is_called(&[entity])
    }

    /// It as a `V`, if it is one.
    #[inline]
    pub fn cast<V: View<'m>>(&self) -> Option<V> {
        self.is::<V>().then(|| V::wrap(*self))
    }

    /// The instances of `V` that refer to it, in the order of the file.
    pub fn referrers<V: View<'m>>(&self) -> impl Iterator<Item = V> + use<'m, V> {
        self.possible_referrers(V::NAMES).filter_map(|it| it.cast())
    }

    /// The same for an entity that may have no view, by its name.
    pub fn referrers_of(&self, entity: &'static str) -> impl Iterator<Item = Self> + use<'m> {
        self.possible_referrers(&[entity])
            .filter(move |it| it.is_a(entity))
    }

    fn possible_referrers(&self, names: &[&str]) -> impl Iterator<Item = Self> + use<'m> {
        let store = self.store;
        let may_be_one = |kind: &Kind| {
            let whole = store.whole(kind);
            names.is_empty() || whole.is_foreign || whole.is_called(names)
        };
        let referrers = self
            .index()
            .map(|it| store.referrers_where(it, &may_be_one))
            .unwrap_or_default();
        referrers
            .into_iter()
            .map(move |it| Self::of_record(store, it))
    }

    /// It as a value, as an attribute that refers to it has it.
    pub fn as_value(&self) -> AnyValue<'m> {
        super::value::Content::Entity(*self).into()
    }

    /// Whether anything refers to it, so that it cannot be removed.
    pub fn is_referred_to(&self) -> bool {
        self.index().is_some_and(|it| self.store.is_referred_to(it))
    }

    /// The one value of the type `T` that its model keeps until the next edit. If there is none
    /// yet, `make` gives it. This spares a method that needs a table of the whole model from
    /// building it on each call.
    pub fn cached_in_model<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &'m T {
        self.store.cached(make)
    }

    /// Another instance of the model that this one belongs to.
    pub fn other_in_model(&self, instance: Ref) -> Option<Self> {
        Some(Self::of_record(
            self.store,
            self.store.index_of(instance.id())?,
        ))
    }

    /// Every instance of an entity, in the model that this one belongs to.
    pub fn in_model(&self, entity: &'static str) -> impl Iterator<Item = Self> + use<'m> {
        let store = self.store;
        store
            .instances_where(move |kind| store.whole(kind).is_called(&[entity]))
            .filter(move |&it| store.own_reference(it).is_some())
            .map(move |it| Self::of_record(store, it))
    }

    /// The value at a position of its record, from 0. This is the way to read an instance whose
    /// entity is not known.
    pub fn value_at<T: Readable<'m>>(&self, position: usize) -> Option<T> {
        let cell = *self.store.cells(self.index()?).get(position)?;
        AnyValue::of_cell(self.store, cell).get()
    }

    /// An explicit, derived or inverse attribute, by a name that is known only at run time.
    ///
    /// Where two supertypes give one name, `entity.name` tells them apart. A name that the entity
    /// does not have is an error, which suggests the nearest one.
    pub fn attribute(&self, name: &str) -> Result<AnyValue<'m>> {
        let has_owner = |(owner, _)| self.is_called(&[owner]) || self.is_said_to_be(&[owner]);
        if name.split_once('.').is_none_or(has_owner)
            && let Some(member) = self.member(name)
        {
            if member.needs_absent_code(*self) {
                return Err(Refusal::NeedsCode {
                    instance: self.to_string(),
                    name: name.to_owned(),
                }
                .into());
            }
            return Ok(reading::attribute(*self, member));
        }
        Err(Refusal::NoAttribute {
            instance: self.to_string(),
            name: name.to_owned(),
            nearest: nearest(name, self.attribute_names()),
        }
        .into())
    }

    /// Whether the file says nothing for an attribute: the entity lacks it, it is unset, or it is
    /// `*`, as some programs write for that. Where [`get`](Self::get) gives `None` for one that is
    /// not blank, its value is ill-formed.
    pub fn is_blank(&self, attribute: &str) -> bool {
        let Some(member) = self.member(attribute) else {
            return true;
        };
        let value = reading::attribute(*self, member);
        let is_star = || {
            let position = self
                .attributes()
                .position(|(name, _)| name == member.name())?;
            let cell = *self.store.cells(self.index()?).get(position)?;
            Some(self.store.data(cell) == Data::Derived)
        };
        value.is_unset() || (value.is_ill_formed() && is_star() == Some(true))
    }

    /// The name and the value of each attribute that its record has a place for.
    pub fn attributes(&self) -> impl Iterator<Item = (&'m str, AnyValue<'m>)> + use<'m> {
        let this = *self;
        let written = self.members().filter(|it| it.member.is_written);
        written.map(move |it| (it.name(), reading::attribute(this, it)))
    }

    /// What is wrong with it: what reading found, and what the checks on one instance do.
    ///
    /// A method gives `None` both for an attribute that is unset and for one that is ill-formed.
    /// Only the second has a finding here.
    pub fn faults(&self) -> Vec<Finding> {
        match self.index() {
            Some(index) => {
                let mut findings = validate::check_one(self.store, index);
                findings.extend(undeclared_faults(self.store, index));
                findings
            }
            None => Vec::new(),
        }
    }

    /// An [`attribute`](Self::attribute) as a `T`. Like a view's own methods, this gives `None` for
    /// one that is unset or ill-formed, or that the entity does not have.
    #[inline]
    pub fn get<T: Readable<'m>>(&self, attribute: &str) -> Option<T> {
        T::from_value(reading::attribute(*self, self.member(attribute)?))
    }

    #[doc(hidden)]
    pub fn call<T: Readable<'m>>(&self, function: &str, arguments: &[&dyn Argument]) -> Option<T> {
        T::from_value(reading::function(*self, function, arguments)?)
    }

    /// Whichever of the names of a renamed attribute or function the model's schema has.
    #[doc(hidden)]
    pub fn either(&self, names: &[&'static str]) -> &'static str {
        let tables = self.store.tables;
        let is_known =
            |name: &&str| self.member(name).is_some() || tables.find_function(name).is_some();
        names.iter().copied().find(is_known).unwrap_or_default()
    }

    /// How many entities of its lineage come before the one with any of `names`, if fewer than `limit` do.
    pub(super) fn distance_to(&self, names: &[&str], limit: usize) -> Option<usize> {
        self.lineage()
            .take(limit)
            .position(|own| names.contains(&own))
    }

    /// The name of each entity that it is, subtypes before their supertypes.
    fn lineage(&self) -> impl Iterator<Item = &'m str> + use<'m> {
        let names = |kind: &'m Kind| {
            kind.entities
                .iter()
                .rev()
                .map(|&it| kind.tables.entity(it).name)
        };
        let only_named = self.is_foreign().then(|| self.entity());
        only_named.into_iter().chain(self.kinds().flat_map(names))
    }

    /// Whether the schema is partial, and neither it nor its catalogue has its entity.
    pub fn is_foreign(&self) -> bool {
        self.index()
            .is_some_and(|it| self.store.whole_kind(it).is_foreign)
    }

    /// Whether the schema is partial, and has no view of its entity.
    pub(super) fn is_undeclared(&self) -> bool {
        self.index()
            .is_some_and(|it| self.store.kind(it).is_foreign)
    }

    #[inline]
    pub(super) fn index(&self) -> Option<u32> {
        match self.place {
            Place::Record(index) => Some(index),
            Place::Built(_) => None,
        }
    }

    /// A built entity has one for each of its parts.
    fn kinds(&self) -> impl Iterator<Item = &'m Kind> + use<'m> {
        let store = self.store;
        let parts = match self.place {
            Place::Built(Data::Entity { names, .. }) => &names[..],
            _ => &[],
        };
        let parts = parts
            .iter()
            .filter_map(move |it| Some(store.layout(store.tables.find_entity(it)?)));
        self.index()
            .map(|it| store.whole_kind(it))
            .into_iter()
            .chain(parts)
    }

    pub(crate) fn attribute_names(&self) -> impl Iterator<Item = &'m str> + use<'m> {
        self.members().map(Attribute::name)
    }

    fn members(&self) -> impl Iterator<Item = Attribute<'m>> + use<'m> {
        let this = *self;
        self.kinds().flat_map(move |kind| {
            let tables = kind.tables;
            this.members_in(kind)
                .iter()
                .map(move |member| Attribute { member, tables })
        })
    }

    /// A foreign instance has those that its referrers imply.
    #[inline]
    fn members_in(&self, kind: &'m Kind) -> &'m [Member] {
        match self.place {
            Place::Record(index) if kind.is_foreign => self.store.known_members(index),
            _ => &kind.members,
        }
    }

    #[inline]
    fn member(&self, name: &str) -> Option<Attribute<'m>> {
        let find = |kind: &'m Kind| {
            let tables = kind.tables;
            let member = if kind.is_foreign {
                Member::among(self.members_in(kind), tables, name)?
            } else {
                kind.member_called(name)?
            };
            Some(Attribute { member, tables })
        };
        match self.place {
            Place::Record(index) => find(self.store.whole_kind(index)),
            Place::Built(_) => self.kinds().find_map(find),
        }
    }

    #[inline]
    pub(super) fn is_called(&self, names: &[&str]) -> bool {
        match self.place {
            _ if names.is_empty() => true,
            Place::Record(index) => self.store.whole_kind(index).is_called(names),
            Place::Built(_) => self
                .lineage()
                .any(|own| names.iter().any(|it| is_same_name(it, own))),
        }
    }

    /// A foreign instance is what the attributes that refer to it say.
    fn is_said_to_be(&self, names: &[&str]) -> bool {
        let Some(index) = self.index().filter(|_| self.is_foreign()) else {
            return false;
        };
        let mut entities = names
            .iter()
            .filter_map(|it| self.store.tables.find_entity(it));
        entities.any(|it| self.store.test_with_referrers(index, it).is_true())
    }

    /// The model, and the instance within it. Built entities that are equal are kept only once.
    fn identity(&self) -> (*const Store, Option<u32>, *const Data) {
        let built = match self.place {
            Place::Record(_) => std::ptr::null(),
            Place::Built(data) => data,
        };
        (self.store, self.index(), built)
    }
}

impl<'m> View<'m> for AnyEntity<'m> {
    const NAMES: &'static [&'static str] = &[];

    #[inline]
    fn wrap(entity: Self) -> Self {
        entity
    }

    #[inline]
    fn any(self) -> Self {
        self
    }
}

impl PartialEq for AnyEntity<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for AnyEntity<'_> {}

impl Hash for AnyEntity<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for AnyEntity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::Record(_) => f.pad(&format!("{} {}", self.instance(), self.entity())),
            Place::Built(data) => f.pad(&data.to_string()),
        }
    }
}

impl fmt::Debug for AnyEntity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
