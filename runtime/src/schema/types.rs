//! Simple, aggregate and defined types.

use super::{Derive, EntityId, ItemId, Rule, TypeId};

/// The type of an attribute or of an aggregate's members.
pub enum Type {
    /// `GENERIC`
    Any,
    /// `INTEGER`
    Integer,
    /// `REAL`
    Real,
    /// `NUMBER`
    Number,
    /// `BOOLEAN`
    Boolean,
    /// `LOGICAL`
    Logical,
    /// `STRING`
    String(Width),
    /// `BINARY`
    Binary(Width),
    /// A reference to an instance of this entity.
    Entity(EntityId),
    /// A type that a `TYPE` declaration names.
    Defined(TypeId),
    /// An `ARRAY`, `LIST`, `BAG` or `SET`.
    Aggregate(&'static Aggregate),
}

/// The length of a string or binary.
pub enum Width {
    /// The type states no width.
    Any,
    /// `(n)`
    AtMost(Bound),
    /// `(n) FIXED`
    Fixed(Bound),
}

/// One end of an aggregate's size or index range.
#[derive(Clone, Copy)]
pub enum Bound {
    /// `?`
    Open,
    /// A number.
    At(i64),
    /// An expression, which may read the instance.
    Computed(Derive),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AggregateKind {
    Array,
    List,
    Bag,
    Set,
    /// A `[..]` literal, which takes the kind of whatever it meets.
    Literal,
}

impl AggregateKind {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::List => "LIST",
            Self::Bag => "BAG",
            Self::Set => "SET",
            Self::Literal => "AGGREGATE",
        }
    }
}

/// An ARRAY, LIST, BAG or SET type.
pub struct Aggregate {
    pub(crate) kind: AggregateKind,
    pub(crate) lower: Bound,
    pub(crate) upper: Bound,
    pub(crate) unique: bool,
    pub(crate) sparse: bool,
    pub(crate) element: Type,
}

impl Aggregate {
    pub(crate) const UNTYPED: Self = Self::list(Bound::At(0), Bound::Open, Type::Any);

    pub(crate) const UNTYPED_BAG: Self = Self::bag(Bound::At(0), Bound::Open, Type::Any);

    pub(crate) const UNTYPED_SET: Self = Self::set(Bound::At(0), Bound::Open, Type::Any);

    /// `LIST [lower:upper] OF element`
    pub const fn list(lower: Bound, upper: Bound, element: Type) -> Self {
        Self {
            kind: AggregateKind::List,
            lower,
            upper,
            unique: false,
            sparse: false,
            element,
        }
    }

    /// `ARRAY [lower:upper] OF element`
    pub const fn array(lower: Bound, upper: Bound, element: Type) -> Self {
        Self {
            kind: AggregateKind::Array,
            ..Self::list(lower, upper, element)
        }
    }

    /// `BAG [lower:upper] OF element`
    pub const fn bag(lower: Bound, upper: Bound, element: Type) -> Self {
        Self {
            kind: AggregateKind::Bag,
            ..Self::list(lower, upper, element)
        }
    }

    /// `SET [lower:upper] OF element`
    pub const fn set(lower: Bound, upper: Bound, element: Type) -> Self {
        Self {
            kind: AggregateKind::Set,
            unique: true,
            ..Self::list(lower, upper, element)
        }
    }

    pub(crate) fn has_computed_bound(&self) -> bool {
        matches!(self.lower, Bound::Computed(_)) || matches!(self.upper, Bound::Computed(_))
    }

    /// A computed bound allows any number of members.
    pub(crate) fn has_room_for(&self, members: usize) -> bool {
        let count = members as i64;
        match (self.kind, self.lower, self.upper) {
            (AggregateKind::Array, Bound::At(first), Bound::At(last)) => {
                last.checked_sub(first) == Some(count - 1)
            }
            (AggregateKind::Array, ..) => true,
            (_, lower, upper) => {
                !matches!(lower, Bound::At(least) if count < least)
                    && !matches!(upper, Bound::At(most) if count > most)
            }
        }
    }

    /// `OF UNIQUE`
    pub const fn unique(self) -> Self {
        Self {
            unique: true,
            ..self
        }
    }

    /// `OF OPTIONAL`
    pub const fn sparse(self) -> Self {
        Self {
            sparse: true,
            ..self
        }
    }
}

/// A defined type.
pub struct TypeDef {
    /// Its name, in the schema's letter case.
    pub name: &'static str,
    /// What it is made of.
    pub body: TypeBody,
    /// Its WHERE rules.
    pub rules: &'static [Rule],
}

/// What a defined type is made of.
pub enum TypeBody {
    /// Another type under a new name.
    Alias(Type),
    /// Its items, in their order.
    Enumeration(&'static [ItemId]),
    /// The members, sorted, with those of nested selects flattened in.
    Select {
        /// The entities among them.
        entities: &'static [EntityId],
        /// The defined types among them that are no selects.
        types: &'static [TypeId],
        /// The nested selects that are another select under a new name.
        renamed: &'static [TypeId],
        /// Its members as it lists them, if any nested select has rules. Otherwise empty.
        branches: &'static [Type],
    },
}
