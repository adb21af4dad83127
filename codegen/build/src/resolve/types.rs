//! Types where they are used, and their bounds.

use std::sync::Arc;

use super::{Resolver, Symbol};
use crate::ir::{Aggregate, Bound, EntityId, ExprKind, Literal, Statement, Type, TypeBody};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn symbol(&self, name: &ast::Name) -> Option<Symbol> {
        self.symbols
            .get(&self.linked.lookup(self.scope.unit, &name.key())?)
            .copied()
    }

    /// Like [`Self::symbol`], but published schemas also name what they import only by implication,
    /// such as a supertype.
    pub(super) fn needed_symbol(&mut self, name: &ast::Name) -> Option<Symbol> {
        if let Some(symbol) = self.symbol(name) {
            return Some(symbol);
        }
        let linked = self.linked;
        let is_implied = |unit: usize| {
            linked.units[unit].parent.is_none()
                && linked.name_of(unit).eq_ignore_ascii_case(&name.text)
        };
        let (&unit, &symbol) = self.symbols.iter().find(|&(&unit, _)| is_implied(unit))?;
        let from = &linked.library.schemas[linked.units[unit].schema].name.text;
        let message = format!(
            "`{}` is not imported here, and is taken from `{from}`",
            name.text
        );
        self.notes.warning(name.span, message);
        Some(symbol)
    }

    pub(super) fn unknown(&mut self, name: &ast::Name, what: &str) {
        if self.symbol(name).is_some() {
            self.notes
                .error(name.span, format!("`{}` is no {what}", name.text));
        } else {
            let note = self
                .notes
                .error(name.span, format!("unknown {what} `{}`", name.text));
            note.suggest(&name.text, self.linked.visible_names(self.scope.unit));
        }
    }

    pub(super) fn entity(&mut self, name: &ast::Name) -> Option<EntityId> {
        if let Some(Symbol::Entity(id)) = self.needed_symbol(name) {
            return Some(id);
        }
        self.unknown(name, "entity");
        None
    }

    pub(super) fn named_type(&mut self, name: &ast::Name) -> Type {
        match self.needed_symbol(name) {
            Some(Symbol::Entity(id)) => Type::Entity(id),
            Some(Symbol::Type(id)) => Type::Defined(id),
            _ => {
                self.unknown(name, "type");
                Type::Any
            }
        }
    }

    pub(super) fn ty(&mut self, ty: &ast::Type) -> Type {
        match ty {
            ast::Type::Named(name) => self.named_type(name),
            ast::Type::Integer => Type::Integer,
            ast::Type::Real => Type::Real,
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::Generic => Type::Any,
            &ast::Type::Sized {
                is_binary,
                ref width,
                is_fixed,
            } => {
                let width = width
                    .as_ref()
                    .map_or(Bound::Open, |width| self.bound(width));
                if is_binary {
                    Type::Binary { width, is_fixed }
                } else {
                    Type::String { width, is_fixed }
                }
            }
            &ast::Type::Aggregate {
                kind,
                ref bounds,
                sparse,
                unique,
                ref element,
            } => {
                let [lower, upper] = match bounds {
                    Some(bounds) => self.bounds(bounds),
                    None => [Bound::At(0), Bound::Open],
                };
                Type::Aggregate(Arc::new(Aggregate {
                    kind,
                    lower,
                    upper,
                    sparse,
                    unique,
                    element: self.ty(element),
                }))
            }
        }
    }

    fn bounds(&mut self, [first, last]: &[ast::Expr; 2]) -> [Bound; 2] {
        let bounds = [self.bound(first), self.bound(last)];
        if let [Bound::At(lower), Bound::At(upper)] = bounds
            && lower > upper
        {
            let message = format!("the lower bound {lower} is above the upper bound {upper}");
            self.notes.error(first.span.to(last.span), message);
        }
        bounds
    }

    fn bound(&mut self, expr: &ast::Expr) -> Bound {
        if let ast::ExprKind::Literal(Literal::Integer(value)) = expr.kind {
            return Bound::At(value);
        }
        if !self.scope.resolves_bounds {
            return Bound::Open;
        }
        let expr = self.expr(expr);
        let mut value = &expr;
        if let ExprKind::Call(id, arguments) = &expr.kind
            && arguments.is_empty()
            && let [Statement::Return(Some(constant))] = &self.schema[*id].code.body[..]
        {
            value = constant;
        }
        match value.kind {
            ExprKind::Literal(Literal::Integer(value)) => Bound::At(value),
            ExprKind::Literal(Literal::Indeterminate) => Bound::Open,
            _ => Bound::Computed(Arc::new(expr)),
        }
    }

    /// Resolves declared types a second time, now that the expressions in their bounds can be.
    pub(super) fn resolve_computed_bounds(&mut self, symbol: Symbol, body: &Body) {
        match (symbol, body) {
            (Symbol::Entity(id), Body::Entity(entity)) => {
                for (index, attribute) in entity.attributes.iter().enumerate() {
                    self.schema[id].attributes[index].ty = self.ty(&attribute.ty);
                }
            }
            // An alias that was cut for being circular stays cut.
            (Symbol::Type(id), Body::Type(ast::TypeBody::Alias(ty), _))
                if !matches!(ty, ast::Type::Named(_)) =>
            {
                self.scope.this = None;
                self.schema[id].body = TypeBody::Alias(self.ty(ty));
            }
            _ => {
                let declared = body
                    .algorithm()
                    .into_iter()
                    .flat_map(|it| it.parameters.iter().chain(&it.locals));
                for (variable, id) in declared.zip(
                    self.variables
                        .get(&self.scope.unit)
                        .cloned()
                        .unwrap_or_default(),
                ) {
                    self.schema[id].ty = self.ty(&variable.ty);
                }
                if let (
                    Symbol::Algorithm(id),
                    Body::Function(_, result) | Body::Constant(result, _),
                ) = (symbol, body)
                {
                    self.schema[id].result = self.ty(result);
                }
            }
        }
    }
}
