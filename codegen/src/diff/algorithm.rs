//! Functions, procedures, constants and global rules.

use super::change::{Verdict, breaks, safe};
use super::clause::{Clause, Clauses, Sort};
use super::entry::{Entry, Scope, Verdicts};
use super::fit;
use super::kind::ChangeKind;
use super::meaning::Source;
use super::pairing::{Pairing, name_likeness};
use super::sides::{Pair, Sides, names};
use crate::ir::{Algorithm, AlgorithmId, GlobalRule, Printer, Schema, Type};

pub fn compare(sides: Sides) -> Vec<Entry> {
    let mut entries = compare_algorithms(sides);
    entries.extend(compare_global_rules(sides));
    entries
}

fn compare_global_rules(sides: Sides) -> Vec<Entry> {
    let clauses = Clauses {
        sort: Sort::Rule,
        prefix: sides.map(|_| String::new()),
        own: sides.map(|schema| {
            schema
                .rules
                .iter()
                .map(|it| as_clause(schema, it))
                .collect()
        }),
        inherited: sides.map(|_| Vec::new()),
    };
    let with_scope = |entry: Entry| {
        let owners = sides.map(|schema| owners(schema, &entry.change.path));
        entry.touching(Scope::Entities([owners.old, owners.new].concat()))
    };
    clauses.compare().into_iter().map(with_scope).collect()
}

fn as_clause<'a>(schema: &'a Schema, rule: &'a GlobalRule) -> Clause<'a> {
    let key = Printer::canonical(schema).global_rule(rule);
    let text = Printer::new(schema).global_rule(rule);
    Clause::new(schema, &rule.head.name, key, text)
}

fn compare_algorithms(sides: Sides) -> Vec<Entry> {
    let all = sides.map(|schema| &schema.algorithms[..]);
    let at = |pair: Pair<usize>| all.zip(pair, |all, at| &all[at]);
    let keys = sides.map(|schema| {
        let ids = schema.algorithm_ids();
        ids.map(|id| print(Printer::canonical(schema), id))
            .collect::<Vec<_>>()
    });
    let is_same = |pair: Pair<usize>| keys.old[pair.old] == keys.new[pair.new];
    let pairing = Pairing::by_name(all, |it| &it.head.name).with_renames(|pair| {
        is_same(pair).then(|| name_likeness(at(pair).map(|it| &*it.head.name)))
    });

    let mut entries = Vec::new();
    entries.extend(pairing.added.iter().map(|&at| added(&all.new[at])));
    entries.extend(pairing.removed.iter().map(|&at| removed(&all.old[at])));
    entries.extend(pairing.renamed.iter().map(|&pair| renamed(at(pair))));
    for pair in pairing.both {
        if !is_same(pair) {
            entries.push(changed(sides, pair.map(AlgorithmId)));
        }
    }
    entries
}

fn print(mut printer: Printer, id: AlgorithmId) -> String {
    format!("{}\n{}", printer.signature(id), printer.algorithm(id))
}

fn judged_elsewhere() -> Verdicts {
    Verdicts::both(safe("the rules that call it have changes of their own"))
}

fn if_public(algorithm: &Algorithm, reason: &str) -> Verdict {
    if algorithm.is_callable() {
        breaks(reason)
    } else {
        safe("it has no public function")
    }
}

fn added(algorithm: &Algorithm) -> Entry {
    Entry::new(
        ChangeKind::FunctionAdded,
        &algorithm.head.name,
        "new function",
    )
    .files(judged_elsewhere())
    .api(safe("the function is new"))
}

fn removed(algorithm: &Algorithm) -> Entry {
    Entry::new(
        ChangeKind::FunctionRemoved,
        &algorithm.head.name,
        "function removed",
    )
    .files(judged_elsewhere())
    .api(if_public(algorithm, "the function is gone"))
}

fn renamed(algorithm: Pair<&Algorithm>) -> Entry {
    let Pair { old, new } = algorithm.map(|it| &it.head.name);
    Entry::new(
        ChangeKind::FunctionRenamed,
        new,
        format!("renamed from {old}"),
    )
    .files(Verdicts::both(safe("it does the same")))
    .api(if_public(algorithm.old, "the function has another name"))
    .renamed_from(old)
}

fn changed(sides: Sides, id: Pair<AlgorithmId>) -> Entry {
    let api = if has_same_rust_signature(sides, id) || !sides.old[id.old].is_callable() {
        safe("the Rust signature is the same")
    } else {
        breaks("the function has another Rust signature")
    };
    let signatures = sides.zip(id, |schema, id| Printer::canonical(schema).signature(id));
    let description = if signatures.differs() {
        "signature changed"
    } else {
        "body changed"
    };
    let texts = sides.zip(id, |schema, id| Some(print(Printer::new(schema), id)));
    Entry::new(
        ChangeKind::FunctionChanged,
        &sides.new[id.new].head.name,
        description,
    )
    .files(Verdicts::both(safe("no rule calls it")))
    .api(api)
    .showing(texts.old, texts.new)
    .of_code(id.map(Source::Algorithm))
}

fn has_same_rust_signature(sides: Sides, id: Pair<AlgorithmId>) -> bool {
    let types = sides.zip(id, |schema, id| {
        let parameters = schema[id].parameters.iter().map(|&it| &schema[it].ty);
        parameters
            .chain([&schema[id].result])
            .collect::<Vec<&Type>>()
    });
    let mut pairs = types.old.iter().zip(&types.new);
    types.old.len() == types.new.len()
        && pairs.all(|(&old, &new)| fit::is_same_rust(sides, Pair { old, new }))
        && sides.old[id.old].builds_entities == sides.new[id.new].builds_entities
}

/// The entities that a global rule is about.
fn owners(schema: &Schema, rule: &str) -> Vec<String> {
    let global = schema
        .rules
        .iter()
        .filter(|it| it.head.name.eq_ignore_ascii_case(rule));
    names(
        schema,
        global
            .flat_map(|it| &it.populations)
            .map(|&(_, entity)| entity),
    )
}
