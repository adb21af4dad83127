//! Whether the referrers that fit one inverse attribute fit another.

use super::change::{Verdict, breaks, may_break, safe};
use super::entry::Verdicts;
use super::sides::{Pair, Sides};
use crate::ir::AggregateKind::Bag;
use crate::ir::{Attribute, Printer, Role, Schema, Type};

pub fn verdicts(sides: Sides, inverse: Pair<&Attribute>) -> Verdicts {
    let has_same_referrers = !sides.zip(inverse, referrers).differs();
    Verdicts::each_way(inverse, |it| verdict(it, has_same_referrers))
}

/// The entity and the attribute that an inverse counts.
fn referrers(schema: &Schema, inverse: &Attribute) -> Option<String> {
    let Role::Inverse(referring) = inverse.role else {
        return None;
    };
    let entity = Printer::new(schema).ty(inverse.ty.innermost());
    Some(format!("{entity}.{}", schema[referring].head.name).to_ascii_uppercase())
}

fn verdict(inverse: Pair<&Attribute>, has_same_referrers: bool) -> Verdict {
    if !inverse.new.has_cardinality() {
        return safe("it allows any number of referrers");
    }
    if !has_same_referrers {
        return may_break("it counts other referrers");
    }
    let is_bag = inverse.map(|it| matches!(&it.ty, Type::Aggregate(all) if all.kind == Bag));
    if is_bag.differs() {
        return may_break("only a BAG counts a referrer for each of its references");
    }
    let is_computed = inverse.map(|it| !it.ty.computed_bounds().is_empty());
    if is_computed.old || is_computed.new {
        return may_break("a bound is computed");
    }
    let Pair {
        old: (least, most),
        new: (lower, upper),
    } = inverse.map(|it| match &it.ty {
        Type::Aggregate(aggregate) => aggregate.size(),
        _ => (Some(1), Some(1)),
    });
    if least >= lower && upper.is_none_or(|upper| most.is_some_and(|most| most <= upper)) {
        safe("its bounds are no narrower")
    } else {
        breaks("its bounds are narrower")
    }
}
