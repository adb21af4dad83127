//! What each sort of property holds.

use std::fmt;

use super::properties::{Property, QUANTITIES};
use super::units::{UnitError, Units};
use super::view::{AnyEntity, AnyValue, List};

/// What a property or a quantity holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PropertyContent<'m> {
    /// A single value, or a simple quantity. It may be unset.
    Single(Option<PropertyValue<'m>>),
    /// The chosen values of an enumeration.
    Enumerated(Vec<PropertyValue<'m>>),
    /// A list of values.
    List(Vec<PropertyValue<'m>>),
    /// A range.
    Bounded {
        /// Its lower end.
        lower: Option<PropertyValue<'m>>,
        /// Its upper end.
        upper: Option<PropertyValue<'m>>,
        /// The value that is aimed at.
        set_point: Option<PropertyValue<'m>>,
    },
    /// A table of two columns.
    Table {
        /// The values to look up.
        defining: Vec<PropertyValue<'m>>,
        /// What each of those stands for.
        defined: Vec<PropertyValue<'m>>,
    },
    /// An instance, such as a material or a document.
    Reference(Option<AnyEntity<'m>>),
    /// Further properties or quantities.
    Complex(Vec<Property<'m>>),
    /// The set lists an instance that is no property.
    IllFormed,
}

/// A value that knows its unit. It displays in that unit, and a truth value as `true` or `false`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PropertyValue<'m> {
    value: AnyValue<'m>,
    unit: UnitPlace<'m>,
}

/// The attribute that names a value's own unit, if it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
struct UnitPlace<'m> {
    holder: AnyEntity<'m>,
    attribute: &'static str,
}

impl<'m> PropertyContent<'m> {
    pub(crate) fn of(property: &Property<'m>) -> Self {
        let source = property.source();
        let unit_in = |holder, attribute| UnitPlace { holder, attribute };
        let unit = unit_in(source, "Unit");
        if source == property.set().source() && property.set().is_predefined() {
            return Self::Single(unit.one(source, property.name()));
        }
        match source.entity() {
            "IfcPropertySingleValue" => Self::Single(unit.one(source, "NominalValue")),
            "IfcPropertyEnumeratedValue" => {
                let holder = source.get("EnumerationReference").unwrap_or(source);
                Self::Enumerated(unit_in(holder, "Unit").all(source, "EnumerationValues"))
            }
            "IfcPropertyListValue" => Self::List(unit.all(source, "ListValues")),
            "IfcPropertyBoundedValue" => Self::Bounded {
                lower: unit.one(source, "LowerBoundValue"),
                upper: unit.one(source, "UpperBoundValue"),
                set_point: unit.one(source, "SetPointValue"),
            },
            "IfcPropertyTableValue" => Self::Table {
                defining: unit_in(source, "DefiningUnit").all(source, "DefiningValues"),
                defined: unit_in(source, "DefinedUnit").all(source, "DefinedValues"),
            },
            "IfcPropertyReferenceValue" => Self::Reference(source.get("PropertyReference")),
            "IfcComplexProperty" => Self::Complex(property.set().listed(source, "HasProperties")),
            "IfcPhysicalComplexQuantity" => {
                Self::Complex(property.set().listed(source, "HasQuantities"))
            }
            entity => match QUANTITIES.iter().find(|it| it.entity == entity) {
                Some(quantity) => Self::Single(unit.one(source, quantity.attribute)),
                None => Self::IllFormed,
            },
        }
    }
}

impl<'m> UnitPlace<'m> {
    /// An ill-formed value is kept, so that it is not taken for an unset one.
    fn one(self, source: AnyEntity<'m>, attribute: &str) -> Option<PropertyValue<'m>> {
        let value = source.attribute(attribute).ok()?;
        (!value.is_unset()).then_some(PropertyValue { value, unit: self })
    }

    fn all(self, source: AnyEntity<'m>, attribute: &str) -> Vec<PropertyValue<'m>> {
        let values: List<AnyValue> = source.get(attribute).unwrap_or_default();
        values
            .map(|value| PropertyValue { value, unit: self })
            .collect()
    }
}

impl<'m> PropertyValue<'m> {
    /// It as the file has it.
    pub fn raw(&self) -> AnyValue<'m> {
        self.value
    }

    /// Its number in SI, by its own unit or else by the model's.
    pub fn try_si(&self) -> Result<f64, UnitError> {
        let number = self.value.number().ok_or(UnitError::NoNumber)?;
        let measure = self.value.type_name().unwrap_or_default();
        Units::convert_in(self.unit.holder, self.unit.attribute, number, measure)
    }
}

impl fmt::Display for PropertyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value.get::<bool>() {
            Some(truth) => truth.fmt(f),
            None => self.value.fmt(f),
        }
    }
}
