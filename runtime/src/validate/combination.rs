//! Whether entities may be combined in one instance: ABSTRACT, ONEOF, AND, ANDOR and TOTAL_OVER.

use std::collections::BTreeSet;

use crate::kind::Kind;
use crate::schema::{EntityId, Subtypes, Tables};

type Entities = BTreeSet<EntityId>;

/// Why the schema forbids this kind of instance, if it does.
pub fn illegal_combination(tables: &Tables, kind: &Kind) -> Option<String> {
    let names = |entities: &mut dyn Iterator<Item = &EntityId>| {
        entities.map(|&entity| tables.entity(entity).name).collect::<Vec<_>>().join(", ")
    };
    if let Some(&leaf) = kind.leaves.iter().find(|&&leaf| tables.entity(leaf).is_abstract) {
        return Some(format!("{} is abstract; use one of its subtypes", tables.entity(leaf).name));
    }
    if !is_connected(tables, kind) {
        return Some(format!("no supertype or subtype joins all of {}", names(&mut kind.leaves.iter())));
    }
    for entity in kind.entities.iter().map(|&id| tables.entity(id)) {
        for constraint in entity.constraints {
            let mut present = Entities::new();
            collect_present(constraint, kind, &mut present);
            match constraint {
                Subtypes::TotalOver(all) if present.is_empty() => {
                    return Some(format!(
                        "every {} must also be one of {}",
                        entity.name,
                        names(&mut all.iter())
                    ));
                }
                _ if present.is_empty() || allows(constraint, &present, kind) => {}
                _ if present.len() == 1 => {
                    let alone = names(&mut present.iter());
                    return Some(format!(
                        "{} allows {alone} only together with another subtype",
                        entity.name
                    ));
                }
                _ => {
                    return Some(format!(
                        "{} does not allow {} together",
                        entity.name,
                        names(&mut present.iter())
                    ));
                }
            }
        }
    }
    None
}

fn is_connected(tables: &Tables, kind: &Kind) -> bool {
    let mut joined: Entities = kind.entities.first().copied().into_iter().collect();
    loop {
        let before = joined.len();
        for &entity in &kind.entities {
            let parents = tables.entity(entity).supertypes;
            if joined.contains(&entity) || parents.iter().any(|parent| joined.contains(parent)) {
                joined.extend(parents.iter().chain([&entity]));
            }
        }
        if joined.len() == before {
            return before == kind.entities.len();
        }
    }
}

fn collect_present(constraint: &Subtypes, kind: &Kind, present: &mut Entities) {
    match constraint {
        Subtypes::Entity(entity) => present.extend(kind.is(*entity).then_some(entity)),
        Subtypes::Exclusive(all) | Subtypes::TotalOver(all) => {
            present.extend(all.iter().filter(|&&it| kind.is(it)))
        }
        Subtypes::OneOf(terms) | Subtypes::And(terms) | Subtypes::AndOr(terms) => {
            terms.iter().for_each(|term| collect_present(term, kind, present));
        }
    }
}

/// Whether `present`, the entities of the kind that `constraint` names, are a choice that it offers.
/// An entity that several terms name must satisfy each of them.
fn allows(constraint: &Subtypes, present: &Entities, kind: &Kind) -> bool {
    let within = |term: &Subtypes| {
        let mut own = Entities::new();
        collect_present(term, kind, &mut own);
        own
    };
    let is_chosen = |term: &Subtypes, own: &Entities| !own.is_empty() && allows(term, own, kind);
    match constraint {
        Subtypes::Entity(_) | Subtypes::TotalOver(_) => true,
        Subtypes::Exclusive(_) => present.len() == 1,
        Subtypes::OneOf(terms) => {
            terms.iter().any(|term| within(term) == *present && is_chosen(term, present))
        }
        Subtypes::And(terms) => terms.iter().all(|term| is_chosen(term, &within(term))),
        Subtypes::AndOr(terms) => {
            let (chosen, unmet): (Vec<_>, Vec<_>) =
                terms.iter().partition(|term| is_chosen(term, &within(term)));
            let covered: Entities = chosen.into_iter().flat_map(within).collect();
            // An AND that is only half met is harmless if other terms allow what is there.
            covered == *present
                && unmet.into_iter().all(|term| matches!(term, Subtypes::And(_)) || within(term).len() < 2)
        }
    }
}
