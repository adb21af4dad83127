//! Statements. An ALIAS is gone by now: its uses are what it stood for.

use std::collections::BTreeSet;

use super::{AlgorithmId, Expr, ExprKind, Schema, VariableId};

/// The local variables and the statements of an algorithm or a global rule.
#[derive(Debug, Default)]
pub struct Code {
    pub locals: Vec<(VariableId, Option<Expr>)>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Statement {
    /// The target and the value.
    Assign(Expr, Expr),
    Call(Procedure, Vec<Expr>),
    /// The selector, the labels and body of each arm, and OTHERWISE.
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    Escape,
    If(Expr, Vec<Statement>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Skip,
}

#[derive(Clone, Copy, Debug)]
pub enum Procedure {
    Declared(AlgorithmId),
    Insert,
    Remove,
}

#[derive(Debug)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_true: Option<Expr>,
    pub until: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Counter {
    pub variable: VariableId,
    pub first: Expr,
    pub last: Expr,
    pub step: Option<Expr>,
}

impl Repeat {
    /// Its counter, if that goes up by one and nothing else ends the loop.
    pub fn plain_counter(&self) -> Option<&Counter> {
        let only_counts = self.while_true.is_none() && self.until.is_none();
        let counter = self.counter.as_ref()?;
        (only_counts && counter.step.is_none()).then_some(counter)
    }
}

impl Procedure {
    /// Whether the parameter at `position` is a `VAR`.
    pub fn changes(self, schema: &Schema, position: usize) -> bool {
        match self {
            Self::Declared(id) => schema[id]
                .parameters
                .get(position)
                .is_some_and(|&parameter| schema[parameter].is_var),
            Self::Insert | Self::Remove => position == 0,
        }
    }
}

impl Statement {
    /// The statements directly inside it.
    fn children(&self) -> Vec<&Self> {
        match self {
            Self::Case(_, arms, otherwise) => arms
                .iter()
                .flat_map(|(_, body)| body)
                .chain(otherwise)
                .collect(),
            Self::If(_, then, otherwise) => then.iter().chain(otherwise).collect(),
            Self::Repeat(repeat) => repeat.body.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// `block` and every statement inside it.
    pub fn all_in(block: &[Self]) -> Vec<&Self> {
        let mut all: Vec<_> = block.iter().collect();
        let mut next = 0;
        while let Some(statement) = all.get(next) {
            all.extend(statement.children());
            next += 1;
        }
        all
    }

    /// Its own expressions, without those of the statements inside it.
    pub fn exprs(&self) -> Vec<&Expr> {
        let mut exprs = Vec::new();
        match self {
            Self::Assign(target, value) => exprs.extend([target, value]),
            Self::Call(_, arguments) => exprs.extend(arguments),
            Self::Case(selector, arms, _) => {
                exprs.push(selector);
                exprs.extend(arms.iter().flat_map(|(labels, _)| labels));
            }
            Self::If(condition, ..) => exprs.push(condition),
            Self::Repeat(repeat) => {
                if let Some(counter) = &repeat.counter {
                    exprs.extend([&counter.first, &counter.last]);
                    exprs.extend(&counter.step);
                }
                exprs.extend(&repeat.while_true);
                exprs.extend(&repeat.until);
            }
            Self::Return(value) => exprs.extend(value),
            Self::Escape | Self::Skip => {}
        }
        exprs
    }

    /// The variables that this statement itself assigns to.
    pub fn assigned(&self, schema: &Schema) -> Vec<VariableId> {
        let mut assigned = Vec::new();
        if let Self::Assign(target, _) = self {
            assigned.extend(target.root_variable());
        }
        if let Self::Call(procedure, arguments) = self {
            for (position, argument) in arguments.iter().enumerate() {
                if procedure.changes(schema, position) {
                    assigned.extend(argument.root_variable());
                }
            }
        }
        if let Self::Call(Procedure::Declared(id), _) = self {
            let written = schema[*id]
                .captures
                .iter()
                .filter(|(_, is_written)| *is_written);
            assigned.extend(written.map(|&(variable, _)| variable));
        }
        assigned
    }
}

impl Code {
    /// Every outermost expression, those in the bounds of its variables too.
    pub fn exprs<'a>(&'a self, schema: &'a Schema) -> Vec<&'a Expr> {
        let locals = self
            .locals
            .iter()
            .flat_map(|(id, initial)| schema[*id].ty.computed_bounds().into_iter().chain(initial));
        locals
            .chain(
                Statement::all_in(&self.body)
                    .into_iter()
                    .flat_map(Statement::exprs),
            )
            .collect()
    }

    /// The functions, constants and procedures that it names.
    pub fn calls(&self, schema: &Schema) -> Vec<AlgorithmId> {
        let procedure = |statement: &Statement| match statement {
            Statement::Call(Procedure::Declared(id), _) => Some(*id),
            _ => None,
        };
        let procedures = Statement::all_in(&self.body)
            .into_iter()
            .filter_map(procedure);
        procedures
            .chain(self.exprs(schema).into_iter().flat_map(Expr::calls))
            .collect()
    }
}

impl Expr {
    pub fn calls(&self) -> Vec<AlgorithmId> {
        let mut calls = Vec::new();
        self.walk(&mut |expr| {
            if let ExprKind::Call(id, _) = expr.kind {
                calls.push(id);
            }
        });
        calls
    }
}

impl Schema {
    /// These algorithms, and all that they call.
    pub fn reached_from(&self, mut pending: Vec<AlgorithmId>) -> BTreeSet<AlgorithmId> {
        let mut reached = BTreeSet::new();
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(self[next].code.calls(self));
            }
        }
        reached
    }

    /// Whether evaluating `expr` may read a variable: by its name, through a nested function, or
    /// for the bounds of a variable that it names.
    pub fn reads(&self, expr: &Expr, variable: VariableId) -> bool {
        expr.any(&|expr| match expr.kind {
            ExprKind::Variable(own) => {
                let bounds = self[own].ty.computed_bounds();
                own == variable || bounds.iter().any(|it| it.mentions(variable))
            }
            ExprKind::Call(id, _) => self[id].captures.iter().any(|&(own, _)| own == variable),
            _ => false,
        })
    }
}
