//! Names in expressions: variables, attributes, constants, populations and enumeration items.

use std::f64::consts;

use super::expr::literal_expr;
use super::{Resolver, Symbol};
use crate::diagnostic::did_you_mean;
use crate::ir::{
    AggregateKind, AttributeId, EntityId, Expr, ExprKind, Literal, Type, TypeId, VariableId,
};
use crate::parse::ast::{self, Body};
use crate::source::Span;

impl Resolver<'_> {
    pub(super) fn variable(&self, id: VariableId, span: Span) -> Expr {
        Expr {
            kind: ExprKind::Variable(id),
            ty: self.schema[id].ty.clone(),
            span,
        }
    }

    pub(super) fn this(&mut self, span: Span) -> Expr {
        let Some(ty) = self.scope.this.clone() else {
            self.notes.error(
                span,
                "SELF means something only in the rules and attributes of an entity or a type",
            );
            return self.indeterminate(span);
        };
        Expr {
            kind: ExprKind::This,
            ty,
            span,
        }
    }

    /// A variable, or an attribute of SELF.
    fn local(&self, name: &ast::Name) -> Option<Expr> {
        let key = name.key();
        let span = name.span;
        if let Some((_, meaning)) = self.scope.bound.iter().rfind(|(bound, _)| *bound == key) {
            return Some(Expr {
                span,
                ..meaning.clone()
            });
        }
        if let Some(ty @ Type::Entity(entity)) = &self.scope.this
            && let Some(member) = self.schema.find_member(*entity, &key)
        {
            let this = Expr {
                kind: ExprKind::This,
                ty: ty.clone(),
                span,
            };
            return Some(Expr {
                kind: ExprKind::Attribute(this.into(), member.origin),
                ty: self.schema[member.latest].ty.clone(),
                span,
            });
        }
        for unit in self.linked.ancestry(self.scope.unit) {
            let mut variables = self.variables.get(&unit).into_iter().flatten();
            if let Some(&id) =
                variables.find(|&&id| self.schema[id].name.eq_ignore_ascii_case(&key))
            {
                return Some(self.variable(id, span));
            }
            // A nested declaration hides the variables further out.
            if self.linked.nested_in(unit, &key).is_some() {
                break;
            }
        }
        None
    }

    pub(super) fn name(&mut self, name: &ast::Name) -> Expr {
        let key = name.key();
        if let Some(local) = self.local(name) {
            return local;
        }
        if let Some(literal) = builtin_constant(&key) {
            return literal_expr(literal, name.span);
        }
        match (self.symbol(name), self.items.get(&key)) {
            (Some(Symbol::Algorithm(id)), items)
                if items.is_none() || self.schema[id].parameters.is_empty() =>
            {
                self.call(name, &[])
            }
            (_, Some(enumerations)) => {
                let ty = if let [only] = enumerations[..] {
                    Type::Defined(only)
                } else {
                    Type::Any
                };
                Expr {
                    kind: ExprKind::Item(key),
                    ty,
                    span: name.span,
                }
            }
            (Some(Symbol::Entity(id)), None) => self.population(id, name),
            _ => self.unknown_value(name),
        }
    }

    fn population(&mut self, id: EntityId, name: &ast::Name) -> Expr {
        let is_rule =
            |unit: usize| matches!(self.linked.units[unit].declaration.body, Body::Rule(..));
        let is_in_rule = self.linked.ancestry(self.scope.unit).any(is_rule);
        let place = if is_in_rule {
            "is not in the rule's FOR list"
        } else {
            "is an entity"
        };
        let message = format!(
            "`{}` {place}, and is taken to mean all of its instances",
            name.text
        );
        self.notes.warning(name.span, message);
        let ty = Type::aggregate(AggregateKind::Set, Type::Entity(id));
        Expr {
            kind: ExprKind::Population(id),
            ty,
            span: name.span,
        }
    }

    fn unknown_value(&mut self, name: &ast::Name) -> Expr {
        let schema = &self.schema;
        let variables = self
            .linked
            .ancestry(self.scope.unit)
            .filter_map(|unit| self.variables.get(&unit))
            .flatten();
        let mut near: Vec<&str> = variables
            .map(|&id| &*schema[id].name)
            .chain(self.scope.bound.iter().map(|(key, _)| &**key))
            .collect();
        if let Some(Type::Entity(entity)) = self.scope.this {
            near.extend(schema.member_names(entity));
        }
        let far = self
            .linked
            .visible_names(self.scope.unit)
            .chain(self.items.keys().map(|key| &**key))
            .chain(["TRUE", "FALSE", "UNKNOWN"]);
        let message = if self.symbol(name).is_some() {
            format!("`{}` is no value", name.text)
        } else {
            format!("unknown name `{}`", name.text)
        };
        let note = self.notes.error(name.span, message);
        note.suggest(
            &name.text,
            far.filter(|other| !other.eq_ignore_ascii_case(&name.text)),
        );
        note.suggest(&name.text, near);
        self.indeterminate(name.span)
    }

    /// `expr`, where a bare name that is an item of the enumeration `expected` means that item.
    pub(super) fn expecting(&mut self, expr: &ast::Expr, expected: &Type) -> Expr {
        if let (ast::ExprKind::Name(name), Some((id, items))) =
            (&expr.kind, self.schema.as_enumeration(expected))
            && items
                .iter()
                .any(|item| item.name.eq_ignore_ascii_case(&name.text))
            && self.local(name).is_none_or(|local| {
                self.schema.as_enumeration(&local.ty).is_none() && !self.is_open(&local.ty)
            })
        {
            return Expr {
                kind: ExprKind::Item(name.key()),
                ty: Type::Defined(id),
                span: expr.span,
            };
        }
        self.expr(expr)
    }

    /// `base.name`: an item of an enumeration, or an attribute.
    pub(super) fn qualified_name(&mut self, base: &ast::Expr, name: &ast::Name) -> Expr {
        if let ast::ExprKind::Name(type_name) = &base.kind
            && let Some(Symbol::Type(id)) = self.symbol(type_name)
            && self
                .local(type_name)
                .is_none_or(|local| !self.schema.holds_entities(&local.ty))
        {
            return self.item(id, name);
        }
        let base = self.qualified(base);
        self.attribute(base, name)
    }

    fn item(&mut self, id: TypeId, name: &ast::Name) -> Expr {
        let items = self
            .schema
            .as_enumeration(&Type::Defined(id))
            .map(|(_, items)| items)
            .unwrap_or_default();
        if !items
            .iter()
            .any(|item| item.name.eq_ignore_ascii_case(&name.text))
        {
            let message = format!(
                "`{}` has no item `{}`",
                self.schema[id].head.name, name.text
            );
            let note = self
                .notes
                .add(name.span, !self.items.contains_key(&name.key()), message);
            note.suggest(&name.text, items.iter().map(|item| &*item.name));
        }
        Expr {
            kind: ExprKind::Item(name.key()),
            ty: Type::Defined(id),
            span: name.span,
        }
    }

    fn attribute(&mut self, base: Expr, name: &ast::Name) -> Expr {
        let span = name.span;
        if let Type::Entity(entity) = *self.schema.underlying(&base.ty)
            && let Some(member) = self.schema.find_member(entity, &name.text)
        {
            return Expr {
                ty: self.schema[member.latest].ty.clone(),
                kind: ExprKind::Attribute(base.into(), member.origin),
                span,
            };
        }
        // A subtype or another part may have it, which only the value can tell.
        let declarations = self
            .attributes
            .get(&name.key())
            .cloned()
            .unwrap_or_default();
        if !self.may_have_any(&base, &declarations) {
            self.report_missing_attribute(&base, name, declarations.is_empty());
        }
        if declarations.is_empty() {
            return self.indeterminate(span);
        }
        let schema = &self.schema;
        let possible = schema.possible_entities(&base.ty);
        let likely = declarations
            .iter()
            .filter(|id| possible.iter().any(|&it| schema.are_in_line(id.entity, it)));
        Expr {
            ty: self.common_type(likely.map(|&id| &schema[id].ty)),
            kind: ExprKind::DynamicAttribute(base.into(), name.key()),
            span,
        }
    }

    /// Whether, for all that is known of `base`, its value may have one of these attributes.
    fn may_have_any(&self, base: &Expr, attributes: &[AttributeId]) -> bool {
        let schema = &self.schema;
        let possible = schema.possible_entities(&base.ty);
        let is_unchecked = matches!(base.kind, ExprKind::Literal(Literal::Indeterminate))
            || possible.iter().any(|&entity| schema[entity].is_opaque);
        let is_generic = matches!(schema.underlying(&base.ty), Type::Any);
        let is_possible = |id: &AttributeId| {
            is_generic || possible.iter().any(|&it| schema.can_combine(id.entity, it))
        };
        is_unchecked || attributes.iter().any(is_possible)
    }

    fn report_missing_attribute(&mut self, base: &Expr, name: &ast::Name, is_undeclared: bool) {
        let owner = match base.ty {
            Type::Any => "the schema".to_owned(),
            _ => self.describe(&base.ty),
        };
        let message = format!("{owner} has no attribute `{}`", name.text);
        let possible = self.schema.possible_entities(&base.ty);
        let candidates = possible.iter().flat_map(|&it| self.schema.member_names(it));
        let suggestion = did_you_mean(&name.text, candidates);
        // Long forms keep rules that read attributes of subtypes which they dropped.
        let is_entity = matches!(self.schema.underlying(&base.ty), Type::Entity(_));
        if is_entity && (is_undeclared || matches!(base.kind, ExprKind::This)) {
            self.notes.error(name.span, message).help = suggestion;
        } else {
            let consequence = "the value is `?` wherever the instance lacks it";
            self.defect(name.span, message)
                .help(suggestion.as_deref().unwrap_or(consequence));
        }
    }

    /// `base\name`. A view as a supertype changes only the static type.
    fn group(&mut self, base: &ast::Expr, name: &ast::Name) -> Expr {
        let base = self.qualified(base);
        let Some(entity) = self.entity(name) else {
            return self.indeterminate(name.span);
        };
        let is_implied = match *self.schema.underlying(&base.ty) {
            Type::Entity(own) => self.schema.inherits(own, entity),
            _ => false,
        };
        let kind = if is_implied {
            base.kind
        } else {
            ExprKind::Group(base.into(), entity)
        };
        Expr {
            kind,
            ty: Type::Entity(entity),
            span: name.span,
        }
    }

    /// `expr`, in a place where a group qualifier at its end only says whose attribute is meant.
    pub(super) fn qualified(&mut self, expr: &ast::Expr) -> Expr {
        let ast::ExprKind::Group(base, name) = &expr.kind else {
            return self.expr(expr);
        };
        Expr {
            span: expr.span,
            ..self.group(base, name)
        }
    }

    /// `base\name` where the standard gives it no meaning. Published schemas use it as a cast.
    pub(super) fn bare_group(&mut self, base: &ast::Expr, name: &ast::Name) -> Expr {
        let message = format!(
            "this group qualifier has no attribute after it, so it stands for the whole instance, \
             or for `?` if that is no `{}`",
            name.text
        );
        self.notes.warning(name.span, message);
        self.group(base, name)
    }

    /// `expr`, where a group qualifier at its end means that entity's part alone.
    pub(super) fn partial(&mut self, expr: &ast::Expr) -> Expr {
        let ast::ExprKind::Group(base, name) = &expr.kind else {
            return self.expr(expr);
        };
        let base = self.qualified(base);
        let Some(entity) = self.entity(name) else {
            return self.indeterminate(name.span);
        };
        Expr {
            kind: ExprKind::Part(base.into(), entity),
            ty: Type::Entity(entity),
            span: expr.span,
        }
    }
}

fn builtin_constant(key: &str) -> Option<Literal> {
    Some(match key {
        "TRUE" => Literal::Logical(Some(true)),
        "FALSE" => Literal::Logical(Some(false)),
        "UNKNOWN" => Literal::Logical(None),
        "PI" => Literal::Real(consts::PI),
        "CONST_E" => Literal::Real(consts::E),
        _ => return None,
    })
}
