//! What follows from who calls whom: recursion, captured variables, and whether entities are built.

use std::collections::{BTreeMap, BTreeSet};

use super::{Resolver, Symbol};
use crate::ir::{AlgorithmId, AlgorithmKind, Expr, ExprKind, Statement, VariableId};

impl Resolver<'_> {
    pub(super) fn analyse_calls(&mut self) {
        let schema = &self.schema;
        let calls: Vec<BTreeSet<_>> =
            schema.algorithms.iter().map(|it| it.code.calls(schema).into_iter().collect()).collect();
        for id in (0..calls.len()).map(AlgorithmId) {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![id]);
            while let Some(next) = pending.pop() {
                pending.extend(calls[next.0].iter().filter(|&&callee| reached.insert(callee)));
            }
            self.schema[id].is_recursive = reached.contains(&id);
        }
        while (0..calls.len()).filter(|&id| self.mark_builder(AlgorithmId(id))).count() > 0 {}
        let nested = self.symbols.iter().filter_map(|(&unit, symbol)| match symbol {
            Symbol::Algorithm(id) if self.schema[*id].is_nested => Some((unit, *id)),
            _ => None,
        });
        let nested: Vec<_> = nested.collect();
        while nested.iter().filter(|&&(unit, id)| self.capture(unit, id, &calls[id.0])).count() > 0 {}
        for (_, id) in nested {
            let algorithm = &self.schema[id];
            if let Some(&(variable, _)) =
                algorithm.captures.iter().find(|it| it.1 && algorithm.kind != AlgorithmKind::Procedure)
            {
                let message = format!(
                    "a nested function cannot assign to `{}` of the algorithm around it",
                    self.schema[variable].name
                );
                self.notes.error(algorithm.head.span, message).help("make it a procedure");
            }
        }
    }

    /// Gives whether the mark is new.
    fn mark_builder(&mut self, id: AlgorithmId) -> bool {
        let (schema, algorithm) = (&self.schema, &self.schema[id]);
        if algorithm.builds_entities || !schema.holds_entities(&algorithm.result) {
            return false;
        }
        // Assigning to an attribute makes a copy of the instance.
        let changes_copy =
            |statement: &Statement| matches!(statement, Statement::Assign(target, _) if is_in_entity(target));
        let builds = Statement::all_in(&algorithm.code.body).into_iter().any(changes_copy)
            || algorithm.code.calls(schema).into_iter().any(|callee| schema[callee].builds_entities)
            || algorithm.code.exprs(schema).into_iter().any(|expr| schema.builds_entities(expr));
        self.schema[id].builds_entities = builds;
        builds
    }

    /// Gives whether the captures grew.
    fn capture(&mut self, unit: usize, id: AlgorithmId, calls: &BTreeSet<AlgorithmId>) -> bool {
        let (schema, algorithm) = (&self.schema, &self.schema[id]);
        let mut used = BTreeMap::<VariableId, bool>::new();
        let bounds = algorithm.result.computed_bounds();
        for expr in algorithm.code.exprs(schema).into_iter().chain(bounds) {
            expr.walk(&mut |expr| {
                if let ExprKind::Variable(variable) = expr.kind {
                    used.insert(variable, false);
                }
            });
        }
        used.extend(
            calls.iter().flat_map(|&callee| &schema[callee].captures).map(|&(variable, _)| (variable, false)),
        );
        let assigned = Statement::all_in(&algorithm.code.body)
            .into_iter()
            .flat_map(|statement| statement.assigned(schema));
        used.extend(assigned.map(|variable| (variable, true)));
        let is_outer = |variable: &VariableId| {
            self.linked.ancestry(unit).skip(1).any(|outer| self.variables[&outer].contains(variable))
        };
        let captures: Vec<_> = used.into_iter().filter(|(variable, _)| is_outer(variable)).collect();
        std::mem::replace(&mut self.schema[id].captures, captures.clone()) != captures
    }
}

fn is_in_entity(target: &Expr) -> bool {
    match &target.kind {
        ExprKind::Index(base, _) => is_in_entity(base),
        kind => matches!(kind, ExprKind::Attribute(..) | ExprKind::DynamicAttribute(..)),
    }
}
