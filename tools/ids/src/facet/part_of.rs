//! What an element is a part of, through any number of steps.

use std::fmt;

use foldhash::HashSet;
use ifc_materials::view::AnyEntity;

use super::subject::linked;
use super::{EntityFacet, Standing, Subject, Test};
use crate::words::listed;

/// A relationship that leads from a part to its whole.
#[derive(Debug)]
pub struct Relation {
    pub entity: &'static str,
    /// The part's attributes that list such relationships, in any version.
    inverses: &'static [&'static str],
    whole: &'static str,
    words: &'static str,
}

const fn relation(
    entity: &'static str,
    inverses: &'static [&'static str],
    whole: &'static str,
    words: &'static str,
) -> Relation {
    Relation {
        entity,
        inverses,
        whole,
        words,
    }
}

pub const RELATIONS: &[Relation] = &[
    relation(
        "IFCRELAGGREGATES",
        &["Decomposes"],
        "RelatingObject",
        "aggregated into",
    ),
    relation(
        "IFCRELASSIGNSTOGROUP",
        &["HasAssignments"],
        "RelatingGroup",
        "grouped in",
    ),
    relation(
        "IFCRELCONTAINEDINSPATIALSTRUCTURE",
        &["ContainedInStructure"],
        "RelatingStructure",
        "contained in",
    ),
    relation(
        "IFCRELNESTS",
        &["Nests", "Decomposes"],
        "RelatingObject",
        "nested in",
    ),
    relation(
        "IFCRELVOIDSELEMENT",
        &["VoidsElements"],
        "RelatingBuildingElement",
        "cut out of",
    ),
    relation(
        "IFCRELFILLSELEMENT",
        &["FillsVoids"],
        "RelatingOpeningElement",
        "fitted into",
    ),
];

#[derive(Debug)]
pub struct PartOfFacet {
    pub whole: EntityFacet,
    /// With none, any will do.
    pub relations: Vec<&'static Relation>,
}

impl Relation {
    fn wholes<'m>(&self, part: AnyEntity<'m>) -> impl Iterator<Item = AnyEntity<'m>> {
        let links = self.inverses.iter().flat_map(move |it| linked(part, it));
        links
            .filter(|it| it.is_a(self.entity))
            .filter_map(|it| it.get(self.whole))
    }
}

impl PartOfFacet {
    /// All that it is a part of by these relations, the nearest first and each once.
    fn wholes<'m>(&self, part: AnyEntity<'m>) -> impl Iterator<Item = AnyEntity<'m>> {
        let is_followed = |it: &&Relation| {
            self.relations.is_empty() || self.relations.iter().any(|own| own.entity == it.entity)
        };
        let mut seen = HashSet::from_iter([part.id()]);
        let mut found = vec![part];
        let mut next = 0;
        std::iter::from_fn(move || {
            let current = *found.get(next)?;
            let above = RELATIONS
                .iter()
                .filter(is_followed)
                .flat_map(|it| it.wholes(current));
            found.extend(above.filter(|it| seen.insert(it.id())));
            next += 1;
            Some(current)
        })
        .skip(1)
    }

    fn words(&self) -> String {
        match &self.relations[..] {
            [] => "a part of".to_owned(),
            some => listed(some.iter().map(|it| it.words.to_owned()).collect(), "or"),
        }
    }
}

impl Test for PartOfFacet {
    fn standing(&self, subject: &Subject) -> Standing {
        let mut standing = Standing::Lacks;
        for whole in self.wholes(subject.instance) {
            if self.whole.standing(&subject.other(whole)) == Standing::Meets {
                return Standing::Meets;
            }
            standing = Standing::Differs;
        }
        standing
    }

    fn found(&self, subject: &Subject) -> String {
        /// A chain can be as long as the model.
        const NEAREST: usize = 5;

        let describe = |whole| self.whole.describe(&subject.other(whole));
        let wholes = Vec::from_iter(self.wholes(subject.instance).take(NEAREST).map(describe));
        if !wholes.is_empty() {
            return format!("it is {} {}", self.words(), listed(wholes, "and"));
        }
        let mut other_ways = RELATIONS
            .iter()
            .filter_map(|it| Some((it.words, it.wholes(subject.instance).next()?)));
        match other_ways.next() {
            Some((words, whole)) => format!("it is only {words} {}", describe(whole)),
            None => "it is a part of nothing".to_owned(),
        }
    }
}

impl fmt::Display for PartOfFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "be {} {}", self.words(), self.whole.noun())
    }
}
