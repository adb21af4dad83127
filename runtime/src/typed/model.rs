//! The model: every instance of a file, under one schema.

use std::fmt;
use std::io::Write;
use std::marker::PhantomData;
use std::path::Path;

use super::{Complex, Concrete, Decoder, Entity, Field, Fields, Schema, attribute, edit};
use crate::part21::{self, Document, Source, Style};
use crate::store::Store;
use crate::{Data, Finding, HeaderRecord, ReadOptions, Ref, Result, ValidateOptions, validate};

/// The instances of one Part 21 file, under the schema `S`.
///
/// Opening succeeds for any file that is Part 21 at all. What is wrong inside it is kept,
/// written back as it was, and reported by [`problems`](Self::problems) and [`validate`](Self::validate).
pub struct Model<S> {
    document: Document,
    schema: PhantomData<fn() -> S>,
}

/// Opening and saving.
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
        Self {
            document: Document::read(source, S::tables(), &|_| ()),
            schema: PhantomData,
        }
    }

    pub(crate) fn store(&self) -> &Store {
        &self.document.store
    }

    fn store_mut(&mut self) -> &mut Store {
        &mut self.document.store
    }

    /// Writes the model to `path`. What was not edited keeps its bytes, and a failure leaves the
    /// old file whole.
    ///
    /// A name that ends in `zip` gets a zip archive, with all other members of the archive that
    /// the model came from. Saving over that archive keeps it one, whatever its name. Any other
    /// name gets plain text.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.document.save(Style::AsRead, path.as_ref())
    }

    /// Writes the text that [`save`](Self::save) would, and flushes `out`.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        self.document.write(Style::AsRead, &mut out)
    }

    /// Writes strict ASCII Part 21, one record on each line, and flushes `out`. Fails if the file
    /// has text that could not be read, since that would be lost.
    pub fn write_normalized(&self, mut out: impl Write) -> Result<()> {
        self.document.write(Style::Normalized, &mut out)
    }
}

/// Reading.
impl<S: Schema> Model<S> {
    /// The number of instances.
    pub fn len(&self) -> usize {
        self.store().len()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The records of the header.
    pub fn header(&self) -> &[HeaderRecord] {
        &self.document.header
    }

    /// Every instance, in the order of the file. Of records that share a number, only the first is given.
    pub fn instances(&self) -> impl Iterator<Item = Ref> {
        self.store()
            .indices()
            .filter_map(|index| self.store().own_reference(index))
    }

    /// Every instance of `T` and its subtypes, in the order of the file. Foreign instances are not among them.
    pub fn all<T: Entity<Schema = S>>(&self) -> impl Iterator<Item = Ref<T>> {
        let instances = self
            .store()
            .population(T::ID)
            .filter_map(|index| self.store().own_reference(index));
        instances.map(|instance| Ref::new(instance.id()))
    }

    /// Reads an instance as a struct. If one attribute is ill-formed, [`attribute`](Self::attribute) still reads the others.
    pub fn get<T: Entity<Schema = S>>(&self, instance: Ref<T>) -> Result<T> {
        T::decode(&mut Fields::of_instance(
            self.store(),
            instance.erase(),
            T::ID,
        )?)
    }

    /// Reads one explicit, derived or inverse attribute, as its field's type or as [`Data`].
    ///
    /// A foreign instance has the attributes of the entities that its referrers declare.
    pub fn attribute<T: Field>(&self, instance: Ref<impl Sized>, name: &str) -> Result<T> {
        let store = self.store();
        let index = store.require(instance.erase())?;
        let member = attribute::find(store, index, name)?;
        let data = attribute::value(store, index, member)?;
        T::from_data(data, Decoder::new(store)).map_err(|mismatch| {
            store.ill_formed(index, Some(name), mismatch.describe(Some(member.role)))
        })
    }

    /// The values of a record, as they are written.
    pub fn values(&self, instance: Ref<impl Sized>) -> Result<Vec<Data>> {
        let index = self.store().require(instance.erase())?;
        Ok(self
            .store()
            .cells(index)
            .iter()
            .map(|&cell| self.store().data(cell))
            .collect())
    }

    /// The instance as a `T`, if it is one. A foreign instance is one if an attribute that refers to it says so.
    pub fn downcast<T: Entity<Schema = S>>(&self, instance: Ref<impl Sized>) -> Option<Ref<T>> {
        let index = self.store().index_of(instance.id())?;
        self.store()
            .test_with_referrers(index, T::ID)
            .is_true()
            .then_some(Ref::new(instance.id()))
    }

    /// The name of an instance's entity. The parts of a complex instance are joined by `+`.
    pub fn entity_name(&self, instance: Ref<impl Sized>) -> Result<&str> {
        Ok(&self
            .store()
            .kind(self.store().require(instance.erase())?)
            .name)
    }

    /// The line on which an instance starts, if it came from the file.
    pub fn line(&self, instance: Ref<impl Sized>) -> Option<u64> {
        self.store().line_of(self.store().index_of(instance.id())?)
    }

    /// The instances that refer to this one.
    pub fn referrers(&self, instance: Ref<impl Sized>) -> Result<Vec<Ref>> {
        let referrers = self
            .store()
            .referrers(self.store().require(instance.erase())?);
        Ok(referrers
            .into_iter()
            .map(|index| self.store().reference(index))
            .collect())
    }
}

/// Checking.
impl<S: Schema> Model<S> {
    /// What reading found: syntax, the header, repeated numbers, references to nothing and an early end.
    pub fn problems(&self) -> Vec<Finding> {
        self.store().reading_findings().collect()
    }

    /// The [`problems`](Self::problems), and what every structural check and rule finds, in the order of the file.
    pub fn validate(&self) -> Vec<Finding> {
        validate::validate(self.store(), &ValidateOptions::default(), &|_| ())
    }

    /// [`validate`](Self::validate) with options. Fails if they name a rule that the schema does not have.
    pub fn validate_with(&self, options: &ValidateOptions) -> Result<Vec<Finding>> {
        options.check_names(&[S::tables()])?;
        Ok(validate::validate(self.store(), options, &|_| ()))
    }
}

/// Editing. Inverse attributes follow every edit.
impl<S: Schema> Model<S> {
    /// Adds an instance, under a number that the model has never used.
    pub fn insert<T: Concrete<Schema = S>>(&mut self, value: T) -> Ref<T> {
        Ref::new(edit::insert_entity(self.store_mut(), T::ID, value.encode()).id())
    }

    /// Adds an instance that is several entities at once, if the schema allows them together.
    pub fn insert_complex(&mut self, parts: Complex<S>) -> Result<Ref> {
        parts.insert_into(self.store_mut())
    }

    /// Adds a record by its entity's name, which is the way to add a foreign instance.
    pub fn insert_record(&mut self, entity: &str, values: Vec<Data>) -> Result<Ref> {
        edit::insert_record(self.store_mut(), entity, values)
    }

    /// Replaces the attributes that `T` has. An instance of a subtype keeps its entity and its other attributes.
    pub fn set<T: Entity<Schema = S>>(&mut self, instance: Ref<T>, value: T) -> Result<()> {
        let seen = self.get(instance).ok().map(|old| old.encode());
        edit::set_fields(
            self.store_mut(),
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
            self.store_mut(),
            instance.erase(),
            T::ID,
            value.encode(),
            seen,
        )
    }

    /// Replaces one explicit attribute, even of an instance that is ill-formed.
    pub fn set_attribute(
        &mut self,
        instance: Ref<impl Sized>,
        name: &str,
        value: impl Field,
    ) -> Result<()> {
        edit::set_attribute(self.store_mut(), instance.erase(), name, value.to_data())
    }

    /// Removes an instance. While others refer to it, this fails and names them.
    pub fn remove(&mut self, instance: Ref<impl Sized>) -> Result<()> {
        self.remove_all([instance.erase()])
    }

    /// Removes all of `instances` or none. They may refer to each other, but nothing else may refer to them.
    pub fn remove_all(&mut self, instances: impl IntoIterator<Item = Ref>) -> Result<()> {
        let mut indices = Vec::new();
        for instance in instances {
            indices.push(self.store().require(instance)?);
        }
        self.store_mut().remove(&indices)
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Schema> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &S::name())
            .field("instances", &self.len())
            .finish()
    }
}
