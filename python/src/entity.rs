//! The class `Entity`.

use expressgen_runtime::support::binding;
use expressgen_runtime::view::AnyEntity;
use expressgen_runtime::{Data, Error, Ref, UntypedModel};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::error::{IllFormedError, RefusedError, raised};
use crate::value::{from_python, to_python};
use crate::{Model, method};

/// An instance of a model. Its attributes and inverses have their names in the schema.
///
/// It keeps its model alive. Once it is removed, using it raises `NoInstanceError`.
#[pyclass(frozen, subclass)]
pub struct Entity {
    model: Py<Model>,
    instance: Ref,
}

impl Entity {
    /// The instance need not exist.
    pub fn new(model: &Bound<Model>, instance: Ref) -> Self {
        Self {
            model: model.clone().unbind(),
            instance,
        }
    }

    /// The model that it is of.
    pub fn model<'py>(&self, py: Python<'py>) -> &Bound<'py, Model> {
        self.model.bind(py)
    }

    /// The reference to it, unless it is of another model than this one.
    pub fn within(&self, model: &Bound<Model>) -> PyResult<Ref> {
        if !self.model.is(model) {
            let message = format!("{} is an instance of another model", self.instance);
            return Err(RefusedError::new_err(message));
        }
        Ok(self.instance)
    }

    /// Reads its view. See [`Model::read`].
    pub fn read<T>(&self, py: Python, work: impl FnOnce(AnyEntity) -> T) -> PyResult<T> {
        let outcome = self
            .model
            .get()
            .read(py, |it| it.entity(self.instance).map(work));
        outcome.map_err(raised)
    }

    fn attribute(&self, py: Python, name: &str) -> PyResult<Py<PyAny>> {
        let data = self.model.get().read(py, |model| {
            let value = model.attribute::<Data>(self.instance, name);
            value.map_err(|error| self.explain(model, name, error))
        })?;
        if let Data::Invalid(text) = data {
            let subject = self.read(py, |view| view.to_string())?;
            let message = format!("{name} of {subject} is {text}, which is no value");
            return Err(IllFormedError::new_err(message));
        }
        to_python(self.model(py), &data)
    }

    /// `hasattr` and `getattr` need an `AttributeError` where there is no such attribute.
    fn explain(&self, model: &UntypedModel, name: &str, error: Error) -> PyErr {
        let view = model.entity(self.instance);
        match view.map(|it| it.attribute(name).map(drop)) {
            Ok(Err(missing)) => PyAttributeError::new_err(missing.to_string()),
            _ => raised(error),
        }
    }

    fn explicit_names(&self, py: Python) -> PyResult<Vec<String>> {
        self.read(py, |view| {
            view.attributes().map(|it| it.0.to_owned()).collect()
        })
    }
}

#[pyfunction]
fn id(entity: &Entity) -> u64 {
    entity.instance.id()
}

#[pymethods]
impl Entity {
    /// Its number in the file.
    #[getter]
    fn number(&self) -> u64 {
        self.instance.id()
    }

    /// `id()` gives its number. Where the schema has an attribute `id`, as STEP does, it is that.
    #[getter(id)]
    fn id_or_attribute(this: &Bound<Self>) -> PyResult<Py<PyAny>> {
        static ID: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = this.py();
        let has_own = |view: AnyEntity| binding::spells_attribute(view, "id");
        if this.get().read(py, has_own).unwrap_or(false) {
            return this.get().attribute(py, "id");
        }
        let function = ID.get_or_try_init(py, || wrap_pyfunction!(id, py)?.into_py_any(py))?;
        method::bind(function, this)
    }

    /// The name of its entity, or whether it is of the entity `name` or a subtype of that.
    #[pyo3(signature = (name = None))]
    fn is_a(&self, py: Python, name: Option<&str>) -> PyResult<Py<PyAny>> {
        match name {
            Some(name) => self.read(py, |view| view.is_a(name))?.into_py_any(py),
            None => self
                .read(py, |view| view.entity().to_owned())?
                .into_py_any(py),
        }
    }

    /// Its `number`, its entity as `type`, and its explicit attributes.
    fn get_info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let info = PyDict::new(py);
        info.set_item("number", self.number())?;
        info.set_item("type", self.is_a(py, None)?)?;
        for name in self.explicit_names(py)? {
            // A subtype may derive one with code that this package lacks.
            match self.attribute(py, &name) {
                Err(error) if error.is_instance_of::<PyAttributeError>(py) => {}
                value => info.set_item(&name, value?)?,
            }
        }
        Ok(info)
    }

    fn __getattr__(this: &Bound<Self>, name: &str) -> PyResult<Py<PyAny>> {
        let py = this.py();
        // Python's tools probe for such names, and no name of EXPRESS starts so.
        if name.starts_with('_') {
            return Err(PyAttributeError::new_err(name.to_owned()));
        }
        match this.get().read(py, |view| method::find(py, view, name))? {
            Some(found) => method::bind(&found.callable, this),
            None => this.get().attribute(py, name),
        }
    }

    fn __setattr__(&self, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
        let py = value.py();
        let data = from_python(self.model(py), value)?;
        self.model.get().edit(py, |model| {
            binding::set_checked(model, self.instance, name, data).map_err(|error| match error {
                Error::IllFormed { .. } if model.attribute::<Data>(self.instance, name).is_ok() => {
                    PyAttributeError::new_err(error.to_string())
                }
                other => self.explain(model, name, other),
            })
        })
    }

    fn __dir__(this: &Bound<Self>) -> PyResult<Vec<String>> {
        let py = this.py();
        let entity = this.get();
        let mut names: Vec<String> = this.get_type().dir()?.extract()?;
        names.extend(entity.explicit_names(py)?);
        let mut others = entity.read(py, |view| method::names(py, view))?;
        let name = entity.read(py, |view| view.entity().to_owned())?;
        if let Ok(info) = entity.model.get().read(py, |it| it.describe(&name)) {
            others.extend(info.attributes.iter().map(|it| it.name));
        }
        names.extend(others.into_iter().map(String::from));
        names.sort();
        names.dedup();
        Ok(names)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.model.is(&other.model) && self.instance == other.instance
    }

    fn __hash__(&self) -> u64 {
        self.instance.id()
    }

    fn __repr__(&self, py: Python) -> String {
        let instance = self.instance;
        let record = self.model.get().read(py, |model| {
            let values = Data::List(model.values(instance).ok()?);
            Some(format!(
                "{instance}={}{values}",
                model.entity(instance).ok()?.entity()
            ))
        });
        record.unwrap_or_else(|| format!("<{instance}, which is not in the model>"))
    }
}
