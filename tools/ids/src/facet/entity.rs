//! What an element is: its entity, and its predefined type.

use std::fmt;

use ifc_materials::view::{AnyEntity, AnyValue, IfcObjectDefinition};

use super::{Standing, Subject, Test};
use crate::constraint::Constraint;
use crate::words::quoted;

/// The general entities of IFC2X3, each with the names that an element has when its type's entity is
/// that name followed by `TYPE`.
const BY_TYPE: [(&str, &str); 11] = [
    (
        "IfcDistributionControlElement",
        "ACTUATOR ALARM CONTROLLER FLOWINSTRUMENT SENSOR",
    ),
    ("IfcElementComponent", "VIBRATIONISOLATOR"),
    (
        "IfcEnergyConversionDevice",
        "AIRTOAIRHEATRECOVERY BOILER CHILLER COIL CONDENSER COOLEDBEAM COOLINGTOWER \
         ELECTRICGENERATOR ELECTRICMOTOR EVAPORATIVECOOLER EVAPORATOR HEATEXCHANGER HUMIDIFIER \
         MOTORCONNECTION TRANSFORMER TUBEBUNDLE UNITARYEQUIPMENT",
    ),
    (
        "IfcFlowController",
        "AIRTERMINALBOX DAMPER ELECTRICTIMECONTROL FLOWMETER PROTECTIVEDEVICE SWITCHINGDEVICE VALVE",
    ),
    (
        "IfcFlowFitting",
        "CABLECARRIERFITTING DUCTFITTING JUNCTIONBOX PIPEFITTING",
    ),
    ("IfcFlowMovingDevice", "COMPRESSOR FAN PUMP"),
    (
        "IfcFlowSegment",
        "CABLECARRIERSEGMENT CABLESEGMENT DUCTSEGMENT PIPESEGMENT",
    ),
    ("IfcFlowStorageDevice", "ELECTRICFLOWSTORAGEDEVICE TANK"),
    (
        "IfcFlowTerminal",
        "AIRTERMINAL ELECTRICAPPLIANCE FIRESUPPRESSIONTERMINAL LAMP LIGHTFIXTURE OUTLET \
         SANITARYTERMINAL SPACEHEATER STACKTERMINAL WASTETERMINAL",
    ),
    ("IfcFlowTreatmentDevice", "DUCTSILENCER FILTER"),
    ("IfcFurnishingElement", "FURNITURE SYSTEMFURNITUREELEMENT"),
];

#[derive(Debug)]
pub struct EntityFacet {
    /// In upper case. A subtype does not count.
    pub name: Constraint,
    pub predefined_type: Option<Constraint>,
}

/// Each name that IFC2X3 gives by a type, with the entity that such an element is.
pub fn occurrence_in_ifc2x3() -> impl Iterator<Item = (String, &'static str)> {
    BY_TYPE.into_iter().flat_map(|(general, names)| {
        names
            .split_whitespace()
            .map(move |it| (format!("IFC{it}"), general))
    })
}

/// Its entity's name, and any that IFC2X3 gives it by its type.
pub fn names(subject: &Subject) -> Vec<String> {
    let mut names = vec![subject.instance.entity().to_ascii_uppercase()];
    if subject.is_of_ifc2x3
        && let Some((_, known)) = BY_TYPE.iter().find(|it| subject.instance.is_a(it.0))
        && let Some(of_type) = subject.element_type()
    {
        let upper = of_type.entity().to_ascii_uppercase();
        let name = upper.strip_suffix("TYPE").unwrap_or_default();
        if known
            .split_whitespace()
            .any(|it| name.strip_prefix("IFC") == Some(it))
        {
            names.push(name.to_owned());
        }
    }
    names
}

/// The one that counts, and then `USERDEFINED` if that is a user's own.
fn predefined_types<'m>(subject: &Subject<'_, 'm>) -> Vec<&'m str> {
    let item = |it: AnyEntity<'m>| it.get::<AnyValue>("PredefinedType")?.text();
    let items = [subject.element_type(), Some(subject.instance)].map(|it| item(it?));
    let chosen = items
        .into_iter()
        .flatten()
        .min_by_key(|it| *it == "NOTDEFINED");
    let element = subject.instance.cast::<IfcObjectDefinition>();
    let named = element.and_then(|it| it.predefined_type_name());
    let mut all = Vec::from_iter(named.into_iter().chain(chosen));
    all.dedup();
    all
}

impl Test for EntityFacet {
    fn standing(&self, subject: &Subject) -> Standing {
        if !subject.names().iter().any(|it| self.name.admits_text(it)) {
            return Standing::Differs;
        }
        match &self.predefined_type {
            Some(wanted) => {
                Standing::of_any(&predefined_types(subject), |it| wanted.admits_text(it))
            }
            None => Standing::Meets,
        }
    }

    fn found(&self, subject: &Subject) -> String {
        format!("it is {}", self.describe(subject))
    }
}

impl EntityFacet {
    /// An instance, with as much as this facet looks at.
    pub(super) fn describe(&self, subject: &Subject) -> String {
        let entity = subject.instance.entity();
        match predefined_types(subject).first() {
            _ if self.predefined_type.is_none() => format!("an {entity}"),
            Some(sort) => format!("an {entity} of the predefined type {}", quoted(sort)),
            None => format!("an {entity} with no predefined type"),
        }
    }

    pub(super) fn noun(&self) -> String {
        match &self.predefined_type {
            Some(sort) => format!("{} of the predefined type {sort}", self.name),
            None => self.name.to_string(),
        }
    }
}

impl fmt::Display for EntityFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "be {}", self.noun())
    }
}
