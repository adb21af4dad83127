//! A material's properties, whether sets hold them, as in IFC4, or typed entities, as in IFC2X3.

use super::units::{UnitError, Units};
use super::view::{
    AnyEntity, AnyValue, IfcMaterial, IfcMaterialProperties, IfcPropertySingleValue, List, View,
};

/// The attributes of a set that are not properties themselves.
const FRAME: [&str; 5] = [
    "Material",
    "Name",
    "Description",
    "Properties",
    "ExtendedProperties",
];

/// The set that describes the gases which a material burns to, and not the material.
const OF_COMBUSTION: &str = "Pset_MaterialCombustion";

/// What IFC2X3's steel and concrete inherit, and IFC4 keeps in a set of its own.
const MECHANICAL: [&str; 5] = [
    "DynamicViscosity",
    "YoungModulus",
    "ShearModulus",
    "PoissonRatio",
    "ThermalExpansionCoefficient",
];

/// The entity that IFC2X3 has in place of each standard set.
pub(crate) const TYPED_ENTITIES: [(&str, &str); 10] = [
    (
        "Pset_MaterialCombustion",
        "IfcProductsOfCombustionProperties",
    ),
    ("Pset_MaterialCommon", "IfcGeneralMaterialProperties"),
    (
        "Pset_MaterialConcrete",
        "IfcMechanicalConcreteMaterialProperties",
    ),
    ("Pset_MaterialFuel", "IfcFuelProperties"),
    (
        "Pset_MaterialHygroscopic",
        "IfcHygroscopicMaterialProperties",
    ),
    ("Pset_MaterialMechanical", "IfcMechanicalMaterialProperties"),
    ("Pset_MaterialOptical", "IfcOpticalMaterialProperties"),
    ("Pset_MaterialSteel", "IfcMechanicalSteelMaterialProperties"),
    ("Pset_MaterialThermal", "IfcThermalMaterialProperties"),
    ("Pset_MaterialWater", "IfcWaterProperties"),
];

/// One property of a material.
#[derive(Clone, Copy, Debug)]
pub struct MaterialProperty<'m> {
    set: IfcMaterialProperties<'m>,
    source: AnyEntity<'m>,
    name: &'m str,
    value: Option<AnyValue<'m>>,
}

/// What a property is called, which set it belongs in, and what it measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PropertyKind<'a> {
    /// The name of its set, such as `Pset_MaterialCommon`.
    pub set: &'a str,
    /// Its name, such as `MassDensity`.
    pub name: &'a str,
    /// Its measure, such as `IfcMassDensityMeasure`.
    pub measure: &'a str,
}

impl PropertyKind<'static> {
    /// In kg/m³.
    pub const DENSITY: Self = Self {
        set: "Pset_MaterialCommon",
        name: "MassDensity",
        measure: "IfcMassDensityMeasure",
    };

    /// In W/(m·K).
    pub const CONDUCTIVITY: Self = Self {
        set: "Pset_MaterialThermal",
        name: "ThermalConductivity",
        measure: "IfcThermalConductivityMeasure",
    };

    /// In J/(kg·K).
    pub const HEAT_CAPACITY: Self = Self {
        set: "Pset_MaterialThermal",
        name: "SpecificHeatCapacity",
        measure: "IfcSpecificHeatCapacityMeasure",
    };
}

impl<'m> MaterialProperty<'m> {
    /// What it is called.
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// The set that holds it.
    pub fn set(&self) -> IfcMaterialProperties<'m> {
        self.set
    }

    /// The name of its set, or else that of the set's entity.
    pub fn set_name(&self) -> &'m str {
        self.set.any().get("Name").unwrap_or(self.set.entity())
    }

    /// The property's own instance, or its set if it is an attribute of that.
    pub fn source(&self) -> AnyEntity<'m> {
        self.source
    }

    /// Its value as the file has it. A property of several values has none: see [`source`](Self::source).
    pub fn value(&self) -> Option<AnyValue<'m>> {
        self.value
    }

    /// Its number in SI. [`try_si`](Self::try_si) says why there is none.
    pub fn si(&self) -> Option<f64> {
        self.try_si().ok()
    }

    /// Its number in SI, by its own unit or else by the model's.
    pub fn try_si(&self) -> Result<f64, UnitError> {
        self.si_as(self.measure())
    }

    /// The name of its set, with a typed entity of IFC2X3 under that of the standard set.
    fn standard_set_name(&self) -> &'m str {
        let own = self.set_name();
        match TYPED_ENTITIES
            .into_iter()
            .find(|(_, entity)| *entity == own)
        {
            Some(_) if MECHANICAL.contains(&self.name) => "Pset_MaterialMechanical",
            Some((set, _)) => set,
            None => own,
        }
    }

    pub(crate) fn is_called(&self, set: &str, name: &str) -> bool {
        self.name == name && self.standard_set_name() == set
    }

    /// Sets with no name have nothing to do with each other.
    pub(crate) fn is_namesake_of(&self, other: &Self) -> bool {
        self.set_name() != "IfcMaterialProperties"
            && self.is_called(other.standard_set_name(), other.name)
    }

    /// A plain real is taken as the measure, and no other type is.
    pub(crate) fn can_serve_as(&self, kind: PropertyKind) -> bool {
        self.name == kind.name
            && (self.standard_set_name() == OF_COMBUSTION) == (kind.set == OF_COMBUSTION)
            && [kind.measure, "IfcReal"].contains(&self.measure())
    }

    /// Whether the file has anything for its value, readable or not.
    pub(crate) fn is_set(&self) -> bool {
        !self
            .source
            .attribute("NominalValue")
            .is_ok_and(|it| it.is_unset())
    }

    /// Its value, or else its instance.
    pub(crate) fn whole_value(&self) -> AnyValue<'m> {
        self.value.unwrap_or(self.source.as_value())
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        match (self.si(), other.si()) {
            (Some(own), Some(theirs)) => (own - theirs).abs() <= 1e-9 * own.abs(),
            _ if self.value.is_some() => self.value == other.value,
            _ => self.source.attributes().eq(other.source.attributes()),
        }
    }

    fn measure(&self) -> &'m str {
        self.value.and_then(|it| it.type_name()).unwrap_or_default()
    }

    fn si_as(&self, measure: &str) -> Result<f64, UnitError> {
        let number = self
            .value
            .and_then(|it| it.number())
            .ok_or(UnitError::NoNumber)?;
        Units::convert_in(self.source, "Unit", number, measure)
    }
}

impl<'m> IfcMaterial<'m> {
    /// All its properties, in the order of the file.
    pub fn properties(&self) -> Vec<MaterialProperty<'m>> {
        self.referrers().flat_map(properties_in).collect()
    }

    /// The first of its properties that has this name.
    pub fn property(&self, name: &str) -> Option<MaterialProperty<'m>> {
        self.properties().into_iter().find(|it| it.name == name)
    }

    /// Its density in kg/m³. Programs write 0 for an unknown one, so that is `None`.
    pub fn density(&self) -> Option<f64> {
        self.standard_property(PropertyKind::DENSITY, Some("Density"))
    }

    /// Its thermal conductivity in W/(m·K), unless that is 0.
    pub fn conductivity(&self) -> Option<f64> {
        self.standard_property(PropertyKind::CONDUCTIVITY, None)
    }

    /// Its specific heat capacity in J/(kg·K), unless that is 0.
    pub fn heat_capacity(&self) -> Option<f64> {
        self.standard_property(PropertyKind::HEAT_CAPACITY, Some("SpecificHeat"))
    }

    /// The standard set is asked first, and Revit's name last. That name is no promise of a unit,
    /// so it counts only with the right measure.
    fn standard_property(&self, kind: PropertyKind, revit_name: Option<&str>) -> Option<f64> {
        let mut properties = self.properties();
        properties.retain(|it| {
            it.can_serve_as(kind) || (Some(it.name) == revit_name && it.measure() == kind.measure)
        });
        properties.retain(|it| it.is_set() && it.value.and_then(|it| it.number()) != Some(0.0));
        properties.sort_by_key(|it| {
            (
                it.name != kind.name,
                it.set_name() != kind.set,
                it.standard_set_name() != kind.set,
            )
        });
        properties.first()?.si_as(kind.measure).ok()
    }
}

/// The attribute that lists a set's properties, unless it is one of IFC2X3's typed entities.
pub(crate) fn list_attribute(set: AnyEntity) -> Option<&'static str> {
    ["Properties", "ExtendedProperties"]
        .into_iter()
        .find(|name| set.attribute(name).is_ok())
}

pub(crate) fn properties_in(set: IfcMaterialProperties<'_>) -> Vec<MaterialProperty<'_>> {
    let mut properties = Vec::new();
    for (name, value) in set.attributes() {
        if !FRAME.contains(&name) && !value.is_unset() {
            properties.push(MaterialProperty {
                set,
                source: set.any(),
                name,
                value: Some(value),
            });
        }
    }
    let listed: Option<List<AnyEntity>> = list_attribute(set.any()).and_then(|it| set.get(it));
    for source in listed.unwrap_or_default() {
        let single = source.cast::<IfcPropertySingleValue>();
        properties.push(MaterialProperty {
            set,
            source,
            name: source.get("Name").unwrap_or_default(),
            value: single.and_then(|it| it.get("NominalValue")),
        });
    }
    properties
}
