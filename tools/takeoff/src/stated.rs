//! The volumes that a model states.

use ifc_materials::UntypedModel;
use ifc_materials::view::building::{Property, PropertyContent};
use ifc_materials::view::{AnyEntity, IfcObjectDefinition, UnitError, Units};

/// The names of an element's volume, the best first, in lower case and with no spaces.
const NAMES: [&str; 3] = ["netvolume", "volume", "grossvolume"];

pub struct Stated {
    /// A model that names no unit of volume counts in its unit of length, cubed.
    unnamed_unit: Option<Result<f64, UnitError>>,
}

impl Stated {
    pub fn new(model: &UntypedModel) -> Self {
        let units = Units::of(model);
        let cubed = || units.metres(1.0).map(|it| it.powi(3));
        Self {
            unnamed_unit: (!units.has("IfcVolumeMeasure")).then(cubed),
        }
    }

    /// In m³. A gross volume serves only for an element with no openings.
    pub fn volume(&self, element: IfcObjectDefinition) -> Result<Option<f64>, UnitError> {
        let usable = if element.openings().is_empty() {
            &NAMES[..]
        } else {
            &NAMES[..2]
        };
        let properties = element
            .property_sets()
            .into_iter()
            .flat_map(|it| it.properties());
        let ranked = properties.filter_map(|property| {
            let rank = usable
                .iter()
                .position(|it| is_called(property.name(), it))?;
            is_volume(&property).then_some(((property.set().is_inherited(), rank), property))
        });
        ranked
            .min_by_key(|it| it.0)
            .map(|it| self.in_si(&it.1))
            .transpose()
    }

    /// The volume in the element's complex quantity of this name, as ArchiCAD writes one for each component.
    pub fn of_part(&self, element: IfcObjectDefinition, name: &str) -> Option<f64> {
        let mut properties = element
            .property_sets()
            .into_iter()
            .flat_map(|it| it.properties());
        let PropertyContent::Complex(members) = properties.find(|it| it.name() == name)?.content()
        else {
            return None;
        };
        let volumes = members.iter().filter(|it| is_volume(it));
        let net = volumes.min_by_key(|it| !it.name().to_ascii_lowercase().contains("net"))?;
        self.in_si(net).ok()
    }

    fn in_si(&self, property: &Property) -> Result<f64, UnitError> {
        let has_own_unit = property.source().get::<AnyEntity>("Unit").is_some();
        match &self.unnamed_unit {
            Some(unit) if !has_own_unit => Ok(property.try_si()? * unit.clone()?),
            _ => property.try_si(),
        }
    }
}

fn is_called(name: &str, plain: &str) -> bool {
    let letters = name.bytes().filter(|&it| it != b' ');
    letters.map(|it| it.to_ascii_lowercase()).eq(plain.bytes())
}

/// Programs write 0 for a volume that they did not compute.
fn is_volume(property: &Property) -> bool {
    property.value().is_some_and(|it| {
        it.type_name() == Some("IfcVolumeMeasure") && it.number().is_some_and(|it| it > 0.0)
    })
}
