//! Statements.

use super::{Resolver, Symbol};
use crate::ir::{AlgorithmKind, Counter, Expr, ExprKind, Procedure, Repeat, Statement, Type};
use crate::parse::ast::{self, Body};
use crate::source::Span;

impl Resolver<'_> {
    pub(super) fn block(&mut self, block: &[ast::Statement]) -> Vec<Statement> {
        block
            .iter()
            .flat_map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, statement: &ast::Statement) -> Vec<Statement> {
        vec![match statement {
            ast::Statement::Alias(name, target, body) => {
                let target = self.qualified(target);
                return self.with_bound(name, target, |this| this.block(body));
            }
            ast::Statement::Assign(target, value) => {
                let target = self.partial(target);
                self.check_assignable(&target);
                let value = self.expecting(value, &target.ty);
                Statement::Assign(target, value)
            }
            ast::Statement::Call(name, arguments) => {
                return self.procedure_call(name, arguments).into_iter().collect();
            }
            ast::Statement::Case(selector, arms, otherwise) => {
                let selector = self.expr(selector);
                let mut resolved = Vec::new();
                for (labels, body) in arms {
                    let labels = labels.iter().map(|it| self.expecting(it, &selector.ty));
                    resolved.push((labels.collect(), self.block(body)));
                }
                Statement::Case(selector, resolved, self.block(otherwise))
            }
            ast::Statement::If(condition, then, otherwise) => Statement::If(
                self.condition(condition),
                self.block(then),
                self.block(otherwise),
            ),
            ast::Statement::Repeat(repeat) => Statement::Repeat(self.repeat(repeat).into()),
            ast::Statement::Return(span, value) => self.return_statement(*span, value.as_ref()),
            ast::Statement::Escape(span) | ast::Statement::Skip(span) => {
                if self.scope.loop_depth == 0 {
                    self.notes
                        .error(*span, "ESCAPE and SKIP belong inside a REPEAT");
                }
                if let ast::Statement::Skip(_) = statement {
                    Statement::Skip
                } else {
                    Statement::Escape
                }
            }
        }]
    }

    /// Runs `resolve` with `name` standing for `meaning`.
    pub(super) fn with_bound<T>(
        &mut self,
        name: &ast::Name,
        meaning: Expr,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.bound.push((name.key(), meaning));
        let result = resolve(self);
        self.scope.bound.pop();
        result
    }

    fn check_assignable(&mut self, target: &Expr) {
        if target.root_variable().is_none()
            && !matches!(target.kind, ExprKind::Literal(_) if self.notes.has_errors())
        {
            self.notes.error(
                target.span,
                "only a variable, or an attribute or member of one, can be assigned to",
            );
        }
    }

    fn procedure_call(&mut self, name: &ast::Name, arguments: &[ast::Expr]) -> Option<Statement> {
        let (procedure, arity) = match (self.symbol(name), &*name.key()) {
            (Some(Symbol::Algorithm(id)), _)
                if self.schema[id].kind == AlgorithmKind::Procedure =>
            {
                (Procedure::Declared(id), self.schema[id].parameters.len())
            }
            (_, "INSERT") => (Procedure::Insert, 3),
            (_, "REMOVE") => (Procedure::Remove, 2),
            _ => {
                self.unknown(name, "procedure");
                return None;
            }
        };
        let arguments = self.arguments(name, arguments, arity);
        for (position, argument) in arguments.iter().enumerate() {
            if procedure.changes(&self.schema, position) {
                self.check_assignable(argument);
            }
        }
        Some(Statement::Call(procedure, arguments))
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Repeat {
        let Some(ast::Counter {
            variable: name,
            first,
            last,
            step,
        }) = &repeat.counter
        else {
            return self.turn(repeat, None);
        };
        let variable = self.new_variable(&name.text, Type::Integer, false);
        let counter = Counter {
            variable,
            first: self.expr(first),
            last: self.expr(last),
            step: step.as_ref().map(|it| self.expr(it)),
        };
        let meaning = self.variable(variable, name.span);
        self.with_bound(name, meaning, |this| this.turn(repeat, Some(counter)))
    }

    /// The parts of a loop that see its variable.
    fn turn(&mut self, repeat: &ast::Repeat, counter: Option<Counter>) -> Repeat {
        let while_true = repeat.while_true.as_ref().map(|it| self.condition(it));
        let until = repeat.until.as_ref().map(|it| self.condition(it));
        self.scope.loop_depth += 1;
        let body = self.block(&repeat.body);
        self.scope.loop_depth -= 1;
        Repeat {
            counter,
            while_true,
            until,
            body,
        }
    }

    fn return_statement(&mut self, span: Span, value: Option<&ast::Expr>) -> Statement {
        let fault = match (&self.linked.units[self.scope.unit].declaration.body, value) {
            (Body::Function(..), Some(_)) | (Body::Procedure(_), None) => None,
            (Body::Function(..), None) => Some("a function's RETURN needs a value"),
            (Body::Procedure(_), Some(_)) => Some("a procedure's RETURN takes no value"),
            _ => Some("a RULE cannot RETURN"),
        };
        if let Some(fault) = fault {
            self.notes.error(span, fault);
        }
        Statement::Return(value.map(|value| self.expr(value)))
    }
}
