//! Types where they are used, and their bounds.

use std::sync::Arc;

use super::link::Unit;
use super::{Resolver, Symbol};
use crate::ir::{Aggregate, Bound, EntityId, ExprKind, Literal, Statement, Type, TypeBody};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn symbol(&self, name: &ast::Name) -> Option<Symbol> {
        self.symbols.get(&self.linked.lookup(self.scope.unit, &name.key())?).copied()
    }

    /// Like [`Self::symbol`], but published schemas also name what they import only by implication, such as a supertype.
    pub(super) fn needed_symbol(&mut self, name: &ast::Name) -> Option<Symbol> {
        self.symbol(name).or_else(|| {
            let is_implied = |unit: &Unit| {
                unit.parent.is_none() && unit.declaration.name.text.eq_ignore_ascii_case(&name.text)
            };
            let (&unit, &symbol) =
                self.symbols.iter().find(|&(&unit, _)| is_implied(&self.linked.units[unit]))?;
            let from = &self.linked.library.schemas[self.linked.units[unit].schema].name.text;
            self.notes.warning(
                name.span,
                format!("`{}` is not imported here, and is taken from `{from}`", name.text),
            );
            Some(symbol)
        })
    }

    pub(super) fn unknown(&mut self, name: &ast::Name, what: &str) {
        match self.symbol(name) {
            Some(_) => drop(self.notes.error(name.span, format!("`{}` is no {what}", name.text))),
            None => {
                let note = self.notes.error(name.span, format!("unknown {what} `{}`", name.text));
                note.suggest(&name.text, self.linked.visible_names(self.scope.unit));
            }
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
            &ast::Type::Sized { is_binary, ref width, is_fixed } => {
                let width = width.as_ref().map_or(Bound::Open, |width| self.bound(width));
                if is_binary { Type::Binary { width, is_fixed } } else { Type::String { width, is_fixed } }
            }
            &ast::Type::Aggregate { kind, ref bounds, sparse, unique, ref element } => {
                let [lower, upper] = bounds
                    .as_ref()
                    .map_or([Bound::At(0), Bound::Open], |it| it.each_ref().map(|it| self.bound(it)));
                if let (Some(bounds), Bound::At(lower), Bound::At(upper)) = (bounds, &lower, &upper)
                    && lower > upper
                {
                    self.notes.error(
                        bounds[0].span.to(bounds[1].span),
                        format!("the lower bound {lower} is above the upper bound {upper}"),
                    );
                }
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

    fn bound(&mut self, expr: &ast::Expr) -> Bound {
        match expr.kind {
            ast::ExprKind::Literal(Literal::Integer(value)) => return Bound::At(value),
            _ if !self.scope.resolves_bounds => return Bound::Open,
            _ => {}
        }
        let expr = self.expr(expr);
        let constant = match expr.kind {
            ExprKind::Call(id, ref arguments) if arguments.is_empty() => match &self.schema[id].code.body[..]
            {
                [Statement::Return(Some(value))] => value,
                _ => &expr,
            },
            _ => &expr,
        };
        match constant.kind {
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
                let declared =
                    body.algorithm().into_iter().flat_map(|it| it.parameters.iter().chain(&it.locals));
                for (variable, id) in
                    declared.zip(self.variables.get(&self.scope.unit).cloned().unwrap_or_default())
                {
                    self.schema[id].ty = self.ty(&variable.ty);
                }
                if let (Symbol::Algorithm(id), Body::Function(_, result) | Body::Constant(result, _)) =
                    (symbol, body)
                {
                    self.schema[id].result = self.ty(result);
                }
            }
        }
    }
}
