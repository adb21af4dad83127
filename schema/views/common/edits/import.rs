//! Copying a material or a type from a library.

use std::collections::{BTreeSet, HashMap};

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::assign::MATERIAL_FORMS;
use super::checks::require_any;
use super::conversion;
use super::error::Result;
use super::global_id::new_global_id;
use super::leftovers::{add_references, remove_with_parts};
use super::relations::{CLASSIFICATION, EXTERNAL_REFERENCE, MATERIAL, Relation};
use super::view::{AnyEntity, IfcProject};

/// Each entity that describes another, and the attribute that names which.
const DESCRIPTIONS: [(&str, &str); 10] = [
    ("IfcIndexedColourMap", "MappedTo"),
    ("IfcIndexedTextureMap", "MappedTo"),
    (
        "IfcMaterialClassificationRelationship",
        "ClassifiedMaterial",
    ),
    ("IfcMaterialDefinitionRepresentation", "RepresentedMaterial"),
    ("IfcMaterialProperties", "Material"),
    ("IfcMaterialRelationship", "RelatingMaterial"),
    ("IfcProfileProperties", "ProfileDefinition"),
    ("IfcShapeAspect", "PartOfProductDefinitionShape"),
    ("IfcStyledItem", "Item"),
    ("IfcTextureMap", "MappedTo"),
];

/// The relationships that a library's other items may share. The copy gets new ones.
const SHARED: [&Relation; 3] = [&MATERIAL, &CLASSIFICATION, &EXTERNAL_REFERENCE];

/// What comes along with an instance.
#[derive(Default)]
struct Luggage {
    instances: BTreeSet<Ref>,
    ties: Vec<Tie>,
}

struct Tie {
    relation: &'static Relation,
    one: Ref,
    member: Ref,
}

pub(crate) fn copy(model: &mut UntypedModel, library: &UntypedModel, instance: Ref) -> Result<Ref> {
    if !library.entity(instance)?.is_a("IfcTypeObject") {
        require_any(library, instance, &MATERIAL_FORMS)?;
    }
    let luggage = Luggage::of(library, instance)?;
    let history = model
        .instances_of("IfcOwnerHistory")?
        .next()
        .map(|it| it.instance());
    let contexts: Vec<_> = model
        .instances_of("IfcRepresentationContext")?
        .map(|it| it.instance())
        .collect();

    let copied = model.copy_all_from(library, luggage.instances.iter().copied())?;
    let copies: HashMap<_, _> = luggage
        .instances
        .iter()
        .copied()
        .zip(copied.iter().copied())
        .collect();
    for original in &luggage.instances {
        conversion::convert(model, copies[original], library, *original)?;
    }
    for tie in &luggage.ties {
        tie.relation
            .add(model, copies[&tie.one], copies[&tie.member])?;
    }
    let mut replaced = Vec::new();
    for &copy in &copied {
        let entity = model.entity(copy)?;
        if entity.is_a("IfcRoot") {
            model.set_attribute(copy, "GlobalId", new_global_id())?;
        } else if entity.is_a("IfcOwnerHistory") {
            replaced.extend(history.map(|own| (copy, own)));
        } else if entity.is_a("IfcRepresentationContext") {
            match counterpart(entity, &contexts) {
                Some(own) => replaced.push((copy, own)),
                None => adopt(model, copy)?,
            }
        }
    }
    for &(copy, own) in &replaced {
        model.replace_references(copy, own)?;
    }
    for (copy, _) in replaced {
        remove_with_parts(model, copy)?;
    }
    Ok(copies[&instance])
}

impl Luggage {
    fn of(library: &UntypedModel, root: Ref) -> Result<Self> {
        let mut luggage = Self::default();
        let mut pending = vec![root];
        while let Some(next) = pending.pop() {
            if !luggage.instances.insert(next) {
                continue;
            }
            let entity = library.entity(next)?;
            for value in library.values(next)? {
                add_references(&value, &mut pending);
            }
            for (description, attribute) in DESCRIPTIONS {
                let found = entity
                    .referrers_of(description)
                    .filter(|it| it.get(attribute) == Some(entity));
                pending.extend(found.map(|it| it.instance()));
            }
            for relation in SHARED {
                let ones = relation
                    .including(entity)
                    .filter_map(|it| it.get::<AnyEntity>(relation.relating));
                for one in ones.map(|it| it.instance()) {
                    pending.push(one);
                    luggage.ties.push(Tie {
                        relation,
                        one,
                        member: next,
                    });
                }
            }
        }
        Ok(luggage)
    }
}

/// The one of `contexts` that serves the same purpose.
fn counterpart(context: AnyEntity, contexts: &[Ref]) -> Option<Ref> {
    let purpose = |it: AnyEntity| {
        let names: &[_] = if it.is_a("IfcGeometricRepresentationSubContext") {
            &["ContextType", "ContextIdentifier", "TargetView"]
        } else {
            &["ContextType", "CoordinateSpaceDimension"]
        };
        let values = names
            .iter()
            .map(|name| it.attribute(name).map_or(Data::Unset, |it| it.to_data()));
        values.map(|it| it.untyped().clone()).collect::<Vec<_>>()
    };
    let wanted = purpose(context);
    let is_alike = |own: &Ref| {
        context
            .other_in_model(*own)
            .is_some_and(|it| purpose(it) == wanted)
    };
    contexts.iter().copied().find(is_alike)
}

/// A project lists its contexts, but not their sub-contexts.
fn adopt(model: &mut UntypedModel, context: Ref) -> Result<()> {
    let project = model.iter::<IfcProject>().next().map(|it| it.instance());
    let is_listed = !model
        .entity(context)?
        .is_a("IfcGeometricRepresentationSubContext");
    if let Some(project) = project.filter(|_| is_listed) {
        model.add_to(project, "RepresentationContexts", context)?;
    }
    Ok(())
}
