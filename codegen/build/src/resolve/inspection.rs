//! Which variables are asked what their values were declared as. Only what goes into those needs
//! to carry the name of its type and its bounds.

use super::Resolver;
use crate::ir::{AlgorithmId, Builtin, Expr, ExprKind, Procedure, Schema, Statement, VariableId};

/// A value that goes from one variable into another.
struct Flow {
    from: VariableId,
    into: VariableId,
}

impl Resolver<'_> {
    pub(super) fn mark_inspected_variables(&mut self) {
        let mut pending = Vec::new();
        let mut flows = Vec::new();
        let schema = &self.schema;
        for algorithm in &schema.algorithms {
            for expr in algorithm.code.exprs(schema) {
                expr.walk(&mut |expr| match &expr.kind {
                    ExprKind::Builtin(
                        Builtin::Typeof | Builtin::Lobound | Builtin::Hibound,
                        subject,
                    ) => {
                        pending.extend(holder(&subject[0]));
                    }
                    ExprKind::Call(id, arguments) => flows.extend(passing(schema, *id, arguments)),
                    _ => {}
                });
            }
            for statement in Statement::all_in(&algorithm.code.body) {
                if let Statement::Call(Procedure::Declared(id), arguments) = statement {
                    flows.extend(passing(schema, *id, arguments));
                }
            }
        }
        while let Some(variable) = pending.pop() {
            if !std::mem::replace(&mut self.schema[variable].is_inspected, true) {
                pending.extend(
                    flows
                        .iter()
                        .filter(|it| it.into == variable)
                        .map(|it| it.from),
                );
            }
        }
    }
}

/// The variable that `expr` is, or is a member of.
fn holder(expr: &Expr) -> Option<VariableId> {
    match &expr.kind {
        ExprKind::Variable(id) => Some(*id),
        ExprKind::Index(base, _) => holder(base),
        _ => None,
    }
}

fn passing(schema: &Schema, callee: AlgorithmId, arguments: &[Expr]) -> Vec<Flow> {
    let pairs = arguments.iter().zip(&schema[callee].parameters);
    pairs
        .filter_map(|(argument, &into)| {
            Some(Flow {
                from: holder(argument)?,
                into,
            })
        })
        .collect()
}
