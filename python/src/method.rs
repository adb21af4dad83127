//! The methods that only some entities have: a schema's functions, and a package's own.

use std::collections::HashMap;

use expressgen_runtime::Data;
use expressgen_runtime::view::{AnyEntity, AnyValue, Argument};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyTuple, PyType};

use crate::{Entity, from_python, to_plain_python};

static METHODS: PyOnceLock<HashMap<&'static str, Vec<Method>>> = PyOnceLock::new();

/// A function of the schemas, as a method of its first parameter. The generator lists them.
pub struct Function {
    /// The method's name.
    pub method: &'static str,
    /// The entities that have it, with their subtypes.
    pub hosts: &'static [&'static str],
    /// What the schemas call it: one name, unless it was renamed.
    pub names: &'static [&'static str],
    /// How many parameters follow the first.
    pub parameters: usize,
    /// Whether its result is an aggregate.
    pub gives_list: bool,
}

/// A method of some entities.
pub struct Method {
    /// Its name.
    pub name: &'static str,
    /// The entities that have it, with their subtypes.
    pub hosts: &'static [&'static str],
    /// It is called with the entity first.
    pub callable: Py<PyAny>,
}

impl Method {
    fn fits(&self, entity: AnyEntity) -> bool {
        self.hosts.iter().any(|it| entity.is_a(it))
    }
}

pub fn install(py: Python, functions: &'static [Function], mut all: Vec<Method>) -> PyResult<()> {
    for function in functions {
        all.push(Method {
            name: function.method,
            hosts: function.hosts,
            callable: Compiled(function).into_py_any(py)?,
        });
    }
    let mut by_name = HashMap::<_, Vec<_>>::new();
    for method in all {
        by_name.entry(method.name).or_default().push(method);
    }
    METHODS.get_or_init(py, || by_name);
    Ok(())
}

/// The first method of this name that `entity` has.
pub fn find(py: Python, entity: AnyEntity, name: &str) -> Option<&'static Method> {
    METHODS
        .get(py)?
        .get(name)?
        .iter()
        .find(|it| it.fits(entity))
}

pub fn names(py: Python, entity: AnyEntity) -> Vec<&'static str> {
    let all = METHODS
        .get(py)
        .into_iter()
        .flat_map(HashMap::values)
        .flatten();
    all.filter(|it| it.fits(entity)).map(|it| it.name).collect()
}

/// `callable`, with `entity` as its first argument.
pub fn bind(callable: &Py<PyAny>, entity: &Bound<Entity>) -> PyResult<Py<PyAny>> {
    static METHOD_TYPE: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let class = METHOD_TYPE.import(entity.py(), "types", "MethodType")?;
    Ok(class.call1((callable, entity))?.unbind())
}

#[pyclass(frozen)]
struct Compiled(&'static Function);

struct Given(Data);

impl Argument for Given {
    fn to_argument(&self) -> Data {
        self.0.clone()
    }
}

#[pymethods]
impl Compiled {
    #[pyo3(signature = (entity, *arguments))]
    fn __call__(&self, entity: &Entity, arguments: &Bound<PyTuple>) -> PyResult<Py<PyAny>> {
        let py = arguments.py();
        let Function {
            method,
            names,
            parameters,
            gives_list,
            ..
        } = *self.0;
        if arguments.len() != parameters {
            let count = arguments.len();
            let message = format!("{method}() takes {parameters} arguments, and got {count}");
            return Err(PyTypeError::new_err(message));
        }
        let model = entity.model(py);
        let converted = arguments
            .iter()
            .map(|it| from_python(model, &it).map(Given));
        let given: Vec<_> = converted.collect::<PyResult<_>>()?;
        let borrowed = Vec::from_iter(given.iter().map(|it| it as &dyn Argument));
        let result = entity.read(py, |view| {
            let value = view.call::<AnyValue>(view.either(names), &borrowed);
            value.map(|it| it.to_data())
        })?;
        let nothing = if gives_list {
            Data::List(Vec::new())
        } else {
            Data::Unset
        };
        to_plain_python(model, &result.unwrap_or(nothing))
    }
}
