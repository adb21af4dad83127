//! Printing algorithms and their statements.

use super::Printer;
use crate::ir::{AlgorithmId, AlgorithmKind, Code, GlobalRule, Procedure, Repeat, Rule, Statement};

impl Printer<'_> {
    /// The parameters and the result.
    pub fn signature(&mut self, id: AlgorithmId) -> String {
        let schema = self.schema;
        let algorithm = &schema[id];
        let mut parameters = Vec::new();
        for &parameter in &algorithm.parameters {
            let var = if schema[parameter].is_var { "VAR " } else { "" };
            let name = self.variable(parameter);
            parameters.push(format!("{var}{name} : {}", self.ty(&schema[parameter].ty)));
        }
        let parameters = parameters.join("; ");
        match algorithm.kind {
            AlgorithmKind::Function => format!("({parameters}) : {}", self.ty(&algorithm.result)),
            AlgorithmKind::Procedure => format!("({parameters})"),
            AlgorithmKind::Constant => self.ty(&algorithm.result),
        }
    }

    pub fn algorithm(&mut self, id: AlgorithmId) -> String {
        for &parameter in &self.schema[id].parameters {
            self.variable(parameter);
        }
        self.code(&self.schema[id].code, &[])
    }

    pub fn global_rule(&mut self, rule: &GlobalRule) -> String {
        let mut populations = rule.populations.clone();
        populations.sort_by_key(|&(_, entity)| entity);
        let mut names = Vec::new();
        for (variable, entity) in populations {
            self.variable(variable);
            names.push(self.entity(entity));
        }
        let mut clauses: Vec<_> = rule.clauses.iter().collect();
        clauses.sort_by_key(|clause| clause.head.name.to_ascii_uppercase());
        format!(
            "FOR ({});\n{}",
            names.join(", "),
            self.code(&rule.code, &clauses)
        )
    }

    /// Locals are listed in the order of their first use.
    fn code(&mut self, code: &Code, clauses: &[&Rule]) -> String {
        let mut body = self.block(&code.body, "");
        for clause in clauses {
            body += &format!("WHERE {};\n", self.expr(&clause.expr));
        }
        let mut locals: Vec<_> = code.locals.iter().collect();
        let mut declarations = String::new();
        while !locals.is_empty() {
            // An initial value may be the first use of a further local.
            locals.sort_by_key(|(id, _)| self.rank(*id));
            let (id, initial) = locals.remove(0);
            declarations += &format!(
                "LOCAL {} : {}",
                self.variable(*id),
                self.ty(&self.schema[*id].ty)
            );
            if let Some(initial) = initial {
                declarations += &format!(" := {}", self.expr(initial));
            }
            declarations += ";\n";
        }
        declarations + &body
    }

    fn block(&mut self, block: &[Statement], indent: &str) -> String {
        block
            .iter()
            .map(|it| format!("{indent}{};\n", self.statement(it, indent)))
            .collect()
    }

    /// Without the indent of its first line, and without its semicolon.
    fn statement(&mut self, statement: &Statement, indent: &str) -> String {
        let inner = format!("{indent}  ");
        match statement {
            Statement::Assign(target, value) => {
                format!("{} := {}", self.expr(target), self.expr(value))
            }
            Statement::Call(Procedure::Declared(id), arguments) => {
                self.call(&self.schema[*id].head.name, arguments)
            }
            Statement::Call(Procedure::Insert, arguments) => self.call("INSERT", arguments),
            Statement::Call(Procedure::Remove, arguments) => self.call("REMOVE", arguments),
            Statement::Case(selector, arms, otherwise) => {
                let innermost = format!("{inner}  ");
                let mut text = format!("CASE {} OF\n", self.expr(selector));
                for (labels, body) in arms {
                    text += &format!(
                        "{inner}{} :\n{}",
                        self.list(labels),
                        self.block(body, &innermost)
                    );
                }
                if !otherwise.is_empty() {
                    text += &format!("{inner}OTHERWISE :\n{}", self.block(otherwise, &innermost));
                }
                format!("{text}{indent}END_CASE")
            }
            Statement::If(condition, then, otherwise) => {
                let mut text = format!(
                    "IF {} THEN\n{}",
                    self.expr(condition),
                    self.block(then, &inner)
                );
                if !otherwise.is_empty() {
                    text += &format!("{indent}ELSE\n{}", self.block(otherwise, &inner));
                }
                format!("{text}{indent}END_IF")
            }
            Statement::Repeat(repeat) => {
                let controls = self.controls(repeat);
                format!(
                    "REPEAT{controls};\n{}{indent}END_REPEAT",
                    self.block(&repeat.body, &inner)
                )
            }
            Statement::Return(Some(value)) => format!("RETURN ({})", self.expr(value)),
            Statement::Return(None) => "RETURN".into(),
            Statement::Escape => "ESCAPE".into(),
            Statement::Skip => "SKIP".into(),
        }
    }

    fn controls(&mut self, repeat: &Repeat) -> String {
        let mut text = String::new();
        if let Some(counter) = &repeat.counter {
            let variable = self.variable(counter.variable);
            text += &format!(
                " {variable} := {} TO {}",
                self.expr(&counter.first),
                self.expr(&counter.last)
            );
            if let Some(step) = &counter.step {
                text += &format!(" BY {}", self.expr(step));
            }
        }
        if let Some(condition) = &repeat.while_true {
            text += &format!(" WHILE {}", self.expr(condition));
        }
        if let Some(condition) = &repeat.until {
            text += &format!(" UNTIL {}", self.expr(condition));
        }
        text
    }
}
