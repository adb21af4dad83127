//! The common edits, each in one call and for any version.

mod assign;
mod checks;
mod classify;
mod conversion;
mod editing;
mod element_property;
mod error;
mod global_id;
mod import;
mod layers;
mod leftovers;
mod merge;
mod placing;
mod project;
mod relations;
mod removal;
mod set_property;
mod spatial;

use expressgen_runtime::{Error, Ref, Result, UntypedModel};

pub use self::editing::Editing;
pub use self::error::EditError;
pub use self::global_id::new_global_id;
pub use self::placing::LayerPlacement;
use super::materials::{self, PropertyKind};
use super::view::{self, IfcSiPrefix};
use super::{building, units};

/// Edits for a model of any version. Sizes are in SI, and are stored in the model's own units.
///
/// Each call is a transaction: if it fails, it has changed nothing.
///
/// In IFC2X3, what needs an owner history gets the model's first, or a new one that names nobody.
pub trait Authoring {
    /// Adds a project whose lengths are in metres with this prefix. Its other units are SI's own.
    fn add_project(&mut self, name: &str, length_prefix: Option<IfcSiPrefix>) -> Result<Ref>;

    /// Adds a material.
    fn add_material(&mut self, name: &str) -> Result<Ref>;

    /// Adds an element or a type, such as an `IfcWallType`, with a new GlobalId. If it needs a
    /// predefined type, that is `NOTDEFINED`.
    fn add_object(&mut self, entity: &str, name: &str) -> Result<Ref>;

    /// Adds a set of layers, each of a material and a thickness in metres.
    fn add_layer_set(&mut self, name: &str, layers: &[(Ref, f64)]) -> Result<Ref>;

    /// Adds a layer at the end of a set, and gives the layer.
    fn add_layer(&mut self, set: Ref, material: Ref, metres: f64) -> Result<Ref>;

    /// Gives elements or types a material, in any of its forms, in place of what they had, and
    /// gives the association of the first.
    ///
    /// An element whose set was placed by a usage has the new set placed alike. An association or a
    /// usage that this leaves with no element is removed. The call fails if an element would then
    /// break a rule, as a standard wall does with no layers.
    fn assign_material(&mut self, material: Ref, subjects: &[Ref]) -> Result<Ref>;

    /// Sets or adds a property of a material. In IFC2X3, one that has a typed entity goes there.
    fn set_material_property(&mut self, material: Ref, kind: PropertyKind, si: f64) -> Result<()>;

    /// Makes all that used `duplicate` use `kept`, and removes `duplicate`.
    ///
    /// Sets of one name become one, and `duplicate` fills whatever `kept` lacks or leaves unset.
    /// Where both have a value or a look, that of `kept` stays. `IfcMaterial::conflicts_with` lists
    /// such values beforehand.
    fn merge_materials(&mut self, kept: Ref, duplicate: Ref) -> Result<()>;
}

impl Authoring for UntypedModel {
    fn add_project(&mut self, name: &str, length_prefix: Option<IfcSiPrefix>) -> Result<Ref> {
        edit(self, |model| project::add(model, name, length_prefix))
    }

    fn add_material(&mut self, name: &str) -> Result<Ref> {
        self.insert_named("IfcMaterial", &[("Name", &name)])
    }

    fn add_object(&mut self, entity: &str, name: &str) -> Result<Ref> {
        edit(self, |model| project::add_object(model, entity, name))
    }

    fn add_layer_set(&mut self, name: &str, layers: &[(Ref, f64)]) -> Result<Ref> {
        edit(self, |model| layers::add_set(model, name, layers))
    }

    fn add_layer(&mut self, set: Ref, material: Ref, metres: f64) -> Result<Ref> {
        edit(self, |model| layers::append(model, set, material, metres))
    }

    fn assign_material(&mut self, material: Ref, subjects: &[Ref]) -> Result<Ref> {
        edit(self, |model| assign::material(model, material, subjects))
    }

    fn set_material_property(&mut self, material: Ref, kind: PropertyKind, si: f64) -> Result<()> {
        edit(self, |model| set_property::set(model, material, kind, si))
    }

    fn merge_materials(&mut self, kept: Ref, duplicate: Ref) -> Result<()> {
        edit(self, |model| merge::materials(model, kept, duplicate))
    }
}

fn edit<T>(
    model: &mut UntypedModel,
    steps: impl FnOnce(&mut UntypedModel) -> error::Result<T>,
) -> Result<T> {
    model.transaction(steps).map_err(Error::from)
}
