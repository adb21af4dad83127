//! The standard's two relations between types: compatibility (12.11) and specialization (9.2.7).

use super::{Aggregate, AggregateKind, Bound, Schema, Type};

/// A type may be an aggregate of itself, so the descent into members needs an end.
const DEEPEST: usize = 8;

impl Schema {
    /// Whether some value is of both types. Whether a given one is, only running can tell.
    pub fn are_compatible(&self, left: &Type, right: &Type) -> bool {
        self.overlap(left, right, DEEPEST)
    }

    /// Whether every value of `narrow` is one of `wide`.
    pub fn specializes(&self, narrow: &Type, wide: &Type) -> bool {
        self.lies_within(narrow, wide, DEEPEST)
    }

    /// The members of a select, or else the type alone, each without the names that it goes by.
    fn alternatives(&self, ty: &Type) -> Vec<Type> {
        let Some(select) = self.as_select(ty) else {
            return vec![self.underlying(ty).clone()];
        };
        let leaves = self.leaves(select);
        let plain = leaves.types.into_iter().map(Type::Defined);
        let entities = leaves.entities.into_iter().map(Type::Entity);
        let named = plain.map(|it| self.underlying(&it).clone());
        entities.chain(named).collect()
    }

    fn overlap(&self, left: &Type, right: &Type, depth: usize) -> bool {
        if depth == 0 || is_plainly_same(left, right) {
            return true;
        }
        let [own, others] = [left, right].map(|it| self.alternatives(it));
        // An extensible select may have no members yet.
        if own.is_empty() || others.is_empty() {
            return true;
        }
        let mut pairs = own
            .iter()
            .flat_map(|it| others.iter().map(move |other| (it, other)));
        pairs.clone().any(|(it, other)| is_plainly_same(it, other))
            || pairs.any(|(it, other)| self.alternatives_overlap(it, other, depth))
    }

    fn alternatives_overlap(&self, left: &Type, right: &Type, depth: usize) -> bool {
        use Type::{Binary, Boolean, Integer, Logical, Number, Real, String};

        match (left, right) {
            (Type::Any, _)
            | (_, Type::Any)
            | (Integer | Real | Number, Integer | Real | Number)
            | (Boolean | Logical, Boolean | Logical)
            | (String { .. }, String { .. })
            | (Binary { .. }, Binary { .. }) => true,
            (&Type::Entity(own), &Type::Entity(other)) => {
                self.are_in_line(own, other)
                    || self[own].is_opaque
                    || self[other].is_opaque
                    || self.can_share_instance(own, other)
            }
            (Type::Aggregate(own), Type::Aggregate(other)) => {
                let is_within = |narrow: &Aggregate, wide: &Aggregate| kind_fits(narrow, wide);
                (is_within(own, other) || is_within(other, own))
                    && self.overlap(&own.element, &other.element, depth - 1)
            }
            _ => self.items_within(left, right) || self.items_within(right, left),
        }
    }

    /// An enumeration that extends another has its items.
    fn items_within(&self, narrow: &Type, wide: &Type) -> bool {
        let (Some((_, own)), Some((_, all))) =
            (self.as_enumeration(narrow), self.as_enumeration(wide))
        else {
            return false;
        };
        own.iter()
            .all(|item| all.iter().any(|it| it.span == item.span))
    }

    fn lies_within(&self, narrow: &Type, wide: &Type, depth: usize) -> bool {
        if depth == 0 || is_plainly_same(narrow, wide) {
            return true;
        }
        let choices = self.alternatives(wide);
        let fits = |own: &Type| {
            choices
                .iter()
                .any(|it| self.alternative_within(own, it, depth))
        };
        choices.is_empty() || self.alternatives(narrow).iter().all(fits)
    }

    fn alternative_within(&self, narrow: &Type, wide: &Type, depth: usize) -> bool {
        use Type::{Binary, Boolean, Integer, Logical, Number, Real, String};

        match (narrow, wide) {
            (_, Type::Any)
            | (Integer, Integer)
            | (Integer | Real, Real)
            | (Integer | Real | Number, Number)
            | (Boolean, Boolean)
            | (Boolean | Logical, Logical) => true,
            (String { width, .. }, String { width: most, .. })
            | (Binary { width, .. }, Binary { width: most, .. }) => is_at_most(width, most),
            (&Type::Entity(own), &Type::Entity(other)) => {
                self.inherits(own, other) || self[own].is_opaque
            }
            (Type::Aggregate(own), Type::Aggregate(other)) => {
                let is_unique = own.unique || own.kind == AggregateKind::Set;
                kind_fits(own, other)
                    && bounds_fit(own, other)
                    && (is_unique || !other.unique)
                    && (other.sparse || !own.sparse)
                    && self.lies_within(&own.element, &other.element, depth - 1)
            }
            _ => self.items_within(narrow, wide),
        }
    }
}

fn is_plainly_same(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Entity(own), Type::Entity(other)) => own == other,
        (Type::Defined(own), Type::Defined(other)) => own == other,
        _ => false,
    }
}

fn kind_fits(narrow: &Aggregate, wide: &Aggregate) -> bool {
    use AggregateKind::{Any, Bag, Set};

    narrow.kind == wide.kind || matches!((narrow.kind, wide.kind), (Set, Bag) | (Any, _) | (_, Any))
}

fn bounds_fit(narrow: &Aggregate, wide: &Aggregate) -> bool {
    let fits = is_at_most(&wide.lower, &narrow.lower) && is_at_most(&narrow.upper, &wide.upper);
    let is_no_shorter =
        is_at_most(&narrow.lower, &wide.lower) && is_at_most(&wide.upper, &narrow.upper);
    fits && (wide.kind != AggregateKind::Array || is_no_shorter)
}

/// A computed bound may be anything, and so passes.
fn is_at_most(bound: &Bound, most: &Bound) -> bool {
    match (bound, most) {
        (Bound::At(own), Bound::At(limit)) => own <= limit,
        (Bound::Open, Bound::At(_)) => false,
        _ => true,
    }
}
