//! Functions and rules that run in the place of published ones, to give the same results sooner.

use std::hash::Hasher;

use super::{Resolver, Symbol};
use crate::ir::{AlgorithmId, AlgorithmKind, Expr, Printer, Schema};
use crate::parse::ast::Declaration;

impl Resolver<'_> {
    pub(super) fn resolve_restatements(&mut self) {
        let mut functions = Vec::new();
        let mut rules = Vec::new();
        let mut spent_rules = Vec::new();
        for (unit, symbol) in self.symbols.clone() {
            let declaration = self.linked.units[unit].declaration;
            let Some(name) = declaration.remark.tagged("restates").next() else {
                continue;
            };
            let published = self.linked.lookup(unit, &name.to_ascii_uppercase());
            match (
                symbol,
                published.and_then(|it| self.symbols.get(&it)).copied(),
            ) {
                (Symbol::Algorithm(new), Some(Symbol::Algorithm(old)))
                    if self.are_alike(new, old) =>
                {
                    let text = text_of_function(&self.schema, old);
                    if self.is_known_edition(declaration, name, &text) {
                        functions.push((old, new));
                    }
                }
                (Symbol::Rule(new), Some(Symbol::Rule(old)))
                    if self.have_same_clauses(new, old) =>
                {
                    let text = text_of_rule(&self.schema, old);
                    if self.is_known_edition(declaration, name, &text) {
                        rules.push((old, new));
                    }
                    spent_rules.push(new);
                }
                _ => {
                    let message = format!("this cannot restate `{name}`");
                    self.notes.error(declaration.name.span, message).help(
                        "a function restates one with as many parameters, and a rule one with as many clauses",
                    );
                }
            }
        }
        for (old, new) in functions {
            self.schema[old].restatement = Some(new);
        }
        for (old, new) in rules {
            self.replace_rule(old, new);
        }
        spent_rules.sort_unstable();
        for position in spent_rules.into_iter().rev() {
            self.schema.rules.remove(position);
        }
    }

    fn are_alike(&self, new: AlgorithmId, old: AlgorithmId) -> bool {
        let schema = &self.schema;
        let is_function =
            |id: AlgorithmId| schema[id].kind == AlgorithmKind::Function && !schema[id].is_nested;
        is_function(new)
            && is_function(old)
            && schema[new].parameters.len() == schema[old].parameters.len()
            && !schema.reached_from(vec![new]).contains(&old)
    }

    fn have_same_clauses(&self, new: usize, old: usize) -> bool {
        let rules = &self.schema.rules;
        new != old && rules[new].clauses.len() == rules[old].clauses.len()
    }

    /// A restatement may list the fingerprints of the texts that it is known to agree with.
    fn is_known_edition(&mut self, restatement: &Declaration, name: &str, text: &str) -> bool {
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(text.as_bytes());
        let fingerprint = format!("{:016x}", hasher.finish());
        let remark = &restatement.remark;
        if !remark.has_tag("fingerprint")
            || remark.tagged("fingerprint").any(|it| it == fingerprint)
        {
            return true;
        }
        let message = format!(
            "`{name}` is not written as in the editions that have a faster restatement, and runs as it is"
        );
        let note = self.notes.warning(self.schema.head.span, message);
        note.help(format!("its fingerprint is {fingerprint}"));
        false
    }

    /// Findings keep the published rule's name, labels and words.
    fn replace_rule(&mut self, old: usize, new: usize) {
        let Ok([old, new]) = self.schema.rules.get_disjoint_mut([old, new]) else {
            return;
        };
        old.populations = std::mem::take(&mut new.populations);
        old.code = std::mem::take(&mut new.code);
        old.text = std::mem::take(&mut new.text);
        for (published, restated) in old.clauses.iter_mut().zip(new.clauses.drain(..)) {
            published.published = Some(std::mem::replace(&mut published.expr, restated.expr));
        }
    }
}

fn text_of_function(schema: &Schema, id: AlgorithmId) -> String {
    text_of_algorithms(schema, vec![id])
}

fn text_of_rule(schema: &Schema, position: usize) -> String {
    let rule = &schema.rules[position];
    let mut calls = rule.code.calls(schema);
    calls.extend(rule.clauses.iter().map(|it| &it.expr).flat_map(Expr::calls));
    Printer::canonical(schema).global_rule(rule) + &text_of_algorithms(schema, calls)
}

/// The canonical print of these, and of all that they call.
fn text_of_algorithms(schema: &Schema, first: Vec<AlgorithmId>) -> String {
    let reached = schema.reached_from(first).into_iter();
    reached
        .map(|id| Printer::canonical(schema).algorithm(id))
        .collect()
}
