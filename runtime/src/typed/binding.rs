//! What a binding to another language needs, which learns its schemas only at run time.

use super::UntypedModel;
use super::addition::Completeness;
use super::conform::Conformer;
use crate::migrate::{self, Options, Outcome};
use crate::part21::{self, Document, Source};
use crate::schema::{Role, Type, Version};
use crate::store::Change;
use crate::view::AnyEntity;
use crate::{Data, ReadOptions, Ref, Result, limits};

/// How deeply the lists of a value may nest.
pub const NESTING: usize = limits::NESTING;

/// The name of each of `versions`.
pub fn schema_names(versions: &[Version]) -> Vec<&'static str> {
    versions.iter().map(|it| it.tables.name).collect()
}

/// The entities of all `versions`, sorted and each once.
pub fn entity_names(versions: &[Version]) -> Vec<&'static str> {
    let tables = versions
        .iter()
        .map(|it| it.catalogue.map_or(it.tables, |whole| whole.tables()));
    let mut names = Vec::from_iter(tables.flat_map(|it| it.entities).map(|it| it.name));
    names.sort_unstable();
    names.dedup();
    names
}

/// Reads `source` with the one of `versions` that fits it.
pub fn read(source: Source, versions: &[Version]) -> Result<UntypedModel> {
    let tables = Vec::from_iter(versions.iter().map(|it| it.tables));
    let version = versions[super::call::choose(&source, &tables)?];
    let mut document = Document::read(source, version.tables, &|_| ());
    document.store.catalogue = version.catalogue;
    Ok(UntypedModel { document })
}

/// An empty model of the one of `versions` that is called `schema`.
pub fn empty(schema: &str, versions: &[Version]) -> Result<UntypedModel> {
    let tables = Vec::from_iter(versions.iter().map(|it| it.tables));
    let text = part21::new_file(tables[migrate::position_of(schema, &tables)?].name);
    read(Source::new(text.into(), &ReadOptions::default())?, versions)
}

/// Moves `source` to the one of `versions` that is called `to`.
pub fn migrate(
    source: &UntypedModel,
    to: &str,
    options: &Options,
    versions: &[Version],
) -> Result<Outcome<UntypedModel>> {
    let unwrapped: fn(UntypedModel) -> UntypedModel = |model| model;
    let wrappers = vec![unwrapped; versions.len()];
    super::call::migrate_among(source, to, options, versions, &wrappers)
}

/// Replaces an explicit attribute with a value that is checked as `add` checks it.
pub fn set_checked(model: &mut UntypedModel, instance: Ref, name: &str, value: Data) -> Result<()> {
    let store = model.store_mut();
    let index = store.require(instance)?;
    let kind = store.whole_kind(index);
    let explicit = kind
        .member_called(name)
        .filter(|it| matches!(it.role, Role::Explicit { .. }));
    let Some((member, slot)) = explicit.and_then(|it| Some((it, it.slot?))) else {
        return Err(store.ill_formed(index, Some(name), "only explicit attributes can be set"));
    };
    let conformer = Conformer {
        store,
        tables: kind.tables,
    };
    let change = Change {
        slot,
        declared: &Type::Any,
        value: conformer.attribute(kind, member, value.checked()?, Completeness::Required)?,
        seen: None,
    };
    store.change(index, vec![change])
}

/// Whether `entity` has an attribute of this name, in just this letter case.
pub fn spells_attribute(entity: AnyEntity, name: &str) -> bool {
    entity.attribute_names().any(|it| it == name)
}
