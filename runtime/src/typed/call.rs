//! What the typed functions of generated code call. Each is a thin generic shell around one plain function.

use std::borrow::Cow;
use std::fmt;

use super::{Decoder, Entity, Field, Fields, Model, Schema, ToData, UntypedModel};
use crate::eval::concept;
use crate::eval::{Context, Value};
use crate::migrate;
use crate::part21::Source;
use crate::schema::{Check, Concept, EntityId, Function, Role, Tables, Type, Version};
use crate::store::Store;
use crate::{Data, Finding, FindingKind, Logical, Ref, Refusal, Result, Severity, validate};

/// A value with the name of its type.
pub fn typed(name: &'static str, inner: &dyn ToData) -> Data {
    Data::Typed(name.into(), inner.to_data().into())
}

/// An item with the name of its enumeration.
pub fn item(enumeration: &'static str, item: &'static str) -> Data {
    Data::Typed(enumeration.into(), Data::Item(item.into()).into())
}

/// The one of `items` that `text` names, in any letter case.
pub fn parse_item<T: Copy>(
    text: &str,
    enumeration: &str,
    names: &[&str],
    items: &[T],
) -> Result<T> {
    let position = names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(text.trim_matches('.')));
    let item = position.map(|position| items[position]);
    item.ok_or_else(|| {
        Refusal::NoItem {
            enumeration: enumeration.to_owned(),
            text: text.to_owned(),
        }
        .into()
    })
}

/// Prints as `#[derive(Debug)]` does. `variants` has the names of them all.
pub fn debug_item(variants: &str, position: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(
        variants
            .split_whitespace()
            .nth(position)
            .unwrap_or_default(),
    )
}

/// A struct as an entity value outside of any model.
pub fn entity<T: Entity>(value: &T) -> Data {
    Data::Entity {
        names: vec![T::Schema::tables().entity(T::ID).name.into()],
        values: value.encode(),
    }
}

/// The tables of a schema.
pub fn tables<S: Schema>() -> &'static Tables {
    S::tables()
}

/// A schema, with its catalogue if it has one.
pub fn version<S: Schema>() -> Version {
    Version {
        tables: S::tables(),
        catalogue: S::catalogue(),
    }
}

/// Reads `source` as `S`, whatever its header names.
pub fn open<S: Schema>(source: Source) -> Model<S> {
    Model::from_source(source)
}

/// The position among `known` of the schema that reads `source`.
pub fn choose(source: &Source, known: &[&'static Tables]) -> Result<usize> {
    let chosen = source.choose(known)?;
    Ok(known
        .iter()
        .take_while(|&&tables| !std::ptr::eq(tables, chosen))
        .count())
}

/// One WHERE rule of an entity.
pub fn rule<T: Entity>(model: &Model<T::Schema>, value: &T, check: Check) -> Logical {
    run_rule(model.own_store().ok(), &entity(value), check)
}

/// One WHERE rule of a defined type.
pub fn type_rule<S: Schema>(model: &Model<S>, value: &dyn ToData, check: Check) -> Logical {
    run_rule(model.own_store().ok(), &value.to_data(), check)
}

fn run_rule(own_store: Option<&Store>, value: &Data, check: Check) -> Logical {
    let Some(store) = own_store else {
        return Logical::Unknown;
    };
    let cx = Context::new(store);
    let verdict = cx.judge(|| check(&cx, &Value::from_data(&cx, value, &Type::Any)));
    verdict.outcome.unwrap_or(Logical::Unknown)
}

pub(crate) fn check<T: Entity>(model: &Model<T::Schema>, value: &T) -> Vec<Finding> {
    findings_in(model, |store| check_value(store, &entity(value)))
}

/// A model that was given another schema's content has that as its one finding.
fn findings_in<S: Schema>(
    model: &Model<S>,
    check: impl FnOnce(&Store) -> Vec<Finding>,
) -> Vec<Finding> {
    match model.own_store() {
        Ok(store) => check(store),
        Err(error) => vec![Finding::new(
            Severity::Error,
            FindingKind::Structure,
            error.to_string(),
        )],
    }
}

fn check_value(store: &Store, value: &Data) -> Vec<Finding> {
    let cx = Context::new(store);
    let value = cx
        .metered(|| Value::from_data(&cx, value, &Type::Any))
        .unwrap_or(Value::UNSET);
    validate::check_value(&cx, &value)
}

/// A derived or inverse attribute.
pub fn attribute<E: Entity, T: Field>(
    model: &Model<E::Schema>,
    this: Ref,
    name: &str,
) -> Option<T> {
    let store = model.own_store().ok()?;
    let value = read_attribute(store, this, E::ID, name)?;
    T::from_data(value, Decoder::new(store)).ok()
}

fn read_attribute(store: &Store, this: Ref, owner: EntityId, name: &str) -> Option<Data> {
    let tables = store.tables;
    let mut declared = tables.entity(owner).attributes.iter();
    let attribute = declared.find(|it| tables.name(it.name).eq_ignore_ascii_case(name))?;
    let index = store.index_of(this.id())?;
    if matches!(attribute.role, Role::Inverse(..))
        && let Some(whole) = super::attribute::in_catalogue(store, index, name)
    {
        return whole.ok();
    }
    let (owner, name) = attribute.redeclares.unwrap_or((owner, attribute.name));
    let cx = Context::new(store);
    let this = cx.instance(index);
    cx.metered(|| this.get_as(owner, name).to_data(&cx, &Type::Any))
        .ok()
}

/// A function or a constant.
pub fn function<S: Schema, T: Field>(
    model: &Model<S>,
    arguments: &[&dyn ToData],
    function: Function,
) -> Option<T> {
    T::from_data(
        run_function(model.own_store().ok()?, arguments, function)?,
        Decoder::new(model.store()),
    )
    .ok()
}

fn run_function(store: &Store, arguments: &[&dyn ToData], function: Function) -> Option<Data> {
    let cx = Context::new(store);
    let run = || {
        let values: Vec<_> = arguments
            .iter()
            .map(|it| Value::from_data(&cx, &it.to_data(), &Type::Any))
            .collect();
        function(&cx, &values).to_data(&cx, &Type::Any)
    };
    cx.metered(run).ok()
}

/// One UNIQUE clause.
pub fn unique<S: Schema>(model: &Model<S>, entity: EntityId, label: &str) -> Vec<Finding> {
    let clauses = S::tables()
        .entity(entity)
        .unique
        .iter()
        .filter(|unique| unique.label == label);
    findings_in(model, |store| {
        let cx = Context::new(store);
        clauses
            .flat_map(|unique| validate::check_unique(&cx, entity, unique))
            .collect()
    })
}

/// One global rule.
pub fn global_rule<S: Schema>(model: &Model<S>, name: &str) -> Vec<Finding> {
    let rules = S::tables().rules.iter().filter(|rule| rule.name == name);
    findings_in(model, |store| {
        let cx = Context::new(store);
        rules
            .flat_map(|rule| validate::check_global_rule(&cx, rule, false))
            .collect()
    })
}

/// A concept query, with `row` to decode each row.
pub fn query<S: Schema, T>(
    model: &Model<S>,
    concept: &Concept,
    row: fn(&mut Fields) -> Result<T>,
) -> Result<Vec<T>> {
    let store = model.own_store()?;
    let names = || {
        ["instance"]
            .into_iter()
            .chain(concept.columns.iter().copied())
    };
    let decode = |found: concept::Match| {
        let root = Data::Ref(store.reference(found.root));
        let values = [root].into_iter().chain(found.values);
        row(&mut Fields::computed(
            store,
            Some(found.root),
            names().zip(values),
        ))
    };
    concept::rows(store, concept)?
        .into_iter()
        .map(decode)
        .collect()
}

/// Takes a model that was read with the tables of `S`.
pub fn adopt<S: Schema>(model: UntypedModel) -> Model<S> {
    Model::from_untyped(model)
}

/// Moves a model to the one of `schemas` that is called `to`. `wrappers` has one for each of them.
pub fn migrate<M>(
    source: &UntypedModel,
    to: &str,
    options: &migrate::Options,
    schemas: &[&'static Tables],
    wrappers: &[fn(UntypedModel) -> M],
) -> Result<migrate::Outcome<M>> {
    let versions: Vec<_> = schemas.iter().map(|&it| it.into()).collect();
    migrate_among(source, to, options, &versions, wrappers)
}

/// [`migrate`], with the schemas' catalogues.
pub fn migrate_among<M>(
    source: &UntypedModel,
    to: &str,
    options: &migrate::Options,
    versions: &[Version],
    wrappers: &[fn(UntypedModel) -> M],
) -> Result<migrate::Outcome<M>> {
    let position = migrate::position_of(to, &Vec::from_iter(versions.iter().map(|it| it.tables)))?;
    let outcome = migrate::run(
        Cow::Borrowed(&source.document),
        versions[position],
        versions,
        options,
    )?;
    Ok(outcome.map(|document| wrappers[position](UntypedModel { document })))
}
