//! Explicit attributes. Whole records are compared, since that is what files hold, and each
//! difference is reported at the highest entity that has it.

use std::collections::{BTreeMap, HashSet};

use heck::ToSnakeCase;

use super::Comparison;
use super::change::{ChangeKind, Impact, Scope, Verdict, breaks, safe};
use super::entity::names;
use super::fit::{Fit, direction};
use super::pairing::{Pairing, name_likeness};
use crate::ir::{EntityId, Member, Printer, Schema, State};

/// One place of a record, on one side.
#[derive(Clone, Copy)]
struct Place<'a> {
    schema: &'a Schema,
    member: &'a Member,
    position: usize,
    /// Whether no attribute that both sides have comes after it.
    is_at_end: bool,
}

struct Difference<'a> {
    kind: ChangeKind,
    old: Option<Place<'a>>,
    new: Option<Place<'a>>,
}

impl<'a> Place<'a> {
    fn name(self) -> &'a str {
        &self.schema[self.member.latest].head.name
    }

    fn ty(self) -> &'a crate::ir::Type {
        &self.schema[self.member.latest].ty
    }

    fn owner(self) -> &'a str {
        &self.schema[self.member.origin.entity].head.name
    }

    fn text(self) -> String {
        let state = match self.member.state {
            State::Optional => "OPTIONAL ",
            State::Derived => "(derived) ",
            _ => "",
        };
        format!("{} : {state}{}", self.name(), Printer::new(self.schema).ty(self.ty()))
    }
}

impl Difference<'_> {
    /// Equal for an entity and for a subtype that merely inherits the difference.
    fn key(&self) -> String {
        let side = |place: Option<Place>| {
            let is_typed = matches!(
                self.kind,
                ChangeKind::AttributeRelaxed | ChangeKind::AttributeTightened | ChangeKind::AttributeRetyped
            );
            place.map(|it| {
                format!(
                    "{} {}",
                    it.name(),
                    if is_typed { Printer::new(it.schema).ty(it.ty()) } else { String::new() }
                )
            })
        };
        format!("{} {:?} {:?}", self.kind, side(self.old), side(self.new))
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn compare_attributes(&mut self, pairs: &[(EntityId, EntityId)]) {
        let (old, new) = (self.old, self.new);
        let found: BTreeMap<_, _> =
            pairs.iter().map(|&(before, after)| (after, (before, self.differences(before, after)))).collect();
        let keys: BTreeMap<_, HashSet<_>> =
            found.iter().map(|(&id, (_, all))| (id, all.iter().map(Difference::key).collect())).collect();
        let has = |id: &EntityId, key: &String| keys.get(id).is_some_and(|all| all.contains(key));
        for (&after, (before, differences)) in &found {
            for difference in differences {
                let key = difference.key();
                let is_own = |place: Option<Place>, id| place.is_some_and(|it| it.member.origin.entity == id);
                let is_declared_here = difference.old.is_none() && is_own(difference.new, after)
                    || difference.new.is_none() && is_own(difference.old, *before);
                let mut parents = new[after].lineage.iter().filter(|&&id| id != after);
                if is_declared_here
                    || !parents.any(|parent| has(parent, &key) && old.inherits(*before, found[parent].0))
                {
                    let reached: Vec<_> = new
                        .descendants(after)
                        .into_iter()
                        .filter(|id| has(id, &key) && old.inherits(found[id].0, *before))
                        .collect();
                    let is_concrete = |&id: &EntityId| !new[id].is_abstract && !old[found[&id].0].is_abstract;
                    let has_records = reached.iter().chain([&after]).any(is_concrete);
                    self.report_attribute(after, difference, names(new, reached), has_records);
                }
            }
        }
    }

    fn differences(&self, before: EntityId, after: EntityId) -> Vec<Difference<'a>> {
        let places = |schema: &'a Schema, id| {
            schema
                .slots(id)
                .enumerate()
                .map(|(position, member)| Place { schema, member, position, is_at_end: false })
                .collect::<Vec<_>>()
        };
        let (old, new) = (places(self.old, before), places(self.new, after));
        let pairing = Pairing::by_name(old.iter().map(|it| it.name()), new.iter().map(|it| it.name()))
            .with_renames(|from, to| {
                let likeness = name_likeness(old[from].name(), new[to].name());
                let fits = Fit::both((self.old, old[from].ty()), (self.new, new[to].ty()))
                    .iter()
                    .any(|it| it.impact != Impact::Breaks);
                let is_same_type = Printer::canonical(self.old).ty(old[from].ty())
                    == Printer::canonical(self.new).ty(new[to].ty());
                (fits && from == to && (is_same_type || likeness >= 0.4))
                    .then_some(1.0 + likeness)
                    .or(Some(likeness).filter(|&likeness| fits && likeness >= 0.7))
            });
        let mut kept: Vec<_> = pairing.both.iter().chain(&pairing.renamed).copied().collect();
        kept.sort_unstable();
        let mut in_new_order = kept.clone();
        in_new_order.sort_unstable_by_key(|&(_, to)| to);
        let runs = similar::capture_diff_slices(similar::Algorithm::Lcs, &kept, &in_new_order);
        let in_order: Vec<_> = runs
            .iter()
            .filter(|run| run.tag() == similar::DiffTag::Equal)
            .flat_map(|run| &kept[run.old_range()])
            .collect();

        let added = pairing
            .added
            .iter()
            .map(|&at| Place { is_at_end: kept.iter().all(|&(_, to)| to < at), ..new[at] });
        let mut all: Vec<_> = added
            .map(|place| Difference { kind: ChangeKind::AttributeAdded, old: None, new: Some(place) })
            .collect();
        all.extend(pairing.removed.iter().map(|&at| Difference {
            kind: ChangeKind::AttributeRemoved,
            old: Some(old[at]),
            new: None,
        }));
        for pair @ &(from, to) in &kept {
            let (was, is) = (old[from], new[to]);
            let is_renamed = pairing.renamed.contains(pair);
            let owner_stayed = was.owner().eq_ignore_ascii_case(is.owner())
                || (was.member.origin.entity, is.member.origin.entity) == (before, after);
            let state = match (was.member.state, is.member.state) {
                (State::Derived, State::Derived) => None,
                (State::Derived, _) => Some(ChangeKind::AttributeMadeExplicit),
                (_, State::Derived) => Some(ChangeKind::AttributeMadeDerived),
                (State::Required, State::Optional) => Some(ChangeKind::AttributeMadeOptional),
                (State::Optional, State::Required) => Some(ChangeKind::AttributeMadeRequired),
                _ => None,
            };
            let is_written = was.member.state != State::Derived && is.member.state != State::Derived;
            let retyped = (is_written
                && Printer::canonical(self.old).ty(was.ty()) != Printer::canonical(self.new).ty(is.ty()))
            .then(|| {
                let kinds = [
                    ChangeKind::AttributeRelaxed,
                    ChangeKind::AttributeTightened,
                    ChangeKind::AttributeRetyped,
                ];
                kinds[direction(&Fit::both((self.old, was.ty()), (self.new, is.ty())))]
            });
            let kinds = [
                is_renamed.then_some(ChangeKind::AttributeRenamed),
                (!is_renamed && !owner_stayed).then_some(ChangeKind::AttributeMoved),
                (!in_order.contains(&pair)).then_some(ChangeKind::AttributeReordered),
                state,
                retyped,
            ];
            all.extend(kinds.into_iter().flatten().map(|kind| Difference {
                kind,
                old: Some(was),
                new: Some(is),
            }));
        }
        all
    }

    fn report_attribute(
        &mut self,
        entity: EntityId,
        difference: &Difference,
        reaches: Vec<String>,
        has_records: bool,
    ) {
        let Some(place) = difference.new.or(difference.old) else { return };
        let (was, owner) = (difference.old.unwrap_or(place), &self.new[entity].head.name);
        let (description, mut verdicts) = judge(difference.kind, was, place, owner);
        if !has_records {
            verdicts[..2].fill(safe("no entity that has records on both sides has this change"));
        }
        let scope = Scope::Exactly(reaches.iter().chain([owner]).cloned().collect());
        let change =
            self.report(difference.kind, &format!("{owner}.{}", place.name()), scope, description, verdicts);
        change.showing(difference.old.map(Place::text), difference.new.map(Place::text)).reaches = reaches;
        change.renamed_from =
            (difference.kind == ChangeKind::AttributeRenamed).then(|| format!("{owner}.{}", was.name()));
    }
}

fn judge(kind: ChangeKind, was: Place, is: Place, owner: &str) -> (String, [Verdict; 3]) {
    use ChangeKind::*;
    let (position, old_position) = (is.position + 1, was.position + 1);
    let (too_few, too_many) =
        (breaks("records have one value too few"), breaks("records have one value too many"));
    let unchanged = || safe("records hold values by position");
    let (unset, set) = (breaks("`$` is not valid"), safe("a value is still valid"));
    let (value, star) = (breaks("a value stands where `*` must"), breaks("`*` stands where a value must"));
    let origin = if is.owner() == owner { String::new() } else { format!(", from {}", is.owner()) };
    match kind {
        AttributeAdded => {
            let place = if is.is_at_end { ", at the end" } else { "" };
            (
                format!("added as attribute {position}{place}{origin}"),
                [too_few, too_many, breaks("struct literals and patterns lack the field")],
            )
        }
        AttributeRemoved => (
            format!("removed; it was attribute {position}{origin}"),
            [too_many, too_few, breaks("the field is gone")],
        ),
        AttributeRenamed => {
            let is_same = was.name().to_snake_case() == is.name().to_snake_case();
            let api = if is_same {
                safe("both names give the same field")
            } else {
                breaks("the field has another name")
            };
            (format!("likely renamed from {}", was.name()), [unchanged(), unchanged(), api])
        }
        AttributeMoved => (
            format!("moved from {} to {}", was.owner(), is.owner()),
            [unchanged(), unchanged(), safe("structs have inherited fields too")],
        ),
        AttributeReordered => {
            let misplaced = || breaks("values land in other attributes");
            let api = if is.member.state == State::Required {
                super::change::may_break("`new` may take its arguments in another order")
            } else {
                safe("fields go by name")
            };
            (
                format!("was attribute {old_position}, is attribute {position}"),
                [misplaced(), misplaced(), api],
            )
        }
        AttributeMadeOptional => {
            ("now optional".into(), [set, unset, breaks("the field is now an `Option`")])
        }
        AttributeMadeRequired => {
            ("now required".into(), [unset, set, breaks("the field is no longer an `Option`")])
        }
        AttributeMadeDerived => ("now derived".into(), [value, star, breaks("the field is gone")]),
        AttributeMadeExplicit => {
            ("no longer derived".into(), [star, value, breaks("struct literals and patterns lack the field")])
        }
        _ => {
            let [upgrade, downgrade] = Fit::both((was.schema, was.ty()), (is.schema, is.ty()));
            let is_same = Fit { from: was.schema, to: is.schema }.is_same_rust(was.ty(), is.ty());
            let api = if is_same {
                safe("the field has the same Rust type")
            } else {
                breaks("the field has another Rust type")
            };
            let word = kind.id().trim_start_matches("attribute-");
            (
                format!(
                    "{word} from {} to {}",
                    Printer::new(was.schema).ty(was.ty()),
                    Printer::new(is.schema).ty(is.ty())
                ),
                [upgrade, downgrade, api],
            )
        }
    }
}
