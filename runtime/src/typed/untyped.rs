//! All that a model can do without knowing its schema when it is compiled.

use std::fmt;
use std::io::Write;
use std::path::Path;

use super::addition::{Completeness, judge_added};
use super::{
    Decoder, EntityInfo, Field, NewInstance, ToData, TypeInfo, attribute, edit, transaction,
};
use crate::part21::{Document, Style};
use crate::schema::{EntityId, Kind};
use crate::store::Store;
use crate::view::{AnyEntity, View};
use crate::{Data, Error, Finding, HeaderRecord, Ref, Refusal, Result, ValidateOptions, validate};

/// The instances of one Part 21 file, of any schema.
///
/// Each [`Model`](crate::Model), and a generated crate's `AnyModel`, has all of its methods. So a
/// function that takes `&UntypedModel` serves every version.
#[derive(Clone)]
pub struct UntypedModel {
    pub(crate) document: Document,
}

/// Reading through views.
impl UntypedModel {
    /// Every instance of `V` and its subtypes, in the order of the file. There are none if the
    /// model's schema lacks that entity.
    pub fn iter<'m, V: View<'m>>(&'m self) -> impl Iterator<Item = V> {
        let store = self.store();
        self.entities_where(move |kind| {
            V::NAMES.is_empty() || store.whole(kind).is_called(V::NAMES)
        })
        .map(V::wrap)
    }

    /// Like [`iter`](Self::iter), for a name that is known only at run time. A name that the
    /// schema lacks is an error, which suggests the nearest one.
    ///
    /// A partial schema also lists foreign instances by the name that the file has for them.
    pub fn instances_of(
        &self,
        entity: &str,
    ) -> Result<impl Iterator<Item = AnyEntity<'_>> + use<'_>> {
        let store = self.store();
        let name = entity.to_owned();
        let is_wanted = move |kind: &Kind| store.whole(kind).is_called(&[&name]);
        if !self.store().kinds.iter().any(&is_wanted) {
            self.find_entity(entity)?;
        }
        Ok(self.entities_where(is_wanted))
    }

    /// The view of an instance. [`AnyEntity::cast`] leads on to that of its entity.
    pub fn entity(&self, instance: Ref<impl Sized>) -> Result<AnyEntity<'_>> {
        let index = self.store().require(instance.erase())?;
        Ok(AnyEntity::of_record(self.store(), index))
    }

    /// The attributes, supertypes and subtypes of an entity. A name that the schema lacks is an
    /// error, which suggests the nearest one.
    pub fn describe(&self, entity: &str) -> Result<EntityInfo> {
        Ok(EntityInfo::new(
            self.store().whole_tables(),
            self.find_entity(entity)?,
        ))
    }

    /// The name of each entity that the schema has.
    pub fn entity_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.store()
            .whole_tables()
            .entities
            .iter()
            .map(|it| it.name)
    }

    /// What a defined type is built on, if the schema has one of this name.
    pub fn describe_type(&self, name: &str) -> Option<TypeInfo> {
        let tables = self.store().whole_tables();
        Some(TypeInfo::new(tables, tables.find_type(name)?))
    }

    /// The name of each defined type that the schema has.
    pub fn type_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.store().whole_tables().types.iter().map(|it| it.name)
    }

    /// What [`AnyEntity::entity`] gives for the instances, sorted and each once.
    pub fn entities_in_use(&self) -> Vec<&str> {
        let store = self.store();
        let mut is_used = vec![false; store.kinds.len()];
        for index in store.indices() {
            is_used[usize::from(store.record(index).kind)] = true;
        }
        let used = store.kinds.iter().zip(is_used).filter(|it| it.1);
        let mut names = Vec::from_iter(used.map(|(kind, _)| &*store.whole(kind).declared_name));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Of records that share a number, only the first is an instance.
    fn entities_where(
        &self,
        wanted: impl Fn(&Kind) -> bool,
    ) -> impl Iterator<Item = AnyEntity<'_>> {
        let store = self.store();
        let indices = store
            .instances_where(wanted)
            .filter(|&it| store.own_reference(it).is_some());
        indices.map(move |it| AnyEntity::of_record(store, it))
    }

    fn find_entity(&self, name: &str) -> Result<EntityId> {
        Ok(self.store().whole_tables().require_entity(name)?)
    }
}

/// Reading by reference.
impl UntypedModel {
    /// The name of the schema that the model was read as.
    pub fn schema_name(&self) -> &'static str {
        self.store().tables.name
    }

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

    /// Every instance, in the order of the file. Of records that share a number, only the first is
    /// given.
    pub fn instances(&self) -> impl Iterator<Item = Ref> {
        self.store()
            .indices()
            .filter_map(|index| self.store().own_reference(index))
    }

    /// Reads one explicit, derived or inverse attribute, as its field's type or as [`Data`].
    ///
    /// A foreign instance has the attributes of the entities that its referrers declare.
    pub fn attribute<T: Field>(&self, instance: Ref<impl Sized>, name: &str) -> Result<T> {
        let store = self.store();
        let index = store.require(instance.erase())?;
        let (member, data) = match attribute::in_catalogue(store, index, name) {
            Some(data) => (attribute::find_in_catalogue(store, index, name), data?),
            None => {
                let member = attribute::find(store, index, name)?;
                (Some(member), attribute::value(store, index, member)?)
            }
        };
        T::from_data(data, Decoder::new(store)).map_err(|mismatch| {
            store.ill_formed(
                index,
                Some(name),
                mismatch.describe(member.map(|it| it.role)),
            )
        })
    }

    /// The values of a record, as they are written.
    pub fn values(&self, instance: Ref<impl Sized>) -> Result<Vec<Data>> {
        let store = self.store();
        let cells = store.cells(store.require(instance.erase())?);
        Ok(cells.iter().map(|&cell| store.data(cell)).collect())
    }

    /// The instances that refer to this one.
    pub fn referrers(&self, instance: Ref<impl Sized>) -> Result<Vec<Ref>> {
        let store = self.store();
        let referrers = store.referrers(store.require(instance.erase())?);
        Ok(referrers
            .into_iter()
            .map(|it| store.reference(it))
            .collect())
    }

    pub(crate) fn store(&self) -> &Store {
        &self.document.store
    }

    pub(super) fn store_mut(&mut self) -> &mut Store {
        &mut self.document.store
    }

    fn indices_of(&self, instances: impl IntoIterator<Item = Ref>) -> Result<Vec<u32>> {
        instances
            .into_iter()
            .map(|it| self.store().require(it))
            .collect()
    }
}

/// Checking and saving.
impl UntypedModel {
    /// What reading found: syntax, the header, repeated numbers, references to nothing and an
    /// early end.
    pub fn problems(&self) -> Vec<Finding> {
        self.store().reading_findings().collect()
    }

    /// The [`problems`](Self::problems), and what every structural check and rule finds, in the
    /// order of the file.
    pub fn validate(&self) -> Vec<Finding> {
        validate::validate(self.store(), &ValidateOptions::default(), &|_| ()).listed
    }

    /// [`validate`](Self::validate) with options. Fails if they name a rule that the schema does
    /// not have.
    pub fn validate_with(&self, options: &ValidateOptions) -> Result<Vec<Finding>> {
        options.check_names(&[self.store().tables])?;
        Ok(validate::validate_document(&self.document, options, &|_| ())?.listed)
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

/// Editing. Inverse attributes follow every edit.
impl UntypedModel {
    /// Makes all of these edits or, if they give an error or panic, none.
    ///
    /// The model is then exactly as it was. So the numbers of the instances that the edits added
    /// are free again, and references to those must not be kept. Transactions may be nested.
    pub fn transaction<T, E>(
        &mut self,
        edits: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction::run(self, |model| model, edits)
    }

    /// Adds an instance, under a number that the model has never used. It fails with
    /// [`Error::Rejected`] unless each value fits its type, and each required one is there.
    pub fn add(&mut self, new: NewInstance) -> Result<Ref> {
        new.insert(self.store_mut(), Completeness::Required)
            .map_err(Error::Rejected)
    }

    /// [`add`](Self::add), which also fails unless the instance keeps its rules. See
    /// [`Model::add_checked`](crate::Model::add_checked).
    pub fn add_checked(&mut self, new: NewInstance) -> Result<Ref> {
        self.transaction(|model| {
            let added = model.add(new)?;
            judge_added(model.store_mut(), added)?;
            Ok(added)
        })
    }

    /// Adds a record by its entity's name, with no check.
    #[doc(hidden)]
    pub fn insert_record(&mut self, entity: &str, values: Vec<Data>) -> Result<Ref> {
        edit::insert_record(self.store_mut(), entity, values)
    }

    /// Adds an instance by the names of its entity and its attributes. The others are unset.
    #[doc(hidden)]
    pub fn insert_named(
        &mut self,
        entity: &str,
        attributes: &[(&str, &dyn ToData)],
    ) -> Result<Ref> {
        edit::insert_named(self.store_mut(), entity, attributes)
    }

    /// Replaces one explicit attribute, even of an instance that is ill-formed.
    pub fn set_attribute(
        &mut self,
        instance: Ref<impl Sized>,
        name: &str,
        value: impl ToData,
    ) -> Result<()> {
        edit::set_attribute(self.store_mut(), instance.erase(), name, value.into_data())
    }

    /// Replaces the value at a position of a record, from 0, as [`values`](Self::values) has them.
    /// This is the way to edit an instance whose entity is not known.
    pub fn set_value(
        &mut self,
        instance: Ref<impl Sized>,
        position: usize,
        value: impl ToData,
    ) -> Result<()> {
        edit::set_value(
            self.store_mut(),
            instance.erase(),
            position,
            value.into_data(),
        )
    }

    /// Adds `member` at the end of an attribute that is a list of instances. A set that has it
    /// already stays as it is. The cost does not grow with the list.
    pub fn add_to(
        &mut self,
        instance: Ref<impl Sized>,
        name: &str,
        member: Ref<impl Sized>,
    ) -> Result<()> {
        let (index, slot) = edit::list_place(self.store(), instance.erase(), name)?;
        let member = self.store().require(member.erase())?;
        self.store_mut().add_member(index, slot, member)
    }

    /// Takes `member` out of an attribute that is a list of instances, and gives how many members
    /// are left. For a set the cost does not grow with its size, so a large one changes its order.
    pub fn remove_from(
        &mut self,
        instance: Ref<impl Sized>,
        name: &str,
        member: Ref<impl Sized>,
    ) -> Result<usize> {
        let (index, slot) = edit::list_place(self.store(), instance.erase(), name)?;
        let member = self.store().require(member.erase())?;
        self.store_mut().remove_member(index, slot, member)
    }

    /// Replaces the header's record of this name, such as `FILE_NAME`, or else adds one.
    pub fn set_header(&mut self, record: &str, values: Vec<Data>) -> Result<()> {
        self.document
            .set_header(record, Data::within_limit(values)?)
    }

    /// Replaces the value at a position of one of the header's records, from 0.
    pub fn set_header_value(
        &mut self,
        record: &str,
        position: usize,
        value: impl ToData,
    ) -> Result<()> {
        let found = self
            .header()
            .iter()
            .find(|it| it.name.eq_ignore_ascii_case(record));
        let mut values = found.map(|it| it.values.clone()).unwrap_or_default();
        let Some(place) = values.get_mut(position) else {
            return Err(Refusal::NoHeaderValue {
                record: record.to_owned(),
                position,
            }
            .into());
        };
        *place = value.into_data().into_untyped();
        self.set_header(record, values)
    }

    /// Makes every reference to `old` one to `new`, in foreign records too, and gives how many
    /// records that changed. A set that had both keeps one. `old` stays, and can now be removed.
    ///
    /// If text that could not be read refers to `old`, this fails and changes nothing.
    pub fn replace_references(
        &mut self,
        old: Ref<impl Sized>,
        new: Ref<impl Sized>,
    ) -> Result<usize> {
        let old = self.store().require(old.erase())?;
        let new = self.store().require(new.erase())?;
        self.store_mut().redirect(old, new)
    }

    /// Copies an instance from another model of the same schema, with all that it refers to, and
    /// gives the copy. What refers to the instance stays behind.
    ///
    /// Values are copied as they are. Nothing is converted, even if the models have other units.
    pub fn copy_from<T>(&mut self, source: &Self, instance: Ref<T>) -> Result<Ref<T>> {
        let copies = self.copy_all_from(source, [instance.erase()])?;
        Ok(Ref::new(copies[0].id()))
    }

    /// [`copy_from`](Self::copy_from) for several instances. What they share is copied once.
    pub fn copy_all_from(
        &mut self,
        source: &Self,
        instances: impl IntoIterator<Item = Ref>,
    ) -> Result<Vec<Ref>> {
        let roots = source.indices_of(instances)?;
        let copies = self
            .store_mut()
            .atomically(|store| store.copy_from(source.store(), &roots))?;
        Ok(copies
            .into_iter()
            .map(|it| self.store().reference(it))
            .collect())
    }

    /// Removes an instance. While others refer to it, this fails and names them.
    pub fn remove(&mut self, instance: Ref<impl Sized>) -> Result<()> {
        self.remove_all([instance.erase()])
    }

    /// Removes all of `instances` or none. They may refer to each other, but nothing else may
    /// refer to them.
    pub fn remove_all(&mut self, instances: impl IntoIterator<Item = Ref>) -> Result<()> {
        let indices = self.indices_of(instances)?;
        self.store_mut().remove(&indices)
    }
}

impl fmt::Debug for UntypedModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.schema_name())
            .field("instances", &self.len())
            .finish()
    }
}
