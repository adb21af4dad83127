//! The class `Property`.

use std::rc::Rc;

use expressgen_python::{Entity, Model, to_plain_python};
use ifc_materials::view::building::{self, PropertyContent, PropertyValue};
use ifc_materials::view::{AnyValue, MaterialProperty, View};
use ifc_materials::{Data, Ref};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::methods::UnitError;

/// A property or a quantity, as it was when it was read.
#[pyclass(frozen)]
pub struct Property {
    /// The name of its set.
    #[pyo3(get)]
    set: Py<PyString>,
    /// Its own name.
    #[pyo3(get)]
    name: Py<PyString>,
    /// What sort of value it has.
    #[pyo3(get)]
    kind: Py<PyString>,
    /// As the file has it.
    #[pyo3(get)]
    value: Py<PyAny>,
    model: Py<Model>,
    source: Ref,
    si: Option<Result<f64, String>>,
}

#[pymethods]
impl Property {
    /// The instance that holds the value.
    #[getter]
    fn source(&self, py: Python) -> Entity {
        Entity::new(self.model.bind(py), self.source)
    }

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
    set: Rc<str>,
    name: String,
    kind: &'static str,
    value: Data,
    source: Ref,
    si: Option<Result<f64, String>>,
}

impl Unbound {
    pub fn of_element(property: &building::Property) -> Self {
        Self::in_set(property.set().name().into(), property)
    }

    /// [`Self::of_element`] for each, with one copy of the name of each set.
    pub fn all_of_element(properties: &[building::Property]) -> Vec<Self> {
        let mut all = Vec::with_capacity(properties.len());
        for alike in properties.chunk_by(|left, right| left.set().source() == right.set().source())
        {
            let set = Rc::from(alike[0].set().name());
            all.extend(alike.iter().map(|it| Self::in_set(Rc::clone(&set), it)));
        }
        all
    }

    fn in_set(set: Rc<str>, property: &building::Property) -> Self {
        let (kind, value) = kind_and_value(property);
        let may_have_number = !matches!(value, Data::Unset | Data::Text(_));
        let has_number = may_have_number && property.value().is_some_and(|it| is_number(&it));
        Self {
            set,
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
            set: property.set_name().into(),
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
        self.bind_among(model, &mut Default::default())
    }

    pub fn bind_all(all: Vec<Self>, model: &Bound<Model>) -> PyResult<Vec<Property>> {
        let mut shared = Shared::default();
        all.into_iter()
            .map(|it| it.bind_among(model, &mut shared))
            .collect()
    }

    fn bind_among(self, model: &Bound<Model>, shared: &mut Shared) -> PyResult<Property> {
        let py = model.py();
        Ok(Property {
            set: shared.set.string_of(py, self.set),
            name: PyString::new(py, &self.name).unbind(),
            kind: shared.kind.string_of(py, self.kind),
            value: to_plain_python(model, &self.value)?,
            model: model.clone().unbind(),
            source: self.source,
            si: self.si,
        })
    }
}

/// What a property mostly has in common with the one before it.
#[derive(Default)]
struct Shared {
    set: Latest<Rc<str>>,
    kind: Latest<&'static str>,
}

/// A text, and the Python string that was made of it.
#[derive(Default)]
struct Latest<T>(Option<(T, Py<PyString>)>);

impl<T: AsRef<str> + PartialEq> Latest<T> {
    fn string_of(&mut self, py: Python, text: T) -> Py<PyString> {
        self.0.take_if(|(earlier, _)| *earlier != text);
        let (_, string) = self.0.get_or_insert_with(|| {
            let string = PyString::new(py, text.as_ref());
            (text, string.unbind())
        });
        string.clone_ref(py)
    }
}

fn is_number(value: &AnyValue) -> bool {
    value.number().is_some()
}

/// Most values are texts, and Python gets no name of a type, so none is copied for them.
fn data_of(value: PropertyValue) -> Data {
    let raw = value.raw();
    raw.text()
        .map_or_else(|| raw.to_data(), |text| Data::Text(text.to_owned()))
}

fn kind_and_value(property: &building::Property) -> (&'static str, Data) {
    let one = |value: Option<PropertyValue>| value.map_or(Data::Unset, data_of);
    let all = |values: Vec<PropertyValue>| Data::List(values.into_iter().map(data_of).collect());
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
