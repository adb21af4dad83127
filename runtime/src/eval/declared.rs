//! What a declaration gives a value: the kind of an aggregate, its indices, its bounds, and the
//! name of a defined type.

use std::rc::Rc;

use super::aggregate::Collection;
use super::budget;
use super::context::Cx;
use super::value::{Repr, Value};
use crate::schema::{Aggregate, AggregateKind, Bound, Type};

/// The declared bounds of a list, a bag or a set. `None` is `?`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    lower: Option<i64>,
    upper: Option<i64>,
}

impl Bounds {
    /// `[0:?]`, which a declaration without bounds means.
    pub const NONE: Self = Self {
        lower: Some(0),
        upper: None,
    };

    /// Those that are numbers in the schema.
    pub fn fixed(aggregate: &Aggregate) -> Self {
        let number = |bound| match bound {
            Bound::At(value) => Some(value),
            Bound::Open | Bound::Computed(_) => None,
        };
        Self {
            lower: number(aggregate.lower),
            upper: number(aggregate.upper),
        }
    }
}

impl<'m> Value<'m> {
    pub(super) fn bounds(&self) -> Bounds {
        match &self.0 {
            Repr::Stored(.., aggregate) | Repr::Single(.., aggregate) => Bounds::fixed(aggregate),
            Repr::Collection(_, collection) => collection.bounds,
            _ => Bounds::NONE,
        }
    }

    /// `LOBOUND`
    pub fn low_bound(&self) -> Self {
        match self.shape() {
            None | Some((AggregateKind::Array, _)) => self.low_index(),
            Some(_) => self.bounds().lower.map_or(Self::UNSET, Self::from),
        }
    }

    /// `HIBOUND`
    pub fn high_bound(&self) -> Self {
        match self.shape() {
            None | Some((AggregateKind::Array, _)) => self.high_index(),
            Some(_) => self.bounds().upper.map_or(Self::UNSET, Self::from),
        }
    }

    /// This aggregate, with the bounds that LOBOUND and HIBOUND are to give.
    pub fn bounded(&self, lower: impl Into<Self>, upper: impl Into<Self>) -> Self {
        self.clone().with_bounds(Bounds {
            lower: lower.into().integer(),
            upper: upper.into().integer(),
        })
    }

    fn with_bounds(mut self, bounds: Bounds) -> Self {
        if self.bounds() != bounds
            && let Some(collection) = self.collection_mut()
        {
            collection.bounds = bounds;
        }
        self
    }

    /// This aggregate as a LIST holds it.
    pub fn to_list(&self) -> Self {
        self.reshaped(AggregateKind::List, 1)
    }

    /// This aggregate as a BAG holds it.
    pub fn to_bag(&self) -> Self {
        self.reshaped(AggregateKind::Bag, 1)
    }

    /// This aggregate as a SET holds it, without repeats.
    pub fn to_set(&self) -> Self {
        self.reshaped(AggregateKind::Set, 1)
    }

    /// This aggregate as an ARRAY that starts at `first_index`.
    pub fn to_array(&self, first_index: impl Into<Self>) -> Self {
        first_index.into().integer().map_or(Self::UNSET, |first| {
            self.reshaped(AggregateKind::Array, first)
        })
    }

    /// An array with this value at every index from `low` to `high`.
    pub fn array_of(&self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        let low = low.into();
        self.repeated(high.into() - &low + 1).to_array(low)
    }

    /// This aggregate, with each member converted.
    pub fn each(&self, convert: impl Fn(&Self) -> Self) -> Self {
        self.clone().with_each(&convert)
    }

    fn with_each(mut self, convert: &dyn Fn(&Self) -> Self) -> Self {
        if let Some(collection) = self.collection_mut() {
            for item in collection.items_mut() {
                *item = convert(item);
            }
        }
        self
    }

    fn reshaped(&self, kind: AggregateKind, first_index: i64) -> Self {
        if self
            .shape()
            .is_none_or(|shape| shape == (kind, first_index))
        {
            return self.clone();
        }
        if self.members().len() == 0 && first_index == 1 {
            return Self(Repr::Empty(self.tag(), kind));
        }
        if !budget::spend(self.members().len() / 4) {
            return Self::UNSET;
        }
        let mut copy = Collection {
            first_index,
            ..Collection::new(kind, Vec::with_capacity(self.members().len()))
        };
        for member in self.members() {
            copy.add(member);
        }
        Self(Repr::Collection(self.tag(), Rc::new(copy)))
    }

    /// This value as an attribute of type `ty` holds it. Computed bounds read `owner`.
    #[inline]
    pub(super) fn conformed(mut self, cx: Cx<'m>, ty: &'static Type, owner: &Self) -> Self {
        let tables = cx.tables();
        match (tables.underlying(ty), &self.0) {
            (_, Repr::Unset | Repr::Instance(..) | Repr::Built(_)) => return self,
            (Type::Aggregate(aggregate), _) => self = self.in_aggregate(cx, aggregate, owner),
            (Type::Integer, &Repr::Real(tag, _)) => {
                if let Some(whole) = self.integer() {
                    self.0 = Repr::Integer(tag, whole);
                }
            }
            _ => {}
        }
        if let Type::Defined(id) = ty
            && !tables.is_select(ty)
        {
            self.set_type_if_none(*id);
        }
        self
    }

    pub(super) fn in_aggregate(
        mut self,
        cx: Cx<'m>,
        aggregate: &'static Aggregate,
        owner: &Self,
    ) -> Self {
        let Some(shape @ (_, own_first_index)) = self.shape() else {
            return self;
        };
        let evaluate = |bound| match bound {
            Bound::Open => None,
            Bound::At(value) => Some(value),
            Bound::Computed(compute) => budget::nested(|| compute(cx, owner))?.integer(),
        };
        let bounds = Bounds {
            lower: evaluate(aggregate.lower),
            upper: evaluate(aggregate.upper),
        };
        let first_index = match aggregate.kind {
            AggregateKind::Array => bounds.lower.unwrap_or(own_first_index),
            _ => 1,
        };
        if shape != (aggregate.kind, first_index) {
            self = self.reshaped(aggregate.kind, first_index);
        }
        let element = &aggregate.element;
        if matches!(
            element,
            Type::Aggregate(_) | Type::Defined(_) | Type::Integer
        ) {
            self = self.with_each(&|member| member.clone().conformed(cx, element, owner));
        }
        self.with_bounds(bounds)
    }
}
