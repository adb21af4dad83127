//! The Python classes `Model` and `Entity`, for the schemas of any generated crate.
//!
//! Attributes are found by name in the runtime's tables, so nothing here knows a schema. Each
//! package links its own copy of this crate, and calls [`register`] from its module.

mod entity;
mod error;
mod guid;
mod method;
mod model;
mod rows;
mod value;

use std::sync::OnceLock;

use expressgen_runtime::support::{Version, binding};
use pyo3::prelude::*;

pub use self::entity::Entity;
pub use self::error::{Error, ReadError, RefusedError, raised};
pub use self::method::{Function, Method};
pub use self::model::{Model, Origin};
pub use self::value::{Typed, from_python, to_plain_python};

static VERSIONS: OnceLock<Vec<Version>> = OnceLock::new();

/// Fills a package's native module. Entities get `functions` and `methods` as their methods.
pub fn register(
    module: &Bound<PyModule>,
    versions: Vec<Version>,
    functions: &'static [Function],
    methods: Vec<Method>,
) -> PyResult<()> {
    let schemas = binding::schema_names(VERSIONS.get_or_init(|| versions));
    method::install(module.py(), functions, methods)?;
    add_class::<Model>(module)?;
    add_class::<Entity>(module)?;
    add_class::<Typed>(module)?;
    error::register(module)?;
    module.add("SCHEMAS", pyo3::types::PyTuple::new(module.py(), schemas)?)?;
    module.add_function(wrap_pyfunction!(entity_names, module)?)
}

/// Adds a class or an exception, and names the module as its home, which `pickle` goes by.
pub fn add_class<T: pyo3::PyTypeInfo>(module: &Bound<PyModule>) -> PyResult<()> {
    let class = module.py().get_type::<T>();
    class.setattr("__module__", module.name()?)?;
    module.add(class.name()?, class)
}

fn versions() -> &'static [Version] {
    VERSIONS.get().map_or(&[], Vec::as_slice)
}

/// The name of each entity of any of the schemas.
#[pyfunction]
fn entity_names() -> Vec<&'static str> {
    binding::entity_names(versions())
}
