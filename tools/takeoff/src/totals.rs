//! Adding up, with an account of what is missing.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::str::FromStr;

use crate::element::{Element, Part};
use crate::takeoff::Takeoff;

pub(crate) const AIR_GAP: &str = "(air gap)";

/// What to add up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// The name of the material.
    Material,
    /// The name of the storey.
    Storey,
    /// Such as `IfcWall`.
    Entity,
    /// The name of the element's type.
    Type,
    /// All of the element's codes, so that it counts once.
    Classification,
    /// The name of the model.
    Model,
}

const KEYS: [Key; 6] = [
    Key::Material,
    Key::Storey,
    Key::Entity,
    Key::Type,
    Key::Classification,
    Key::Model,
];

/// The parts that have the same keys, added up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Total {
    /// Its value for each key. What an element lacks is in brackets, as in `(no storey)`.
    pub keys: Vec<String>,
    /// How many elements have a part in it.
    pub elements: usize,
    /// How many of those state a volume that is more than 2% from the measured one.
    pub differing: usize,
    /// In m³.
    pub volume: Sum,
    /// Of its layers, in m². It is partial if it has other parts too.
    pub area: Sum,
    /// Of its profiles, in m. It is partial if it has other parts too.
    pub length: Sum,
    /// In kg.
    pub mass: Sum,
    /// In kg CO₂e.
    pub carbon: Sum,
}

/// A sum of figures, some of which may be unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sum {
    /// The sum of those that are known, if any is.
    pub known: Option<f64>,
    /// How many are not.
    pub missing: usize,
}

/// How many of the elements that count have each sort of gap.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gaps {
    /// They have no measured and no stated volume.
    pub no_volume: usize,
    /// They have only a stated volume.
    pub only_stated: usize,
    /// Some or all of their volume has no material.
    pub no_material: usize,
    /// One of their materials has no density.
    pub no_density: usize,
    /// Their stated volume is more than 2% from the measured one.
    pub differing: usize,
    /// An earlier model has an element with the same GlobalId.
    pub repeated: usize,
}

impl Sum {
    /// Whether it has a figure, and the true one may be larger.
    pub fn is_partial(&self) -> bool {
        self.known.is_some() && self.missing > 0
    }

    fn add(&mut self, figure: Option<f64>) {
        match figure {
            Some(number) => *self.known.get_or_insert(0.0) += number,
            None => self.missing += 1,
        }
    }
}

impl Takeoff {
    /// A total for each combination of keys that occurs, in their order. With no keys, the grand total.
    pub fn totals(&self, keys: &[Key]) -> Vec<Total> {
        // Each total, and the last element that it has seen.
        let mut totals = BTreeMap::<Vec<String>, (Total, Option<usize>)>::new();
        for (position, element) in self.elements.iter().enumerate() {
            for part in &element.parts {
                let values = keys.iter().map(|it| it.value(element, part)).collect();
                let (total, last) = totals.entry(values).or_default();
                if last.replace(position) != Some(position) {
                    total.elements += 1;
                    total.differing += usize::from(element.volumes_differ());
                }
                total.volume.add(part.volume);
                total.area.add(part.area);
                total.length.add(part.length);
                // Air adds nothing, and must not make a sum that is otherwise unknown look like 0.
                if !part.is_air_gap || keys.contains(&Key::Material) {
                    total.mass.add(part.mass);
                    total.carbon.add(part.carbon);
                }
            }
        }
        totals
            .into_iter()
            .map(|(keys, (total, _))| Total { keys, ..total })
            .collect()
    }

    /// What is missing.
    pub fn gaps(&self) -> Gaps {
        let count =
            |has_gap: fn(&Element) -> bool| self.elements.iter().filter(|it| has_gap(it)).count();
        let mut first_models = HashMap::new();
        let mut repeated = 0;
        for element in self.elements.iter().filter(|it| it.global_id.is_some()) {
            let first = *first_models
                .entry(&element.global_id)
                .or_insert(&element.model);
            repeated += usize::from(*first != element.model);
        }
        Gaps {
            no_volume: count(|it| it.volume().is_none()),
            only_stated: count(|it| it.measured.is_err() && it.stated.is_some()),
            no_material: count(Element::lacks_material),
            no_density: count(|it| {
                it.parts
                    .iter()
                    .any(|it| it.material.is_some() && it.density.is_none())
            }),
            differing: count(Element::volumes_differ),
            repeated,
        }
    }
}

impl Element {
    pub(crate) fn lacks_material(&self) -> bool {
        self.parts
            .iter()
            .any(|it| it.material.is_none() && !it.is_air_gap)
    }
}

impl Key {
    pub(crate) fn value(self, element: &Element, part: &Part) -> String {
        let found = match self {
            Self::Material if part.is_air_gap => Some(AIR_GAP.to_owned()),
            Self::Material => part.material.clone(),
            Self::Storey => element.storey.clone(),
            Self::Entity => Some(element.entity.clone()),
            Self::Type => element.type_name.clone(),
            Self::Classification => {
                Some(element.classifications.join(" | ")).filter(|it| !it.is_empty())
            }
            Self::Model => Some(element.model.clone()),
        };
        found.unwrap_or_else(|| format!("(no {self})"))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Material => "material",
            Self::Storey => "storey",
            Self::Entity => "entity",
            Self::Type => "type",
            Self::Classification => "classification",
            Self::Model => "model",
        })
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = KEYS
            .into_iter()
            .find(|it| it.to_string().eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| format!("the keys are {}", KEYS.map(|it| it.to_string()).join(", ")))
    }
}
