//! An element's properties and quantities, with its type's where it does not override them.

use std::fmt;

use foldhash::HashMap;
use ifc_materials::view::building::{Property, PropertyContent, PropertySet, PropertyValue};
use ifc_materials::view::{AnyEntity, IfcObjectDefinition};

use super::subject::linked;
use super::value::Value;
use super::{Standing, Subject, Test};
use crate::constraint::Constraint;
use crate::words::{listed, quoted};

#[derive(Debug)]
pub struct PropertyFacet {
    pub set: Constraint,
    pub name: Constraint,
    /// In upper case. A type that is built on it does not count.
    pub data_type: Option<String>,
    pub value: Option<Constraint>,
}

/// All of an element's sets that have one name, as one.
pub struct Set<'m> {
    name: &'m str,
    properties: Vec<Property<'m>>,
}

pub fn sets(instance: AnyEntity<'_>) -> Vec<Set<'_>> {
    let (given, properties) = match instance.cast::<IfcObjectDefinition>() {
        Some(element) => (element.property_sets(), element.properties()),
        None => {
            let own = sets_of_resource(instance);
            let properties = own.iter().flat_map(PropertySet::properties).collect();
            (own, properties)
        }
    };
    let mut sets = Vec::new();
    let mut positions = HashMap::default();
    for name in given.iter().map(PropertySet::name) {
        positions.entry(name).or_insert_with(|| {
            let properties = Vec::new();
            sets.push(Set { name, properties });
            sets.len() - 1
        });
    }
    for property in properties {
        sets[positions[property.set().name()]]
            .properties
            .push(property);
    }
    sets
}

/// Those of a material or a profile. IFC2X3 has no inverse attribute for them.
fn sets_of_resource(instance: AnyEntity<'_>) -> Vec<PropertySet<'_>> {
    let mut sources = Vec::from_iter(linked(instance, "HasProperties"));
    if sources.is_empty() {
        let entities = ["IfcMaterialProperties", "IfcProfileProperties"].into_iter();
        sources.extend(entities.flat_map(|it| instance.referrers_of(it)));
    }
    sources.retain(|it| !it.is_a("IfcProperty"));
    sources.into_iter().map(PropertySet::new).collect()
}

/// `None` for a property that holds an instance or further properties, which IDS cannot compare.
fn values<'m>(property: &Property<'m>) -> Option<Vec<PropertyValue<'m>>> {
    Some(match property.content() {
        PropertyContent::Single(value) => Vec::from_iter(value),
        PropertyContent::Enumerated(values) | PropertyContent::List(values) => values,
        PropertyContent::Bounded {
            lower,
            upper,
            set_point,
        } => [lower, upper, set_point].into_iter().flatten().collect(),
        PropertyContent::Table { defining, defined } => [defining, defined].concat(),
        _ => return None,
    })
}

fn comparable<'m>(value: &PropertyValue<'m>) -> Value<'m> {
    Value::new(value.raw(), |_| value.try_si())
}

impl PropertyFacet {
    fn sets_in<'s, 'm>(&self, subject: &'s Subject<'_, 'm>) -> impl Iterator<Item = &'s Set<'m>> {
        subject
            .sets()
            .iter()
            .filter(|it| self.set.admits_text(it.name))
    }

    fn properties_in<'s, 'm>(&self, set: &'s Set<'m>) -> impl Iterator<Item = &'s Property<'m>> {
        set.properties
            .iter()
            .filter(|it| self.name.admits_text(it.name()))
    }

    fn has_data_type(&self, value: &PropertyValue) -> bool {
        let own = value.raw().type_name().unwrap_or_default();
        self.data_type.iter().all(|it| it.eq_ignore_ascii_case(own))
    }

    /// Any one of a property's values will do.
    fn standing_of(&self, property: &Property) -> Standing {
        let fits = |it: &PropertyValue| {
            self.has_data_type(it) && comparable(it).keeps(self.value.as_ref())
        };
        values(property).map_or(Standing::Differs, |all| Standing::of_any(&all, fits))
    }

    /// Each property that has the name must fit, and one must have a value.
    fn standing_in(&self, set: &Set) -> Standing {
        let mut standing = Standing::Lacks;
        for property in self.properties_in(set) {
            match self.standing_of(property) {
                Standing::Differs => return Standing::Differs,
                Standing::Meets => standing = Standing::Meets,
                Standing::Lacks => {}
            }
        }
        standing
    }

    fn describe(&self, property: &Property) -> String {
        let path = format!("{}.{}", property.set().name(), property.name());
        let Some(all) = values(property) else {
            return format!(
                "{path} is an {}, which IDS cannot compare",
                property.source().entity()
            );
        };
        let each = all.iter().map(|value| match value.raw().type_name() {
            Some(own) if !self.has_data_type(value) => format!("{} as {own}", comparable(value)),
            _ => comparable(value).to_string(),
        });
        match Vec::from_iter(each) {
            none if none.is_empty() => format!("{path} is not set"),
            some => format!("{path} is {}", listed(some, "and")),
        }
    }

    /// The property, in any set, whose name is most like the wanted one.
    fn nearest(&self, subject: &Subject) -> Option<String> {
        let mut all = Vec::from_iter(subject.sets().iter().flat_map(|it| &it.properties));
        subject
            .likenesses
            .rank(self.name.sample(), &mut all, |it| it.name());
        let namesake = all.iter().find(|it| self.name.admits_text(it.name()));
        Some(self.describe(namesake.or(all.first())?))
    }
}

impl Test for PropertyFacet {
    /// Each set that has the name must have the property.
    fn standing(&self, subject: &Subject) -> Standing {
        let mut worst = None;
        for set in self.sets_in(subject) {
            match self.standing_in(set) {
                Standing::Differs => return Standing::Differs,
                Standing::Lacks => worst = Some(Standing::Lacks),
                Standing::Meets => worst = worst.or(Some(Standing::Meets)),
            }
        }
        worst.unwrap_or(Standing::Lacks)
    }

    fn found(&self, subject: &Subject) -> String {
        let by_fault = |standing| match standing {
            Standing::Differs => 0,
            Standing::Lacks => 1,
            Standing::Meets => 2,
        };
        let set = self
            .sets_in(subject)
            .min_by_key(|it| by_fault(self.standing_in(it)));
        let candidates = set.into_iter().flat_map(|it| self.properties_in(it));
        if let Some(property) = candidates.min_by_key(|it| by_fault(self.standing_of(it))) {
            return self.describe(property);
        }
        let missing = match set {
            Some(set) => format!("its set {} has no such property", quoted(set.name)),
            None if subject.sets().is_empty() => "it has no properties".to_owned(),
            None => "it has no such set".to_owned(),
        };
        match self.nearest(subject) {
            Some(nearest) => format!("{missing}; nearest: {nearest}"),
            None => missing,
        }
    }
}

impl fmt::Display for PropertyFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "have a property {} in a set {}", self.name, self.set)?;
        self.value
            .iter()
            .try_for_each(|it| write!(f, " that is {it}"))?;
        self.data_type
            .iter()
            .try_for_each(|it| write!(f, ", as {it}"))
    }
}
