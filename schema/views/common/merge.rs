//! Merging one material into another.

use expressgen_runtime::{Data, Error, Ref, Result, UntypedModel};

use super::super::{AnyEntity, IfcMaterial, IfcMaterialProperties, List, View};
use super::authoring::{references, remove_if_unused, require};
use super::properties::{MaterialProperty, list_attribute, properties_in};

pub(super) fn materials(model: &mut UntypedModel, kept: Ref, duplicate: Ref) -> Result<()> {
    require::<IfcMaterial>(model, kept)?;
    require::<IfcMaterial>(model, duplicate)?;
    if kept == duplicate {
        return Err(Error::Refused(format!(
            "{kept} cannot be merged with itself"
        )));
    }
    if links_of_both(model, kept, duplicate, "RelatesTo")?.is_some() {
        return Err(Error::Refused(format!(
            "{kept} and {duplicate} both have ingredients, and a material has only one list of them"
        )));
    }
    drop_repeated_properties(model, kept, duplicate)?;
    join_typed_sets(model, kept, duplicate)?;
    if let Some([_, look]) = links_of_both(model, kept, duplicate, "HasRepresentation")? {
        model.remove(look)?;
    }
    if let Some([own, other]) = links_of_both(model, kept, duplicate, "ClassifiedAs")? {
        join_classifications(model, own, other)?;
    }
    model.replace_references(duplicate, kept)?;
    model.remove(duplicate)
}

/// For an inverse attribute that has room for one instance, that of each material, if both have one.
fn links_of_both(
    model: &UntypedModel,
    kept: Ref,
    duplicate: Ref,
    inverse: &str,
) -> Result<Option<[Ref; 2]>> {
    let link = |material: AnyEntity| {
        Some(
            material
                .get::<List<AnyEntity>>(inverse)?
                .first()?
                .instance(),
        )
    };
    let both = link(model.entity(kept)?).zip(link(model.entity(duplicate)?));
    Ok(both.map(Into::into))
}

fn join_classifications(model: &mut UntypedModel, own: Ref, other: Ref) -> Result<()> {
    const ENTRIES: &str = "MaterialClassifications";

    let mut entries = references(model.entity(own)?, ENTRIES);
    entries.extend(references(model.entity(other)?, ENTRIES));
    entries.sort();
    entries.dedup();
    model.set_attribute(own, ENTRIES, entries)?;
    model.remove(other)
}

/// IFC2X3 allows a material only one of each typed entity, its subtypes included.
fn join_typed_sets(model: &mut UntypedModel, kept: Ref, duplicate: Ref) -> Result<()> {
    while let Some([target, source]) = typed_rivals(model.entity(kept)?, model.entity(duplicate)?) {
        for (name, value) in attribute_values(require(model, source)?) {
            model.set_attribute(target, &name, value)?;
        }
        model.remove(source)?;
    }
    Ok(())
}

/// A typed set of each material, of which the first has all attributes of the second.
fn typed_rivals(kept: AnyEntity, duplicate: AnyEntity) -> Option<[Ref; 2]> {
    let is_typed = |set: &IfcMaterialProperties| list_attribute(set.any()).is_none();
    for own in kept.referrers().filter(is_typed) {
        for other in duplicate.referrers().filter(is_typed) {
            if own.is_a(other.entity()) {
                return Some([own.instance(), other.instance()]);
            } else if other.is_a(own.entity()) {
                return Some([other.instance(), own.instance()]);
            }
        }
    }
    None
}

fn attribute_values(set: IfcMaterialProperties) -> Vec<(String, Data)> {
    let owned = |it: MaterialProperty| Some((it.name().to_owned(), it.value()?.to_data()));
    properties_in(set).into_iter().filter_map(owned).collect()
}

/// The properties of one of the duplicate's sets that the kept material has too.
struct Repeats {
    set: Ref,
    is_whole_set: bool,
    /// `None` for a typed entity, whose properties are its attributes.
    list: Option<&'static str>,
    names: Vec<String>,
    sources: Vec<Ref>,
}

fn drop_repeated_properties(model: &mut UntypedModel, kept: Ref, duplicate: Ref) -> Result<()> {
    let known = require::<IfcMaterial>(model, kept)?.properties();
    let sets = model.entity(duplicate)?.referrers();
    let all: Vec<_> = sets.map(|set| Repeats::find(set, &known)).collect();
    all.into_iter()
        .try_for_each(|repeats| repeats.remove(model))
}

impl Repeats {
    fn find(set: IfcMaterialProperties, known: &[MaterialProperty]) -> Self {
        let mut properties = properties_in(set);
        let count = properties.len();
        properties.retain(|own| {
            known.iter().any(|it| {
                it.name() == own.name() && it.is_of_combustion() == own.is_of_combustion()
            })
        });
        Self {
            set: set.instance(),
            is_whole_set: properties.len() == count,
            list: list_attribute(set.any()),
            names: properties.iter().map(|it| it.name().to_owned()).collect(),
            sources: properties.iter().map(|it| it.source().instance()).collect(),
        }
    }

    fn remove(self, model: &mut UntypedModel) -> Result<()> {
        if self.is_whole_set {
            model.remove(self.set)?;
        } else if let Some(list) = self.list {
            let mut members = references(model.entity(self.set)?, list);
            members.retain(|it| !self.sources.contains(it));
            model.set_attribute(self.set, list, members)?;
        } else {
            for name in &self.names {
                model.set_attribute(self.set, name, Data::Unset)?;
            }
        }
        let mut listed = self.sources.into_iter().filter(|&it| it != self.set);
        listed.try_for_each(|it| remove_if_unused(model, it))
    }
}
