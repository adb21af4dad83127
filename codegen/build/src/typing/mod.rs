//! Checking the types of a resolved schema. Each fault is a warning, since values decide at run time.
//!
//! A value is held only to being compatible: a REAL may go to an INTEGER, as it may be whole.

mod operands;
mod redeclaration;

use crate::diagnostic::Notes;
use crate::ir::{
    AlgorithmKind, Code, Expr, ExprKind, Literal, Printer, Procedure, Schema, Statement, Type,
    VariableId,
};

struct Checker<'a> {
    schema: &'a Schema,
    map_files: &'a [usize],
    notes: &'a mut Notes,
}

/// `map_files` are the sources of the maps whose code the schema has taken in.
pub fn check(schema: &Schema, map_files: &[usize], notes: &mut Notes) {
    let mut checker = Checker {
        schema,
        map_files,
        notes,
    };
    for id in schema.all_attribute_ids() {
        checker.redeclaration(id);
    }
    for (id, expr) in schema.derived() {
        let attribute = &schema[id];
        checker.given(expr, &attribute.ty, || format!("`{}`", attribute.head.name));
    }
    for algorithm in &schema.algorithms {
        let name = &algorithm.head.name;
        let result = match algorithm.kind {
            AlgorithmKind::Constant => format!("`{name}`"),
            _ => format!("the result of `{name}`"),
        };
        checker.code(&algorithm.code, &algorithm.result, &result);
    }
    for rule in &schema.rules {
        checker.code(&rule.code, &Type::Any, "");
    }
    for expr in schema.all_exprs() {
        expr.walk(&mut |part| checker.operands(part));
    }
}

impl Checker<'_> {
    fn describe(&self, ty: &Type) -> String {
        format!("`{}`", Printer::new(self.schema).ty(ty))
    }

    /// Warns unless `value` can go where `wanted` is declared. `receiver` names that place.
    fn given(&mut self, value: &Expr, wanted: &Type, receiver: impl Fn() -> String) {
        let Some((part, found)) = self.misfit(value, wanted) else {
            return;
        };
        let message = format!(
            "{} is {}, and is given {found}",
            receiver(),
            self.describe(wanted)
        );
        self.notes.warning(part.span, message);
    }

    /// The part of `value` that can never be a `wanted`, and what it is.
    fn misfit<'e>(&self, value: &'e Expr, wanted: &Type) -> Option<(&'e Expr, String)> {
        let schema = self.schema;
        match (&value.kind, schema.underlying(wanted)) {
            (ExprKind::Literal(Literal::Logical(None)), Type::Boolean) => {
                Some((value, "UNKNOWN".to_owned()))
            }
            (ExprKind::Literal(Literal::Real(real)), Type::Integer) if real.fract() != 0.0 => {
                Some((value, real.to_string()))
            }
            (ExprKind::Aggregate(members), Type::Aggregate(aggregate)) => {
                let mut each = members.iter().map(|(member, _)| member);
                let (part, found) = each.find_map(|it| self.misfit(it, &aggregate.element))?;
                Some((part, format!("a member that is {found}")))
            }
            _ if schema.are_compatible(&value.ty, wanted) => None,
            _ => Some((value, self.describe(&value.ty))),
        }
    }

    /// `result` is the type of what the code returns, and `receiver` names that.
    fn code(&mut self, code: &Code, result: &Type, receiver: &str) {
        let schema = self.schema;
        for (id, initial) in &code.locals {
            if let Some(initial) = initial {
                self.given(initial, &schema[*id].ty, || {
                    format!("`{}`", schema[*id].name)
                });
            }
        }
        for statement in Statement::all_in(&code.body) {
            match statement {
                Statement::Return(Some(value)) => self.given(value, result, || receiver.to_owned()),
                other => self.statement(other),
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let schema = self.schema;
        match statement {
            Statement::Assign(target, value) => self.given(value, &target.ty, || {
                format!("`{}`", Printer::new(schema).expr(target))
            }),
            Statement::Call(Procedure::Declared(id), arguments) => {
                self.arguments(&schema[*id].head.name, &schema[*id].parameters, arguments);
            }
            Statement::Call(_, arguments) => self.list_edit(arguments),
            Statement::Case(selector, arms, _) => {
                for label in arms.iter().flat_map(|(labels, _)| labels) {
                    self.given(label, &selector.ty, || "the value of this CASE".to_owned());
                }
            }
            Statement::Repeat(repeat) => {
                for counter in repeat.counter.iter() {
                    for part in [&counter.first, &counter.last]
                        .into_iter()
                        .chain(&counter.step)
                    {
                        self.given(part, &Type::Number, || "a loop's counter".to_owned());
                    }
                }
            }
            _ => {}
        }
    }

    fn arguments(&mut self, callee: &str, parameters: &[VariableId], arguments: &[Expr]) {
        for (&id, argument) in parameters.iter().zip(arguments) {
            let parameter = &self.schema[id];
            self.given(argument, &parameter.ty, || {
                format!("the parameter `{}` of `{callee}`", parameter.name)
            });
        }
    }

    /// INSERT takes a list, a member and a position, and REMOVE a list and a position.
    fn list_edit(&mut self, arguments: &[Expr]) {
        let [list, members @ .., position] = arguments else {
            return;
        };
        self.given(position, &Type::Integer, || "a position".to_owned());
        let declared = self.schema.as_aggregate(&list.ty);
        let element = declared.map_or(Type::Any, |it| it.element.clone());
        let any_list = Type::aggregate(crate::ir::AggregateKind::List, Type::Any);
        self.given(list, &any_list, || {
            "what INSERT and REMOVE change".to_owned()
        });
        for member in members {
            self.given(member, &element, || "a member of this list".to_owned());
        }
    }
}
