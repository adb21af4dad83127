//! Any measure in SI, by the units of its project.

use std::fmt;

use expressgen_runtime::{Ref, UntypedModel};

use super::super::{AnyEntity, AnyValue, IfcMaterialLayer, IfcProfileDef, List, View};
use super::measures::Quantity;
use super::scale::Scale;

/// `UnitType` is the second value both of a named and of a derived unit.
const UNIT_TYPE: usize = 1;

/// The units that a model gives to values which name none: its project's, or else its libraries'.
///
/// A measure that has no unit among them is in SI already.
#[derive(Clone, Debug, Default)]
pub struct Units<'m> {
    of_projects: Vec<AnyEntity<'m>>,
    of_libraries: Vec<AnyEntity<'m>>,
}

/// Why a value cannot be given in SI.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnitError {
    /// The model has two different units for the measure.
    Ambiguous(Ref, Ref),
    /// The dimensions of the unit are not those of the measure, whose name this is.
    WrongDimensions(Ref, String),
    /// The unit is ill-formed, or is not defined by SI units.
    Unconvertible(Ref),
    /// The value is unset, ill-formed, or no number.
    NoNumber,
}

impl<'m> Units<'m> {
    /// The units of a model.
    pub fn of(model: &'m UntypedModel) -> Self {
        model.iter().next().map(Self::around).unwrap_or_default()
    }

    /// The units of the model that an instance belongs to.
    pub(super) fn around(instance: AnyEntity<'m>) -> Self {
        let units_of = |entity| instance.in_model(entity).flat_map(assigned_units).collect();
        Self {
            of_projects: units_of("IfcProject"),
            of_libraries: units_of("IfcProjectLibrary"),
        }
    }

    /// A length in metres.
    pub fn metres(&self, length: f64) -> Result<f64, UnitError> {
        self.to_si(length, "IfcLengthMeasure")
    }

    /// A value of a measure, such as `IfcMassDensityMeasure`, in SI.
    pub fn to_si(&self, value: f64, measure: &str) -> Result<f64, UnitError> {
        self.convert(value, measure, None)
    }

    /// The value that the model would hold for one in SI.
    pub fn in_own_unit(&self, si: f64, measure: &str) -> Result<f64, UnitError> {
        let scale = self.scale(measure, None)?;
        Ok((si - scale.offset) / scale.factor)
    }

    /// Whether the model names a unit for a measure.
    pub fn has(&self, measure: &str) -> bool {
        Quantity::of(measure).is_some_and(|it| !self.candidates(&it).is_empty())
    }

    pub(super) fn convert(
        &self,
        value: f64,
        measure: &str,
        own_unit: Option<AnyEntity>,
    ) -> Result<f64, UnitError> {
        let scale = self.scale(measure, own_unit)?;
        Ok(value * scale.factor + scale.offset)
    }

    fn scale(&self, measure: &str, own_unit: Option<AnyEntity>) -> Result<Scale, UnitError> {
        let quantity = Quantity::of(measure);
        let units = match (own_unit, &quantity) {
            (Some(unit), _) if unit.is_a("IfcMonetaryUnit") => Vec::new(),
            (Some(unit), _) => vec![unit],
            (None, Some(quantity)) => self.candidates(quantity),
            (None, None) => Vec::new(),
        };
        let Some((first, others)) = units.split_first() else {
            return Ok(Scale::SI);
        };
        let scale_of =
            |unit: &AnyEntity| Scale::of(*unit).ok_or(UnitError::Unconvertible(unit.instance()));
        let scale = scale_of(first)?;
        for other in others {
            if !scale_of(other)?.is_like(scale) {
                return Err(UnitError::Ambiguous(first.instance(), other.instance()));
            }
        }
        match quantity.and_then(|it| it.dimensions) {
            Some(needed) if needed != scale.dimensions => Err(UnitError::WrongDimensions(
                first.instance(),
                measure.to_owned(),
            )),
            _ => Ok(scale),
        }
    }

    fn candidates(&self, quantity: &Quantity) -> Vec<AnyEntity<'m>> {
        let fitting = |units: &[AnyEntity<'m>]| {
            let fits = |unit: &AnyEntity| {
                let unit_type = unit.value_at::<AnyValue>(UNIT_TYPE);
                unit_type.and_then(|it| it.text()) == Some(&quantity.unit_type)
            };
            Vec::from_iter(units.iter().copied().filter(fits))
        };
        let found = fitting(&self.of_projects);
        if found.is_empty() {
            fitting(&self.of_libraries)
        } else {
            found
        }
    }
}

fn assigned_units(context: AnyEntity<'_>) -> List<'_, AnyEntity<'_>> {
    let assignment = context.get::<AnyEntity>("UnitsInContext");
    assignment
        .and_then(|it| it.get("Units"))
        .unwrap_or_default()
}

impl fmt::Display for UnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ambiguous(first, second) => {
                write!(
                    f,
                    "the unit is ambiguous, as the model assigns both {first} and {second}"
                )
            }
            Self::WrongDimensions(unit, measure) => {
                write!(
                    f,
                    "the unit {unit} does not have the dimensions of {measure}"
                )
            }
            Self::Unconvertible(unit) => write!(f, "the unit {unit} cannot be converted to SI"),
            Self::NoNumber => f.write_str("the value is no number"),
        }
    }
}

impl std::error::Error for UnitError {}

impl IfcMaterialLayer<'_> {
    /// Its thickness in metres.
    pub fn thickness_in_metres(&self) -> Result<f64, UnitError> {
        Units::around(self.any()).metres(self.layer_thickness().ok_or(UnitError::NoNumber)?)
    }
}

impl<'m> IfcProfileDef<'m> {
    /// The name and the size of each dimension that it has, in metres or in radians.
    ///
    /// A profile that the schema only outlines has none.
    pub fn dimensions_in_si(&self) -> Result<Vec<(&'m str, f64)>, UnitError> {
        let units = Units::around(self.any());
        let mut dimensions = Vec::new();
        for (name, value) in self.attributes() {
            if let (Some(size), Some(measure)) = (value.number(), value.type_name()) {
                dimensions.push((name, units.to_si(size, measure)?));
            }
        }
        Ok(dimensions)
    }
}
