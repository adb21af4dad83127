//! Setting and removing one property of an element or a type.

use expressgen_runtime::{Data, NewInstance, Ref, UntypedModel};

use super::building::{QUANTITIES, linked, members_attribute};
use super::checks::{KnownErrors, in_own_unit, require, require_any};
use super::error::{EditError, Result};
use super::global_id::new_global_id;
use super::leftovers::{references, remove_with_parts};
use super::project::add_root;
use super::relations::PROPERTIES;
use super::units::Units;
use super::view::{AnyEntity, IfcObjectDefinition};

/// Where a type lists its sets.
const TYPE_SETS: &str = "HasPropertySets";

/// A set that one element or type has of its own.
#[derive(Clone, Copy)]
struct OwnSet {
    instance: Ref,
    /// The attribute that lists what it holds.
    list: &'static str,
}

pub(crate) fn set(
    model: &mut UntypedModel,
    subject: Ref,
    set_name: &str,
    name: &str,
    value: Data,
) -> Result<()> {
    let stored = as_stored(model, value)?;
    let mut sets = own_sets(model, subject, set_name)?;
    let holding = holding(model, &sets, name)?;
    if holding.is_empty() {
        sets.truncate(1);
    } else {
        sets = holding;
    }
    if sets.is_empty() {
        sets.push(add_set(model, subject, set_name)?);
    }
    for shared in sets {
        let set = unshare(model, subject, shared)?;
        let outdated = members_called(model, set, name)?;
        let property = add_member(model, set, name, &stored)?;
        if let Some(&old) = outdated.first() {
            // The second value is the description, under a name that depends on the version.
            let description = model.values(old)?.into_iter().nth(1);
            model.set_value(property, 1, description)?;
        }
        model.add_to(set.instance, set.list, property)?;
        remove_members(model, set, &outdated)?;
    }
    Ok(())
}

pub(crate) fn remove(
    model: &mut UntypedModel,
    subject: Ref,
    set_name: &str,
    name: &str,
) -> Result<()> {
    let sets = holding(model, &own_sets(model, subject, set_name)?, name)?;
    if sets.is_empty() {
        return Err(EditError::NoSuchProperty {
            subject: model.entity(subject)?.to_string(),
            property: format!("{set_name}.{name}"),
        });
    }
    for shared in sets {
        let set = unshare(model, subject, shared)?;
        remove_members(model, set, &members_called(model, set, name)?)?;
        if linked(model.entity(set.instance)?, set.list).is_empty() {
            detach(model, subject, set.instance)?;
            remove_with_parts(model, set.instance)?;
        }
    }
    Ok(())
}

/// With the name of its type, and in the model's unit.
fn as_stored(model: &UntypedModel, value: Data) -> Result<Data> {
    Ok(match value {
        Data::Text(_) => Data::typed("IfcLabel", value),
        Data::Logical(_) => Data::typed("IfcBoolean", value),
        Data::Integer(_) => Data::typed("IfcInteger", value),
        Data::Real(number) => Data::typed("IfcReal", in_own_unit(model, number, "IfcReal")?),
        Data::Typed(measure, inner) => {
            let converted = match *inner {
                Data::Real(si) => in_own_unit(model, si, &measure)?.into(),
                Data::Integer(si) if Units::of(model).has(&measure) => {
                    in_own_unit(model, si as f64, &measure)?.into()
                }
                other => other,
            };
            Data::typed(measure, converted)
        }
        other => other,
    })
}

fn own_sets(model: &UntypedModel, subject: Ref, name: &str) -> Result<Vec<OwnSet>> {
    require_any(
        model,
        subject,
        &["IfcObject", "IfcTypeObject", "IfcProject"],
    )?;
    let mut sets = require::<IfcObjectDefinition>(model, subject)?.property_sets();
    sets.retain(|it| !it.is_inherited() && it.name() == name);
    let own_set = |source: AnyEntity| {
        let list = members_attribute(source).ok_or_else(|| EditError::NotA {
            found: source.to_string(),
            wanted: "IfcPropertySet or IfcElementQuantity".to_owned(),
        })?;
        Ok(OwnSet {
            instance: source.instance(),
            list,
        })
    };
    sets.iter().map(|it| own_set(it.source())).collect()
}

fn holding(model: &UntypedModel, sets: &[OwnSet], name: &str) -> Result<Vec<OwnSet>> {
    let mut found = Vec::new();
    for &set in sets {
        if !members_called(model, set, name)?.is_empty() {
            found.push(set);
        }
    }
    Ok(found)
}

fn members_called(model: &UntypedModel, set: OwnSet, name: &str) -> Result<Vec<Ref>> {
    let members = linked(model.entity(set.instance)?, set.list);
    let named = members.filter(|it| it.get("Name") == Some(name));
    Ok(named.map(|it| it.instance()).collect())
}

/// Other sets may share them, and keep them.
fn remove_members(model: &mut UntypedModel, set: OwnSet, members: &[Ref]) -> Result<()> {
    for &member in members {
        if model.entity(member).is_ok() {
            model.remove_from(set.instance, set.list, member)?;
        }
        remove_with_parts(model, member)?;
    }
    Ok(())
}

fn add_member(model: &mut UntypedModel, set: OwnSet, name: &str, value: &Data) -> Result<Ref> {
    let new = if set.list == "Quantities" {
        let is_its_measure = |measure: &str| matches!(value, Data::Typed(own, _) if own.eq_ignore_ascii_case(measure));
        let quantity = QUANTITIES.iter().find(|it| is_its_measure(it.measure));
        let sort = quantity.ok_or_else(|| EditError::BadValue {
            name: name.to_owned(),
            value: value.to_string(),
            fault: "a quantity is a length, an area, a volume, a mass, a count or a time"
                .to_owned(),
        })?;
        NewInstance::of(sort.entity).with(sort.attribute, value.untyped())
    } else {
        NewInstance::of("IfcPropertySingleValue").with("NominalValue", value)
    };
    let member = model.add(new.with("Name", name))?;
    KnownErrors::none_of(member).refuse_others(model)?;
    Ok(member)
}

fn add_set(model: &mut UntypedModel, subject: Ref, name: &str) -> Result<OwnSet> {
    let (entity, list) = if name.starts_with("Qto_") {
        ("IfcElementQuantity", "Quantities")
    } else {
        ("IfcPropertySet", "HasProperties")
    };
    let instance = add_root(model, entity)?;
    model.set_attribute(instance, "Name", name)?;
    attach(model, subject, instance)?;
    Ok(OwnSet { instance, list })
}

/// The set itself if only `subject` has it. Otherwise a copy, which takes its place for `subject`.
fn unshare(model: &mut UntypedModel, subject: Ref, set: OwnSet) -> Result<OwnSet> {
    let source = model.entity(set.instance)?;
    if owners(source).all(|it| it.instance() == subject) {
        return Ok(set);
    }
    let entity = source.entity().to_owned();
    let copy = model.insert_record(&entity, model.values(set.instance)?)?;
    model.set_attribute(copy, "GlobalId", new_global_id())?;
    detach(model, subject, set.instance)?;
    attach(model, subject, copy)?;
    Ok(OwnSet {
        instance: copy,
        ..set
    })
}

fn owners(set: AnyEntity<'_>) -> impl Iterator<Item = AnyEntity<'_>> {
    let links = set.referrers_of(PROPERTIES.entity);
    links
        .flat_map(|it| linked(it, PROPERTIES.related))
        .chain(set.referrers_of("IfcTypeObject"))
}

fn attach(model: &mut UntypedModel, subject: Ref, set: Ref) -> Result<()> {
    if model.entity(subject)?.is_a("IfcTypeObject") {
        return Ok(model.add_to(subject, TYPE_SETS, set)?);
    }
    PROPERTIES.add(model, set, subject)
}

fn detach(model: &mut UntypedModel, subject: Ref, set: Ref) -> Result<()> {
    let owner = model.entity(subject)?;
    if owner.is_a("IfcTypeObject") {
        if model.remove_from(subject, TYPE_SETS, set)? == 0 {
            model.set_attribute(subject, TYPE_SETS, Data::Unset)?;
        }
        return Ok(());
    }
    let links = PROPERTIES.including(owner);
    let given = links.map(|it| (it.instance(), references(it, PROPERTIES.relating)));
    for (link, sets) in Vec::from_iter(given.filter(|(_, sets)| sets.contains(&set))) {
        PROPERTIES.leave(model, link, subject)?;
        // Since IFC4, one relationship may give several sets.
        for other in sets.into_iter().filter(|&it| it != set) {
            PROPERTIES.add(model, other, subject)?;
        }
    }
    Ok(())
}
