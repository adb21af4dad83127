//! Merging one material into another.

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::checks::require;
use super::error::{EditError, Result};
use super::leftovers::{references, remove_with_parts};
use super::materials::{DETAILS, list_attribute};
use super::set_property::PropertyPlace;
use super::view::{AnyEntity, IfcMaterial, IfcMaterialProperties, List, View};

pub(crate) fn materials(model: &mut UntypedModel, kept: Ref, duplicate: Ref) -> Result<()> {
    require::<IfcMaterial>(model, kept)?;
    require::<IfcMaterial>(model, duplicate)?;
    if kept == duplicate {
        return Err(EditError::MergedWithItself(kept));
    }
    if links_of_both(model, kept, duplicate, "RelatesTo")?.is_some() {
        return Err(EditError::BothHaveIngredients(kept, duplicate));
    }
    fill(model, kept, duplicate, &DETAILS)?;
    drop_overridden_properties(model, kept, duplicate)?;
    while let Some([target, source]) = rival_sets(model.entity(kept)?, model.entity(duplicate)?) {
        join_sets(model, target, source)?;
        model.set_attribute(target, "Material", kept)?;
    }
    if let Some([own, other]) = links_of_both(model, kept, duplicate, "HasRepresentation")? {
        join_looks(model, own, other)?;
    }
    if let Some([own, other]) = links_of_both(model, kept, duplicate, "ClassifiedAs")? {
        move_members(model, own, other, "MaterialClassifications")?;
        model.remove(other)?;
    }
    model.replace_references(duplicate, kept)?;
    remove_emptied_sets(model, kept)?;
    refuse_second_mechanical_set(model.entity(kept)?)?;
    Ok(model.remove(duplicate)?)
}

/// Gives `target` those of these attributes that it leaves unset, and that `source` has.
fn fill(model: &mut UntypedModel, target: Ref, source: Ref, attributes: &[&str]) -> Result<()> {
    for name in attributes {
        if model
            .entity(target)?
            .attribute(name)
            .is_ok_and(|it| it.is_unset())
        {
            model.set_attribute(target, name, model.attribute::<Data>(source, name)?)?;
        }
    }
    Ok(())
}

/// A member that cannot be read stops the merge, since it would be lost.
fn move_members(model: &mut UntypedModel, target: Ref, source: Ref, list: &str) -> Result<()> {
    for member in model.attribute::<Vec<Ref>>(source, list)? {
        model.add_to(target, list, member)?;
    }
    Ok(())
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

/// A look has a representation for each context and purpose. The kept one gains those that it lacks.
fn join_looks(model: &mut UntypedModel, own: Ref, other: Ref) -> Result<()> {
    const LIST: &str = "Representations";

    let purpose = |model: &UntypedModel, representation: Ref| -> Result<Vec<Data>> {
        // Its context, its identifier and its type come first in every version.
        Ok(model.values(representation)?.into_iter().take(3).collect())
    };
    let known = references(model.entity(own)?, LIST)
        .into_iter()
        .map(|it| purpose(model, it));
    let purposes = known.collect::<Result<Vec<_>>>()?;
    for representation in model.attribute::<Vec<Ref>>(other, LIST)? {
        if !purposes.contains(&purpose(model, representation)?) {
            model.add_to(own, LIST, representation)?;
        }
    }
    fill(model, own, other, &["Name", "Description"])?;
    model.replace_references(other, own)?;
    remove_with_parts(model, other)
}

/// Of two properties with one name in one set, the kept material's stays, unless it has no value.
fn drop_overridden_properties(model: &mut UntypedModel, kept: Ref, duplicate: Ref) -> Result<()> {
    let known = require::<IfcMaterial>(model, kept)?.properties();
    let mut overridden = Vec::new();
    for other in require::<IfcMaterial>(model, duplicate)?.properties() {
        let namesakes: Vec<_> = known
            .iter()
            .filter(|it| it.is_namesake_of(&other))
            .collect();
        if other.is_set() && !namesakes.iter().any(|it| it.is_set()) {
            overridden.extend(namesakes.into_iter().map(PropertyPlace::of));
        } else if !namesakes.is_empty() {
            overridden.push(PropertyPlace::of(&other));
        }
    }
    overridden.iter().try_for_each(|it| it.clear(model))
}

/// A set of each material that must become one. The first can hold all that the second has.
fn rival_sets(kept: AnyEntity, duplicate: AnyEntity) -> Option<[Ref; 2]> {
    for other in duplicate.referrers::<IfcMaterialProperties>() {
        for own in kept.referrers::<IfcMaterialProperties>() {
            let name = own.any().get::<&str>("Name");
            let is_typed = list_attribute(own.any()).is_none();
            let are_namesakes = name.is_some() && name == other.any().get("Name");
            // IFC2X3 allows a material only one of each typed entity, its subtypes included.
            if are_namesakes || (is_typed && own.is_a(other.entity())) {
                return Some([own.instance(), other.instance()]);
            } else if is_typed && other.is_a(own.entity()) {
                return Some([other.instance(), own.instance()]);
            }
        }
    }
    None
}

/// Fails for a steel and a concrete of IFC2X3, each of which has the mechanical properties.
fn refuse_second_mechanical_set(material: AnyEntity) -> Result<()> {
    let sets = material.referrers::<IfcMaterialProperties>();
    let mechanical = Vec::from_iter(sets.filter(|it| it.is_a("IfcMechanicalMaterialProperties")));
    match mechanical[..] {
        [first, second, ..] => Err(EditError::RivalSets(first.to_string(), second.to_string())),
        _ => Ok(()),
    }
}

fn join_sets(model: &mut UntypedModel, target: Ref, source: Ref) -> Result<()> {
    let set = model.entity(source)?;
    let list = list_attribute(set);
    let plain = set.attributes().map(|(name, _)| name.to_owned());
    let names: Vec<_> = plain.filter(|it| Some(it.as_str()) != list).collect();
    fill(
        model,
        target,
        source,
        &Vec::from_iter(names.iter().map(String::as_str)),
    )?;
    if let Some(list) = list {
        move_members(model, target, source, list)?;
    }
    model.replace_references(source, target)?;
    Ok(model.remove(source)?)
}

/// A list of properties cannot be empty.
fn remove_emptied_sets(model: &mut UntypedModel, material: Ref) -> Result<()> {
    let sets = model.entity(material)?.referrers::<IfcMaterialProperties>();
    let is_emptied = |set: &IfcMaterialProperties| {
        let members =
            list_attribute(set.any()).map(|it| model.attribute::<Vec<Data>>(set.instance(), it));
        members.is_some_and(|it| it.is_ok_and(|members| members.is_empty()))
    };
    let emptied: Vec<_> = sets.filter(is_emptied).map(|it| it.instance()).collect();
    Ok(model.remove_all(emptied)?)
}
