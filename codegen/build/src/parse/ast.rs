//! A schema as it is written, with no name resolved.

use crate::ir::{AggregateKind, BinaryOp, Literal, UnaryOp};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// The spelling by which names are compared.
    pub fn key(&self) -> String {
        self.text.to_ascii_uppercase()
    }
}

/// The remark on something: its prose, and its lines that start with `@`.
#[derive(Clone, Debug, Default)]
pub struct Remark {
    pub text: String,
    pub tags: Vec<(String, Vec<String>)>,
}

impl Remark {
    pub fn has_tag(&self, name: &str) -> bool {
        self.tags.iter().any(|(tag, _)| tag == name)
    }

    /// The words after this tag, on all lines that have it.
    pub fn tagged(&self, name: &str) -> impl Iterator<Item = &str> {
        let lines = self.tags.iter().filter(move |(tag, _)| tag == name);
        lines.flat_map(|(_, words)| words).map(String::as_str)
    }
}

#[derive(Debug)]
pub struct Schema {
    pub name: Name,
    pub remark: Remark,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
}

#[derive(Debug)]
pub struct Import {
    pub is_use: bool,
    pub schema: Name,
    /// Each name with its `AS` name. Empty for the whole schema.
    pub items: Vec<(Name, Option<Name>)>,
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Name,
    pub remark: Remark,
    pub span: Span,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Entity(Entity),
    Type(TypeBody, Vec<Rule>),
    Constant(Type, Expr),
    Function(Algorithm, Type),
    Procedure(Algorithm),
    Rule(Vec<Name>, Algorithm, Vec<Rule>),
    SubtypeConstraint {
        entity: Name,
        is_abstract: bool,
        total_over: Vec<Name>,
        subtypes: Option<Subtypes>,
    },
}

impl Body {
    pub fn algorithm(&self) -> Option<&Algorithm> {
        match self {
            Self::Function(algorithm, _)
            | Self::Procedure(algorithm)
            | Self::Rule(_, algorithm, _) => Some(algorithm),
            _ => None,
        }
    }

    /// The WHERE clauses.
    pub fn rules(&self) -> &[Rule] {
        match self {
            Self::Entity(Entity { rules, .. }) | Self::Type(_, rules) | Self::Rule(.., rules) => {
                rules
            }
            _ => &[],
        }
    }
}

#[derive(Debug, Default)]
pub struct Entity {
    pub is_abstract: bool,
    /// A partial schema names it and does not declare it.
    pub is_opaque: bool,
    pub subtypes: Option<Subtypes>,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<Attribute>,
    pub unique: Vec<Unique>,
    pub rules: Vec<Rule>,
}

#[derive(Debug)]
pub enum Subtypes {
    Entity(Name),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    pub remark: Remark,
    pub redeclares: Option<AttributeRef>,
    pub ty: Type,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub struct AttributeRef {
    pub entity: Option<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub enum Role {
    Explicit { optional: bool },
    Derived(Expr),
    Inverse(AttributeRef),
}

#[derive(Debug)]
pub struct Unique {
    pub label: Option<Name>,
    pub remark: Remark,
    pub span: Span,
    pub attributes: Vec<AttributeRef>,
}

#[derive(Debug)]
pub struct Rule {
    pub label: Option<Name>,
    pub remark: Remark,
    pub expr: Expr,
    /// With any brackets around the expression.
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeBody {
    Alias(Type),
    Enumeration(Choices),
    Select(Choices),
}

#[derive(Debug)]
pub struct Choices {
    pub is_extensible: bool,
    pub based_on: Option<Name>,
    pub names: Vec<(Name, Remark)>,
}

#[derive(Clone, Debug)]
pub enum Type {
    Named(Name),
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Sized {
        is_binary: bool,
        width: Option<Box<Expr>>,
        is_fixed: bool,
    },
    Generic,
    Aggregate {
        kind: AggregateKind,
        bounds: Option<Box<[Expr; 2]>>,
        sparse: bool,
        unique: bool,
        element: Box<Type>,
    },
}

#[derive(Debug, Default)]
pub struct Algorithm {
    pub parameters: Vec<Variable>,
    pub nested: Vec<Declaration>,
    pub locals: Vec<Variable>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub is_var: bool,
    pub initial: Option<Expr>,
}

#[derive(Debug)]
pub enum Statement {
    Alias(Name, Expr, Vec<Statement>),
    Assign(Expr, Expr),
    Call(Name, Vec<Expr>),
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Vec<Statement>),
    Escape(Span),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Span, Option<Expr>),
    Skip(Span),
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
    pub variable: Name,
    pub first: Expr,
    pub last: Expr,
    pub step: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    This,
    Name(Name),
    Call(Name, Vec<Expr>),
    Attribute(Box<Expr>, Name),
    Group(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Low, item and high, and whether each end is included.
    Interval(Box<[Expr; 3]>, [bool; 2]),
    Query(Name, Box<Expr>, Box<Expr>),
    Aggregate(Vec<(Expr, Option<Expr>)>),
}
