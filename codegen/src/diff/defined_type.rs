//! Defined types that came, went, were renamed or are built on something else.

use super::change::{Verdict, breaks, may_break, safe};
use super::clause::{Clause, Clauses, Sort};
use super::entry::{Entry, Scope, Verdicts};
use super::fit::{self, Trend};
use super::kind::ChangeKind;
use super::pairing::{Pairing, name_likeness};
use super::sides::{Pair, Sides};
use super::{enumeration, select};
use crate::ir::{Printer, Schema, TypeBody, TypeId};

/// How alike two names must be for a rename, where the body has several choices and where not.
const LIKENESS_IF_DISTINCTIVE: f64 = 0.6;
const LIKENESS_OTHERWISE: f64 = 0.85;

pub fn compare(sides: Sides) -> Vec<Entry> {
    let keys = sides.map(|schema| {
        let bodies = schema.types.iter().map(|it| &it.body);
        bodies
            .map(|it| body_text(Printer::canonical(schema), it))
            .collect::<Vec<_>>()
    });
    let has_same_body = |pair: Pair<usize>| keys.old[pair.old] == keys.new[pair.new];
    let all = sides.map(|schema| &schema.types[..]);
    let pairing = Pairing::by_name(all, |it| &it.head.name).with_renames(|pair| {
        if has_same_body(pair) {
            likeness(sides, pair.map(TypeId))
        } else {
            None
        }
    });

    let mut entries = Vec::new();
    entries.extend(pairing.added.iter().map(|&at| added(sides.new, TypeId(at))));
    entries.extend(
        pairing
            .removed
            .iter()
            .map(|&at| removed(sides.old, TypeId(at))),
    );
    entries.extend(
        pairing
            .renamed
            .iter()
            .map(|it| renamed(sides, it.map(TypeId))),
    );
    for pair in pairing.kept() {
        let id = pair.map(TypeId);
        match (&sides.old[id.old].body, &sides.new[id.new].body) {
            (TypeBody::Enumeration(old), TypeBody::Enumeration(new)) => {
                entries.extend(enumeration::compare(sides.new, id.new, Pair { old, new }));
            }
            (TypeBody::Select(old), TypeBody::Select(new)) => {
                entries.extend(select::compare(sides, id, Pair { old, new }));
            }
            _ if has_same_body(pair) => {}
            _ => entries.push(rebased(sides, id)),
        }
        entries.extend(compare_rules(sides, id));
    }
    entries
}

fn body_text(mut printer: Printer, body: &TypeBody) -> String {
    let (keyword, mut names): (_, Vec<_>) = match body {
        TypeBody::Alias(ty) => return printer.ty(ty),
        TypeBody::Enumeration(items) => (
            "ENUMERATION OF",
            items
                .iter()
                .map(|it| it.name.to_ascii_uppercase())
                .collect(),
        ),
        TypeBody::Select(members) => ("SELECT", members.iter().map(|it| printer.ty(it)).collect()),
    };
    names.sort();
    format!("{keyword} ({})", names.join(", "))
}

fn shown(schema: &Schema, id: TypeId) -> String {
    body_text(Printer::new(schema), &schema[id].body)
}

fn likeness(sides: Sides, id: Pair<TypeId>) -> Option<f64> {
    let choices = match &sides.old[id.old].body {
        TypeBody::Alias(_) => 0,
        TypeBody::Enumeration(items) => items.len(),
        TypeBody::Select(members) => members.len(),
    };
    let needed = if choices > 2 {
        LIKENESS_IF_DISTINCTIVE
    } else {
        LIKENESS_OTHERWISE
    };
    let likeness = name_likeness(sides.zip(id, |schema, id| &*schema[id].head.name));
    (likeness >= needed).then_some(likeness)
}

fn judged_elsewhere() -> Verdicts {
    Verdicts::both(safe(
        "the attributes and selects that use it have changes of their own",
    ))
}

fn added(schema: &Schema, id: TypeId) -> Entry {
    let name = &schema[id].head.name;
    Entry::new(ChangeKind::TypeAdded, name, "new type")
        .files(judged_elsewhere())
        .api(safe("the Rust type is new"))
        .touching(Scope::values(name, None))
        .showing(None, Some(shown(schema, id)))
}

fn removed(schema: &Schema, id: TypeId) -> Entry {
    let name = &schema[id].head.name;
    Entry::new(ChangeKind::TypeRemoved, name, "type removed")
        .files(judged_elsewhere())
        .api(breaks("the Rust type is gone"))
        .touching(Scope::values(name, None))
        .showing(Some(shown(schema, id)), None)
}

fn renamed(sides: Sides, id: Pair<TypeId>) -> Entry {
    let Pair { old, new } = sides.zip(id, |schema, id| &schema[id].head.name);
    let verdicts = sides.zip(id, if_spelled);
    Entry::new(
        ChangeKind::TypeRenamed,
        new,
        format!("likely renamed from {old}"),
    )
    .files(Verdicts::new(verdicts.old, verdicts.new))
    .api(breaks("the Rust type has another name"))
    .touching(Scope::Entities(vec![old.clone(), new.clone()]))
    .renamed_from(old)
}

/// Files spell out the name of a type that is a member of a select.
fn if_spelled(schema: &Schema, id: TypeId) -> Verdict {
    if schema
        .type_ids()
        .any(|select| schema.leaves(select).types.contains(&id))
    {
        breaks("values in selects carry the name")
    } else {
        safe("files do not carry the name")
    }
}

fn rebased(sides: Sides, id: Pair<TypeId>) -> Entry {
    let mut verdicts = Verdicts::both(may_break(
        "it is another sort of type, whose values may be written differently",
    ));
    let mut by_rules = Verdicts::both(safe("every value is still valid"));
    let mut api = breaks("it is made of another Rust type");
    if let (TypeBody::Alias(old), TypeBody::Alias(new)) =
        (&sides.old[id.old].body, &sides.new[id.new].body)
    {
        let types = Pair { old, new };
        verdicts = fit::verdicts(sides, types);
        by_rules = fit::verdicts_of_rules(sides, types);
        if fit::is_same_rust(sides, sides.zip(types, Schema::underlying)) {
            api = safe("it wraps the same Rust type");
        }
    }
    let (kind, word) = match Trend::of(&verdicts) {
        Trend::Relaxed => (ChangeKind::TypeRelaxed, "relaxed"),
        Trend::Tightened => (ChangeKind::TypeTightened, "tightened"),
        Trend::Changed => (ChangeKind::TypeChanged, "changed"),
    };
    let Pair { old, new } = sides.zip(id, shown);
    let name = &sides.new[id.new].head.name;
    Entry::new(kind, name, format!("{word} from {old} to {new}"))
        .files(verdicts)
        .by_rules(by_rules)
        .api(api)
        .touching(Scope::values(name, None))
        .showing(Some(old), Some(new))
}

fn compare_rules(sides: Sides, id: Pair<TypeId>) -> impl Iterator<Item = Entry> {
    let clauses = Clauses {
        sort: Sort::Rule,
        prefix: sides.zip(id, |schema, id| format!("{}.", schema[id].head.name)),
        own: sides.zip(id, |schema, id| {
            schema[id]
                .rules
                .iter()
                .map(|it| Clause::of_rule(schema, it))
                .collect()
        }),
        inherited: sides.map(|_| Vec::new()),
    };
    let scope = Scope::values(&sides.new[id.new].head.name, None);
    clauses
        .compare()
        .into_iter()
        .map(move |entry| entry.touching(scope.clone()))
}
