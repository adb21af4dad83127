//! Whether entities may be combined in one instance: ABSTRACT, ONEOF, AND, ANDOR and TOTAL_OVER.

use std::collections::BTreeSet;

use super::{EntityDef, EntityId, Kind, Subtypes, Tables};

type Entities = BTreeSet<EntityId>;

/// Why the schema forbids this kind of instance, if it does.
pub fn illegal_combination(tables: &Tables, kind: &Kind) -> Option<String> {
    let mut leaves = kind.leaves.iter().map(|&leaf| tables.entity(leaf));
    if let Some(leaf) = leaves.find(|leaf| leaf.is_abstract) {
        return Some(format!(
            "{} is abstract; use one of its subtypes",
            leaf.name
        ));
    }
    if !is_connected(tables, kind) {
        let leaves = names(tables, &kind.leaves);
        return Some(format!("no supertype or subtype joins all of {leaves}"));
    }
    kind.entities
        .iter()
        .find_map(|&id| broken_constraint(tables, tables.entity(id), kind))
}

fn broken_constraint(tables: &Tables, entity: &EntityDef, kind: &Kind) -> Option<String> {
    let name = entity.name;
    for constraint in entity.constraints {
        let present = present_in(constraint, kind);
        if let Subtypes::TotalOver(all) = constraint
            && present.is_empty()
        {
            let all = names(tables, *all);
            return Some(format!("every {name} must also be one of {all}"));
        }
        if present.is_empty() || allows(constraint, &present, kind) {
            continue;
        }
        let subtypes = names(tables, &present);
        return Some(if present.len() == 1 {
            format!("{name} allows {subtypes} only together with another subtype")
        } else {
            format!("{name} does not allow {subtypes} together")
        });
    }
    None
}

fn names<'a>(tables: &Tables, entities: impl IntoIterator<Item = &'a EntityId>) -> String {
    let names = entities.into_iter().map(|&id| tables.entity(id).name);
    names.collect::<Vec<_>>().join(", ")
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

/// The entities of the kind that `constraint` names.
fn present_in(constraint: &Subtypes, kind: &Kind) -> Entities {
    let named = match constraint {
        Subtypes::Entity(entity) => std::slice::from_ref(entity),
        Subtypes::Exclusive(all) | Subtypes::TotalOver(all) => all,
        Subtypes::OneOf(terms) | Subtypes::And(terms) | Subtypes::AndOr(terms) => {
            return terms
                .iter()
                .flat_map(|term| present_in(term, kind))
                .collect();
        }
    };
    named.iter().copied().filter(|&it| kind.is(it)).collect()
}

/// Whether `present`, the entities of the kind that `constraint` names, are a choice that it offers.
/// An entity that several terms name must satisfy each of them.
fn allows(constraint: &Subtypes, present: &Entities, kind: &Kind) -> bool {
    let within = |term: &Subtypes| present_in(term, kind);
    let is_chosen = |term: &Subtypes, own: &Entities| !own.is_empty() && allows(term, own, kind);
    match constraint {
        Subtypes::Entity(_) | Subtypes::TotalOver(_) => true,
        Subtypes::Exclusive(_) => present.len() == 1,
        Subtypes::OneOf(terms) => terms
            .iter()
            .any(|term| within(term) == *present && is_chosen(term, present)),
        Subtypes::And(terms) => terms.iter().all(|term| is_chosen(term, &within(term))),
        Subtypes::AndOr(terms) => {
            let (chosen, unmet): (Vec<_>, Vec<_>) = terms
                .iter()
                .partition(|term| is_chosen(term, &within(term)));
            let covered: Entities = chosen.into_iter().flat_map(within).collect();
            // An AND that is only half met is harmless if other terms allow what is there.
            let is_harmless =
                |term: &Subtypes| matches!(term, Subtypes::And(_)) || within(term).len() < 2;
            covered == *present && unmet.into_iter().all(is_harmless)
        }
    }
}
