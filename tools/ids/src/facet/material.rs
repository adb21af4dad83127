//! An element's material, or else its type's. Those of its parts do not count.

use std::fmt;

use foldhash::HashSet;
use ifc_materials::view::AnyEntity;

use super::subject::linked;
use super::{Standing, Subject, Test};
use crate::constraint::Constraint;
use crate::words::{listed, quoted};

/// The ways down from a usage, a set or a list to its materials.
const PARTS: [&str; 8] = [
    "ForLayerSet",
    "ForProfileSet",
    "ForProfileEndSet",
    "MaterialLayers",
    "MaterialProfiles",
    "MaterialConstituents",
    "Materials",
    "Material",
];
const NAMES: [&str; 3] = ["Name", "LayerSetName", "Category"];

#[derive(Debug)]
pub struct MaterialFacet {
    /// The name or the category of a material, or of a layer, profile, constituent or set.
    pub name: Option<Constraint>,
}

/// Each once, those of materials first. `None` if it has no material.
pub fn names<'m>(subject: &Subject<'_, 'm>) -> Option<Vec<&'m str>> {
    let forms = |owner: AnyEntity<'m>| {
        let links = linked(owner, "HasAssociations");
        let all = Vec::from_iter(links.flat_map(|it| linked(it, "RelatingMaterial")));
        (!all.is_empty()).then_some(all)
    };
    let mut things = forms(subject.instance).or_else(|| forms(subject.element_type()?))?;
    let mut seen = HashSet::from_iter(things.iter().map(AnyEntity::id));
    let mut next = 0;
    while let Some(&thing) = things.get(next) {
        let parts = PARTS.iter().flat_map(|it| linked(thing, it));
        things.extend(parts.filter(|it| seen.insert(it.id())));
        next += 1;
    }
    things.sort_by_key(|it| !it.is_a("IfcMaterial"));
    let mut known = HashSet::default();
    let names = things
        .into_iter()
        .flat_map(|thing| NAMES.iter().filter_map(move |it| thing.get(it)));
    Some(
        names
            .filter(|it: &&str| !it.is_empty() && known.insert(*it))
            .collect(),
    )
}

impl Test for MaterialFacet {
    fn standing(&self, subject: &Subject) -> Standing {
        match (subject.material_names(), &self.name) {
            (None, _) => Standing::Lacks,
            (Some(names), Some(wanted)) if !names.iter().any(|it| wanted.admits_text(it)) => {
                Standing::Differs
            }
            _ => Standing::Meets,
        }
    }

    fn found(&self, subject: &Subject) -> String {
        let mut names = match subject.material_names() {
            None => return "it has no material".to_owned(),
            Some([]) => return "its material has no name".to_owned(),
            Some(names) => names.to_vec(),
        };
        if let Some(wanted) = &self.name {
            subject
                .likenesses
                .rank(wanted.sample(), &mut names, |it| it);
            names.sort_by_key(|it| !wanted.admits_text(it));
        }
        format!(
            "it has {}",
            listed(names.into_iter().map(quoted).collect(), "and")
        )
    }
}

impl fmt::Display for MaterialFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("have a material")?;
        self.name
            .iter()
            .try_for_each(|it| write!(f, " that is {it}"))
    }
}
