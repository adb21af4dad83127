//! Comparisons. Any with `?` is UNKNOWN, and reals compare exactly.

use std::cmp::Ordering;
use std::rc::Rc;

use super::value::{Repr, Value};
use super::{budget, trace};
use crate::schema::AggregateKind;
use crate::{HashSet, Logical};

/// Pairs of instances that are being compared or were found equal, so that cycles end.
type Assumed = HashSet<(u32, u32)>;

impl<'m> Value<'m> {
    /// `=`, which compares entities by their attributes.
    #[inline]
    pub fn equals(&self, other: impl Into<Self>) -> Logical {
        self.equals_value(&other.into())
    }

    /// `<>`
    #[inline]
    pub fn differs(&self, other: impl Into<Self>) -> Logical {
        !self.equals(other)
    }

    /// `:=:`, which compares entities by identity.
    #[inline]
    pub fn same_as(&self, other: impl Into<Self>) -> Logical {
        self.identical(&other.into())
    }

    /// `<`
    #[inline]
    pub fn less_than(&self, other: impl Into<Self>) -> Logical {
        self.order(&other.into())
            .map_or(Logical::Unknown, |order| order.is_lt().into())
    }

    /// `>`
    #[inline]
    pub fn greater_than(&self, other: impl Into<Self>) -> Logical {
        other.into().less_than(self)
    }

    /// `<=`, which for aggregates means a subset.
    #[inline]
    pub fn at_most(&self, other: impl Into<Self>) -> Logical {
        self.is_at_most(&other.into())
    }

    /// `>=`, which for aggregates means a superset.
    #[inline]
    pub fn at_least(&self, other: impl Into<Self>) -> Logical {
        other.into().is_at_most(self)
    }

    /// `{low <= self <= high}`
    pub fn between(&self, low: impl Into<Self>, high: impl Into<Self>) -> Logical {
        self.within(low, true, high, true)
    }

    /// An interval. It is UNKNOWN if any of its three values is `?`.
    pub fn within(
        &self,
        low: impl Into<Self>,
        includes_low: bool,
        high: impl Into<Self>,
        includes_high: bool,
    ) -> Logical {
        let holds = |order: Ordering, inclusive| order.is_lt() || (inclusive && order.is_eq());
        match (low.into().order(self), self.order(&high.into())) {
            (Some(below), Some(above)) => {
                (holds(below, includes_low) && holds(above, includes_high)).into()
            }
            _ => Logical::Unknown,
        }
    }

    fn is_at_most(&self, other: &Self) -> Logical {
        match (&self.0, &other.0) {
            (Repr::Integer(_, left), Repr::Integer(_, right)) => (left <= right).into(),
            _ => self.is_at_most_any(other),
        }
    }

    #[inline(never)]
    fn is_at_most_any(&self, other: &Self) -> Logical {
        match self.order(other) {
            Some(order) => order.is_le().into(),
            None if self.shape().is_some() && other.shape().is_some() => {
                self.is_subset(other).into()
            }
            None => Logical::Unknown,
        }
    }

    #[inline]
    fn order(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Repr::Integer(_, left), Repr::Integer(_, right)) => Some(left.cmp(right)),
            (Repr::Integer(..) | Repr::Real(..), _) => self.real()?.partial_cmp(&other.real()?),
            (Repr::Logical(_, left), Repr::Logical(_, right)) => Some(left.cmp(right)),
            (Repr::Bits(_, left), Repr::Bits(_, right)) => Some(left.cmp(right)),
            _ => match (self.text_bytes()?, other.text_bytes()?) {
                ([left, ..], [right, ..]) if left != right => Some(left.cmp(right)),
                (left, right) => Some(left.cmp(right)),
            },
        }
    }

    /// Equality where it does not depend on what is inside entities or aggregates.
    #[inline]
    fn shallow_equality(&self, other: &Self) -> Option<Logical> {
        Some(match (&self.0, &other.0) {
            (Repr::Unset, _) | (_, Repr::Unset) => Logical::Unknown,
            (Repr::Item(_, left), Repr::Item(_, right)) => (left == right).into(),
            (Repr::Instance(_, left), Repr::Instance(_, right)) if left == right => Logical::True,
            (Repr::Text(..) | Repr::OwnedText(..), _) => {
                (self.text_bytes() == other.text_bytes()).into()
            }
            (Repr::Built(left), Repr::Built(right)) if Rc::ptr_eq(left, right) => Logical::True,
            (Repr::Instance(..) | Repr::Built(_), Repr::Instance(..) | Repr::Built(_)) => {
                return None;
            }
            _ if self.shape().is_some() && other.shape().is_some() => return None,
            _ => self.order(other).is_some_and(Ordering::is_eq).into(),
        })
    }

    pub(super) fn identical(&self, other: &Self) -> Logical {
        match self.shallow_equality(other) {
            Some(answer) => answer,
            None if self.shape().is_none() => Logical::False,
            None if !self.has_size_of(other) => Logical::False,
            None if self.is_ordered_like(other) => {
                self.all_pairs(other, |left, right| left.identical(right))
            }
            None => self.is_subset(other).into(),
        }
    }

    fn equals_value(&self, other: &Self) -> Logical {
        match (&self.0, &other.0) {
            (Repr::Integer(_, left), Repr::Integer(_, right)) => (left == right).into(),
            (Repr::Item(_, left), Repr::Item(_, right)) => (left == right).into(),
            _ => self.equals_any(other),
        }
    }

    #[inline(never)]
    fn equals_any(&self, other: &Self) -> Logical {
        self.shallow_equality(other)
            .unwrap_or_else(|| self.equals_deeply(other, &mut Assumed::default()))
    }

    fn equals_deeply(&self, other: &Self, assumed: &mut Assumed) -> Logical {
        if let Some(answer) = self.shallow_equality(other) {
            return answer;
        }
        let compare = || match self.shape() {
            None => self.equals_entity(other, assumed),
            Some(_) if !self.has_size_of(other) => Logical::False,
            Some(_) if self.is_ordered_like(other) => {
                self.all_pairs(other, |left, right| left.equals_deeply(right, assumed))
            }
            Some(_) => self.equals_unordered(other, assumed),
        };
        budget::nested(compare).unwrap_or(Logical::Unknown)
    }

    fn equals_entity(&self, other: &Self, assumed: &mut Assumed) -> Logical {
        let (Some(kind), Some(other_kind)) = (self.whole_kind(), other.whole_kind()) else {
            return Logical::False;
        };
        if kind.is_foreign || other_kind.is_foreign {
            return Logical::Unknown;
        }
        if !kind.has_same_entities(other_kind) {
            return Logical::False;
        }
        if kind.is_outline {
            return Logical::Unknown;
        }
        let pair = self.index().zip(other.index());
        if pair.is_some_and(|pair| !assumed.insert(pair)) {
            return Logical::True;
        }
        let answer = Logical::all(kind.fields(), |member| {
            let (owner, name) = member.origin;
            let left = trace::muted(|| self.get_as(owner, name));
            let right = trace::muted(|| other.get_as(owner, name));
            if left.is_unset() && right.is_unset() {
                return Logical::True;
            }
            left.equals_deeply(&right, assumed)
        });
        if let Some(pair) = pair
            && !answer.is_true()
        {
            assumed.remove(&pair);
        }
        answer
    }

    /// Pairs each member with an equal one of `other`. Identical members pair off beforehand.
    fn equals_unordered(&self, other: &Self, assumed: &mut Assumed) -> Logical {
        let mut unmatched: Vec<_> = other.difference(self).members().collect();
        Logical::all(self.difference(other).members(), |member| {
            if !budget::spend(unmatched.len()) {
                return Logical::Unknown;
            }
            let mut best = Logical::False;
            for position in 0..unmatched.len() {
                best = best.max(member.equals_deeply(&unmatched[position], assumed));
                if best.is_true() {
                    unmatched.swap_remove(position);
                    break;
                }
            }
            best
        })
    }

    /// Two arrays must have the same indices too.
    fn has_size_of(&self, other: &Self) -> bool {
        if let Some((AggregateKind::Array, first)) = self.shape()
            && let Some((AggregateKind::Array, other_first)) = other.shape()
            && first != other_first
        {
            return false;
        }
        self.members().len() == other.members().len()
    }

    fn is_ordered_like(&self, other: &Self) -> bool {
        let is_unordered = |side: &Self| {
            matches!(
                side.shape(),
                Some((AggregateKind::Bag | AggregateKind::Set, _))
            )
        };
        !is_unordered(self) && !is_unordered(other)
    }

    fn all_pairs(&self, other: &Self, mut compare: impl FnMut(&Self, &Self) -> Logical) -> Logical {
        let pairs = self.members().zip(other.members());
        Logical::all(pairs, |(left, right)| compare(&left, &right))
    }
}
