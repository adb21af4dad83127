//! The edits of elements, their properties and their places.

use expressgen_runtime::{Data, Ref, UntypedModel};

use super::error::EditError;
use super::placing::LayerPlacement;
use super::{classify, element_property, import, placing, removal, spatial};

/// Edits of a building model in any version. Sizes are in SI, and are stored in the model's units.
///
/// Each call is a transaction: if it fails, it has changed nothing. None changes an element's shape
/// or moves it. Only `UntypedModel` has this trait, and every model derefs to that.
pub trait Editing: Sealed {
    /// Sets or adds a property of an element or a type. Others that share the set keep their value.
    ///
    /// Text, a truth value or a plain number can be given as it is. A measure is given in SI and
    /// with its name: `Data::typed("IfcThermalTransmittanceMeasure", 0.18)`. In a set of quantities,
    /// or a new set whose name starts with `Qto_`, this sets a quantity.
    fn set_property(
        &mut self,
        subject: Ref,
        set: &str,
        name: &str,
        value: impl Into<Data>,
    ) -> Result<(), EditError>;

    /// Removes a property or a quantity of an element or a type, and its set if that is then empty.
    /// Others that share the set keep it. What an element has from its type is removed there.
    fn remove_property(&mut self, subject: Ref, set: &str, name: &str) -> Result<(), EditError>;

    /// Gives an element, a type or a material a code in a classification, and gives the entry.
    /// The system and the entry are added if the model lacks them.
    fn classify(&mut self, subject: Ref, system: &str, code: &str) -> Result<Ref, EditError>;

    /// Gives elements a set of layers, with a usage that says where they lie, and gives the usage.
    fn place_layers(
        &mut self,
        set: Ref,
        placement: LayerPlacement,
        elements: &[Ref],
    ) -> Result<Ref, EditError>;

    /// Gives elements a set of profiles, with a usage that has this cardinal point, and gives the
    /// usage. IFC2X3 has no such sets.
    fn place_profiles(
        &mut self,
        set: Ref,
        cardinal_point: impl Into<i64>,
        elements: &[Ref],
    ) -> Result<Ref, EditError>;

    /// Makes elements occurrences of a type, in place of the type that they had.
    fn assign_type(&mut self, element_type: Ref, elements: &[Ref]) -> Result<(), EditError>;

    /// Gives a type a material in any form, and its occurrences too, each placed as it was.
    /// An occurrence that had another material than its type's keeps that.
    fn change_type_material(&mut self, element_type: Ref, material: Ref) -> Result<(), EditError>;

    /// Copies a material, a set or a type from a library of the same version, and gives the copy.
    ///
    /// Its properties, look, classifications and materials come along, in this model's units and
    /// contexts. What has a GlobalId gets a new one. Nothing is merged with what the model has.
    fn import(&mut self, library: &UntypedModel, instance: Ref) -> Result<Ref, EditError>;

    /// Removes a material or a set, with its properties, look, layers and usages. Elements that
    /// had it lose it. The call fails while a layer, a profile or a list names the material.
    fn remove_material(&mut self, material: Ref) -> Result<(), EditError>;

    /// Adds a site to the model's project.
    fn add_site(&mut self, name: &str) -> Result<Ref, EditError>;

    /// Adds a building to a site.
    fn add_building(&mut self, site: Ref, name: &str) -> Result<Ref, EditError>;

    /// Adds a storey to a building, this many metres above the building's origin.
    fn add_storey(&mut self, building: Ref, name: &str, elevation: f64) -> Result<Ref, EditError>;

    /// Makes a space, a storey, a building or a site the container of these elements.
    fn put_in(&mut self, place: Ref, elements: &[Ref]) -> Result<(), EditError>;
}

/// No other crate can implement [`Editing`], so it can gain methods.
pub trait Sealed {}

impl Sealed for UntypedModel {}

impl Editing for UntypedModel {
    fn set_property(
        &mut self,
        subject: Ref,
        set: &str,
        name: &str,
        value: impl Into<Data>,
    ) -> Result<(), EditError> {
        self.transaction(|model| element_property::set(model, subject, set, name, value.into()))
    }

    fn remove_property(&mut self, subject: Ref, set: &str, name: &str) -> Result<(), EditError> {
        self.transaction(|model| element_property::remove(model, subject, set, name))
    }

    fn classify(&mut self, subject: Ref, system: &str, code: &str) -> Result<Ref, EditError> {
        self.transaction(|model| classify::add(model, subject, system, code))
    }

    fn place_layers(
        &mut self,
        set: Ref,
        placement: LayerPlacement,
        elements: &[Ref],
    ) -> Result<Ref, EditError> {
        self.transaction(|model| placing::layers(model, set, placement, elements))
    }

    fn place_profiles(
        &mut self,
        set: Ref,
        cardinal_point: impl Into<i64>,
        elements: &[Ref],
    ) -> Result<Ref, EditError> {
        self.transaction(|model| placing::profiles(model, set, cardinal_point.into(), elements))
    }

    fn assign_type(&mut self, element_type: Ref, elements: &[Ref]) -> Result<(), EditError> {
        self.transaction(|model| placing::assign_type(model, element_type, elements))
    }

    fn change_type_material(&mut self, element_type: Ref, material: Ref) -> Result<(), EditError> {
        self.transaction(|model| placing::change_type_material(model, element_type, material))
    }

    fn import(&mut self, library: &UntypedModel, instance: Ref) -> Result<Ref, EditError> {
        self.transaction(|model| import::copy(model, library, instance))
    }

    fn remove_material(&mut self, material: Ref) -> Result<(), EditError> {
        self.transaction(|model| removal::material(model, material))
    }

    fn add_site(&mut self, name: &str) -> Result<Ref, EditError> {
        self.transaction(|model| spatial::add_site(model, name))
    }

    fn add_building(&mut self, site: Ref, name: &str) -> Result<Ref, EditError> {
        self.transaction(|model| spatial::add_building(model, site, name))
    }

    fn add_storey(&mut self, building: Ref, name: &str, elevation: f64) -> Result<Ref, EditError> {
        self.transaction(|model| spatial::add_storey(model, building, name, elevation))
    }

    fn put_in(&mut self, place: Ref, elements: &[Ref]) -> Result<(), EditError> {
        self.transaction(|model| spatial::put_in(model, place, elements))
    }
}
