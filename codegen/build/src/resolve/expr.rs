//! Expressions and their static types. A type error is a warning: the value decides at run time.

use super::{Resolver, Symbol};
use crate::ir::{
    AggregateKind, AlgorithmKind, Bound, Builtin, EntityId, Expr, ExprKind, Literal, Printer, Type,
};
use crate::parse::ast;
use crate::source::Span;

impl Resolver<'_> {
    pub(super) fn indeterminate(&self, span: Span) -> Expr {
        Expr {
            kind: ExprKind::Literal(Literal::Indeterminate),
            ty: Type::Any,
            span,
        }
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        let resolved = match &expr.kind {
            ast::ExprKind::Literal(literal) => literal_expr(literal.clone(), span),
            ast::ExprKind::This => self.this(span),
            ast::ExprKind::Name(name) => self.name(name),
            ast::ExprKind::Call(name, arguments) => self.call(name, arguments),
            ast::ExprKind::Attribute(base, name) => self.qualified_name(base, name),
            ast::ExprKind::Group(base, name) => self.bare_group(base, name),
            ast::ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ast::ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ast::ExprKind::Index(base, index, None) => self.index(base, index),
            ast::ExprKind::Index(base, first, Some(last)) => {
                let parts = [base, first, last].map(|part| self.expr(part));
                let ty = self.schema.underlying(&parts[0].ty).clone();
                Expr {
                    kind: ExprKind::Slice(parts.into()),
                    ty,
                    span,
                }
            }
            ast::ExprKind::Interval(parts, includes) => {
                let parts = parts.each_ref().map(|part| self.expr(part));
                Expr {
                    kind: ExprKind::Interval(parts.into(), *includes),
                    ty: Type::Logical,
                    span,
                }
            }
            ast::ExprKind::Query(name, source, condition) => self.query(name, source, condition),
            ast::ExprKind::Aggregate(members) => self.aggregate(members, span),
        };
        Expr { span, ..resolved }
    }

    fn index(&mut self, base: &ast::Expr, index: &ast::Expr) -> Expr {
        let base = self.expr(base);
        let ty = match self.schema.underlying(&base.ty) {
            sequence @ (Type::String { .. } | Type::Binary { .. }) => sequence.clone(),
            _ => self.element_type(&base),
        };
        Expr {
            kind: ExprKind::Index(base.into(), self.expr(index).into()),
            ty,
            span: index.span,
        }
    }

    fn aggregate(&mut self, written: &[(ast::Expr, Option<ast::Expr>)], span: Span) -> Expr {
        let mut members = Vec::new();
        for (value, count) in written {
            members.push((self.expr(value), count.as_ref().map(|it| self.expr(it))));
        }
        let element = self.common_type(members.iter().map(|(member, _)| &member.ty));
        Expr {
            kind: ExprKind::Aggregate(members),
            ty: Type::aggregate(AggregateKind::Any, element),
            span,
        }
    }

    /// An expression that should be TRUE, FALSE or UNKNOWN.
    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Expr {
        let expr = self.expr(expr);
        let is_truth = matches!(
            self.schema.underlying(&expr.ty),
            Type::Boolean | Type::Logical
        );
        if !is_truth && !self.is_open(&expr.ty) {
            let found = self.describe(&expr.ty);
            self.defect(
                expr.span,
                format!("this is {found}, so as a condition it is always UNKNOWN"),
            );
        }
        expr
    }

    /// Whether only the value can tell what it is.
    pub(super) fn is_open(&self, ty: &Type) -> bool {
        matches!(self.schema.underlying(ty), Type::Any) || self.schema.as_select(ty).is_some()
    }

    pub(super) fn describe(&self, ty: &Type) -> String {
        format!("`{}`", Printer::new(&self.schema).ty(ty))
    }

    /// The type that all of `types` are, or `Any`.
    pub(super) fn common_type<'t>(&self, mut types: impl Iterator<Item = &'t Type>) -> Type {
        let Some(first) = types.next() else {
            return Type::Any;
        };
        let spell = |ty| Printer::new(&self.schema).ty(ty);
        if types.all(|other| spell(other) == spell(first)) {
            first.clone()
        } else {
            Type::Any
        }
    }

    pub(super) fn element_type(&mut self, aggregate: &Expr) -> Type {
        if let Some(declared) = self.schema.as_aggregate(&aggregate.ty) {
            return declared.element.clone();
        }
        if !self.is_open(&aggregate.ty) {
            let found = self.describe(&aggregate.ty);
            self.defect(
                aggregate.span,
                format!("this is {found}, which has no members"),
            );
        }
        Type::Any
    }

    fn query(&mut self, name: &ast::Name, source: &ast::Expr, condition: &ast::Expr) -> Expr {
        let source = self.expr(source);
        let element = self.element_type(&source);
        let ty = match self.schema.as_aggregate(&source.ty).map(|it| it.kind) {
            Some(AggregateKind::Array) => source.ty.clone(),
            kind => Type::aggregate(kind.unwrap_or(AggregateKind::Any), element.clone()),
        };
        let variable = self.new_variable(&name.text, element, false);
        let condition = self.with_bound(name, self.variable(variable, name.span), |this| {
            this.condition(condition)
        });
        Expr {
            kind: ExprKind::Query(variable, source.into(), condition.into()),
            ty,
            span: name.span,
        }
    }

    pub(super) fn arguments(
        &mut self,
        callee: &ast::Name,
        arguments: &[ast::Expr],
        arity: usize,
    ) -> Vec<Expr> {
        let mut resolved: Vec<_> = arguments
            .iter()
            .map(|argument| self.expr(argument))
            .collect();
        if resolved.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            self.notes.error(
                callee.span,
                format!(
                    "`{}` takes {arity} argument{plural}, and is given {}",
                    callee.text,
                    resolved.len()
                ),
            );
            resolved.resize(arity, self.indeterminate(callee.span));
        }
        resolved
    }

    pub(super) fn call(&mut self, name: &ast::Name, arguments: &[ast::Expr]) -> Expr {
        let is_in_reach = |it: &Builtin| !it.is_for_maps() || self.is_in_map();
        let builtin = Builtin::called(&name.text).filter(is_in_reach);
        let symbol = if builtin.is_some() {
            self.symbol(name)
        } else {
            self.needed_symbol(name)
        };
        let (kind, ty) = match (symbol, builtin) {
            (Some(Symbol::Algorithm(id)), _)
                if self.schema[id].kind != AlgorithmKind::Procedure =>
            {
                let arguments = self.arguments(name, arguments, self.schema[id].parameters.len());
                (
                    ExprKind::Call(id, arguments),
                    self.schema[id].result.clone(),
                )
            }
            (_, Some(builtin)) => self.builtin(builtin, name, arguments),
            (Some(Symbol::Entity(id)), _) => {
                (self.construct(id, name, arguments), Type::Entity(id))
            }
            // Some published schemas convert a value by naming a type, as Part 21 does.
            (Some(Symbol::Type(id)), _) if arguments.len() == 1 => {
                self.notes.warning(
                    name.span,
                    format!(
                        "`{}` is a type and no function, so this is just its argument",
                        name.text
                    ),
                );
                (self.expr(&arguments[0]).kind, Type::Defined(id))
            }
            (symbol, _) => {
                self.unknown(name, "function");
                if symbol.is_none()
                    && let Some(note) = self.notes.0.last_mut()
                    && note.help.is_none()
                {
                    note.suggest(
                        &name.text,
                        Builtin::ALL
                            .iter()
                            .filter(|it| !it.is_for_maps())
                            .map(|it| it.symbol()),
                    );
                }
                return self.indeterminate(name.span);
            }
        };
        Expr {
            kind,
            ty,
            span: name.span,
        }
    }

    fn is_in_map(&self) -> bool {
        let mut units = self.linked.ancestry(self.scope.unit);
        units.any(|it| self.linked.units[it].declaration.remark.has_tag("of_map"))
    }

    /// The standard gives a constructor the entity's own attributes. Some schemas give it the
    /// inherited ones too.
    fn construct(&mut self, id: EntityId, name: &ast::Name, arguments: &[ast::Expr]) -> ExprKind {
        let all = self.schema.slots(id).count();
        let own = self
            .schema
            .slots(id)
            .filter(|it| it.origin.entity == id)
            .count();
        let arity = if arguments.len() == all { all } else { own };
        ExprKind::Construct(id, self.arguments(name, arguments, arity))
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        name: &ast::Name,
        arguments: &[ast::Expr],
    ) -> (ExprKind, Type) {
        use Builtin::*;
        let mut arguments = self.arguments(name, arguments, builtin.arity());
        let ty = match builtin {
            Abs | Added | Dropped | Lost => arguments[0].ty.clone(),
            GoesInto => Type::Boolean,
            NamesakesBefore => Type::Integer,
            Nvl => self.common_type(arguments.iter().map(|argument| &argument.ty)),
            Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => Type::Real,
            Hibound | Hiindex | Lobound | Loindex | Sizeof => {
                self.element_type(&arguments[0]);
                Type::Integer
            }
            Blength | Length => Type::Integer,
            Exists => Type::Boolean,
            Odd | ValueIn | ValueUnique => Type::Logical,
            Format => Type::STRING,
            Value => Type::Number,
            Rolesof | Typeof => Type::aggregate(AggregateKind::Set, Type::STRING),
            Usedin => Type::aggregate(AggregateKind::Bag, self.resolve_role(&mut arguments[1])),
        };
        (ExprKind::Builtin(builtin, arguments), ty)
    }
}

pub fn literal_expr(literal: Literal, span: Span) -> Expr {
    let ty = match literal {
        Literal::Indeterminate => Type::Any,
        Literal::Logical(_) => Type::Logical,
        Literal::Integer(_) => Type::Integer,
        Literal::Real(_) => Type::Real,
        Literal::String(_) => Type::STRING,
        Literal::Binary(_) => Type::Binary {
            width: Bound::Open,
            is_fixed: false,
        },
    };
    Expr {
        kind: ExprKind::Literal(literal),
        ty,
        span,
    }
}
