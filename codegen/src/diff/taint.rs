//! Which rules a changed function or derived attribute reaches, through any number of others.

use std::collections::BTreeSet;

use crate::ir::{AlgorithmId, AttributeId, Code, Expr, ExprKind, Head, Rule, Schema};

/// The algorithms and derived attributes whose results may have changed.
struct Tainted<'a> {
    schema: &'a Schema,
    algorithms: BTreeSet<AlgorithmId>,
    attributes: BTreeSet<AttributeId>,
}

/// The rules as findings name them.
pub fn rules_reading(schema: &Schema, attribute: AttributeId) -> Vec<String> {
    Tainted {
        schema,
        algorithms: BTreeSet::new(),
        attributes: [attribute].into(),
    }
    .rules()
}

/// The rules as findings name them.
pub fn rules_calling(schema: &Schema, algorithm: AlgorithmId) -> Vec<String> {
    Tainted {
        schema,
        algorithms: [algorithm].into(),
        attributes: BTreeSet::new(),
    }
    .rules()
}

impl Tainted<'_> {
    fn rules(mut self) -> Vec<String> {
        while self.spread() {}
        let schema = self.schema;
        let mut paths = Vec::new();
        for entity in &schema.entities {
            paths.extend(self.paths(&entity.head, &entity.rules));
        }
        for defined in &schema.types {
            paths.extend(self.paths(&defined.head, &defined.rules));
        }
        for rule in &schema.rules {
            if self.touches_code(&rule.code) || rule.clauses.iter().any(|it| self.touches(&it.expr))
            {
                paths.push(rule.head.name.clone());
            }
        }
        paths
    }

    /// Takes in the direct callers and readers, and gives whether any was new.
    fn spread(&mut self) -> bool {
        let mut has_grown = false;
        for id in self.schema.algorithm_ids() {
            if self.touches_code(&self.schema[id].code) {
                has_grown |= self.algorithms.insert(id);
            }
        }
        for (id, expr) in self.schema.derived() {
            if self.touches(expr) {
                has_grown |= self.attributes.insert(id);
            }
        }
        has_grown
    }

    fn paths(&self, owner: &Head, rules: &[Rule]) -> Vec<String> {
        let touched = rules.iter().filter(|rule| self.touches(&rule.expr));
        touched
            .map(|rule| format!("{}.{}", owner.name, rule.head.name))
            .collect()
    }

    fn touches(&self, expr: &Expr) -> bool {
        let schema = self.schema;
        expr.any(&|expr| {
            let mut attributes = self.attributes.iter();
            match &expr.kind {
                ExprKind::Call(id, _) => self.algorithms.contains(id),
                ExprKind::Attribute(_, origin) => {
                    attributes.any(|&id| schema[id].redeclares.unwrap_or(id) == *origin)
                }
                ExprKind::DynamicAttribute(_, name) => {
                    attributes.any(|&id| schema[id].head.name.eq_ignore_ascii_case(name))
                }
                _ => false,
            }
        })
    }

    fn touches_code(&self, code: &Code) -> bool {
        code.calls(self.schema)
            .iter()
            .any(|id| self.algorithms.contains(id))
            || code
                .exprs(self.schema)
                .iter()
                .any(|expr| self.touches(expr))
    }
}
