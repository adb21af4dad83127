//! The model: every instance of a file, under one schema.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use super::{
    Addition, Complex, Concrete, Entity, Field, Fields, Schema, ToData, UntypedModel, addition,
    call, edit, transaction,
};
use crate::migrate;
use crate::part21::{self, Document, Source};
use crate::store::Store;
use crate::view::{HasView, StructIn, View};
use crate::{
    Data, Error, Finding, HeaderRecord, ReadOptions, Ref, Refusal, Result, ValidateOptions,
};

/// The instances of one Part 21 file, under the schema `S`.
///
/// Opening succeeds for any file that is Part 21 at all. What is wrong inside it is kept, written
/// back as it was, and reported by [`problems`](Self::problems) and [`validate`](Self::validate).
///
/// It also has every method of [`UntypedModel`], such as [`iter`](UntypedModel::iter).
pub struct Model<S> {
    untyped: UntypedModel,
    schema: PhantomData<fn() -> S>,
}

/// Opening.
impl<S: Schema> Model<S> {
    /// An empty model with a valid header.
    pub fn new() -> Self {
        Self::parse(part21::new_file(S::name())).expect("the empty file names this schema")
    }

    /// Reads a file, or the one model in a zip archive.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// [`open`](Self::open) with options.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::checked(Source::open(path.as_ref(), options)?)
    }

    /// Reads the content of a file.
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::parse_with(bytes, &ReadOptions::default())
    }

    /// [`parse`](Self::parse) with options.
    pub fn parse_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        Self::checked(Source::new(bytes.into(), options)?)
    }

    fn checked(source: Source) -> Result<Self> {
        source.choose(&[S::tables()])?;
        Ok(Self::from_source(source))
    }

    pub(crate) fn from_source(source: Source) -> Self {
        let document = Document::read(source, S::tables(), &|_| ());
        Self::from_untyped(UntypedModel { document })
    }
}

/// Migrating.
impl<S: Schema> Model<S> {
    /// Moves a model of another schema to this one, in one step. A generated crate's
    /// `AnyModel::migrate` also goes through the versions in between.
    pub fn migrate_from(
        source: &UntypedModel,
        options: &migrate::Options,
    ) -> Result<migrate::Outcome<Self>> {
        let outcome = migrate::run(
            Cow::Borrowed(&source.document),
            call::version::<S>(),
            &[call::version::<S>()],
            options,
        )?;
        Ok(outcome.map(|document| Self::from_untyped(UntypedModel { document })))
    }

    pub(crate) fn from_untyped(mut untyped: UntypedModel) -> Self {
        untyped.store_mut().catalogue = S::catalogue();
        Self {
            untyped,
            schema: PhantomData,
        }
    }
}

/// Through `DerefMut`, a model of another schema can be put in this one's place. Whatever goes by
/// the ids of `S` gets its store from here, and so fails where it would misread.
impl<S: Schema> Model<S> {
    pub(super) fn own_store(&self) -> Result<&Store> {
        if !std::ptr::eq(self.store().tables, S::tables()) {
            return Err(Error::WrongSchema {
                found: self.schema_name().to_owned(),
                known: vec![S::name()],
                advice: None,
            });
        }
        Ok(self.store())
    }

    fn own_store_mut(&mut self) -> Result<&mut Store> {
        self.own_store()?;
        Ok(self.store_mut())
    }
}

/// Reading by typed reference.
impl<S: Schema> Model<S> {
    /// Every instance of `T` and its subtypes, in the order of the file. Foreign instances are not
    /// among them.
    #[doc(hidden)]
    pub fn all<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = Ref<T>> {
        let instances = self.own_store().into_iter().flat_map(|store| {
            store
                .population(T::ID)
                .filter_map(|index| store.own_reference(index))
        });
        instances.map(|instance| Ref::new(instance.id()))
    }

    /// Reads an instance as a struct. If one attribute is ill-formed, a [`view`](Self::view) still
    /// reads the others.
    pub fn get<T: Entity<Schema = S>>(&self, instance: Ref<T>) -> Result<T> {
        T::decode(&mut Fields::of_instance(
            self.own_store()?,
            instance.erase(),
            T::ID,
        )?)
    }

    /// The view of an instance, to read on from.
    pub fn view<T: HasView>(&self, instance: Ref<T>) -> Result<T::View<'_>> {
        let entity = self.entity(instance)?;
        entity.cast().ok_or_else(|| {
            let names = <T::View<'_>>::NAMES;
            Refusal::NotA {
                found: entity.to_string(),
                wanted: names.first().copied().unwrap_or_default().to_owned(),
            }
            .into()
        })
    }

    /// The reference to what a view shows, to edit it by.
    pub fn reference<'m, V: View<'m> + StructIn<S>>(&self, view: V) -> Ref<V::Struct> {
        Ref::new(view.any().id())
    }

    /// The instance as a `T`, if it is one. A foreign instance is one if an attribute that refers
    /// to it says so.
    pub fn downcast<T: Entity<Schema = S>>(&self, instance: Ref<impl Sized>) -> Option<Ref<T>> {
        let index = self.own_store().ok()?.index_of(instance.id())?;
        let is_one = self.store().test_with_referrers(index, T::ID).is_true();
        is_one.then_some(Ref::new(instance.id()))
    }

    /// The name of an instance's entity. The parts of a complex instance are joined by `+`.
    #[doc(hidden)]
    pub fn entity_name(&self, instance: Ref<impl Sized>) -> Result<&str> {
        Ok(&self
            .store()
            .kind(self.store().require(instance.erase())?)
            .name)
    }

    /// The line on which an instance starts, if it came from the file.
    #[doc(hidden)]
    pub fn line(&self, instance: Ref<impl Sized>) -> Option<u64> {
        self.entity(instance).ok()?.line()
    }
}

/// Editing through structs. Inverse attributes follow every edit.
impl<S: Schema> Model<S> {
    /// [`UntypedModel::transaction`], in which structs can be used.
    pub fn transaction<T, E>(
        &mut self,
        edits: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction::run(self, |model| &mut model.untyped, edits)
    }

    /// Adds an instance, under a number that the model has never used. It fails with
    /// [`Error::Rejected`] unless each value fits its type, and each required one is there.
    ///
    /// It takes a struct, a tuple of structs for one instance that is all of them, or a
    /// [`NewInstance`](crate::NewInstance).
    pub fn add<A: Addition<S>>(&mut self, new: A) -> Result<Ref<A::Entity>> {
        self.own_store()?;
        let added = new.add_to(self).map_err(Error::Rejected)?;
        Ok(Ref::new(added.id()))
    }

    /// [`add`](Self::add), which also fails unless the instance keeps its rules.
    ///
    /// A rule that asks what refers to it passes, since nothing can yet. Those, UNIQUE clauses and
    /// global rules are about the whole model, and are for [`validate`](Self::validate).
    pub fn add_checked<A: Addition<S>>(&mut self, new: A) -> Result<Ref<A::Entity>> {
        self.transaction(|model| {
            let added = model.add(new)?;
            addition::judge_added(model.store_mut(), added.erase())?;
            Ok(added)
        })
    }

    /// Whether [`add_checked`](Self::add_checked) would take it. The model is left as it was.
    pub fn check<A: Addition<S> + Clone>(&mut self, new: &A) -> Result<()> {
        let undone = self.transaction(|model| Err(model.add_checked(new.clone()).map(drop)));
        undone.unwrap_or_else(|outcome| outcome)
    }

    /// [`add`](Self::add) for a struct, with no check.
    #[doc(hidden)]
    pub fn insert<T: Concrete<Schema = S>>(&mut self, value: T) -> Ref<T> {
        Ref::new(edit::insert_entity(self.store_mut(), S::tables(), T::ID, value.encode()).id())
    }

    /// Adds an instance that is several entities at once, if the schema allows them together.
    #[doc(hidden)]
    pub fn insert_complex(&mut self, parts: Complex<S>) -> Result<Ref> {
        Ok(parts.insert_into(self.own_store_mut()?)?)
    }

    /// Replaces the attributes that `T` has. An instance of a subtype keeps its entity and its
    /// other attributes.
    pub fn set<T: Entity<Schema = S>>(&mut self, instance: Ref<T>, value: T) -> Result<()> {
        let seen = self.get(instance).ok().map(|old| old.encode());
        edit::set_fields(
            self.own_store_mut()?,
            instance.erase(),
            T::ID,
            value.encode(),
            seen,
        )
    }

    /// Reads an instance, lets `change` edit it, and stores it again. What `change` leaves alone
    /// keeps its bytes.
    pub fn update<T: Entity<Schema = S>>(
        &mut self,
        instance: Ref<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<()> {
        let mut value = self.get(instance)?;
        let seen = Some(value.encode());
        change(&mut value);
        edit::set_fields(
            self.own_store_mut()?,
            instance.erase(),
            T::ID,
            value.encode(),
            seen,
        )
    }
}

/// The same as in [`UntypedModel`]. They are here too, so that a path such as `Model::validate`
/// names them.
impl<S: Schema> Model<S> {
    /// See [`UntypedModel::len`].
    pub fn len(&self) -> usize {
        self.untyped.len()
    }

    /// See [`UntypedModel::is_empty`].
    pub fn is_empty(&self) -> bool {
        self.untyped.is_empty()
    }

    /// See [`UntypedModel::header`].
    pub fn header(&self) -> &[HeaderRecord] {
        self.untyped.header()
    }

    /// See [`UntypedModel::instances`].
    pub fn instances(&self) -> impl Iterator<Item = Ref> {
        self.untyped.instances()
    }

    /// See [`UntypedModel::attribute`].
    pub fn attribute<T: Field>(&self, instance: Ref<impl Sized>, name: &str) -> Result<T> {
        self.untyped.attribute(instance, name)
    }

    /// See [`UntypedModel::values`].
    pub fn values(&self, instance: Ref<impl Sized>) -> Result<Vec<Data>> {
        self.untyped.values(instance)
    }

    /// See [`UntypedModel::referrers`].
    pub fn referrers(&self, instance: Ref<impl Sized>) -> Result<Vec<Ref>> {
        self.untyped.referrers(instance)
    }

    /// See [`UntypedModel::problems`].
    pub fn problems(&self) -> Vec<Finding> {
        self.untyped.problems()
    }

    /// See [`UntypedModel::validate`].
    pub fn validate(&self) -> Vec<Finding> {
        self.untyped.validate()
    }

    /// See [`UntypedModel::validate_with`].
    pub fn validate_with(&self, options: &ValidateOptions) -> Result<Vec<Finding>> {
        self.untyped.validate_with(options)
    }

    /// See [`UntypedModel::save`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.untyped.save(path)
    }

    /// See [`UntypedModel::write`].
    pub fn write(&self, out: impl Write) -> Result<()> {
        self.untyped.write(out)
    }

    /// See [`UntypedModel::write_normalized`].
    pub fn write_normalized(&self, out: impl Write) -> Result<()> {
        self.untyped.write_normalized(out)
    }

    /// See [`UntypedModel::insert_record`].
    #[doc(hidden)]
    pub fn insert_record(&mut self, entity: &str, values: Vec<Data>) -> Result<Ref> {
        self.untyped.insert_record(entity, values)
    }

    /// See [`UntypedModel::set_attribute`].
    pub fn set_attribute(
        &mut self,
        instance: Ref<impl Sized>,
        name: &str,
        value: impl ToData,
    ) -> Result<()> {
        self.untyped.set_attribute(instance, name, value)
    }

    /// See [`UntypedModel::remove`].
    pub fn remove(&mut self, instance: Ref<impl Sized>) -> Result<()> {
        self.untyped.remove(instance)
    }

    /// See [`UntypedModel::remove_all`].
    pub fn remove_all(&mut self, instances: impl IntoIterator<Item = Ref>) -> Result<()> {
        self.untyped.remove_all(instances)
    }
}

impl<S> Deref for Model<S> {
    type Target = UntypedModel;

    fn deref(&self) -> &UntypedModel {
        &self.untyped
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut UntypedModel {
        &mut self.untyped
    }
}

impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self {
            untyped: self.untyped.clone(),
            schema: PhantomData,
        }
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Schema> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.untyped.fmt(f)
    }
}
