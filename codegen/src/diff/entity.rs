//! Entities that came, went, were renamed, or changed whether they are abstract.

use super::change::{Verdict, breaks, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::kind::ChangeKind;
use super::pairing::{Pairing, name_likeness};
use super::sides::{Pair, Sides, names};
use crate::ir::{EntityId, Printer, Role, Schema};

/// How alike two names must be for a rename, by how much else speaks for it.
const LIKENESS_NEEDED: [f64; 4] = [0.85, 0.75, 0.6, 0.4];

pub fn pair(sides: Sides) -> Pairing {
    let entities = sides.map(|schema| &schema.entities[..]);
    Pairing::by_name(entities, |it| &it.head.name)
        .with_renames(|pair| likeness(sides, pair.map(EntityId)))
}

/// The entities that both sides declare. An opaque one says nothing of its attributes or its place.
pub fn comparable(sides: Sides, pairing: &Pairing) -> Vec<Pair<EntityId>> {
    let pairs = pairing.kept().map(|pair| pair.map(EntityId));
    pairs
        .filter(|it| !sides.old[it.old].is_opaque && !sides.new[it.new].is_opaque)
        .collect()
}

pub fn compare(sides: Sides, pairing: &Pairing) -> Vec<Entry> {
    let mut entries = Vec::new();
    entries.extend(
        pairing
            .added
            .iter()
            .map(|&at| added(sides.new, EntityId(at))),
    );
    entries.extend(
        pairing
            .removed
            .iter()
            .map(|&at| removed(sides.old, EntityId(at))),
    );
    entries.extend(
        pairing
            .renamed
            .iter()
            .map(|it| renamed(sides, it.map(EntityId))),
    );
    for pair in comparable(sides, pairing) {
        entries.extend(abstractness(sides, pair));
    }
    entries
}

/// A rename keeps the whole record, and either much of the name or several of the entity's own
/// attributes, subtypes and rules.
fn likeness(sides: Sides, pair: Pair<EntityId>) -> Option<f64> {
    if sides.zip(pair, record).differs() {
        return None;
    }
    let old = &sides.old[pair.old];
    let new = &sides.new[pair.new];
    let subtypes = kept_subtypes(sides, pair);
    if old.is_abstract != new.is_abstract && subtypes == 0 {
        return None;
    }
    let is_explicit = |role: &Role| matches!(role, Role::Explicit { .. });
    let attributes = old
        .attributes
        .iter()
        .filter(|it| is_explicit(&it.role))
        .count();
    let evidence = attributes + subtypes + kept_rules(sides, pair);
    let needed = LIKENESS_NEEDED[evidence.min(LIKENESS_NEEDED.len() - 1)];
    let likeness = name_likeness(Pair {
        old: &old.head.name,
        new: &new.head.name,
    });
    (likeness >= needed).then_some(likeness)
}

fn record(schema: &Schema, id: EntityId) -> Vec<String> {
    schema
        .slots(id)
        .map(|it| schema[it.latest].head.name.to_ascii_uppercase())
        .collect()
}

/// How many subtypes the new entity has of the old one's, or 0 unless those are most of them.
fn kept_subtypes(sides: Sides, pair: Pair<EntityId>) -> usize {
    let subtypes = &sides.old[pair.old].subtypes;
    let twins = subtypes
        .iter()
        .filter_map(|&it| sides.new.find_entity(&sides.old[it].head.name));
    let kept = twins
        .filter(|&twin| sides.new.inherits(twin, pair.new))
        .count();
    if 2 * kept > subtypes.len() { kept } else { 0 }
}

fn kept_rules(sides: Sides, pair: Pair<EntityId>) -> usize {
    let rules = sides.zip(pair, |schema, id| {
        let rules = schema[id].rules.iter();
        rules
            .map(|it| Printer::canonical(schema).expr(&it.expr))
            .collect::<Vec<_>>()
    });
    rules.old.iter().filter(|it| rules.new.contains(it)).count()
}

/// The verdict on files of one schema that have an entity which the other lacks.
fn if_used(schema: &Schema, id: EntityId) -> Verdict {
    if !schema[id].is_abstract {
        breaks("its instances are not valid")
    } else if schema.may_be_in_complex(id) {
        breaks("complex instances have its name")
    } else {
        safe("it is abstract, so no record has its name")
    }
}

fn added(schema: &Schema, id: EntityId) -> Entry {
    let parents = names(schema, schema[id].supertypes.clone());
    let description = if parents.is_empty() {
        "new entity".to_owned()
    } else {
        format!("new subtype of {}", parents.join(" and "))
    };
    Entry::new(ChangeKind::EntityAdded, &schema[id].head.name, description)
        .files(Verdicts::new(
            safe("old files do not have it"),
            if_used(schema, id),
        ))
        .api(safe("the struct is new"))
        .touching(Scope::Exactly(names(schema, [id])))
}

fn removed(schema: &Schema, id: EntityId) -> Entry {
    Entry::new(
        ChangeKind::EntityRemoved,
        &schema[id].head.name,
        "entity removed",
    )
    .files(Verdicts::new(
        if_used(schema, id),
        safe("new files do not have it"),
    ))
    .api(breaks("the struct is gone"))
    .touching(Scope::Exactly(names(schema, [id])))
}

fn renamed(sides: Sides, pair: Pair<EntityId>) -> Entry {
    let Pair { old, new } = sides.zip(pair, |schema, id| &schema[id].head.name);
    let verdicts = sides.zip(pair, if_used);
    Entry::new(
        ChangeKind::EntityRenamed,
        new,
        format!("likely renamed from {old}"),
    )
    .files(Verdicts::new(verdicts.old, verdicts.new))
    .api(breaks("the struct has another name"))
    .touching(Scope::Exactly(vec![old.clone(), new.clone()]))
    .renamed_from(old)
    .reaching(names(sides.new, sides.new.descendants(pair.new)))
}

fn abstractness(sides: Sides, pair: Pair<EntityId>) -> Option<Entry> {
    let is_abstract = sides.zip(pair, |schema, id| schema[id].is_abstract);
    if !is_abstract.differs() {
        return None;
    }
    let name = &sides.new[pair.new].head.name;
    let verdicts = Verdicts::new(
        breaks("an instance of just this entity is not valid"),
        safe("its subtypes are as they were"),
    );
    let entry = if is_abstract.new {
        Entry::new(ChangeKind::EntityMadeAbstract, name, "now abstract")
            .files(verdicts)
            .api(breaks("`new` and `insert` no longer take it"))
    } else {
        Entry::new(ChangeKind::EntityMadeConcrete, name, "no longer abstract")
            .files(verdicts.reversed())
            .api(safe("it only gains `new`"))
    };
    Some(entry.touching(Scope::Exactly(vec![name.clone()])))
}
