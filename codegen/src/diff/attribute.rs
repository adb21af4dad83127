//! Explicit attributes. Whole records are compared, since that is what files hold, and each
//! difference is reported at the highest entity that has it.

use std::collections::{BTreeMap, HashMap};

use heck::ToSnakeCase;

use super::change::{Impact, Verdict, breaks, may_break, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::fit;
use super::kind::ChangeKind;
use super::record::{Difference, Place, differences};
use super::sides::{Pair, Sides, names};
use crate::ir::{EntityId, State};

/// The differences of every entity that both sides declare, by its new id.
struct Records<'a> {
    sides: Sides<'a>,
    all: BTreeMap<EntityId, Record<'a>>,
}

struct Record<'a> {
    entity: Pair<EntityId>,
    differences: Vec<Difference<'a>>,
    /// The position of each among them.
    by_key: HashMap<String, usize>,
}

pub fn compare(sides: Sides, pairs: &[Pair<EntityId>]) -> Vec<Entry> {
    let all = pairs
        .iter()
        .map(|&entity| (entity.new, Record::new(sides, entity)));
    let records = Records {
        sides,
        all: all.collect(),
    };
    let mut entries = Vec::new();
    for record in records.all.values() {
        for difference in &record.differences {
            if !records.is_inherited(record, difference) {
                entries.extend(records.entry(record, difference));
            }
        }
    }
    entries
}

impl<'a> Record<'a> {
    fn new(sides: Sides<'a>, entity: Pair<EntityId>) -> Self {
        let differences = differences(sides, entity);
        let by_key = differences.iter().map(Difference::key).zip(0..).collect();
        Self {
            entity,
            differences,
            by_key,
        }
    }

    fn twin_of(&self, difference: &Difference) -> Option<&Difference<'a>> {
        Some(&self.differences[*self.by_key.get(&difference.key())?])
    }
}

impl<'a> Records<'a> {
    /// Whether an entity that is a supertype on both sides has the same difference.
    fn is_inherited(&self, record: &Record, difference: &Difference) -> bool {
        let entity = record.entity;
        let is_declared_here = match (difference.old, difference.new) {
            (None, Some(place)) => place.member.origin.entity == entity.new,
            (Some(place), None) => place.member.origin.entity == entity.old,
            _ => false,
        };
        let mut parents = self
            .sides
            .new
            .ancestors(entity.new)
            .filter_map(|it| self.all.get(&it));
        !is_declared_here
            && parents.any(|parent| {
                parent.twin_of(difference).is_some()
                    && self.sides.old.inherits(entity.old, parent.entity.old)
            })
    }

    /// The subtypes that have the same difference.
    fn reached(&self, record: &Record, difference: &Difference) -> Vec<&Record<'a>> {
        let descendants = self.sides.new.descendants(record.entity.new);
        let subtypes = descendants.iter().filter_map(|it| self.all.get(it));
        subtypes
            .filter(|it| self.sides.old.inherits(it.entity.old, record.entity.old))
            .filter(|it| it.twin_of(difference).is_some())
            .collect()
    }

    fn has_records(&self, record: &Record) -> bool {
        !self.sides.old[record.entity.old].is_abstract
            && !self.sides.new[record.entity.new].is_abstract
    }

    fn shows_in_records(
        &self,
        record: &Record,
        difference: &Difference,
        reached: &[&Record],
    ) -> bool {
        // The first type says how a value is written, also in a subtype that narrows it.
        let descendants = self.sides.new.descendants(record.entity.new);
        let mut subtypes = descendants.iter().filter_map(|it| self.all.get(it));
        self.has_records(record)
            || reached.iter().any(|it| self.has_records(it))
            || (difference.is_of_type() && subtypes.any(|it| self.has_records(it)))
    }

    fn entry(&self, record: &Record, difference: &Difference) -> Option<Entry> {
        let schema = self.sides.new;
        let owner = &schema[record.entity.new].head.name;
        let reached = self.reached(record, difference);
        let mut entry = match (difference.old, difference.new) {
            (Some(old), Some(new)) => {
                changed(difference.kind, owner, Pair { old, new }, record.entity)
            }
            (None, Some(place)) => added(owner, place, &self.shifts(difference, &reached)),
            (Some(place), None) => removed(owner, place, &self.shifts(difference, &reached)),
            (None, None) => return None,
        };
        if !self.shows_in_records(record, difference, &reached) {
            let verdict = safe("no entity that has records on both sides has this change");
            entry = entry.files(Verdicts::both(verdict));
        }
        let reaches = names(schema, reached.iter().map(|it| it.entity.new));
        let scope = Scope::Exactly(reaches.iter().chain([owner]).cloned().collect());
        let texts = Pair {
            old: difference.old,
            new: difference.new,
        }
        .map(|it| it.map(Place::text));
        Some(
            entry
                .touching(scope)
                .showing(texts.old, texts.new)
                .reaching(reaches),
        )
    }

    /// Which other attributes move, in words. Nothing if none do, not even in a subtype.
    fn shifts(&self, difference: &Difference, reached: &[&Record]) -> String {
        if !difference.shifted.is_empty() {
            return format!(", which shifts {}", first_few(&difference.shifted));
        }
        let mut shifting = reached.iter().filter_map(|record| {
            let shifted = &record.twin_of(difference)?.shifted;
            (!shifted.is_empty()).then_some((record.entity.new, shifted))
        });
        let Some((first, shifted)) = shifting.next() else {
            return String::new();
        };
        let others = match shifting.count() {
            0 => String::new(),
            1 => ", and attributes of 1 more subtype".to_owned(),
            more => format!(", and attributes of {more} more subtypes"),
        };
        let subtype = &self.sides.new[first].head.name;
        format!(", which shifts {} in {subtype}{others}", first_few(shifted))
    }
}

fn first_few(names: &[&str]) -> String {
    match names {
        [first, second] => format!("{first} and {second}"),
        [first, rest @ ..] if !rest.is_empty() => format!("{first} and {} more", rest.len()),
        _ => names.concat(),
    }
}

fn origin(owner: &str, place: Place) -> String {
    if place.owner() == owner {
        String::new()
    } else {
        format!(", from {}", place.owner())
    }
}

fn one_value_more() -> Verdicts {
    Verdicts::new(
        breaks("records have one value too few"),
        breaks("records have one value too many"),
    )
}

fn added(owner: &str, place: Place, shifts: &str) -> Entry {
    let effect = if shifts.is_empty() {
        ", at the end"
    } else {
        shifts
    };
    let description = format!(
        "added as attribute {}{effect}{}",
        place.number,
        origin(owner, place)
    );
    Entry::new(
        ChangeKind::AttributeAdded,
        format!("{owner}.{}", place.name()),
        description,
    )
    .files(one_value_more())
    .api(breaks("struct literals and patterns lack the field"))
}

fn removed(owner: &str, place: Place, shifts: &str) -> Entry {
    let description = format!(
        "removed; it was attribute {}{}{shifts}",
        place.number,
        origin(owner, place)
    );
    Entry::new(
        ChangeKind::AttributeRemoved,
        format!("{owner}.{}", place.name()),
        description,
    )
    .files(one_value_more().reversed())
    .api(breaks("the field is gone"))
}

fn changed(kind: ChangeKind, owner: &str, place: Pair<Place>, entity: Pair<EntityId>) -> Entry {
    let Pair { old, new } = place;
    let entry =
        |description: &str| Entry::new(kind, format!("{owner}.{}", new.name()), description);
    let made_optional = Verdicts::new(safe("a value is still valid"), breaks("`$` is not valid"));
    let made_derived = Verdicts::new(
        breaks("a value stands where `*` must"),
        breaks("`*` stands where a value must"),
    );
    match kind {
        ChangeKind::AttributeRenamed => entry(&format!("likely renamed from {}", old.name()))
            .files(by_position(place))
            .api(renamed_field(place))
            .renamed_from(format!("{owner}.{}", old.name())),
        ChangeKind::AttributeMoved => {
            entry(&format!("moved from {} to {}", old.owner(), new.owner()))
                .files(moved(place, entity))
                .api(safe("structs have inherited fields too"))
        }
        ChangeKind::AttributeReordered => entry(&format!(
            "was attribute {}, is attribute {}",
            old.number, new.number
        ))
        .files(Verdicts::both(breaks("values land in other attributes")))
        .by_rules(Verdicts::both(may_break(
            "values land in other attributes, whose types they fit",
        )))
        .api(reordered_field(new)),
        ChangeKind::AttributeMadeOptional => entry("now optional")
            .files(made_optional)
            .api(breaks("the field is now an `Option`")),
        ChangeKind::AttributeMadeRequired => entry("now required")
            .files(made_optional.reversed())
            .api(breaks("the field is no longer an `Option`")),
        ChangeKind::AttributeMadeDerived => entry("now derived")
            .files(made_derived)
            .api(breaks("the field is gone")),
        ChangeKind::AttributeMadeExplicit => entry("no longer derived")
            .files(made_derived.reversed())
            .api(breaks("struct literals and patterns lack the field")),
        _ => {
            let word = kind.id().trim_start_matches("attribute-");
            let description = format!("{word} from {} to {}", old.type_text(), new.type_text());
            retyped(entry(&description), place)
        }
    }
}

fn by_position(place: Pair<Place>) -> Verdicts {
    Verdicts::each_way(place, |Pair { old, new }| {
        if old.number == new.number {
            safe("records hold values by position")
        } else {
            breaks(format!(
                "records have it as value {}, and it must be value {}",
                old.number, new.number
            ))
        }
    })
}

fn moved(place: Pair<Place>, entity: Pair<EntityId>) -> Verdicts {
    let Verdicts { upgrade, downgrade } = by_position(place);
    let of_side = |place: Place, id, verdict: Verdict| {
        if verdict.impact == Impact::Safe && place.schema.may_be_in_complex(id) {
            breaks("a complex instance has each value in the part that declares it")
        } else {
            verdict
        }
    };
    Verdicts::new(
        of_side(place.old, entity.old, upgrade),
        of_side(place.new, entity.new, downgrade),
    )
}

fn renamed_field(place: Pair<Place>) -> Verdict {
    if place.map(|it| it.name().to_snake_case()).differs() {
        breaks("the field has another name")
    } else {
        safe("both names give the same field")
    }
}

fn reordered_field(place: Place) -> Verdict {
    if place.member.state == State::Required {
        may_break("`new` may take its arguments in another order")
    } else {
        safe("fields go by name")
    }
}

fn retyped(entry: Entry, place: Pair<Place>) -> Entry {
    let sides = place.map(|it| it.schema);
    let types = place.map(Place::ty);
    let api = if fit::is_same_rust(sides, types) {
        safe("the field has the same Rust type")
    } else {
        breaks("the field has another Rust type")
    };
    entry
        .files(fit::verdicts_with_meaning(sides, types))
        .by_rules(fit::verdicts_of_rules(sides, types))
        .api(api)
}
