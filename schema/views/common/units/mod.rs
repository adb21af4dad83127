//! Any measure in SI, by the units of its project.

mod measures;
mod scale;
mod table;

use std::fmt;

use expressgen_runtime::{Ref, UntypedModel};

use self::measures::{Quantity, is_unitless};
use self::scale::Scale;
use self::table::UnitTable;
use super::view::{self, AnyEntity, IfcMaterialLayer, IfcProfileDef, View};

/// The units that a model gives to values which name none: its project's, or else its libraries'.
///
/// A measure that has no unit among them is in SI already. Units that are there and cannot be
/// read give an error.
#[derive(Clone, Debug, Default)]
pub struct Units<'m> {
    /// Any instance of the model. An empty model has no units.
    anchor: Option<AnyEntity<'m>>,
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
    /// This project, assignment or unit is damaged, and may hold the measure's unit.
    Damaged(Ref),
    /// IFC has no measure of this name.
    UnknownMeasure(String),
    /// Both of these instances could give the value, and they differ.
    SeveralValues(Ref, Ref),
}

impl<'m> Units<'m> {
    /// The units of a model.
    pub fn of(model: &'m UntypedModel) -> Self {
        model.iter().next().map(Self::around).unwrap_or_default()
    }

    /// The units of the model that an instance belongs to.
    pub(crate) fn around(instance: AnyEntity<'m>) -> Self {
        Self {
            anchor: Some(instance),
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
        let value = (si - scale.offset) / scale.factor;
        if value == si {
            return Ok(si);
        }
        // To 15 digits, so that 2.8 m is 2800 mm and not 2799.9999999999995.
        Ok(format!("{value:.14e}").parse().unwrap_or(value))
    }

    /// Whether the model names a unit for a measure.
    pub fn has(&self, measure: &str) -> bool {
        let assigned = Quantity::of(measure).map(|it| self.assigned(&it));
        assigned.is_some_and(|it| it.is_ok_and(|units| !units.is_empty()))
    }

    /// A value in SI, by the unit in an attribute of `holder`, or else by the model's.
    pub(crate) fn convert_in(
        holder: AnyEntity<'m>,
        attribute: &str,
        value: f64,
        measure: &str,
    ) -> Result<f64, UnitError> {
        let unit = holder.get(attribute);
        if unit.is_none() && !holder.is_blank(attribute) {
            return Err(UnitError::Unconvertible(holder.instance()));
        }
        Self::around(holder).convert(value, measure, unit)
    }

    fn convert(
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
            (Some(unit), _) => vec![(unit.instance(), Scale::of(unit))],
            (None, Some(quantity)) => self.assigned(quantity)?,
            (None, None) if is_unitless(measure) => Vec::new(),
            (None, None) => return Err(UnitError::UnknownMeasure(measure.to_owned())),
        };
        let Some((&(first, known), others)) = units.split_first() else {
            return Ok(Scale::SI);
        };
        let scale = known.ok_or(UnitError::Unconvertible(first))?;
        for &(other, known) in others {
            if !known.ok_or(UnitError::Unconvertible(other))?.is_like(scale) {
                return Err(UnitError::Ambiguous(first, other));
            }
        }
        match quantity.and_then(|it| it.dimensions) {
            Some(needed) if needed != scale.dimensions => {
                Err(UnitError::WrongDimensions(first, measure.to_owned()))
            }
            _ => Ok(scale),
        }
    }

    /// Each unit that the model assigns to a quantity, with its scale if it has one.
    fn assigned(&self, quantity: &Quantity) -> Result<Vec<(Ref, Option<Scale>)>, UnitError> {
        let Some(anchor) = self.anchor else {
            return Ok(Vec::new());
        };
        let table = anchor.cached_in_model(|| UnitTable::new(anchor));
        let units = table.units_for(quantity, anchor)?.into_iter();
        Ok(units.map(|it| (it.instance, it.scale(anchor))).collect())
    }
}

/// Whether a project can have a unit for values of this type.
pub(crate) fn has_unit(type_name: &str) -> bool {
    Quantity::of(type_name).is_some()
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
            Self::Damaged(instance) => write!(f, "the unit is not known, as {instance} is damaged"),
            Self::UnknownMeasure(name) => write!(f, "IFC has no measure {name:?}"),
            Self::SeveralValues(first, second) => write!(
                f,
                "the value is ambiguous, as both {first} and {second} give it"
            ),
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
