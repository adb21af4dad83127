//! The widths of constituents, which Revit writes as quantities of the element.

use super::common::{UnitError, Units};
use super::view::{AnyEntity, IfcMaterialConstituent, IfcObjectDefinition, List, View};

// A partial schema does not declare quantities, so they are read by position.
const RELATING_DEFINITION: usize = 5;
const QUANTITIES: usize = 5;
const NAME: usize = 0;
const PARTS: usize = 2;
const DISCRIMINATION: usize = 3;
const UNIT: usize = 2;
const LENGTH: usize = 3;

impl<'m> IfcObjectDefinition<'m> {
    /// The width in metres of one of its constituents, if it has a `Layer` quantity of that name.
    ///
    /// A constituent has no width of its own. This is how Revit exports layers. Constituents of one
    /// name go with the quantities of that name in their order, if there are as many of each.
    pub fn width_from_quantities(
        &self,
        constituent: &IfcMaterialConstituent,
    ) -> Option<Result<f64, UnitError>> {
        let name = constituent.name()?;
        let layers =
            quantities(self.any()).filter(|it| is_layer(*it) && it.value_at(NAME) == Some(name));
        let widths: Vec<_> = layers.filter_map(width_in).collect();
        let first = *widths.first()?;
        let Some(other) = widths.iter().find(|&&it| in_metres(it) != in_metres(first)) else {
            return Some(in_metres(first));
        };
        let namesakes: Vec<_> = self
            .constituents()
            .filter(|it| it.name() == Some(name))
            .collect();
        Some(match namesakes.iter().position(|it| it == constituent) {
            Some(position) if namesakes.len() == widths.len() => in_metres(widths[position]),
            _ => Err(UnitError::SeveralValues(first.instance(), other.instance())),
        })
    }
}

fn width_in(layer: AnyEntity<'_>) -> Option<AnyEntity<'_>> {
    let mut parts = layer.value_at::<List<AnyEntity>>(PARTS)?;
    parts.find(|it| it.is_a("IfcQuantityLength") && it.value_at(NAME) == Some("Width"))
}

fn in_metres(width: AnyEntity) -> Result<f64, UnitError> {
    let length = width.value_at(LENGTH).ok_or(UnitError::NoNumber)?;
    Units::around(width).convert(length, "IfcLengthMeasure", width.value_at(UNIT))
}

fn quantities(element: AnyEntity<'_>) -> impl Iterator<Item = AnyEntity<'_>> {
    element
        .referrers::<AnyEntity>()
        .filter(|it| it.is_a("IfcRelDefinesByProperties"))
        .flat_map(definitions)
        .filter(|it| it.is_a("IfcElementQuantity"))
        .flat_map(|it| {
            it.value_at::<List<AnyEntity>>(QUANTITIES)
                .unwrap_or_default()
        })
}

/// The link holds one definition, or a set of them. A list reads either.
fn definitions(link: AnyEntity<'_>) -> List<'_, AnyEntity<'_>> {
    link.value_at(RELATING_DEFINITION).unwrap_or_default()
}

fn is_layer(quantity: AnyEntity) -> bool {
    let sort = quantity.value_at::<&str>(DISCRIMINATION);
    quantity.is_a("IfcPhysicalComplexQuantity")
        && sort.is_some_and(|it| it.eq_ignore_ascii_case("layer"))
}
