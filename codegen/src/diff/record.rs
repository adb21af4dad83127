//! How the records of one entity differ, place by place.

use similar::{Algorithm, DiffTag};

use super::change::Impact;
use super::fit::{self, Trend};
use super::kind::ChangeKind;
use super::pairing::{Pairing, name_likeness};
use super::sides::{Pair, Sides};
use crate::ir::{EntityId, Member, Printer, Schema, State, Type};

/// How alike two names must be for a rename, where the attribute kept its place and where not.
const LIKENESS_IN_PLACE: f64 = 0.4;
const LIKENESS_ELSEWHERE: f64 = 0.7;

/// One place of a record, on one side.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub schema: &'a Schema,
    pub member: &'a Member,
    /// From 1.
    pub number: usize,
}

pub struct Difference<'a> {
    pub kind: ChangeKind,
    pub old: Option<Place<'a>>,
    pub new: Option<Place<'a>>,
    /// The attributes that both sides have, and that one which came or went moves.
    pub shifted: Vec<&'a str>,
}

impl<'a> Place<'a> {
    pub fn name(self) -> &'a str {
        &self.schema[self.member.latest].head.name
    }

    pub fn ty(self) -> &'a Type {
        &self.schema[self.member.latest].ty
    }

    pub fn owner(self) -> &'a str {
        &self.schema[self.member.origin.entity].head.name
    }

    pub fn type_text(self) -> String {
        Printer::new(self.schema).ty(self.ty())
    }

    pub fn text(self) -> String {
        let state = match self.member.state {
            State::Optional => "OPTIONAL ",
            State::Derived => "(derived) ",
            _ => "",
        };
        format!("{} : {state}{}", self.name(), self.type_text())
    }

    fn type_key(self) -> String {
        fit::key(self.schema, self.ty())
    }
}

impl Difference<'_> {
    pub fn is_of_type(&self) -> bool {
        use ChangeKind::{AttributeRelaxed, AttributeRetyped, AttributeTightened};

        matches!(
            self.kind,
            AttributeRelaxed | AttributeTightened | AttributeRetyped
        )
    }

    /// Equal for an entity and for a subtype that merely inherits the difference.
    pub fn key(&self) -> String {
        let side = |place: Option<Place>| match place {
            Some(place) if self.is_of_type() => format!("{} {}", place.name(), place.type_text()),
            Some(place) => place.name().to_owned(),
            None => String::new(),
        };
        format!("{}/{}/{}", self.kind, side(self.old), side(self.new))
    }
}

pub fn differences<'a>(sides: Sides<'a>, entity: Pair<EntityId>) -> Vec<Difference<'a>> {
    let records = sides.zip(entity, places);
    let at = |pair: Pair<usize>| records.as_ref().zip(pair, |record, at| record[at]);
    let pairing = Pairing::by_name(records.as_ref().map(Vec::as_slice), |it| it.name())
        .with_renames(|pair| likeness(at(pair)));
    let mut kept: Vec<_> = pairing.kept().collect();
    kept.sort_unstable_by_key(|pair| pair.old);

    let mut all = Vec::new();
    for &position in &pairing.added {
        let later = kept.iter().filter(|it| it.new > position);
        all.push(Difference {
            kind: ChangeKind::AttributeAdded,
            old: None,
            new: Some(records.new[position]),
            shifted: later.map(|it| records.new[it.new].name()).collect(),
        });
    }
    for &position in &pairing.removed {
        let later = kept.iter().filter(|it| it.old > position);
        all.push(Difference {
            kind: ChangeKind::AttributeRemoved,
            old: Some(records.old[position]),
            new: None,
            shifted: later.map(|it| records.new[it.new].name()).collect(),
        });
    }
    let in_order = still_in_order(&kept);
    for pair in kept {
        let place = at(pair);
        let reordered = (!in_order.contains(&pair.new)).then_some(ChangeKind::AttributeReordered);
        let kinds = [
            identity_change(place, entity),
            reordered,
            state_change(place),
            type_change(place),
        ];
        for kind in kinds.into_iter().flatten() {
            all.push(Difference {
                kind,
                old: Some(place.old),
                new: Some(place.new),
                shifted: Vec::new(),
            });
        }
    }
    all
}

fn places(schema: &Schema, id: EntityId) -> Vec<Place<'_>> {
    (1..)
        .zip(schema.slots(id))
        .map(|(number, member)| Place {
            schema,
            member,
            number,
        })
        .collect()
}

fn likeness(place: Pair<Place>) -> Option<f64> {
    let verdicts = fit::verdicts(place.map(|it| it.schema), place.map(Place::ty));
    if verdicts.upgrade.impact == Impact::Breaks && verdicts.downgrade.impact == Impact::Breaks {
        return None;
    }
    let likeness = name_likeness(place.map(Place::name));
    let has_same_type = !place.map(Place::type_key).differs();
    if place.old.number == place.new.number && (has_same_type || likeness >= LIKENESS_IN_PLACE) {
        // It beats any pair that changed places.
        return Some(1.0 + likeness);
    }
    (likeness >= LIKENESS_ELSEWHERE).then_some(likeness)
}

/// The new positions of the longest run of attributes that kept their order.
fn still_in_order(kept: &[Pair<usize>]) -> Vec<usize> {
    let in_old_order: Vec<_> = kept.iter().map(|pair| pair.new).collect();
    let mut in_new_order = in_old_order.clone();
    in_new_order.sort_unstable();
    let runs = similar::capture_diff_slices(Algorithm::Lcs, &in_old_order, &in_new_order);
    let equal = runs.iter().filter(|run| run.tag() == DiffTag::Equal);
    equal
        .flat_map(|run| &in_old_order[run.old_range()])
        .copied()
        .collect()
}

fn identity_change(place: Pair<Place>, entity: Pair<EntityId>) -> Option<ChangeKind> {
    if !place.old.name().eq_ignore_ascii_case(place.new.name()) {
        return Some(ChangeKind::AttributeRenamed);
    }
    let is_own = place.old.member.origin.entity == entity.old
        && place.new.member.origin.entity == entity.new;
    let owner_stayed = is_own || place.old.owner().eq_ignore_ascii_case(place.new.owner());
    (!owner_stayed).then_some(ChangeKind::AttributeMoved)
}

fn state_change(place: Pair<Place>) -> Option<ChangeKind> {
    match (place.old.member.state, place.new.member.state) {
        (State::Derived, State::Derived) => None,
        (State::Derived, _) => Some(ChangeKind::AttributeMadeExplicit),
        (_, State::Derived) => Some(ChangeKind::AttributeMadeDerived),
        (State::Required, State::Optional) => Some(ChangeKind::AttributeMadeOptional),
        (State::Optional, State::Required) => Some(ChangeKind::AttributeMadeRequired),
        _ => None,
    }
}

fn type_change(place: Pair<Place>) -> Option<ChangeKind> {
    let is_derived = [place.old, place.new]
        .iter()
        .any(|it| it.member.state == State::Derived);
    if is_derived || !place.map(Place::type_key).differs() {
        return None;
    }
    let verdicts = fit::verdicts(place.map(|it| it.schema), place.map(Place::ty));
    Some(match Trend::of(&verdicts) {
        Trend::Relaxed => ChangeKind::AttributeRelaxed,
        Trend::Tightened => ChangeKind::AttributeTightened,
        Trend::Changed => ChangeKind::AttributeRetyped,
    })
}
