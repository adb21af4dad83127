//! The widths of constituents, which Revit writes as quantities of the element.

use super::common::UnitError;
use super::common::building::{Property, PropertyContent};
use super::view::{IfcMaterialConstituent, IfcObjectDefinition};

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
        let own = self
            .property_sets()
            .into_iter()
            .filter(|it| !it.is_inherited());
        let named = own
            .flat_map(|it| it.properties())
            .filter(|it| it.name() == name);
        let widths: Vec<_> = named.filter_map(width_in).collect();
        let first = widths.first()?;
        let Some(other) = widths.iter().find(|it| it.try_si() != first.try_si()) else {
            return Some(first.try_si());
        };
        let namesakes: Vec<_> = self
            .constituents()
            .filter(|it| it.name() == Some(name))
            .collect();
        Some(match namesakes.iter().position(|it| it == constituent) {
            Some(position) if namesakes.len() == widths.len() => widths[position].try_si(),
            _ => Err(UnitError::SeveralValues(
                first.source().instance(),
                other.source().instance(),
            )),
        })
    }
}

fn width_in(layer: Property<'_>) -> Option<Property<'_>> {
    let sort: &str = layer.source().get("Discrimination")?;
    match layer.content() {
        PropertyContent::Complex(parts) if sort.eq_ignore_ascii_case("layer") => parts
            .into_iter()
            .find(|it| it.name() == "Width" && it.source().is_a("IfcQuantityLength")),
        _ => None,
    }
}
