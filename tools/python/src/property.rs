//! The class `Property`.

use expressgen_python::{Entity, Model, to_plain_python};
use ifc_materials::view::building::{self, PropertyContent, PropertyValue};
use ifc_materials::view::{AnyValue, MaterialProperty, View};
use ifc_materials::{Data, Ref};
use pyo3::prelude::*;

use crate::methods::UnitError;

/// A property or a quantity, as it was when it was read.
#[pyclass(frozen)]
pub struct Property {
    /// The name of its set.
    #[pyo3(get)]
    set: String,
    /// Its own name.
    #[pyo3(get)]
    name: String,
    /// What sort of value it has.
    #[pyo3(get)]
    kind: &'static str,
    /// As the file has it.
    #[pyo3(get)]
    value: Py<PyAny>,
    /// The instance that holds the value.
    #[pyo3(get)]
    source: Py<Entity>,
    si: Option<Result<f64, String>>,
}

#[pymethods]
impl Property {
    /// Its number in SI, or `None` if it is no number. A damaged unit raises `UnitError`.
    #[getter]
    fn si(&self) -> PyResult<Option<f64>> {
        self.si.clone().transpose().map_err(UnitError::new_err)
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        Ok(format!(
            "<{}.{} = {}>",
            self.set,
            self.name,
            self.value.bind(py).repr()?
        ))
    }
}

/// A property that was read under the model's lock, where no Python object may be made.
pub struct Unbound {
    set: String,
    name: String,
    kind: &'static str,
    value: Data,
    source: Ref,
    si: Option<Result<f64, String>>,
}

impl Unbound {
    pub fn of_element(property: &building::Property) -> Self {
        let (kind, value) = kind_and_value(property);
        let has_number = property.value().is_some_and(|it| is_number(&it));
        Self {
            set: property.set().name().to_owned(),
            name: property.name().to_owned(),
            kind,
            value,
            source: property.source().instance(),
            si: has_number.then(|| property.try_si().map_err(|it| it.to_string())),
        }
    }

    pub fn of_material(property: &MaterialProperty) -> Self {
        let value = property.value();
        let (kind, data) = match value {
            Some(single) => ("single", single.to_data()),
            None => {
                let all = building::PropertySet::new(property.set().any()).properties();
                let own = all.iter().find(|it| it.source() == property.source());
                own.map_or(("ill-formed", Data::Unset), kind_and_value)
            }
        };
        Self {
            set: property.set_name().to_owned(),
            name: property.name().to_owned(),
            kind,
            value: data,
            source: property.source().instance(),
            si: value
                .filter(is_number)
                .map(|_| property.try_si().map_err(|it| it.to_string())),
        }
    }

    pub fn bind(self, model: &Bound<Model>) -> PyResult<Property> {
        Ok(Property {
            set: self.set,
            name: self.name,
            kind: self.kind,
            value: to_plain_python(model, &self.value)?,
            source: Py::new(model.py(), Entity::new(model, self.source))?,
            si: self.si,
        })
    }
}

fn is_number(value: &AnyValue) -> bool {
    value.number().is_some()
}

fn kind_and_value(property: &building::Property) -> (&'static str, Data) {
    let one = |value: Option<PropertyValue>| value.map_or(Data::Unset, |it| it.raw().to_data());
    let all = |values: Vec<PropertyValue>| {
        Data::List(values.iter().map(|it| it.raw().to_data()).collect())
    };
    match property.content() {
        PropertyContent::Single(Some(value)) if value.raw().is_ill_formed() => {
            ("ill-formed", Data::Unset)
        }
        PropertyContent::Single(value) if property.set().is_predefined() => {
            ("attribute", one(value))
        }
        PropertyContent::Single(value) => ("single", one(value)),
        PropertyContent::Enumerated(values) => ("enumerated", all(values)),
        PropertyContent::List(values) => ("list", all(values)),
        PropertyContent::Bounded {
            lower,
            upper,
            set_point,
        } => (
            "range",
            Data::List([lower, upper, set_point].map(one).into()),
        ),
        PropertyContent::Table { defining, defined } => {
            ("table", Data::List([defining, defined].map(all).into()))
        }
        PropertyContent::Reference(target) => (
            "reference",
            target.map_or(Data::Unset, |it| it.instance().into()),
        ),
        PropertyContent::Complex(members) => (
            "complex",
            Data::List(
                members
                    .iter()
                    .map(|it| it.source().instance().into())
                    .collect(),
            ),
        ),
        _ => ("ill-formed", Data::Unset),
    }
}
