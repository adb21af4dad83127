//! Where an element is, and what it belongs to.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, PoisonError};

use expressgen_runtime::Ref;

use super::links::Link;
use super::view::{AnyEntity, IfcMaterial, IfcObjectDefinition, View};

const CONTAINER: Link = Link::new("ContainedInStructure", "RelatingStructure");
const CONTENTS: Link = Link::new("ContainsElements", "RelatedElements");
// IFC2X3 lists nesting under the names of aggregation.
const WHOLE: [Link; 2] = [
    Link::new("Decomposes", "RelatingObject"),
    Link::new("Nests", "RelatingObject"),
];
const PARTS: [Link; 2] = [
    Link::new("IsDecomposedBy", "RelatedObjects"),
    Link::new("IsNestedBy", "RelatedObjects"),
];
const OPENINGS: Link = Link::new("HasOpenings", "RelatedOpeningElement");
const FILLINGS: Link = Link::new("HasFillings", "RelatedBuildingElement");
const HOST: [Link; 2] = [
    Link::new("FillsVoids", "RelatingOpeningElement"),
    Link::new("VoidsElements", "RelatingBuildingElement"),
];
const GROUPS: Link = Link::new("HasAssignments", "RelatingGroup");
const GROUP_MEMBERS: Link = Link::new("IsGroupedBy", "RelatedObjects");

impl<'m> IfcObjectDefinition<'m> {
    /// The storey that it is in, through any spaces, wholes and hosts between them.
    pub fn storey(&self) -> Option<IfcObjectDefinition<'m>> {
        let known = &self.cached_in_model(Ancestors::default).storeys;
        nearest(self.any(), known, |it| {
            parent(it).filter(|parent| parent.is_a("IfcBuildingStorey"))
        })
    }

    /// The space, storey, building or site that contains it, or else its whole or its host.
    pub fn container(&self) -> Option<IfcObjectDefinition<'m>> {
        let known = &self.cached_in_model(Ancestors::default).containers;
        nearest(self.any(), known, |it| CONTAINER.from(it).next())
    }

    /// The elements that a space, storey, building or site contains directly.
    pub fn contents(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&[CONTENTS])
    }

    /// What it is a part of: a flight's stair, a storey's building, or a site's project.
    pub fn whole(&self) -> Option<IfcObjectDefinition<'m>> {
        self.following(&WHOLE).first().copied()
    }

    /// What it is made up of, aggregated or nested: a stair's flights, or a building's storeys.
    pub fn parts(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&PARTS)
    }

    /// Its parts and contents, and theirs in turn, each once and after the one that holds it.
    ///
    /// For a project, that is the whole spatial tree with its elements.
    pub fn descendants(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.below(|it| [it.contents(), it.parts()].concat())
    }

    /// The openings and recesses that are cut out of it.
    pub fn openings(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&[OPENINGS])
    }

    /// The doors, windows and the like that fill an opening.
    pub fn fillings(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&[FILLINGS])
    }

    /// The opening that a door or a window fills, or the element that an opening is cut out of.
    pub fn host(&self) -> Option<IfcObjectDefinition<'m>> {
        self.following(&HOST).first().copied()
    }

    /// The groups, systems and zones that it is in.
    pub fn groups(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&[GROUPS])
    }

    /// What is in a group, a system or a zone.
    pub fn group_members(&self) -> Vec<IfcObjectDefinition<'m>> {
        self.following(&[GROUP_MEMBERS])
    }

    /// Its [`materials`](Self::materials). If it has none, those of its parts, each once.
    pub fn materials_with_parts(&self) -> Vec<IfcMaterial<'m>> {
        let parts = self.below(|it| {
            if it.materials().is_empty() {
                it.parts()
            } else {
                Vec::new()
            }
        });
        let mut seen = HashSet::new();
        let all = [*self]
            .into_iter()
            .chain(parts)
            .flat_map(|it| it.materials());
        all.filter(|it| seen.insert(it.instance())).collect()
    }

    fn following(&self, links: &[Link]) -> Vec<Self> {
        let ends = links.iter().flat_map(|it| it.from(self.any()));
        ends.filter_map(|it| it.cast()).collect()
    }

    /// Depth first, and never the same one twice, so that a cycle ends.
    fn below(&self, children: impl Fn(Self) -> Vec<Self>) -> Vec<Self> {
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        let mut pending = vec![*self];
        while let Some(next) = pending.pop() {
            if seen.insert(next.instance()) {
                found.push(next);
                pending.extend(children(next).into_iter().rev());
            }
        }
        found.split_off(1)
    }
}

/// The answers found so far. With them, asking every member of a long chain walks it only once.
#[derive(Default)]
struct Ancestors {
    storeys: Answers,
    containers: Answers,
}

type Answers = Mutex<HashMap<Ref, Option<Ref>>>;

fn parent(instance: AnyEntity<'_>) -> Option<AnyEntity<'_>> {
    let mut links = [CONTAINER].into_iter().chain(WHOLE).chain(HOST);
    links.find_map(|it| it.from(instance).next())
}

/// The first answer on the way up from `start`.
fn nearest<'m>(
    start: AnyEntity<'m>,
    answers: &Answers,
    answer_of: impl Fn(AnyEntity<'m>) -> Option<AnyEntity<'m>>,
) -> Option<IfcObjectDefinition<'m>> {
    let mut known = answers.lock().unwrap_or_else(PoisonError::into_inner);
    let mut path = Vec::new();
    let mut next = Some(start);
    let mut found = None;
    while let Some(current) = next {
        if let Some(&answer) = known.get(&current.instance()) {
            found = answer;
            break;
        }
        // A cycle comes back to this, and so has no answer.
        known.insert(current.instance(), None);
        path.push(current.instance());
        found = answer_of(current).map(|it| it.instance());
        next = found.is_none().then(|| parent(current)).flatten();
    }
    known.extend(path.into_iter().map(|it| (it, found)));
    start.other_in_model(found?)?.cast()
}
