//! The rules that many entities state alike, which are compiled only once.
//!
//! IFC has one test of `PredefinedType` in each of its hundreds of elements. Such copies are
//! over a third of the rules of IFC4X3.

use std::collections::BTreeMap;

use super::code;
use super::file::File;
use super::module::Module;
use crate::ir::{EntityId, Printer, Rule};

/// Fewer copies than this stay beside their entities, where a reader looks for them.
const MANY: usize = 5;

/// A WHERE rule, and the entity that states it.
#[derive(Clone, Copy)]
pub struct Stated<'a> {
    pub entity: EntityId,
    pub rule: &'a Rule,
}

/// Each group of rules that have one label and compile to the same code.
pub fn find<'a>(module: &Module<'a>) -> Vec<Vec<Stated<'a>>> {
    let schema = module.schema;
    let mut rules = Vec::new();
    for entity in schema.entity_ids() {
        let own = schema[entity].rules.iter();
        rules.extend(own.map(|rule| Stated { entity, rule }));
    }
    // Each test costs more than the one before, and sees only what that one has left.
    let file = File::new(module, 0);
    let mut groups = vec![rules];
    groups = split(groups, |rule| rule.head.name.clone());
    groups = split(groups, |rule| Printer::new(schema).expr(&rule.expr));
    split(groups, |rule| code::rule_body(&file, rule).to_string())
}

/// Divides each group by `key`, and keeps the parts that are still large.
fn split<'a>(groups: Vec<Vec<Stated<'a>>>, key: impl Fn(&Rule) -> String) -> Vec<Vec<Stated<'a>>> {
    let mut large = Vec::new();
    for group in groups {
        let mut parts = BTreeMap::<String, Vec<Stated>>::new();
        for stated in group {
            parts.entry(key(stated.rule)).or_default().push(stated);
        }
        large.extend(parts.into_values().filter(|part| part.len() >= MANY));
    }
    large
}
