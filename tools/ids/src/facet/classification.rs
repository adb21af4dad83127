//! An element's entries in classifications, with its type's in each system where it has none.

use std::fmt;

use ifc_materials::view::{AnyEntity, IfcClassificationReference, View};

use super::subject::linked;
use super::{Standing, Subject, Test};
use crate::constraint::Constraint;
use crate::words::{listed, quoted};

#[derive(Debug)]
pub struct ClassificationFacet {
    pub system: Option<Constraint>,
    pub code: Option<Constraint>,
}

pub struct Entry<'m> {
    system: Option<&'m str>,
    /// Its own, and then those above it. There are none if a whole system is assigned.
    codes: Vec<&'m str>,
}

pub fn entries<'m>(subject: &Subject<'_, 'm>) -> Vec<Entry<'m>> {
    let mut entries = own_entries(subject.instance);
    let mut inherited = subject.element_type().map(own_entries).unwrap_or_default();
    inherited.retain(|it| entries.iter().all(|own| own.system != it.system));
    entries.extend(inherited);
    entries
}

fn own_entries(instance: AnyEntity<'_>) -> Vec<Entry<'_>> {
    // A material or a profile is classified by other relationships than an element is.
    let links = [
        ("HasAssociations", "RelatingClassification"),
        ("HasExternalReferences", "RelatingReference"),
        ("HasExternalReference", "RelatingReference"),
        ("ClassifiedAs", "MaterialClassifications"),
    ];
    let sources = links.into_iter().flat_map(|(inverse, far_end)| {
        linked(instance, inverse).flat_map(move |it| linked(it, far_end))
    });
    sources.filter_map(entry).collect()
}

fn entry(source: AnyEntity<'_>) -> Option<Entry<'_>> {
    if source.is_a("IfcClassification") {
        return Some(Entry {
            system: source.get("Name"),
            codes: Vec::new(),
        });
    }
    let reference = source.cast::<IfcClassificationReference>()?;
    let chain = [reference].into_iter().chain(reference.parents());
    Some(Entry {
        system: reference.system().and_then(|it| it.any().get("Name")),
        codes: chain.filter_map(|it| it.code()).collect(),
    })
}

impl ClassificationFacet {
    fn admits(&self, entry: &Entry) -> bool {
        let has_system =
            |wanted: &Constraint| entry.system.is_some_and(|it| wanted.admits_text(it));
        let has_code = |wanted: &Constraint| entry.codes.iter().any(|it| wanted.admits_text(it));
        self.system.iter().all(has_system) && self.code.iter().all(has_code)
    }
}

impl Test for ClassificationFacet {
    fn standing(&self, subject: &Subject) -> Standing {
        Standing::of_any(subject.entries(), |it| self.admits(it))
    }

    fn found(&self, subject: &Subject) -> String {
        let mut entries = Vec::from_iter(subject.entries());
        if entries.is_empty() {
            return "it is not classified".to_owned();
        }
        entries.sort_by_key(|it| !self.admits(it));
        let each = entries.iter().map(|entry| {
            let code = entry
                .codes
                .first()
                .map_or("no code".to_owned(), |it| quoted(it));
            format!(
                "{code} in {}",
                entry.system.map_or("no system".to_owned(), quoted)
            )
        });
        format!("it has {}", listed(each.collect(), "and"))
    }
}

impl fmt::Display for ClassificationFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("be classified")?;
        self.code
            .iter()
            .try_for_each(|it| write!(f, " with a code {it}"))?;
        self.system
            .iter()
            .try_for_each(|it| write!(f, " in a system {it}"))
    }
}
