//! The property sets and quantities of elements and types.

use std::collections::HashMap;

use super::links::{Link, linked, type_of};
use super::units::UnitError;
use super::values::{PropertyContent, PropertyValue};
use super::view::{AnyEntity, AnyValue, IfcObjectDefinition, View};

const DEFINITIONS: Link = Link::new("IsDefinedBy", "RelatingPropertyDefinition");

/// What every set has, and is no property.
const FRAME: [&str; 4] = ["GlobalId", "OwnerHistory", "Name", "Description"];

/// One sort of simple quantity.
pub(crate) struct Quantity {
    pub entity: &'static str,
    pub attribute: &'static str,
    pub measure: &'static str,
}

pub(crate) const QUANTITIES: [Quantity; 7] = [
    quantity("IfcQuantityLength", "LengthValue", "IfcLengthMeasure"),
    quantity("IfcQuantityArea", "AreaValue", "IfcAreaMeasure"),
    quantity("IfcQuantityVolume", "VolumeValue", "IfcVolumeMeasure"),
    quantity("IfcQuantityWeight", "WeightValue", "IfcMassMeasure"),
    quantity("IfcQuantityCount", "CountValue", "IfcCountMeasure"),
    quantity("IfcQuantityTime", "TimeValue", "IfcTimeMeasure"),
    quantity("IfcQuantityNumber", "NumberValue", "IfcNumericMeasure"),
];

const fn quantity(
    entity: &'static str,
    attribute: &'static str,
    measure: &'static str,
) -> Quantity {
    Quantity {
        entity,
        attribute,
        measure,
    }
}

/// A set of properties or of quantities, as an element or a type has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PropertySet<'m> {
    source: AnyEntity<'m>,
    name: &'m str,
    /// The attribute that lists what it holds, unless it is a predefined set.
    list: Option<&'static str>,
    is_inherited: bool,
}

/// One property or quantity of an element or a type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Property<'m> {
    set: PropertySet<'m>,
    source: AnyEntity<'m>,
    name: &'m str,
}

impl<'m> IfcObjectDefinition<'m> {
    /// Its type's sets of properties and of quantities, and then its own, as the file has them.
    pub fn property_sets(&self) -> Vec<PropertySet<'m>> {
        let sets_of = |owner: AnyEntity<'m>, is_inherited| {
            let sources = linked(owner, "HasPropertySets").chain(DEFINITIONS.from(owner));
            sources.map(move |source| PropertySet {
                is_inherited,
                ..PropertySet::new(source)
            })
        };
        let inherited = type_of(self.any()).into_iter();
        inherited
            .flat_map(|it| sets_of(it, true))
            .chain(sets_of(self.any(), false))
            .collect()
    }

    /// Its properties and quantities, with its type's.
    ///
    /// Of those with one name in sets of one name, only the last is here. So its own override its
    /// type's. [`property_sets`](Self::property_sets) has them all.
    pub fn properties(&self) -> Vec<Property<'m>> {
        let sets = self.property_sets();
        let all = Vec::from_iter(sets.iter().flat_map(PropertySet::properties));
        if !may_have_namesakes(&sets, &all) {
            return all;
        }
        let mut positions = HashMap::with_capacity(all.len());
        let mut properties = Vec::with_capacity(all.len());
        for property in all {
            let end = properties.len();
            let key = (property.set.name, property.name);
            match properties.get_mut(*positions.entry(key).or_insert(end)) {
                Some(overridden) => *overridden = property,
                None => properties.push(property),
            }
        }
        properties
    }

    /// The property or quantity of this name in the set of that name.
    pub fn property_in(&self, set: &str, name: &str) -> Option<Property<'m>> {
        let sets = self.property_sets().into_iter();
        sets.filter(|it| it.name() == set)
            .flat_map(|it| it.properties())
            .rfind(|it| it.name == name)
    }

    /// The first property or quantity of this name in any set, with its own before its type's.
    pub fn property(&self, name: &str) -> Option<Property<'m>> {
        let properties = self.properties().into_iter();
        properties
            .filter(|it| it.name == name)
            .min_by_key(|it| it.set.is_inherited)
    }
}

impl<'m> PropertySet<'m> {
    /// Reads an instance as a set, such as the properties of a material or of a profile.
    pub fn new(source: AnyEntity<'m>) -> Self {
        Self {
            source,
            name: source.get("Name").unwrap_or(source.entity()),
            list: members_attribute(source),
            is_inherited: false,
        }
    }

    /// Its name, such as `Pset_WallCommon`, or else that of its entity.
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// Its instance.
    pub fn source(&self) -> AnyEntity<'m> {
        self.source
    }

    /// Whether the element has it from its type.
    pub fn is_inherited(&self) -> bool {
        self.is_inherited
    }

    /// Whether its properties are attributes of its entity, as those of `IfcDoorLiningProperties` are.
    pub fn is_predefined(&self) -> bool {
        self.list.is_none()
    }

    /// What it holds, in the order of the file.
    pub fn properties(&self) -> Vec<Property<'m>> {
        if let Some(list) = self.list {
            return self.listed(self.source, list);
        }
        let attributes = self.source.attributes();
        attributes
            .filter(|(name, value)| !FRAME.contains(name) && !value.is_unset())
            .map(|(name, _)| Property {
                set: *self,
                source: self.source,
                name,
            })
            .collect()
    }

    pub(crate) fn listed(&self, holder: AnyEntity<'m>, list: &str) -> Vec<Property<'m>> {
        let property = |source: AnyEntity<'m>| Property {
            set: *self,
            source,
            name: source.get("Name").unwrap_or_default(),
        };
        linked(holder, list).map(property).collect()
    }
}

/// Few elements have any, and among short lists, comparing all pairs is quicker than hashing.
fn may_have_namesakes(sets: &[PropertySet], properties: &[Property]) -> bool {
    const SHORT: usize = 48;
    fn may_repeat<T>(things: &[T], name: impl Fn(&T) -> &str) -> bool {
        let is_repeat = |at: usize| things[..at].iter().any(|it| name(it) == name(&things[at]));
        things.len() > SHORT || (1..things.len()).any(is_repeat)
    }
    let mut of_each_set = properties.chunk_by(|left, right| left.set.source == right.set.source);
    may_repeat(sets, |it| it.name) || of_each_set.any(|own| may_repeat(own, |it| it.name))
}

/// The attribute that lists what a set holds, unless the set is a predefined one.
pub(crate) fn members_attribute(set: AnyEntity) -> Option<&'static str> {
    const LISTS: [(&str, &str); 4] = [
        ("IfcPropertySet", "HasProperties"),
        ("IfcElementQuantity", "Quantities"),
        ("IfcExtendedProperties", "Properties"),
        ("IfcExtendedMaterialProperties", "ExtendedProperties"),
    ];
    let found = LISTS.into_iter().find(|(entity, _)| set.is_a(entity));
    found.map(|(_, attribute)| attribute)
}

impl<'m> Property<'m> {
    /// What it is called.
    pub fn name(&self) -> &'m str {
        self.name
    }

    /// The set that holds it.
    pub fn set(&self) -> PropertySet<'m> {
        self.set
    }

    /// Its own instance, or its set's if that is a predefined one.
    pub fn source(&self) -> AnyEntity<'m> {
        self.source
    }

    /// All that it holds, whatever sort of property or quantity it is.
    pub fn content(&self) -> PropertyContent<'m> {
        PropertyContent::of(self)
    }

    /// Its one value, as the file has it. For other sorts, see [`content`](Self::content).
    pub fn value(&self) -> Option<AnyValue<'m>> {
        self.single().map(|it| it.raw())
    }

    /// Its number in SI. [`try_si`](Self::try_si) says why there is none.
    pub fn si(&self) -> Option<f64> {
        self.try_si().ok()
    }

    /// Its number in SI, by its own unit or else by the model's.
    pub fn try_si(&self) -> Result<f64, UnitError> {
        self.single().ok_or(UnitError::NoNumber)?.try_si()
    }

    fn single(&self) -> Option<PropertyValue<'m>> {
        match self.content() {
            PropertyContent::Single(value) => value,
            PropertyContent::Enumerated(values) if values.len() == 1 => Some(values[0]),
            _ => None,
        }
    }
}
