//! Printing expressions.

use super::{Printer, Style};
use crate::ir::{BinaryOp, Expr, ExprKind, Literal, Precedence, TypeName, UnaryOp};

impl Printer<'_> {
    pub fn expr(&mut self, expr: &Expr) -> String {
        self.operand(expr, Precedence::Comparison)
    }

    /// `expr`, in brackets if it binds less tightly than `least`.
    fn operand(&mut self, expr: &Expr, least: Precedence) -> String {
        let precedence = match &expr.kind {
            ExprKind::Binary(op, ..) => op.precedence(),
            // A number may have a sign.
            ExprKind::Unary(..) | ExprKind::Literal(Literal::Integer(_) | Literal::Real(_)) => {
                Precedence::Unary
            }
            _ => Precedence::Primary,
        };
        let text = self.bare(expr);
        if precedence < least {
            format!("({text})")
        } else {
            text
        }
    }

    fn base(&mut self, expr: &Expr) -> String {
        self.operand(expr, Precedence::Primary)
    }

    fn bare(&mut self, expr: &Expr) -> String {
        let schema = self.schema;
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::This => "SELF".into(),
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Population(id) => self.entity(*id),
            ExprKind::Item(name) => name.clone(),
            ExprKind::Attribute(base, id) => {
                let name = self.name(&schema[*id].head.name);
                match base.kind {
                    ExprKind::This => name,
                    _ => format!("{}.{name}", self.base(base)),
                }
            }
            ExprKind::DynamicAttribute(base, name) => {
                let name = self.declared_spelling(name);
                format!("{}.{name}", self.base(base))
            }
            ExprKind::Group(base, id) | ExprKind::Part(base, id) => {
                format!("{}\\{}", self.base(base), self.entity(*id))
            }
            ExprKind::Index(base, index) => format!("{}[{}]", self.base(base), self.expr(index)),
            ExprKind::Slice(parts) => {
                let [base, first, last] = &**parts;
                format!(
                    "{}[{}:{}]",
                    self.base(base),
                    self.expr(first),
                    self.expr(last)
                )
            }
            ExprKind::Unary(UnaryOp::Not, operand) => format!("NOT {}", self.base(operand)),
            ExprKind::Unary(op, operand) => format!("{}{}", op.symbol(), self.base(operand)),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Interval(parts, includes) => {
                let [low, item, high] =
                    parts.each_ref().map(|it| self.operand(it, Precedence::Sum));
                let [below, above] = includes.map(|includes| if includes { "<=" } else { "<" });
                format!("{{{low} {below} {item} {above} {high}}}")
            }
            ExprKind::Query(variable, source, condition) => {
                let variable = self.variable(*variable);
                let source = self.operand(source, Precedence::Sum);
                format!("QUERY({variable} <* {source} | {})", self.expr(condition))
            }
            ExprKind::Aggregate(members) => self.members(members),
            ExprKind::Call(id, arguments) if arguments.is_empty() => {
                self.name(&schema[*id].head.name)
            }
            ExprKind::Call(id, arguments) => self.call(&schema[*id].head.name, arguments),
            ExprKind::Builtin(builtin, arguments) => self.call(builtin.symbol(), arguments),
            ExprKind::Construct(id, arguments) => self.call(&schema[*id].head.name, arguments),
            ExprKind::TypeName(name) => self.type_name(name),
            ExprKind::Role(entity, id) => self.qualified(&format!(
                "{}.{}",
                schema[*entity].head.name, schema[*id].head.name
            )),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> String {
        // Sums and products chain to the left. Comparisons and powers do not chain.
        let (on_left, on_right) = match op.precedence() {
            Precedence::Comparison => (Precedence::Sum, Precedence::Sum),
            Precedence::Sum => (Precedence::Sum, Precedence::Product),
            Precedence::Product => (Precedence::Product, Precedence::Power),
            _ => (Precedence::Unary, Precedence::Unary),
        };
        let left = self.operand(left, on_left);
        let right = self.operand(right, on_right);
        format!("{left} {} {right}", op.symbol())
    }

    fn members(&mut self, members: &[(Expr, Option<Expr>)]) -> String {
        let mut texts = Vec::new();
        for (value, count) in members {
            let value = self.expr(value);
            texts.push(match count {
                Some(count) => format!("{value} : {}", self.expr(count)),
                None => value,
            });
        }
        format!("[{}]", texts.join(", "))
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Expr]) -> String {
        format!("{}({})", self.name(name), self.list(arguments))
    }

    pub(super) fn list(&mut self, exprs: &[Expr]) -> String {
        let texts: Vec<_> = exprs.iter().map(|expr| self.expr(expr)).collect();
        texts.join(", ")
    }

    /// For people, an attribute's name as the schema first spells it.
    fn declared_spelling(&self, upper: &str) -> String {
        let attributes = self.schema.entities.iter().flat_map(|it| &it.attributes);
        let mut names = attributes.map(|it| it.head.name.as_str());
        let declared = match self.style {
            Style::Brief => names.find(|it| it.eq_ignore_ascii_case(upper)),
            Style::Plain | Style::Canonical => None,
        };
        declared.unwrap_or(upper).to_owned()
    }

    fn type_name(&self, name: &TypeName) -> String {
        match name {
            TypeName::Entity(id) => self.qualified(&self.schema[*id].head.name),
            TypeName::Defined(id) => self.qualified(&self.schema[*id].head.name),
            TypeName::Builtin(name) | TypeName::Missing(name) => {
                self.string(&name.to_ascii_uppercase())
            }
        }
    }

    fn qualified(&self, name: &str) -> String {
        self.string(&format!("{}.{name}", self.schema.head.name).to_ascii_uppercase())
    }

    /// The schema's name becomes `*`, so that a new name alone is no change.
    fn string(&self, text: &str) -> String {
        let text = match text.split_once('.') {
            Some((prefix, rest)) if prefix.eq_ignore_ascii_case(&self.schema.head.name) => {
                let star = if self.style == Style::Brief { "" } else { "*." };
                format!("{star}{}", self.name(rest))
            }
            _ => text.to_owned(),
        };
        format!("'{}'", text.replace('\'', "''"))
    }

    fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Indeterminate => "?".into(),
            Literal::Logical(Some(true)) => "TRUE".into(),
            Literal::Logical(Some(false)) => "FALSE".into(),
            Literal::Logical(None) => "UNKNOWN".into(),
            Literal::Integer(value) => value.to_string(),
            Literal::Real(value) => {
                let text = format!("{value:?}");
                if text.contains('.') {
                    text
                } else {
                    text.replace('e', ".e")
                }
            }
            Literal::String(text) => self.string(text),
            Literal::Binary(digits) => format!("%{digits}"),
        }
    }
}
