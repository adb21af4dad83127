//! Sets that lie in elements, and the types that elements take them from.

use expressgen_runtime::{NewInstance, Ref, UntypedModel};

use super::assign;
use super::building::linked;
use super::checks::{KnownErrors, in_own_unit, require, require_any};
use super::error::{EditError, Result};
use super::relations::{MATERIAL, TYPING};
use super::view::{
    AnyEntity, IfcDirectionSenseEnum, IfcLayerSetDirectionEnum, IfcObjectDefinition, View,
};

/// Where a set of layers lies in an element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LayerPlacement {
    direction: IfcLayerSetDirectionEnum,
    sense: IfcDirectionSenseEnum,
    offset: f64,
}

impl LayerPlacement {
    /// As in a wall: along the element's y, from its axis.
    pub const WALL: Self = Self::along(IfcLayerSetDirectionEnum::Axis2);

    /// As in a slab or a plate: along the element's z, from its plane.
    pub const SLAB: Self = Self::along(IfcLayerSetDirectionEnum::Axis3);

    /// Along this axis of the element, from its origin.
    pub const fn along(direction: IfcLayerSetDirectionEnum) -> Self {
        Self {
            direction,
            sense: IfcDirectionSenseEnum::Positive,
            offset: 0.0,
        }
    }

    /// The same, with the first layer starting this many metres along the axis.
    pub const fn starting_at(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// The same, with the layers following each other against the axis.
    pub const fn backwards(self) -> Self {
        Self {
            sense: IfcDirectionSenseEnum::Negative,
            ..self
        }
    }
}

pub(crate) fn layers(
    model: &mut UntypedModel,
    set: Ref,
    placement: LayerPlacement,
    elements: &[Ref],
) -> Result<Ref> {
    let offset = in_own_unit(model, placement.offset, "IfcLengthMeasure")?;
    let usage = NewInstance::of("IfcMaterialLayerSetUsage")
        .with("ForLayerSet", set)
        .with("LayerSetDirection", placement.direction.as_str())
        .with("DirectionSense", placement.sense.as_str())
        .with("OffsetFromReferenceLine", offset);
    place(model, usage, elements)
}

pub(crate) fn profiles(
    model: &mut UntypedModel,
    set: Ref,
    cardinal_point: i64,
    elements: &[Ref],
) -> Result<Ref> {
    let usage = NewInstance::of("IfcMaterialProfileSetUsage")
        .with("ForProfileSet", set)
        .with("CardinalPoint", cardinal_point);
    place(model, usage, elements)
}

fn place(model: &mut UntypedModel, new: NewInstance, elements: &[Ref]) -> Result<Ref> {
    for &element in elements {
        require_any(model, element, &["IfcProduct"])?;
    }
    let usage = model.add(new)?;
    assign::material(model, usage, elements)?;
    KnownErrors::none_of(usage).refuse_others(model)?;
    Ok(usage)
}

pub(crate) fn assign_type(
    model: &mut UntypedModel,
    element_type: Ref,
    elements: &[Ref],
) -> Result<()> {
    require_any(model, element_type, &["IfcTypeObject"])?;
    for &element in elements {
        refuse_other_sort(
            model,
            require_any(model, element, &["IfcObject"])?,
            element_type,
        )?;
        TYPING.leave_all(model, element)?;
        TYPING.join(model, element_type, element)?;
    }
    Ok(())
}

/// An `IfcWall` takes an `IfcWallType`, and so on for each entity that has a type of its name.
fn refuse_other_sort(model: &UntypedModel, element: AnyEntity, element_type: Ref) -> Result<()> {
    let sort = element
        .entity()
        .trim_end_matches("StandardCase")
        .trim_end_matches("ElementedCase");
    let names = ["Type", "Style"].map(|ending| format!("{sort}{ending}"));
    let given = model.entity(element_type)?;
    if names.iter().any(|it| given.is_a(it)) {
        return Ok(());
    }
    let known = names.iter().filter(|it| model.describe(it).is_ok());
    let fitting: Vec<_> = known.map(String::as_str).collect();
    if !fitting.is_empty() {
        require_any(model, element_type, &fitting)?;
    }
    Ok(())
}

pub(crate) fn change_type_material(
    model: &mut UntypedModel,
    element_type: Ref,
    material: Ref,
) -> Result<()> {
    let subject = require::<IfcObjectDefinition>(model, element_type)?;
    if !subject.is_a("IfcTypeObject") {
        return Err(EditError::NotA {
            found: subject.to_string(),
            wanted: "type".to_owned(),
        });
    }
    let old = own_set(subject.any());
    let typings = TYPING.led_by(subject.any());
    let occurrences = typings.flat_map(|it| linked(it, TYPING.related));
    // Those with no material of their own follow anyway.
    let following = occurrences.filter(|&it| old.is_some() && own_set(it) == old);
    let mut subjects: Vec<_> = following.map(|it| it.instance()).collect();
    subjects.push(element_type);
    assign::material(model, material, &subjects)?;
    Ok(())
}

/// The material that it has itself, or the set that its usage places.
fn own_set(subject: AnyEntity<'_>) -> Option<AnyEntity<'_>> {
    let form: AnyEntity = MATERIAL.including(subject).next()?.get(MATERIAL.relating)?;
    let placed = form
        .get("ForLayerSet")
        .or_else(|| form.get("ForProfileSet"));
    placed.or(Some(form))
}
