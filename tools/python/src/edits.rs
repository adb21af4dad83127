//! The package's `Model`, which has the common edits.

use std::error::Error;

use expressgen_python::{Entity, Model as Base, Origin, RefusedError, from_python};
use expressgen_runtime::view::Readable;
use ifc_materials::view::building::{Editing, LayerPlacement};
use ifc_materials::view::{AnyValue, Authoring, PropertyKind};
use ifc_materials::{Ref, UntypedModel};
use pyo3::prelude::*;

/// An IFC model. Its edits take SI, and one that fails has changed nothing.
#[pyclass(frozen, subclass, extends = Base)]
pub struct Model;

fn refused(cause: impl Error) -> PyErr {
    RefusedError::new_err(cause.to_string().replace("`Data::typed`", "`Typed`"))
}

/// The item of an enumeration that is spelt `name`.
fn item<T: Readable<'static>>(this: &Bound<Model>, enumeration: &str, name: &str) -> PyResult<T> {
    let info = this
        .as_super()
        .get()
        .read(this.py(), |it| it.describe_type(enumeration));
    let items = info.map(|it| it.items).unwrap_or_default();
    let found = items.iter().find(|it| it.eq_ignore_ascii_case(name));
    let value = found.and_then(|it| AnyValue::of_item(it).get());
    value.ok_or_else(|| RefusedError::new_err(format!("{name:?} is none of {}", items.join(", "))))
}

/// The reference to an entity of this model, which must still have it.
fn own(this: &Bound<Model>, entity: &Entity) -> PyResult<Ref> {
    entity.read(this.py(), |_| ())?;
    entity.within(this.as_super())
}

fn all_own(this: &Bound<Model>, entities: &[PyRef<Entity>]) -> PyResult<Vec<Ref>> {
    entities.iter().map(|it| own(this, it)).collect()
}

fn edit<T, E: Error>(
    this: &Bound<Model>,
    work: impl FnOnce(&mut UntypedModel) -> Result<T, E>,
) -> PyResult<T> {
    this.as_super().get().edit(this.py(), work).map_err(refused)
}

/// An edit that gives an instance.
fn add<E: Error>(
    this: &Bound<Model>,
    work: impl FnOnce(&mut UntypedModel) -> Result<Ref, E>,
) -> PyResult<Entity> {
    Ok(Entity::new(this.as_super(), edit(this, work)?))
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python, schema: Origin) -> PyResult<PyClassInitializer<Self>> {
        Ok(PyClassInitializer::from(Base::new(py, schema)?).add_subclass(Self))
    }

    #[pyo3(signature = (name, length_prefix = None))]
    fn add_project(
        this: &Bound<Self>,
        name: &str,
        length_prefix: Option<&str>,
    ) -> PyResult<Entity> {
        let prefix = length_prefix
            .map(|it| item(this, "IfcSIPrefix", it))
            .transpose()?;
        add(this, |it| it.add_project(name, prefix))
    }

    fn add_site(this: &Bound<Self>, name: &str) -> PyResult<Entity> {
        add(this, |it| it.add_site(name))
    }

    fn add_building(this: &Bound<Self>, site: &Entity, name: &str) -> PyResult<Entity> {
        let place = own(this, site)?;
        add(this, |it| it.add_building(place, name))
    }

    fn add_storey(
        this: &Bound<Self>,
        building: &Entity,
        name: &str,
        elevation: f64,
    ) -> PyResult<Entity> {
        let place = own(this, building)?;
        add(this, |it| it.add_storey(place, name, elevation))
    }

    fn add_object(this: &Bound<Self>, entity: &str, name: &str) -> PyResult<Entity> {
        add(this, |it| it.add_object(entity, name))
    }

    fn put_in(this: &Bound<Self>, place: &Entity, elements: Vec<PyRef<Entity>>) -> PyResult<()> {
        let (target, members) = (own(this, place)?, all_own(this, &elements)?);
        edit(this, |it| it.put_in(target, &members))
    }

    fn assign_type(
        this: &Bound<Self>,
        element_type: &Entity,
        elements: Vec<PyRef<Entity>>,
    ) -> PyResult<()> {
        let (target, members) = (own(this, element_type)?, all_own(this, &elements)?);
        edit(this, |it| it.assign_type(target, &members))
    }

    fn set_property(
        this: &Bound<Self>,
        subject: &Entity,
        set: &str,
        name: &str,
        value: &Bound<PyAny>,
    ) -> PyResult<()> {
        let (target, data) = (own(this, subject)?, from_python(this.as_super(), value)?);
        edit(this, |it| it.set_property(target, set, name, data))
    }

    fn remove_property(
        this: &Bound<Self>,
        subject: &Entity,
        set: &str,
        name: &str,
    ) -> PyResult<()> {
        let target = own(this, subject)?;
        edit(this, |it| it.remove_property(target, set, name))
    }

    fn classify(
        this: &Bound<Self>,
        subject: &Entity,
        system: &str,
        code: &str,
    ) -> PyResult<Entity> {
        let target = own(this, subject)?;
        add(this, |it| it.classify(target, system, code))
    }

    fn add_material(this: &Bound<Self>, name: &str) -> PyResult<Entity> {
        add(this, |it| it.add_material(name))
    }

    fn set_material_property(
        this: &Bound<Self>,
        material: &Entity,
        set: &str,
        name: &str,
        measure: &str,
        si: f64,
    ) -> PyResult<()> {
        let target = own(this, material)?;
        edit(this, |it| {
            it.set_material_property(target, PropertyKind { set, name, measure }, si)
        })
    }

    fn add_layer_set(
        this: &Bound<Self>,
        name: &str,
        layers: Vec<(PyRef<Entity>, f64)>,
    ) -> PyResult<Entity> {
        let each = layers
            .iter()
            .map(|(material, metres)| Ok((own(this, material)?, *metres)));
        let all: Vec<_> = each.collect::<PyResult<_>>()?;
        add(this, |it| it.add_layer_set(name, &all))
    }

    fn add_layer(
        this: &Bound<Self>,
        set: &Entity,
        material: &Entity,
        metres: f64,
    ) -> PyResult<Entity> {
        let (target, substance) = (own(this, set)?, own(this, material)?);
        add(this, |it| it.add_layer(target, substance, metres))
    }

    fn assign_material(
        this: &Bound<Self>,
        material: &Entity,
        subjects: Vec<PyRef<Entity>>,
    ) -> PyResult<Entity> {
        let (target, members) = (own(this, material)?, all_own(this, &subjects)?);
        add(this, |it| it.assign_material(target, &members))
    }

    #[pyo3(signature = (set, elements, *, direction = "AXIS2", offset = 0.0, backwards = false))]
    fn place_layers(
        this: &Bound<Self>,
        set: &Entity,
        elements: Vec<PyRef<Entity>>,
        direction: &str,
        offset: f64,
        backwards: bool,
    ) -> PyResult<Entity> {
        let (target, members) = (own(this, set)?, all_own(this, &elements)?);
        let axis = item(this, "IfcLayerSetDirectionEnum", direction)?;
        let forwards = LayerPlacement::along(axis).starting_at(offset);
        let placement = if backwards {
            forwards.backwards()
        } else {
            forwards
        };
        add(this, |it| it.place_layers(target, placement, &members))
    }

    fn place_profiles(
        this: &Bound<Self>,
        set: &Entity,
        cardinal_point: i64,
        elements: Vec<PyRef<Entity>>,
    ) -> PyResult<Entity> {
        let (target, members) = (own(this, set)?, all_own(this, &elements)?);
        add(this, |it| {
            it.place_profiles(target, cardinal_point, &members)
        })
    }

    fn change_type_material(
        this: &Bound<Self>,
        element_type: &Entity,
        material: &Entity,
    ) -> PyResult<()> {
        let (target, substance) = (own(this, element_type)?, own(this, material)?);
        edit(this, |it| it.change_type_material(target, substance))
    }

    fn merge_materials(this: &Bound<Self>, kept: &Entity, duplicate: &Entity) -> PyResult<()> {
        let (first, second) = (own(this, kept)?, own(this, duplicate)?);
        edit(this, |it| it.merge_materials(first, second))
    }

    fn remove_material(this: &Bound<Self>, material: &Entity) -> PyResult<()> {
        let target = own(this, material)?;
        edit(this, |it| it.remove_material(target))
    }

    fn import_entity(this: &Bound<Self>, entity: &Entity) -> PyResult<Entity> {
        let library = entity.model(this.py());
        let instance = entity.within(library)?;
        let copied =
            this.as_super()
                .get()
                .edit_beside(this.py(), library.get(), |model, source| {
                    model.import(source, instance)
                })?;
        Ok(Entity::new(this.as_super(), copied.map_err(refused)?))
    }
}
