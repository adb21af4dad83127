//! Functions, procedures, constants and global rules.

use super::link::Unit;
use super::{Resolver, Symbol};
use crate::ir::{
    self, AggregateKind, AlgorithmId, AlgorithmKind, Code, Expr, Head, Statement, Type, VariableId,
};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn declare_algorithm(
        &mut self,
        unit: &Unit,
        kind: AlgorithmKind,
        head: Head,
    ) -> Symbol {
        let remark = &unit.declaration.remark;
        let method = remark.tagged("method").next();
        if remark.has_tag("method") && !method.is_some_and(is_name) {
            self.notes.error(
                head.span,
                "`@method` needs a name of letters, digits and `_`",
            );
        }
        self.schema.algorithms.push(ir::Algorithm {
            method: method.map(str::to_owned),
            head,
            kind,
            is_nested: unit.parent.is_some(),
            is_internal: ["internal", "erratum", "restates"]
                .iter()
                .any(|it| remark.has_tag(it)),
            is_hidden: remark.has_tag("hidden"),
            parameters: Vec::new(),
            captures: Vec::new(),
            result: Type::Any,
            code: Code::default(),
            text: self.sources.text(unit.declaration.span).to_owned(),
            is_recursive: false,
            restatement: None,
            builds_entities: false,
        });
        Symbol::Algorithm(AlgorithmId(self.schema.algorithms.len() - 1))
    }

    pub(super) fn declare_global_rule(&mut self, unit: &Unit, head: Head) -> Symbol {
        let remark = &unit.declaration.remark;
        self.schema.rules.push(ir::GlobalRule {
            head,
            is_warning: remark.has_tag("warning"),
            is_internal: remark.has_tag("internal"),
            sees_foreign: remark.has_tag("foreign") && self.schema.is_partial,
            populations: Vec::new(),
            code: Code::default(),
            clauses: Vec::new(),
            text: self.sources.text(unit.declaration.span).to_owned(),
        });
        Symbol::Rule(self.schema.rules.len() - 1)
    }

    pub(super) fn new_variable(&mut self, name: &str, ty: Type, is_var: bool) -> VariableId {
        self.schema.variables.push(ir::Variable {
            name: name.to_owned(),
            ty,
            is_var,
            is_local: false,
            is_inspected: false,
        });
        VariableId(self.schema.variables.len() - 1)
    }

    pub(super) fn resolve_signatures(&mut self) {
        self.for_each_unit(|this, symbol, body| {
            let mut variables = match body.algorithm() {
                Some(algorithm) => this.declare_variables(algorithm, body),
                None => Vec::new(),
            };
            match (symbol, body) {
                (Symbol::Algorithm(id), _) => this.resolve_signature(id, body, &variables),
                (Symbol::Rule(rule), Body::Rule(entities, ..)) => {
                    variables.extend(
                        entities
                            .iter()
                            .filter_map(|it| this.declare_population(rule, it)),
                    );
                }
                _ => {}
            }
            this.variables.insert(this.scope.unit, variables);
        });
    }

    /// The parameters come first among `variables`.
    fn resolve_signature(&mut self, id: AlgorithmId, body: &Body, variables: &[VariableId]) {
        if let Some(algorithm) = body.algorithm() {
            self.schema[id].parameters = variables[..algorithm.parameters.len()].to_vec();
        }
        if let Body::Function(_, result) | Body::Constant(result, _) = body {
            self.schema[id].result = self.ty(result);
        }
        // Bounds look into constants that are plain literals.
        if let Body::Constant(_, value) = body
            && let ast::ExprKind::Literal(_) = value.kind
        {
            self.schema[id].code.body = vec![Statement::Return(Some(self.expr(value)))];
        }
    }

    fn declare_population(&mut self, rule: usize, name: &ast::Name) -> Option<VariableId> {
        let entity = self.entity(name)?;
        let ty = Type::aggregate(AggregateKind::Set, Type::Entity(entity));
        let variable = self.new_variable(&name.text, ty, false);
        self.schema.rules[rule].populations.push((variable, entity));
        Some(variable)
    }

    fn declare_variables(&mut self, algorithm: &ast::Algorithm, body: &Body) -> Vec<VariableId> {
        let mut ids: Vec<VariableId> = Vec::new();
        for ast::Variable {
            name, ty, is_var, ..
        } in algorithm.parameters.iter().chain(&algorithm.locals)
        {
            if ids
                .iter()
                .any(|&id| self.schema[id].name.eq_ignore_ascii_case(&name.text))
            {
                self.notes.error(
                    name.span,
                    format!("the variable `{}` is declared twice", name.text),
                );
            }
            if *is_var && !matches!(body, Body::Procedure(_)) {
                self.notes
                    .error(name.span, "only a procedure can have a VAR parameter");
            }
            let ty = self.ty(ty);
            ids.push(self.new_variable(&name.text, ty, *is_var));
        }
        ids
    }

    pub(super) fn resolve_algorithm_body(&mut self, symbol: Symbol, body: &Body) {
        let code = match (body, body.algorithm()) {
            (Body::Constant(_, value), _) => Code {
                locals: Vec::new(),
                body: vec![Statement::Return(Some(self.expr(value)))],
            },
            (_, Some(algorithm)) => self.code(algorithm),
            _ => return,
        };
        match (symbol, body) {
            (Symbol::Algorithm(id), _) => self.schema[id].code = code,
            (Symbol::Rule(rule), Body::Rule(_, _, clauses)) => {
                self.schema.rules[rule].clauses = self.rules(clauses);
                self.schema.rules[rule].code = code;
            }
            _ => {}
        }
    }

    fn code(&mut self, algorithm: &ast::Algorithm) -> Code {
        let ids = self.variables[&self.scope.unit][algorithm.parameters.len()..].to_vec();
        let mut locals = Vec::new();
        for (position, (&id, local)) in ids.iter().zip(&algorithm.locals).enumerate() {
            self.schema[id].is_local = true;
            let initial = local.initial.as_ref().map(|initial| self.expr(initial));
            if let Some(initial) = &initial {
                self.warn_of_later_locals(initial, &ids[position..algorithm.locals.len()]);
            }
            locals.push((id, initial));
        }
        Code {
            locals,
            body: self.block(&algorithm.body),
        }
    }

    fn warn_of_later_locals(&mut self, initial: &Expr, later: &[VariableId]) {
        if let Some(&read) = later.iter().find(|&&it| initial.mentions(it)) {
            let message = format!(
                "`{}` is `?` here, since locals get their initial values in the order of their declarations",
                self.schema[read].name
            );
            self.notes.warning(initial.span, message);
        }
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
