//! What follows from who calls whom: recursion, captured variables, and whether entities are built.

use std::collections::{BTreeMap, BTreeSet};

use super::{Resolver, Symbol};
use crate::ir::{AlgorithmId, AlgorithmKind, Expr, ExprKind, Statement, Type, VariableId};

impl Resolver<'_> {
    pub(super) fn analyse_calls(&mut self) {
        let schema = &self.schema;
        let callees = |id: AlgorithmId| BTreeSet::from_iter(schema[id].code.calls(schema));
        let calls: Vec<_> = schema.algorithm_ids().map(callees).collect();
        for id in self.schema.algorithm_ids() {
            self.schema[id].is_recursive = reaches_itself(id, &calls);
        }
        let mut nested = Vec::new();
        for (&unit, &symbol) in &self.symbols {
            if let Symbol::Algorithm(id) = symbol
                && self.schema[id].is_nested
            {
                nested.push((unit, id));
            }
        }

        // What is learnt of one algorithm may hold for its callers too.
        let mut has_learnt = true;
        while has_learnt {
            has_learnt = false;
            for id in self.schema.algorithm_ids() {
                has_learnt |= self.mark_builder(id);
            }
            for &(unit, id) in &nested {
                has_learnt |= self.capture(unit, id, &calls[id.0]);
            }
        }
        for (_, id) in nested {
            self.check_captures(id);
        }
    }

    fn check_captures(&mut self, id: AlgorithmId) {
        let algorithm = &self.schema[id];
        let written = algorithm
            .captures
            .iter()
            .find(|(_, is_written)| *is_written);
        if let Some(&(variable, _)) = written
            && algorithm.kind != AlgorithmKind::Procedure
        {
            let name = &self.schema[variable].name;
            let message =
                format!("a nested function cannot assign to `{name}` of the algorithm around it");
            self.notes
                .error(algorithm.head.span, message)
                .help("make it a procedure");
        }
    }

    /// Gives whether the mark is new.
    fn mark_builder(&mut self, id: AlgorithmId) -> bool {
        let schema = &self.schema;
        let algorithm = &self.schema[id];
        if algorithm.builds_entities || !schema.holds_entities(&algorithm.result) {
            return false;
        }
        // Assigning to an attribute makes a copy of the instance.
        let changes_copy = |statement: &Statement| matches!(statement, Statement::Assign(target, _) if is_in_entity(target));
        let builds = Statement::all_in(&algorithm.code.body)
            .into_iter()
            .any(changes_copy)
            || algorithm
                .code
                .calls(schema)
                .into_iter()
                .any(|callee| schema[callee].builds_entities)
            || algorithm
                .code
                .exprs(schema)
                .into_iter()
                .any(|expr| schema.builds_entities(expr));
        self.schema[id].builds_entities = builds;
        builds
    }

    /// Gives whether the captures grew.
    fn capture(&mut self, unit: usize, id: AlgorithmId, calls: &BTreeSet<AlgorithmId>) -> bool {
        let schema = &self.schema;
        let algorithm = &self.schema[id];
        let mut used = BTreeMap::<VariableId, bool>::new();
        // A value that goes into a variable takes on that variable's bounds.
        let captured = algorithm.captures.iter().map(|(id, _)| id);
        let types = algorithm
            .parameters
            .iter()
            .chain(captured)
            .map(|&it| &schema[it].ty);
        let bounds = types
            .chain([&algorithm.result])
            .flat_map(Type::computed_bounds);
        for expr in algorithm.code.exprs(schema).into_iter().chain(bounds) {
            expr.walk(&mut |expr| {
                if let ExprKind::Variable(variable) = expr.kind {
                    used.insert(variable, false);
                }
            });
        }
        for &(variable, _) in calls.iter().flat_map(|&it| &schema[it].captures) {
            used.insert(variable, false);
        }
        for statement in Statement::all_in(&algorithm.code.body) {
            used.extend(statement.assigned(schema).into_iter().map(|it| (it, true)));
        }
        used.retain(|variable, _| {
            let mut outer = self.linked.ancestry(unit).skip(1);
            outer.any(|it| self.variables[&it].contains(variable))
        });
        let captures = Vec::from_iter(used);
        let has_grown = captures != algorithm.captures;
        self.schema[id].captures = captures;
        has_grown
    }
}

/// `calls` has the callees of each algorithm.
fn reaches_itself(id: AlgorithmId, calls: &[BTreeSet<AlgorithmId>]) -> bool {
    let mut reached = BTreeSet::new();
    let mut pending = vec![id];
    while let Some(next) = pending.pop() {
        pending.extend(
            calls[next.0]
                .iter()
                .filter(|&&callee| reached.insert(callee)),
        );
    }
    reached.contains(&id)
}

fn is_in_entity(target: &Expr) -> bool {
    match &target.kind {
        ExprKind::Index(base, _) => is_in_entity(base),
        ExprKind::Slice(parts) => is_in_entity(&parts[0]),
        kind => matches!(
            kind,
            ExprKind::Attribute(..) | ExprKind::DynamicAttribute(..) | ExprKind::Part(..)
        ),
    }
}
