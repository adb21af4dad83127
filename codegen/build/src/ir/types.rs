//! The types of attributes, variables and expressions.

use std::sync::Arc;

use super::{EntityId, Expr, TypeId};

#[derive(Clone, Debug, Default)]
pub enum Type {
    /// GENERIC, or not known until run time.
    #[default]
    Any,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String {
        width: Bound,
        is_fixed: bool,
    },
    Binary {
        width: Bound,
        is_fixed: bool,
    },
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Arc<Aggregate>),
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub kind: AggregateKind,
    pub lower: Bound,
    pub upper: Bound,
    /// `OF OPTIONAL`
    pub sparse: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AggregateKind {
    Array,
    List,
    Bag,
    Set,
    /// AGGREGATE, or a `[..]` literal.
    Any,
}

#[derive(Clone, Debug)]
pub enum Bound {
    Open,
    At(i64),
    Computed(Arc<Expr>),
}

impl Type {
    pub const STRING: Self = Self::String {
        width: Bound::Open,
        is_fixed: false,
    };

    pub fn aggregate(kind: AggregateKind, element: Self) -> Self {
        Self::Aggregate(Arc::new(Aggregate {
            kind,
            lower: Bound::At(0),
            upper: Bound::Open,
            sparse: false,
            unique: false,
            element,
        }))
    }

    /// The type inside all aggregates.
    pub fn innermost(&self) -> &Self {
        if let Self::Aggregate(aggregate) = self {
            aggregate.element.innermost()
        } else {
            self
        }
    }

    /// The expressions in its bounds and widths.
    pub fn computed_bounds(&self) -> Vec<&Expr> {
        match self {
            Self::String { width, .. } | Self::Binary { width, .. } => Vec::from_iter(width.expr()),
            Self::Aggregate(it) => {
                let own = it.lower.expr().into_iter().chain(it.upper.expr());
                own.chain(it.element.computed_bounds()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Aggregate {
    /// The least and the most members, where they are known without a model.
    pub fn size(&self) -> (Option<i64>, Option<i64>) {
        let lower = self.lower.value();
        let upper = self.upper.value();
        if self.kind != AggregateKind::Array {
            return (lower, upper);
        }
        let size = lower
            .zip(upper)
            .map(|(first, last)| last.saturating_sub(first).saturating_add(1));
        (size, size)
    }

    /// Whether it is `[0:?]`, which a declaration without bounds means.
    pub fn has_no_bounds(&self) -> bool {
        matches!((&self.lower, &self.upper), (Bound::At(0), Bound::Open))
    }
}

impl AggregateKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::List => "LIST",
            Self::Bag => "BAG",
            Self::Set => "SET",
            Self::Any => "AGGREGATE",
        }
    }
}

impl Bound {
    pub fn value(&self) -> Option<i64> {
        if let Self::At(value) = self {
            Some(*value)
        } else {
            None
        }
    }

    pub fn expr(&self) -> Option<&Expr> {
        if let Self::Computed(expr) = self {
            Some(expr)
        } else {
            None
        }
    }
}
