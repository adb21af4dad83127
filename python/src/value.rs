//! Values, to Python and back.

use expressgen_runtime::support::binding::NESTING;
use expressgen_runtime::{AttributeKind, Data, Logical};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyMapping, PyString, PyTuple};

use crate::error::{IllFormedError, RefusedError, raised};
use crate::{Entity, Model};

/// A value with the name of its type, as a SELECT holds it: `Typed("IfcLabel", "Brick")`.
#[pyclass(frozen)]
pub struct Typed {
    name: String,
    /// The value itself.
    #[pyo3(get, name = "wrappedValue")]
    value: Py<PyAny>,
}

#[pymethods]
impl Typed {
    #[new]
    fn new(type_name: String, value: Bound<PyAny>) -> PyResult<Self> {
        // A chain of these could be made too long to drop.
        if value.is_instance_of::<Self>() {
            return Err(PyTypeError::new_err("a value has only one type name"));
        }
        Ok(Self {
            name: type_name,
            value: value.unbind(),
        })
    }

    /// The name of its type, or whether that is `name`.
    #[pyo3(signature = (name = None))]
    fn is_a(&self, py: Python, name: Option<&str>) -> PyResult<Py<PyAny>> {
        match name {
            Some(name) => self.name.eq_ignore_ascii_case(name).into_py_any(py),
            None => self.name.as_str().into_py_any(py),
        }
    }

    fn __eq__(&self, py: Python, other: &Self) -> PyResult<bool> {
        Ok(self.name.eq_ignore_ascii_case(&other.name) && self.value.bind(py).eq(&other.value)?)
    }

    fn __hash__(&self, py: Python) -> PyResult<isize> {
        self.value.bind(py).hash()
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        Ok(format!("{}({})", self.name, self.value.bind(py).repr()?))
    }
}

/// A value of `model`, in which a type's name becomes a [`Typed`].
pub fn to_python(model: &Bound<Model>, data: &Data) -> PyResult<Py<PyAny>> {
    let py = model.py();
    match data {
        Data::Typed(name, inner) => {
            let value = to_python(model, inner.untyped())?;
            Typed {
                name: name.to_string(),
                value,
            }
            .into_py_any(py)
        }
        Data::List(members) => tuple(model, members, to_python),
        other => to_plain_python(model, other),
    }
}

/// A value of `model`, without the names of its types.
pub fn to_plain_python(model: &Bound<Model>, data: &Data) -> PyResult<Py<PyAny>> {
    let py = model.py();
    match data.untyped() {
        Data::Unset | Data::Derived => Ok(py.None()),
        Data::Logical(Logical::Unknown) => "UNKNOWN".into_py_any(py),
        Data::Logical(truth) => truth.is_true().into_py_any(py),
        Data::Integer(number) => number.into_py_any(py),
        Data::Real(number) => number.into_py_any(py),
        Data::Text(text) => text.into_py_any(py),
        Data::Item(item) => item.into_py_any(py),
        Data::Binary(binary) => {
            let digits = binary.bits().iter().map(|&it| if it { '1' } else { '0' });
            String::from_iter(digits).into_py_any(py)
        }
        Data::Ref(instance) => Entity::new(model, *instance).into_py_any(py),
        Data::List(members) => tuple(model, members, to_plain_python),
        Data::Entity { names, values } if names.len() == 1 => built(model, &names[0], values),
        Data::Entity { values, .. } => tuple(model, values, to_python),
        other => Err(IllFormedError::new_err(format!("{other} is no value"))),
    }
}

type Conversion = fn(&Bound<Model>, &Data) -> PyResult<Py<PyAny>>;

fn tuple(model: &Bound<Model>, members: &[Data], convert: Conversion) -> PyResult<Py<PyAny>> {
    let converted: PyResult<Vec<_>> = members.iter().map(|it| convert(model, it)).collect();
    PyTuple::new(model.py(), converted?)?.into_py_any(model.py())
}

/// What a function built is no instance of the model, so it only has attributes.
fn built(model: &Bound<Model>, entity: &str, values: &[Data]) -> PyResult<Py<PyAny>> {
    let py = model.py();
    let info = model
        .get()
        .read(py, |it| it.describe(entity))
        .map_err(raised)?;
    let attributes = PyDict::new(py);
    for attribute in info
        .attributes
        .iter()
        .filter(|it| it.kind != AttributeKind::Derived)
    {
        if let Some(value) = attribute.position.and_then(|it| values.get(it)) {
            attributes.set_item(attribute.name, to_python(model, value)?)?;
        }
    }
    let namespace = py.import("types")?.getattr("SimpleNamespace")?;
    Ok(namespace.call((), Some(&attributes))?.unbind())
}

/// A value for `model`. This runs the user's code, so the model must not be locked.
pub fn from_python(model: &Bound<Model>, value: &Bound<PyAny>) -> PyResult<Data> {
    from_python_within(model, value, NESTING)
}

fn from_python_within(model: &Bound<Model>, value: &Bound<PyAny>, depth: usize) -> PyResult<Data> {
    let Some(deeper) = depth.checked_sub(1) else {
        let message = format!("a value may have at most {NESTING} levels of lists");
        return Err(RefusedError::new_err(message));
    };
    if value.is_none() {
        return Ok(Data::Unset);
    }
    if let Ok(entity) = value.cast::<Entity>() {
        return Ok(Data::Ref(entity.get().within(model)?));
    }
    if let Ok(typed) = value.cast::<Typed>() {
        let Typed { name, value: inner } = typed.get();
        let plain = from_python_within(model, inner.bind(value.py()), deeper)?;
        return Ok(Data::typed(name.clone(), plain));
    }
    if let Ok(text) = value.cast::<PyString>() {
        return Ok(Data::Text(text.to_str()?.to_owned()));
    }
    if let Ok(bytes) = value.cast::<PyBytes>() {
        return Ok(Data::Binary(bytes.as_bytes().into()));
    }
    // NumPy's truth values are no `bool`, and would pass for numbers.
    if value.is_instance_of::<PyBool>() || value.extract::<bool>().is_ok() {
        return Ok(Data::Logical(value.is_truthy()?.into()));
    }
    if value.len().is_ok() && value.cast::<PyMapping>().is_err() {
        let members = value
            .try_iter()?
            .map(|it| from_python_within(model, &it?, deeper));
        return Ok(Data::List(members.collect::<PyResult<_>>()?));
    }
    if value.hasattr("__index__")? {
        return Ok(Data::Integer(value.extract()?));
    }
    value.extract().map(Data::Real).map_err(|_| {
        PyTypeError::new_err(format!(
            "a model cannot hold a value of {}",
            value.get_type()
        ))
    })
}
