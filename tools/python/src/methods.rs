//! The handwritten methods of the views, as methods of Python's entities.

use expressgen_python::{Entity, Error, Method, RefusedError};
use ifc_materials::Ref;
use ifc_materials::view::{
    IfcClassificationReference, IfcMaterial, IfcMaterialLayer, IfcObjectDefinition, IfcProfileDef,
    View,
};
use pyo3::create_exception;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyDict};

use crate::property::{Property, Unbound};

create_exception!(
    native,
    UnitError,
    Error,
    "A value cannot be put into SI, as its unit is damaged or does not fit."
);

fn unit_error(cause: impl ToString) -> PyErr {
    UnitError::new_err(cause.to_string())
}

/// Reads `$entity` through its view `$view`. Views borrow the model, so no function can do this.
macro_rules! read {
    ($py:expr, $entity:expr, |$it:ident: $view:ident| $body:expr) => {
        $entity
            .read($py, |any| any.cast::<$view>().map(|$it| $body))?
            .ok_or_else(|| PyTypeError::new_err(concat!("expected an ", stringify!($view))))?
    };
}

/// Methods that take no argument. Each of `one` gives an entity or `None`, each of `many` a list of
/// them, and each of `plain` a value that borrows nothing.
macro_rules! methods {
    ($py:expr, $view:ident, one: [$($one:ident),*], many: [$($many:ident),*], plain: [$($plain:ident),*]) => {{
        $(
            #[pyfunction]
            fn $one(py: Python, entity: &Entity) -> PyResult<Option<Entity>> {
                let found = read!(py, entity, |it: $view| it.$one().map(reference));
                Ok(found.map(|it| Entity::new(entity.model(py), it)))
            }
        )*
        $(
            #[pyfunction]
            fn $many(py: Python, entity: &Entity) -> PyResult<Vec<Entity>> {
                let found = read!(py, entity, |it: $view| Vec::from_iter(it.$many().into_iter().map(reference)));
                Ok(found.into_iter().map(|it| Entity::new(entity.model(py), it)).collect())
            }
        )*
        $(
            #[pyfunction]
            fn $plain<'py>(py: Python<'py>, entity: &Entity) -> PyResult<impl IntoPyObject<'py> + use<'py>> {
                Ok(read!(py, entity, |it: $view| it.$plain()))
            }
        )*
        vec![
            $(method::<$view>(stringify!($one), wrap_pyfunction!($one, $py)?),)*
            $(method::<$view>(stringify!($many), wrap_pyfunction!($many, $py)?),)*
            $(method::<$view>(stringify!($plain), wrap_pyfunction!($plain, $py)?),)*
        ]
    }};
}

fn reference<'m>(view: impl View<'m>) -> Ref {
    view.any().instance()
}

fn method<V: View<'static>>(name: &'static str, function: Bound<PyCFunction>) -> Method {
    Method {
        name,
        hosts: V::NAMES,
        callable: function.into_any().unbind(),
    }
}

pub fn all(py: Python) -> PyResult<Vec<Method>> {
    let mut all = methods!(py, IfcObjectDefinition,
        one: [storey, container, whole, host],
        many: [contents, parts, descendants, openings, fillings, groups, group_members, materials_with_parts, classifications],
        plain: []
    );
    all.extend(methods!(py, IfcMaterial, one: [], many: [classifications], plain: [density, conductivity, heat_capacity]));
    all.extend(methods!(py, IfcMaterialLayer, one: [], many: [], plain: [is_cavity]));
    all.extend(methods!(py, IfcClassificationReference, one: [system], many: [parents], plain: []));
    all.extend([
        method::<IfcObjectDefinition>(
            "predefined_type_name",
            wrap_pyfunction!(predefined_type_name, py)?,
        ),
        method::<IfcObjectDefinition>("properties", wrap_pyfunction!(properties, py)?),
        method::<IfcObjectDefinition>("property", wrap_pyfunction!(property, py)?),
        method::<IfcObjectDefinition>(
            "width_from_quantities",
            wrap_pyfunction!(width_from_quantities, py)?,
        ),
        method::<IfcMaterial>("colour", wrap_pyfunction!(colour, py)?),
        method::<IfcMaterial>("properties", wrap_pyfunction!(material_properties, py)?),
        method::<IfcMaterial>("property", wrap_pyfunction!(material_property, py)?),
        method::<IfcMaterialLayer>(
            "thickness_in_metres",
            wrap_pyfunction!(thickness_in_metres, py)?,
        ),
        method::<IfcProfileDef>("area", wrap_pyfunction!(area, py)?),
        method::<IfcProfileDef>("dimensions_in_si", wrap_pyfunction!(dimensions_in_si, py)?),
        method::<IfcClassificationReference>("code", wrap_pyfunction!(code, py)?),
    ]);
    Ok(all)
}

#[pyfunction]
fn predefined_type_name(py: Python, entity: &Entity) -> PyResult<Option<String>> {
    Ok(read!(py, entity, |it: IfcObjectDefinition| it
        .predefined_type_name()
        .map(String::from)))
}

#[pyfunction]
fn properties(py: Python, entity: &Entity) -> PyResult<Vec<Property>> {
    let found = read!(py, entity, |it: IfcObjectDefinition| {
        Unbound::all_of_element(&it.properties())
    });
    Unbound::bind_all(found, entity.model(py))
}

#[pyfunction]
#[pyo3(signature = (entity, name, *, set = None))]
fn property(
    py: Python,
    entity: &Entity,
    name: &str,
    set: Option<&str>,
) -> PyResult<Option<Property>> {
    let found = read!(py, entity, |it: IfcObjectDefinition| {
        let own = set.map_or_else(|| it.property(name), |set| it.property_in(set, name));
        own.as_ref().map(Unbound::of_element)
    });
    found.map(|it| it.bind(entity.model(py))).transpose()
}

#[pyfunction]
fn width_from_quantities(
    py: Python,
    entity: &Entity,
    constituent: &Entity,
) -> PyResult<Option<f64>> {
    let instance = constituent.within(entity.model(py))?;
    let width = read!(py, entity, |it: IfcObjectDefinition| {
        let part = it
            .any()
            .other_in_model(instance)
            .and_then(|other| other.cast());
        part.map(|part| it.width_from_quantities(&part))
    });
    let known = width.ok_or_else(|| PyTypeError::new_err("expected an IfcMaterialConstituent"))?;
    known.transpose().map_err(unit_error)
}

#[pyfunction]
fn colour(py: Python, entity: &Entity) -> PyResult<Option<String>> {
    Ok(read!(py, entity, |it: IfcMaterial| it.colour()).map(|it| it.to_string()))
}

#[pyfunction]
fn material_properties(py: Python, entity: &Entity) -> PyResult<Vec<Property>> {
    let found = read!(py, entity, |it: IfcMaterial| Vec::from_iter(
        it.properties().iter().map(Unbound::of_material)
    ));
    Unbound::bind_all(found, entity.model(py))
}

#[pyfunction]
fn material_property(py: Python, entity: &Entity, name: &str) -> PyResult<Option<Property>> {
    let found = read!(py, entity, |it: IfcMaterial| it
        .property(name)
        .as_ref()
        .map(Unbound::of_material));
    found.map(|it| it.bind(entity.model(py))).transpose()
}

#[pyfunction]
fn thickness_in_metres(py: Python, entity: &Entity) -> PyResult<f64> {
    read!(py, entity, |it: IfcMaterialLayer| it.thickness_in_metres()).map_err(unit_error)
}

#[pyfunction]
fn area(py: Python, entity: &Entity) -> PyResult<f64> {
    let section = read!(py, entity, |it: IfcProfileDef| it.section());
    section
        .map(|it| it.area())
        .map_err(|error| RefusedError::new_err(error.to_string()))
}

#[pyfunction]
fn dimensions_in_si<'py>(py: Python<'py>, entity: &Entity) -> PyResult<Bound<'py, PyDict>> {
    let owned = |(name, size): (&str, f64)| (name.to_owned(), size);
    let found = read!(py, entity, |it: IfcProfileDef| it
        .dimensions_in_si()
        .map(|all| Vec::from_iter(all.into_iter().map(owned))));
    pyo3::types::IntoPyDict::into_py_dict(found.map_err(unit_error)?, py)
}

#[pyfunction]
fn code(py: Python, entity: &Entity) -> PyResult<Option<String>> {
    Ok(read!(py, entity, |it: IfcClassificationReference| it
        .code()
        .map(String::from)))
}
