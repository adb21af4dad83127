//! How one unit relates to SI.

use super::measures::{Dimensions, padded};
use super::view::{AnyEntity, IfcConversionBasedUnit, IfcSiUnit, IfcSiUnitName, List};

/// Units may be defined by each other in a circle, so following them needs an end.
const MOST_STEPS: usize = 256;

const ZERO_CELSIUS: f64 = 273.15;
const TEMPERATURE: Dimensions = [0, 0, 0, 0, 1, 0, 0];

/// A value in the unit is `value * factor + offset` in SI.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub factor: f64,
    pub offset: f64,
    pub dimensions: Dimensions,
}

impl Scale {
    pub const SI: Self = Self {
        factor: 1.0,
        offset: 0.0,
        dimensions: [0; 7],
    };

    /// `None` if the unit does not lead to SI.
    pub fn of(unit: AnyEntity) -> Option<Self> {
        let mut steps_left = MOST_STEPS;
        let scale = Self::following(unit, &mut steps_left)?;
        (scale.factor.is_normal() && scale.factor > 0.0).then_some(scale)
    }

    /// Whether they differ by no more than rounding does.
    pub fn is_like(self, other: Self) -> bool {
        (self.factor / other.factor - 1.0).abs() < 1e-9 && (self.offset - other.offset).abs() < 1e-9
    }

    fn following(unit: AnyEntity, steps_left: &mut usize) -> Option<Self> {
        *steps_left = steps_left.checked_sub(1)?;
        if let Some(unit) = unit.cast() {
            Self::of_si_unit(unit)
        } else if let Some(unit) = unit.cast() {
            Self::of_conversion(unit, steps_left)
        } else if unit.is_a("IfcDerivedUnit") {
            Self::of_product(unit, steps_left)
        } else {
            None
        }
    }

    fn of_si_unit(unit: IfcSiUnit) -> Option<Self> {
        let is_ill_formed =
            unit.attribute("Prefix").is_ok_and(|it| !it.is_unset()) && unit.prefix().is_none();
        let prefix = unit.prefix_factor().filter(|_| !is_ill_formed)?;
        let name = unit.name()?;
        let factor = match name {
            IfcSiUnitName::Gram => prefix / 1000.0,
            IfcSiUnitName::SquareMetre => prefix.powi(2),
            IfcSiUnitName::CubicMetre => prefix.powi(3),
            _ => prefix,
        };
        let offset = if name == IfcSiUnitName::DegreeCelsius {
            ZERO_CELSIUS
        } else {
            0.0
        };
        let dimensions = match name {
            // IFC2X3's own exponents for it are wrong.
            IfcSiUnitName::Farad => padded(&[-2, -1, 4, 2]),
            _ => {
                let powers = unit.dimensions()?.attributes();
                padded(&Vec::from_iter(powers.filter_map(|(_, power)| power.get())))
            }
        };
        Some(Self {
            factor,
            offset,
            dimensions,
        })
    }

    /// The offset is in the converted unit: that of Fahrenheit is -459.67, with a factor of 5/9.
    fn of_conversion(unit: IfcConversionBasedUnit, steps_left: &mut usize) -> Option<Self> {
        let conversion = unit.conversion_factor()?;
        let size = conversion.value_component()?.number()?;
        let base = Self::following(conversion.unit_component()?.value().entity()?, steps_left)?;
        let shift = match unit.attribute("ConversionOffset") {
            Ok(offset) => offset.number()?,
            Err(_) => 0.0,
        };
        // An early example in the standard had Fahrenheit's factor upside down, and files copy it.
        if base.dimensions == TEMPERATURE && shift != 0.0 && size == 1.8 {
            return None;
        }
        let factor = size * base.factor;
        Some(Self {
            factor,
            offset: base.offset - shift * factor,
            ..base
        })
    }

    /// The temperature in a product is a difference, and has no offset.
    fn of_product(unit: AnyEntity, steps_left: &mut usize) -> Option<Self> {
        let mut product = Self::SI;
        let elements: List<Option<AnyEntity>> = unit.get("Elements")?;
        elements.first()?;
        for element in elements {
            let part = Self::following(element?.get("Unit")?, steps_left)?;
            // `-3.` is no integer, but has only one meaning.
            let number = element?.get::<f64>("Exponent")?;
            let exponent = Some(number as i8).filter(|&it| f64::from(it) == number)?;
            product.factor *= part.factor.powi(exponent.into());
            for (sum, power) in product.dimensions.iter_mut().zip(part.dimensions) {
                *sum = sum.checked_add(power.checked_mul(exponent.into())?)?;
            }
        }
        Some(product)
    }
}
