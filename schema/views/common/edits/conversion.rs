//! Putting a copied instance into the units of the model that it was copied to.

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::checks::in_own_unit;
use super::error::Result;
use super::units::{Units, has_unit};
use super::view::AnyEntity;

struct Conversion<'m> {
    from: Units<'m>,
    to: &'m UntypedModel,
    /// The instance's parameters are angles, as they are along a circle or an ellipse.
    has_angular_parameters: bool,
}

pub(crate) fn convert(
    model: &mut UntypedModel,
    copy: Ref,
    library: &UntypedModel,
    original: Ref,
) -> Result<()> {
    let source = library.entity(original)?;
    let basis = source.get::<AnyEntity>("BasisCurve");
    let conversion = Conversion {
        from: Units::of(library),
        to: model,
        has_angular_parameters: basis.is_some_and(|it| it.is_a("IfcConic")),
    };
    let values = model.values(copy)?;
    let mut changes = Vec::new();
    for attribute in library.describe(source.entity())?.attributes {
        let Some((position, old)) = attribute
            .position
            .and_then(|it| Some((it, values.get(it)?)))
        else {
            continue;
        };
        // An aggregate's type ends in that of its members.
        let declared = attribute.type_name.rsplit(' ').next().unwrap_or_default();
        if !has_own_unit(source, attribute.name) {
            let new = conversion.value(old, declared)?;
            if new != *old {
                changes.push((position, new));
            }
        }
    }
    for (position, value) in changes {
        model.set_value(copy, position, value)?;
    }
    Ok(())
}

/// Such a unit is copied too, so the value stays as it is.
fn has_own_unit(instance: AnyEntity, attribute: &str) -> bool {
    let holder = instance.get("EnumerationReference").unwrap_or(instance);
    let unit = match attribute {
        "DefiningValues" => "DefiningUnit",
        "DefinedValues" => "DefinedUnit",
        "ValueComponent" => "UnitComponent",
        _ => "Unit",
    };
    holder.get::<AnyEntity>(unit).is_some()
}

impl Conversion<'_> {
    fn value(&self, value: &Data, type_name: &str) -> Result<Data> {
        Ok(match value {
            Data::Real(number) => self
                .number(*number, type_name)?
                .map_or(value.clone(), Data::Real),
            Data::Integer(number) => self
                .number(*number as f64, type_name)?
                .map_or(value.clone(), Data::Real),
            Data::Typed(name, inner) => Data::typed(name.clone(), self.value(inner, name)?),
            Data::List(members) => {
                let converted = members.iter().map(|it| self.value(it, type_name));
                Data::List(converted.collect::<Result<_>>()?)
            }
            other => other.clone(),
        })
    }

    /// `None` if it stays as it is.
    fn number(&self, number: f64, type_name: &str) -> Result<Option<f64>> {
        let is_angle =
            self.has_angular_parameters && type_name.eq_ignore_ascii_case("IfcParameterValue");
        let measure = if is_angle {
            "IfcPlaneAngleMeasure"
        } else {
            type_name
        };
        if !has_unit(measure) {
            return Ok(None);
        }
        let converted = in_own_unit(self.to, self.from.to_si(number, measure)?, measure)?;
        // Going through SI and back may round the last digit.
        let is_same = (converted - number).abs() <= 1e-14 * number.abs();
        Ok((!is_same).then_some(converted))
    }
}
