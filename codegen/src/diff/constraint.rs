//! Changes to which subtypes may be combined. Subtypes that came or went are changes of their own,
//! so constraints are compared on the others.

use std::collections::BTreeSet;

use super::change::{may_break, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::kind::ChangeKind;
use super::sides::{Pair, Sides};
use crate::ir::{EntityId, Printer, Subtypes};

pub fn compare(sides: Sides, entity: Pair<EntityId>) -> Option<Entry> {
    let constraints = Pair {
        old: on_shared_subtypes(sides, entity),
        new: on_shared_subtypes(sides.reversed(), entity.reversed()),
    };
    let keys = sides.zip(constraints.as_ref(), |schema, all| {
        printed(&Printer::canonical(schema), all)
    });
    if !keys.differs() {
        return None;
    }
    let verdicts = Verdicts::each_way(keys.as_ref(), |keys| {
        if keys.new.is_subset(keys.old) {
            safe("no constraint is new there")
        } else {
            may_break("a combination of its subtypes may not be allowed")
        }
    });
    let texts = sides.zip(constraints.as_ref(), |schema, all| {
        let texts = Vec::from_iter(printed(&Printer::new(schema), all));
        (!texts.is_empty()).then(|| texts.join("; "))
    });
    let name = &sides.new[entity.new].head.name;
    let entry = Entry::new(
        ChangeKind::SubtypeConstraintChanged,
        name,
        "its subtypes combine in other ways",
    )
    .files(verdicts)
    .by_rules(Verdicts::both(safe("the model has no such combination")))
    .touching(Scope::entity(name))
    .showing(texts.old, texts.new);
    Some(entry)
}

fn printed(printer: &Printer, constraints: &[Subtypes]) -> BTreeSet<String> {
    constraints.iter().map(|it| printer.subtypes(it)).collect()
}

/// The old side's constraints, without the subtypes that the new side does not have in that place.
fn on_shared_subtypes(sides: Sides, entity: Pair<EntityId>) -> Vec<Subtypes> {
    let Pair { old, new } = sides;
    let is_shared = |subtype: EntityId| {
        let Some(twin) = new.find_entity(&old[subtype].head.name) else {
            return false;
        };
        let was_direct = old[subtype].supertypes.contains(&entity.old);
        let is_direct = new[twin].supertypes.contains(&entity.new);
        !new[twin].is_opaque && new.inherits(twin, entity.new) && was_direct == is_direct
    };
    let restricted = old[entity.old]
        .constraints
        .iter()
        .filter_map(|it| restrict(it, &is_shared));
    restricted
        .filter(|it| !matches!(it, Subtypes::Entity(_)))
        .collect()
}

fn restrict(constraint: &Subtypes, keep: &dyn Fn(EntityId) -> bool) -> Option<Subtypes> {
    let kept = |terms: &[Subtypes]| {
        terms
            .iter()
            .filter_map(|term| restrict(term, keep))
            .collect()
    };
    match constraint {
        Subtypes::Entity(id) => keep(*id).then_some(Subtypes::Entity(*id)),
        Subtypes::OneOf(terms) => Subtypes::combine(Subtypes::OneOf, kept(terms)),
        Subtypes::AndOr(terms) => Subtypes::combine(Subtypes::AndOr, kept(terms)),
        // Here a subtype that came or went changes what the others may do.
        Subtypes::And(_) | Subtypes::TotalOver(_) => Some(constraint.clone()),
    }
}
