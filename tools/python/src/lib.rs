//! The native module of the Python package `ifc_materials`.

mod edits;
#[rustfmt::skip]
mod functions;
mod methods;
mod property;
mod reports;

use std::ffi::OsString;
use std::process::ExitCode;

use expressgen_python::add_class;
use ifc_materials::AnyModel;
use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    let py = module.py();
    expressgen_python::register(
        module,
        AnyModel::versions(),
        functions::FUNCTIONS,
        methods::all(py)?,
    )?;

    // Every package has the same `_native`, so what only this one has is a module beside it.
    let tools = PyModule::new(py, "ifc_materials._tools")?;
    add_class::<edits::Model>(&tools)?;
    add_class::<methods::UnitError>(&tools)?;
    add_class::<property::Property>(&tools)?;
    add_class::<reports::Checked>(&tools)?;
    add_class::<reports::Measured>(&tools)?;
    tools.add_function(wrap_pyfunction!(new_global_id, &tools)?)?;
    tools.add_function(wrap_pyfunction!(run_program, &tools)?)?;
    py.import("sys")?
        .getattr("modules")?
        .set_item(tools.name()?, &tools)?;
    py.import("ifc_materials")?.setattr("_tools", tools)
}

/// A new GlobalId, for an instance that you create yourself.
#[pyfunction]
fn new_global_id() -> String {
    ifc_materials::view::new_global_id()
}

/// Runs `ifc-tools`, and gives its exit code.
#[pyfunction]
fn run_program(py: Python, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| ifc_tools::run(arguments));
    (0..=u8::MAX)
        .find(|&it| ExitCode::from(it) == code)
        .unwrap_or(2)
}
