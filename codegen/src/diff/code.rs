//! Functions and global rules, and which rules a changed function or derived attribute reaches.

use std::collections::BTreeSet;

use super::Comparison;
use super::change::{ChangeKind, Scope, breaks, may_break, safe};
use super::clause::{Clause, Owner, Sort};
use super::entity::names;
use super::fit::Fit;
use super::pairing::{Pairing, name_likeness};
use crate::ir::{
    Algorithm, AlgorithmId, AlgorithmKind, AttributeId, Expr, ExprKind, GlobalRule, Printer, Role, Schema,
};

/// Every outermost expression of a schema's rules, derived attributes and algorithms.
pub fn all_exprs(schema: &Schema) -> impl Iterator<Item = &Expr> {
    let rules =
        schema.entities.iter().flat_map(|it| &it.rules).chain(schema.types.iter().flat_map(|it| &it.rules));
    let rules = rules.chain(schema.rules.iter().flat_map(|it| &it.clauses)).map(|rule| &rule.expr);
    let code = schema.algorithms.iter().map(|it| &it.code).chain(schema.rules.iter().map(|it| &it.code));
    rules.chain(derived(schema).map(|(_, expr)| expr)).chain(code.flat_map(|code| code.exprs(schema)))
}

fn derived(schema: &Schema) -> impl Iterator<Item = (AttributeId, &Expr)> {
    let all = schema.entity_ids().flat_map(|entity| schema.attribute_ids(entity));
    all.filter_map(
        |id| if let Role::Derived { expr, .. } = &schema[id].role { Some((id, expr)) } else { None },
    )
}

/// The algorithms and derived attributes whose results may have changed.
#[derive(Default)]
struct Tainted {
    algorithms: BTreeSet<AlgorithmId>,
    attributes: BTreeSet<AttributeId>,
}

impl Tainted {
    fn touches(&self, schema: &Schema, expr: &Expr) -> bool {
        expr.any(&|expr| match &expr.kind {
            ExprKind::Call(id, _) => self.algorithms.contains(id),
            ExprKind::Attribute(_, origin) => {
                self.attributes.iter().any(|&id| schema[id].redeclares.unwrap_or(id) == *origin)
            }
            ExprKind::DynamicAttribute(_, name) => {
                self.attributes.iter().any(|&id| schema[id].head.name.eq_ignore_ascii_case(name))
            }
            _ => false,
        })
    }

    fn touches_code(&self, schema: &Schema, code: &crate::ir::Code) -> bool {
        code.calls(schema).iter().any(|id| self.algorithms.contains(id))
            || code.exprs(schema).iter().any(|expr| self.touches(schema, expr))
    }

    /// The paths of the rules that it reaches, through any number of calls and derived attributes.
    fn rules(mut self, schema: &Schema) -> Vec<String> {
        loop {
            let size = self.algorithms.len() + self.attributes.len();
            let callers: Vec<_> = (0..schema.algorithms.len())
                .map(AlgorithmId)
                .filter(|&id| self.touches_code(schema, &schema[id].code))
                .collect();
            let readers: Vec<_> =
                derived(schema).filter(|(_, expr)| self.touches(schema, expr)).map(|(id, _)| id).collect();
            self.algorithms.extend(callers);
            self.attributes.extend(readers);
            if self.algorithms.len() + self.attributes.len() == size {
                break;
            }
        }
        let owners = schema
            .entities
            .iter()
            .map(|it| (&it.head, &it.rules))
            .chain(schema.types.iter().map(|it| (&it.head, &it.rules)));
        let rules = owners
            .flat_map(|(owner, rules)| rules.iter().map(move |rule| (owner, rule)))
            .filter(|(_, rule)| self.touches(schema, &rule.expr));
        let is_reached = |rule: &&GlobalRule| {
            self.touches_code(schema, &rule.code)
                || rule.clauses.iter().any(|it| self.touches(schema, &it.expr))
        };
        let global = schema.rules.iter().filter(is_reached).map(|rule| rule.head.name.clone());
        rules.map(|(owner, rule)| format!("{}.{}", owner.name, rule.head.name)).chain(global).collect()
    }
}

/// Rust has a typed function for it.
fn is_public(algorithm: &Algorithm) -> bool {
    algorithm.kind != AlgorithmKind::Procedure && !algorithm.is_nested
}

fn print(mut printer: Printer, id: AlgorithmId) -> String {
    format!("{}\n{}", printer.signature(id), printer.algorithm(id))
}

impl Comparison<'_> {
    pub(super) fn rules_reading(&self, attribute: AttributeId) -> Vec<String> {
        Tainted { attributes: [attribute].into(), ..Tainted::default() }.rules(self.new)
    }

    pub(super) fn compare_code(&mut self) {
        self.compare_algorithms();
        let old = self.old; let new = self.new;
        let first = self.entries.len();
        let clauses = [old, new].map(|schema| {
            let clause = |at: usize| {
                let rule = &schema.rules[at];
                Clause::new(
                    schema,
                    &rule.head.name,
                    Printer::canonical(schema).global_rule(rule),
                    Printer::new(schema).global_rule(rule),
                )
            };
            (0..schema.rules.len()).map(clause).collect::<Vec<_>>()
        });
        let owner =
            Owner { prefixes: Default::default(), scope: Scope::Entities(Vec::new()), reaches: Vec::new() };
        self.compare_sort(Sort::Rule, &owner, [&clauses[0], &clauses[1]], [&[], &[]]);
        for entry in &mut self.entries[first..] {
            entry.scope = Scope::Entities(
                [old, new].into_iter().flat_map(|schema| owners(schema, &entry.change.path)).collect(),
            );
        }
    }

    fn compare_algorithms(&mut self) {
        let old = self.old; let new = self.new;
        let keys = [old, new].map(|schema| {
            (0..schema.algorithms.len())
                .map(|id| print(Printer::canonical(schema), AlgorithmId(id)))
                .collect::<Vec<_>>()
        });
        let pairing = Pairing::by_name(
            old.algorithms.iter().map(|it| &*it.head.name),
            new.algorithms.iter().map(|it| &*it.head.name),
        );
        let pairing = pairing.with_renames(|from, to| {
            (keys[0][from] == keys[1][to])
                .then(|| name_likeness(&old.algorithms[from].head.name, &new.algorithms[to].head.name))
        });
        let elsewhere = || safe("the rules that call it have changes of their own"); let nowhere = || Scope::Entities(Vec::new());
        let gone = |was, reason: &str| {
            if is_public(was) { breaks(reason) } else { safe("it has no public function") }
        };
        for is in pairing.added.iter().map(|&at| &new.algorithms[at]) {
            self.report(
                ChangeKind::FunctionAdded,
                &is.head.name,
                nowhere(),
                "new function".into(),
                [elsewhere(), elsewhere(), safe("the function is new")],
            );
        }
        for was in pairing.removed.iter().map(|&at| &old.algorithms[at]) {
            self.report(
                ChangeKind::FunctionRemoved,
                &was.head.name,
                nowhere(),
                "function removed".into(),
                [elsewhere(), elsewhere(), gone(was, "the function is gone")],
            );
        }
        for (was, is) in
            pairing.renamed.iter().map(|&(from, to)| (&old.algorithms[from], &new.algorithms[to]))
        {
            let verdicts = [
                safe("it does the same"),
                safe("it does the same"),
                gone(was, "the function has another name"),
            ];
            let description = format!("renamed from {}", was.head.name);
            self.report(ChangeKind::FunctionRenamed, &is.head.name, nowhere(), description, verdicts)
                .renamed_from = Some(was.head.name.clone());
        }
        for (from, to) in pairing.both.into_iter().filter(|&(from, to)| keys[0][from] != keys[1][to]) {
            self.report_changed_function(AlgorithmId(from), AlgorithmId(to));
        }
    }

    fn report_changed_function(&mut self, before: AlgorithmId, after: AlgorithmId) {
        let old = self.old; let new = self.new;
        let affects = Tainted { algorithms: [after].into(), ..Tainted::default() }.rules(new);
        let data = if affects.is_empty() { safe("no rule calls it") } else { may_break("rules call it") };
        let types = |schema: &'_ Schema, id: AlgorithmId| {
            schema[id]
                .parameters
                .iter()
                .map(|&it| schema[it].ty.clone())
                .chain([schema[id].result.clone()])
                .collect::<Vec<_>>()
        };
        let was = types(old, before); let is = types(new, after); let fit = Fit { from: old, to: new };
        let is_same = was.len() == is.len()
            && was.iter().zip(&is).all(|(from, to)| fit.is_same_rust(from, to))
            && old[before].builds_entities == new[after].builds_entities;
        let api = if is_same || !is_public(&old[before]) {
            safe("the Rust signature is the same")
        } else {
            breaks("the function has another Rust signature")
        };
        let has_same_signature =
            Printer::canonical(old).signature(before) == Printer::canonical(new).signature(after);
        let description = if has_same_signature { "body changed" } else { "signature changed" };
        let scope = Scope::Entities(affects.iter().flat_map(|rule| owners(new, rule)).collect());
        let change = self.report(
            ChangeKind::FunctionChanged,
            &new[after].head.name,
            scope,
            description.into(),
            [data.clone(), data, api],
        );
        change
            .showing(Some(print(Printer::new(old), before)), Some(print(Printer::new(new), after)))
            .affects = affects;
    }
}

/// The entities or the type that a rule is about.
fn owners(schema: &Schema, rule: &str) -> Vec<String> {
    match rule.split_once('.') {
        Some((owner, _)) => vec![owner.to_owned()],
        None => {
            let global = schema.rules.iter().filter(|it| it.head.name.eq_ignore_ascii_case(rule));
            names(schema, global.flat_map(|it| &it.populations).map(|&(_, entity)| entity))
        }
    }
}
