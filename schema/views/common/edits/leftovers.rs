//! Removing what an edit has left with no use.

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::building::linked;
use super::error::Result;
use super::view::AnyEntity;

/// What belongs to the model as a whole, even while nothing refers to it.
const COMMON: [&str; 6] = [
    "IfcClassification",
    "IfcClassificationReference",
    "IfcMaterial",
    "IfcOwnerHistory",
    "IfcRepresentationContext",
    "IfcRoot",
];

pub(crate) fn is_common(instance: AnyEntity) -> bool {
    COMMON.iter().any(|it| instance.is_a(it))
}

/// Removes an instance unless something refers to it. Gives whether it did.
pub(crate) fn remove_if_unused(model: &mut UntypedModel, instance: Ref) -> Result<bool> {
    let is_unused = !model.entity(instance)?.is_referred_to();
    if is_unused {
        model.remove(instance)?;
    }
    Ok(is_unused)
}

/// [`remove_if_unused`], and then the same for all that only it referred to.
pub(crate) fn remove_with_parts(model: &mut UntypedModel, instance: Ref) -> Result<()> {
    let mut pending = vec![instance];
    while let Some(next) = pending.pop() {
        // Two of the removed instances may have shared it.
        let Ok(entity) = model.entity(next) else {
            continue;
        };
        if entity.is_referred_to() || (next != instance && is_common(entity)) {
            continue;
        }
        for value in model.values(next)? {
            add_references(&value, &mut pending);
        }
        model.remove(next)?;
    }
    Ok(())
}

pub(crate) fn add_references(value: &Data, references: &mut Vec<Ref>) {
    match value.untyped() {
        Data::Ref(instance) => references.push(*instance),
        Data::List(members) => members.iter().for_each(|it| add_references(it, references)),
        _ => {}
    }
}

/// The instances in an attribute that is a list.
pub(crate) fn references(instance: AnyEntity, attribute: &str) -> Vec<Ref> {
    linked(instance, attribute)
        .map(|it| it.instance())
        .collect()
}
