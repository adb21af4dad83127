//! Expressions.

use super::{
    AlgorithmId, AttributeId, BinaryOp, Builtin, EntityId, Type, TypeId, UnaryOp, VariableId,
};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    This,
    Variable(VariableId),
    /// All instances of an entity that a rule's FOR list leaves out.
    Population(EntityId),
    /// An enumeration item, in upper case.
    Item(String),
    /// An attribute that the base's static type is sure to have. The id is its first declaration.
    Attribute(Box<Expr>, AttributeId),
    /// An attribute that is looked up by name when the rule runs, in upper case.
    DynamicAttribute(Box<Expr>, String),
    /// `\entity`, where the static type does not imply it.
    Group(Box<Expr>, EntityId),
    /// `\entity` where it means that entity's part alone: in `||`, in `=` and as a target.
    Part(Box<Expr>, EntityId),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<[Expr; 3]>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Low, item and high, and whether each end is included.
    Interval(Box<[Expr; 3]>, [bool; 2]),
    /// The variable, the source and the condition.
    Query(VariableId, Box<Expr>, Box<Expr>),
    /// Members, each with any repeat count.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    Call(AlgorithmId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Construct(EntityId, Vec<Expr>),
    /// A string that is compared with TYPEOF.
    TypeName(TypeName),
    /// A string that is passed to USEDIN.
    Role(EntityId, AttributeId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Indeterminate,
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    String(String),
    /// The digits after `%`.
    Binary(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeName {
    Entity(EntityId),
    Defined(TypeId),
    Builtin(String),
    /// It names nothing, so no TYPEOF holds it.
    Missing(String),
}

impl Expr {
    pub fn children(&self) -> Vec<&Self> {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | This | Variable(_) | Population(_) | Item(_) | TypeName(_) | Role(..) => {
                Vec::new()
            }
            Attribute(base, _)
            | DynamicAttribute(base, _)
            | Group(base, _)
            | Part(base, _)
            | Unary(_, base) => {
                vec![base]
            }
            Index(left, right) | Binary(_, left, right) | Query(_, left, right) => {
                vec![left, right]
            }
            Slice(parts) | Interval(parts, _) => parts.iter().collect(),
            Aggregate(members) => members
                .iter()
                .flat_map(|(member, count)| [member].into_iter().chain(count))
                .collect(),
            Call(_, arguments) | Builtin(_, arguments) | Construct(_, arguments) => {
                arguments.iter().collect()
            }
        }
    }

    /// Calls `visit` on this and on every expression inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    pub fn is_variable(&self, variable: VariableId) -> bool {
        matches!(self.kind, ExprKind::Variable(own) if own == variable)
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|expr| expr.is_variable(variable))
    }

    /// Tells this expression from every other in its schema, however alike they are.
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The argument, if this is a call of `builtin`.
    pub fn argument_of(&self, builtin: Builtin) -> Option<&Self> {
        match &self.kind {
            ExprKind::Builtin(own, arguments) if *own == builtin => arguments.first(),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let ExprKind::Literal(Literal::Integer(value)) = self.kind {
            Some(value)
        } else {
            None
        }
    }

    pub fn as_string(&self) -> Option<&str> {
        if let ExprKind::Literal(Literal::String(text)) = &self.kind {
            Some(text)
        } else {
            None
        }
    }

    /// The variable that this is, or is a part of.
    pub fn root_variable(&self) -> Option<VariableId> {
        match &self.kind {
            ExprKind::Variable(variable) => Some(*variable),
            ExprKind::Attribute(base, _)
            | ExprKind::DynamicAttribute(base, _)
            | ExprKind::Group(base, _)
            | ExprKind::Part(base, _)
            | ExprKind::Index(base, _) => base.root_variable(),
            ExprKind::Slice(parts) => parts[0].root_variable(),
            _ => None,
        }
    }
}
