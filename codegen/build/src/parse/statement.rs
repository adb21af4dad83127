//! Building statements.

use super::Rule;
use super::ast::{Counter, Repeat, Statement};
use super::builder::{Builder, Children, Pair};

impl Builder<'_> {
    pub fn block(&mut self, pair: Pair) -> Vec<Statement> {
        pair.into_inner()
            .flat_map(|statement| self.statement(statement))
            .collect()
    }

    /// A compound statement gives several, and a null statement none.
    fn statement(&mut self, pair: Pair) -> Vec<Statement> {
        let span = self.span(&pair);
        let rule = pair.as_rule();
        let mut children = Children::of(pair);
        vec![match rule {
            Rule::null_stmt => return Vec::new(),
            Rule::compound_stmt => return self.block(children.one()),
            Rule::alias_stmt => Statement::Alias(
                self.name(children.one()),
                self.expr(children.one()),
                self.block(children.one()),
            ),
            Rule::assignment_stmt => {
                Statement::Assign(self.expr(children.one()), self.expr(children.one()))
            }
            Rule::procedure_call_stmt => Statement::Call(
                self.name(children.one()),
                children
                    .flat_map(Children::of)
                    .map(|it| self.expr(it))
                    .collect(),
            ),
            Rule::case_stmt => self.case(children),
            Rule::if_stmt => {
                let condition = self.expr(children.one());
                let then = self.block(children.one());
                Statement::If(
                    condition,
                    then,
                    children.flat_map(|block| self.block(block)).collect(),
                )
            }
            Rule::repeat_stmt => Statement::Repeat(self.repeat(children).into()),
            Rule::return_stmt => {
                Statement::Return(span, children.next().map(|value| self.expr(value)))
            }
            Rule::escape_stmt => Statement::Escape(span),
            _ => Statement::Skip(span),
        }]
    }

    fn case(&mut self, mut children: Children) -> Statement {
        let selector = self.expr(children.one());
        let mut arms = Vec::new();
        for mut arm in children
            .many(Rule::case_action)
            .into_iter()
            .map(Children::of)
        {
            let labels = arm.many(Rule::expression).into_iter();
            let labels = labels.map(|label| self.expr(label)).collect();
            arms.push((labels, self.statement(arm.one())));
        }
        let otherwise = children.flat_map(|block| self.block(block)).collect();
        Statement::Case(selector, arms, otherwise)
    }

    fn repeat(&mut self, mut children: Children) -> Repeat {
        let counter = children
            .optional(Rule::increment_control)
            .map(Children::of)
            .map(|mut parts| Counter {
                variable: self.name(parts.one()),
                first: self.expr(parts.one()),
                last: self.expr(parts.one()),
                step: parts.next().map(|by| self.expr(by)),
            });
        let mut control = |rule| {
            children
                .optional(rule)
                .map(|control| self.expr(Children::of(control).one()))
        };
        let while_true = control(Rule::while_control);
        let until = control(Rule::until_control);
        Repeat {
            counter,
            while_true,
            until,
            body: self.block(children.one()),
        }
    }
}
