//! The names in a declaration that may mean other declarations.

use super::ast::{
    Algorithm, Body, Declaration, Entity, Expr, ExprKind, Name, Role, Rule, Statement, Type,
    TypeBody,
};

#[derive(Default)]
struct Mentions<'a>(Vec<&'a Name>);

impl Declaration {
    /// What it needs in order to be compiled. That is not its subtypes, and it may include names
    /// that turn out to be variables.
    pub fn mentions(&self) -> Vec<&Name> {
        let mut mentions = Mentions::default();
        mentions.body(&self.body);
        mentions.0
    }
}

impl<'a> Mentions<'a> {
    fn body(&mut self, body: &'a Body) {
        match body {
            Body::Entity(entity) => self.entity(entity),
            Body::Type(TypeBody::Alias(ty), _) | Body::Function(_, ty) => self.ty(ty),
            Body::Type(TypeBody::Enumeration(choices), _) => self.0.extend(&choices.based_on),
            Body::Type(TypeBody::Select(choices), _) => {
                self.0.extend(&choices.based_on);
                self.0.extend(choices.names.iter().map(|(name, _)| name));
            }
            Body::Constant(ty, value) => {
                self.ty(ty);
                self.expr(value);
            }
            Body::Procedure(_) => {}
            Body::Rule(entities, ..) => self.0.extend(entities),
            Body::SubtypeConstraint {
                entity, total_over, ..
            } => {
                self.0.push(entity);
                self.0.extend(total_over);
            }
        }
        if let Some(algorithm) = body.algorithm() {
            self.algorithm(algorithm);
        }
        self.exprs(body.rules().iter().map(|rule: &Rule| &rule.expr));
    }

    fn entity(&mut self, entity: &'a Entity) {
        self.0.extend(&entity.supertypes);
        for attribute in &entity.attributes {
            self.ty(&attribute.ty);
            match &attribute.role {
                Role::Explicit { .. } => {}
                Role::Derived(expr) => self.expr(expr),
                Role::Inverse(referring) => self.0.extend(&referring.entity),
            }
        }
    }

    fn ty(&mut self, ty: &'a Type) {
        match ty {
            Type::Named(name) => self.0.push(name),
            Type::Sized { width, .. } => self.exprs(width.as_deref()),
            Type::Aggregate {
                bounds, element, ..
            } => {
                self.exprs(bounds.as_deref().into_iter().flatten());
                self.ty(element);
            }
            _ => {}
        }
    }

    fn algorithm(&mut self, algorithm: &'a Algorithm) {
        for variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            self.ty(&variable.ty);
            self.exprs(&variable.initial);
        }
        self.block(&algorithm.body);
    }

    fn block(&mut self, block: &'a [Statement]) {
        for statement in block {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Alias(_, target, body) => {
                self.expr(target);
                self.block(body);
            }
            Statement::Assign(target, value) => self.exprs([target, value]),
            Statement::Call(name, arguments) => {
                self.0.push(name);
                self.exprs(arguments);
            }
            Statement::Case(selector, arms, otherwise) => {
                self.expr(selector);
                for (labels, body) in arms {
                    self.exprs(labels);
                    self.block(body);
                }
                self.block(otherwise);
            }
            Statement::If(condition, then, otherwise) => {
                self.expr(condition);
                self.block(then);
                self.block(otherwise);
            }
            Statement::Repeat(repeat) => {
                if let Some(counter) = &repeat.counter {
                    self.exprs([&counter.first, &counter.last]);
                    self.exprs(&counter.step);
                }
                self.exprs(&repeat.while_true);
                self.exprs(&repeat.until);
                self.block(&repeat.body);
            }
            Statement::Return(_, value) => self.exprs(value),
            Statement::Escape(_) | Statement::Skip(_) => {}
        }
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::This => {}
            ExprKind::Name(name) => self.0.push(name),
            ExprKind::Call(name, arguments) => {
                self.0.push(name);
                self.exprs(arguments);
            }
            ExprKind::Group(base, name) => {
                self.0.push(name);
                self.expr(base);
            }
            ExprKind::Attribute(inner, _) | ExprKind::Unary(_, inner) => self.expr(inner),
            ExprKind::Index(base, first, last) => {
                self.exprs([&**base, first]);
                self.exprs(last.as_deref());
            }
            ExprKind::Binary(_, left, right) | ExprKind::Query(_, left, right) => {
                self.exprs([&**left, right])
            }
            ExprKind::Interval(parts, _) => self.exprs(&**parts),
            ExprKind::Aggregate(members) => {
                for (value, count) in members {
                    self.expr(value);
                    self.exprs(count);
                }
            }
        }
    }
}
