//! Whether every value that a file may hold for one type is also valid for another, in another schema.

use std::collections::BTreeSet;

use super::change::{Impact, Verdict, breaks, may_break, safe};
use crate::emit::rust_type::array_length;
use crate::ir::{
    Aggregate, AggregateKind, BinaryOp, Bound, EntityId, Expr, ExprKind, Literal, Printer, Schema, Type,
    TypeBody, UnaryOp,
};

/// Values go from one schema to the other.
#[derive(Clone, Copy)]
pub struct Fit<'a> {
    pub from: &'a Schema,
    pub to: &'a Schema,
}

/// What the WHERE rules of a chain of defined types demand.
struct Demands {
    /// Each end, with 1 to exclude the lower end and -1 to exclude the upper, so that ends compare as tuples.
    lowest: (f64, i8),
    highest: (f64, i8),
    /// The rules that are no plain range, printed.
    others: BTreeSet<String>,
}

fn worst(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    verdicts.into_iter().fold(safe("every value is still valid"), |worst, next| {
        if next.impact > worst.impact { next } else { worst }
    })
}

impl<'a> Fit<'a> {
    /// Both ways: upgrade, then downgrade.
    pub fn both(old: (&'a Schema, &Type), new: (&'a Schema, &Type)) -> [Verdict; 2] {
        [
            Fit { from: old.0, to: new.0 }.of(old.1, new.1, 0),
            Fit { from: new.0, to: old.0 }.of(new.1, old.1, 0),
        ]
    }

    fn of(self, from: &Type, to: &Type, depth: usize) -> Verdict {
        let (own, wanted) = (Printer::canonical(self.from).ty(from), Printer::canonical(self.to).ty(to));
        // A change inside a type that kept its name is reported at that type.
        if own == wanted || depth > 16 {
            return worst([]);
        }
        let (base, target) = (self.from.underlying(from), self.to.underlying(to));
        let unlike = || {
            breaks(format!(
                "{} is not valid as {}",
                Printer::new(self.from).ty(from),
                Printer::new(self.to).ty(to)
            ))
        };
        let shape = match (base, target) {
            (_, Type::Any)
            | (Type::Integer, Type::Integer | Type::Real | Type::Number)
            | (Type::Real, Type::Real | Type::Number) => worst([]),
            (Type::Number, Type::Number | Type::Real)
            | (Type::Boolean, Type::Boolean | Type::Logical)
            | (Type::Logical, Type::Logical) => worst([]),
            (Type::String { width, is_fixed }, Type::String { width: limit, is_fixed: must_fill })
            | (Type::Binary { width, is_fixed }, Type::Binary { width: limit, is_fixed: must_fill }) => {
                let range = |width: &Bound, is_fixed| (width.value().filter(|_| is_fixed), width.value());
                self.sizes("a length", range(width, *is_fixed), range(limit, *must_fill), [width, limit])
            }
            (Type::Aggregate(own), Type::Aggregate(wanted)) => self.aggregates(own, wanted, depth),
            (Type::Entity(_) | Type::Defined(_), Type::Entity(_) | Type::Defined(_)) => {
                self.choices(base, target).unwrap_or_else(unlike)
            }
            _ => unlike(),
        };
        worst([shape, self.rules(from, to)])
    }

    fn sizes(
        self,
        what: &str,
        own: (Option<i64>, Option<i64>),
        wanted: (Option<i64>, Option<i64>),
        bounds: [&Bound; 2],
    ) -> Verdict {
        match (own, wanted) {
            _ if bounds.iter().any(|bound| matches!(bound, Bound::Computed(_))) => {
                may_break("a bound is computed")
            }
            ((least, _), (Some(limit), _)) if least.unwrap_or(0) < limit => {
                breaks(format!("{what} below {limit} is not valid"))
            }
            ((_, most), (_, Some(limit))) if most.is_none_or(|most| most > limit) => {
                breaks(format!("{what} above {limit} is not valid"))
            }
            _ => worst([]),
        }
    }

    fn aggregates(self, own: &Aggregate, wanted: &Aggregate, depth: usize) -> Verdict {
        let is_unique = |it: &Aggregate| it.unique || it.kind == AggregateKind::Set;
        let repeats =
            (is_unique(wanted) && !is_unique(own)).then(|| breaks("a repeated member is not valid"));
        let gaps = (own.sparse && !wanted.sparse).then(|| breaks("an unset member is not valid"));
        let sizes = [[&own.lower, &wanted.lower], [&own.upper, &wanted.upper]]
            .map(|bounds| self.sizes("a size", own.size(), wanted.size(), bounds));
        worst(
            sizes
                .into_iter()
                .chain([self.of(&own.element, &wanted.element, depth + 1)])
                .chain(repeats)
                .chain(gaps),
        )
    }

    /// Enumerations, entities and selects. `None` if the two are not of a sort.
    fn choices(self, from: &Type, to: &Type) -> Option<Verdict> {
        let lost = match (self.from.as_enumeration(from), self.to.as_enumeration(to)) {
            (Some((_, own)), Some((_, wanted))) => own
                .iter()
                .find(|item| !wanted.iter().any(|it| it.name.eq_ignore_ascii_case(&item.name)))
                .map(|item| &item.name),
            (None, None) => {
                let types = |schema: &'a Schema, ty| {
                    schema
                        .as_select(ty)
                        .into_iter()
                        .flat_map(|id| schema.leaves(id).types)
                        .map(|id| &schema[id].head.name)
                };
                let lost_type = types(self.from, from)
                    .find(|own| !types(self.to, to).any(|name| name.eq_ignore_ascii_case(own)));
                lost_type.or_else(|| {
                    self.lost_entity(&self.from.possible_entities(from), &self.to.possible_entities(to))
                })
            }
            _ => return None,
        };
        Some(lost.map_or(worst([]), |name| breaks(format!("{name} is not valid here"))))
    }

    /// Whether the values of one member of a select are valid for the select `to`.
    pub fn member_of(self, member: &Type, to: crate::ir::TypeId) -> Verdict {
        let name = Printer::new(self.from).ty(member);
        let is_value = matches!(member, Type::Defined(_)) && self.from.as_select(member).is_none();
        let fits = match is_value {
            true => self
                .to
                .leaves(to)
                .types
                .iter()
                .any(|&id| self.to[id].head.name.eq_ignore_ascii_case(&name))
                .then(|| worst([])),
            false => self.choices(member, &Type::Defined(to)),
        };
        fits.unwrap_or_else(|| breaks(format!("{name} is not valid here")))
    }

    /// An entity that can have instances, is among `own`, and is not among `wanted`.
    fn lost_entity(self, own: &[EntityId], wanted: &[EntityId]) -> Option<&'a String> {
        let all = own.iter().flat_map(|&entity| [entity].into_iter().chain(self.from.descendants(entity)));
        let names = all.filter(|&id| !self.from[id].is_abstract).map(|id| &self.from[id].head.name);
        let is_wanted = |id: EntityId| wanted.iter().any(|&to| self.to.inherits(id, to));
        // One that the other schema lacks has a change of its own, unless nothing else is left.
        let (known, gone): (Vec<_>, Vec<_>) = names.partition(|name| self.to.find_entity(name).is_some());
        let rejected = known.iter().find(|name| !self.to.find_entity(name).is_some_and(is_wanted));
        rejected.or(gone.first().filter(|_| known.is_empty())).copied()
    }

    fn rules(self, from: &Type, to: &Type) -> Verdict {
        let (own, wanted) = (demands(self.from, from), demands(self.to, to));
        let unsure = |verdict: Verdict| {
            if own.others.is_empty() { verdict } else { Verdict { impact: Impact::MayBreak, ..verdict } }
        };
        if own.lowest < wanted.lowest {
            unsure(breaks(format!(
                "values must be {} {}",
                if wanted.lowest.1 == 0 { "at least" } else { "above" },
                wanted.lowest.0
            )))
        } else if own.highest > wanted.highest {
            unsure(breaks(format!(
                "values must be {} {}",
                if wanted.highest.1 == 0 { "at most" } else { "below" },
                wanted.highest.0
            )))
        } else {
            worst(
                wanted
                    .others
                    .difference(&own.others)
                    .map(|rule| may_break(format!("values must keep `{rule}`"))),
            )
        }
    }

    /// Whether the two types are spelled alike in Rust.
    pub fn is_same_rust(self, from: &Type, to: &Type) -> bool {
        match (from, to) {
            (Type::Real | Type::Number, Type::Real | Type::Number) => true,
            (Type::Aggregate(own), Type::Aggregate(other)) => {
                (own.sparse, array_length(self.from, own)) == (other.sparse, array_length(self.to, other))
                    && self.is_same_rust(&own.element, &other.element)
            }
            (Type::Entity(_) | Type::Defined(_), _) => {
                Printer::canonical(self.from).ty(from) == Printer::canonical(self.to).ty(to)
            }
            _ => std::mem::discriminant(from) == std::mem::discriminant(to),
        }
    }
}

fn demands(schema: &Schema, ty: &Type) -> Demands {
    let mut demands =
        Demands { lowest: (f64::NEG_INFINITY, 0), highest: (f64::INFINITY, 0), others: BTreeSet::new() };
    let mut ty = ty;
    while let Type::Defined(id) = ty {
        for rule in &schema[*id].rules {
            if demands.narrow(&rule.expr, true).is_none() {
                demands.others.insert(Printer::canonical(schema).expr(&rule.expr));
            }
        }
        let TypeBody::Alias(inner) = &schema[*id].body else { break };
        ty = inner;
    }
    if let Type::Integer = ty {
        demands.lowest =
            (if demands.lowest.1 == 0 { demands.lowest.0.ceil() } else { demands.lowest.0.floor() + 1.0 }, 0);
        demands.highest = (
            if demands.highest.1 == 0 { demands.highest.0.floor() } else { demands.highest.0.ceil() - 1.0 },
            0,
        );
    }
    demands
}

impl Demands {
    /// Takes in a rule that compares SELF with numbers. `None` for any other.
    fn narrow(&mut self, rule: &Expr, holds: bool) -> Option<()> {
        match &rule.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.narrow(inner, !holds),
            ExprKind::Binary(BinaryOp::And, left, right) if holds => {
                self.narrow(left, true).and(self.narrow(right, true))
            }
            ExprKind::Interval(parts, includes) if holds => self
                .order(&parts[0], &parts[1], includes[0])
                .and(self.order(&parts[1], &parts[2], includes[1])),
            ExprKind::Binary(
                op @ (BinaryOp::Less | BinaryOp::AtMost | BinaryOp::Greater | BinaryOp::AtLeast),
                left,
                right,
            ) => {
                let is_rising = matches!(op, BinaryOp::Less | BinaryOp::AtMost) == holds;
                let includes = matches!(op, BinaryOp::AtMost | BinaryOp::AtLeast) == holds;
                if is_rising { self.order(left, right, includes) } else { self.order(right, left, includes) }
            }
            _ => None,
        }
    }

    fn order(&mut self, smaller: &Expr, larger: &Expr, includes: bool) -> Option<()> {
        let number = |expr: &Expr| {
            if let ExprKind::Literal(Literal::Real(value)) = expr.kind {
                Some(value)
            } else {
                expr.as_integer().map(|it| it as f64)
            }
        };
        match (&smaller.kind, &larger.kind) {
            (_, ExprKind::This) => {
                self.lowest = Some((number(smaller)?, i8::from(!includes)))
                    .filter(|it| *it > self.lowest)
                    .unwrap_or(self.lowest)
            }
            (ExprKind::This, _) => {
                self.highest = Some((number(larger)?, -i8::from(!includes)))
                    .filter(|it| *it < self.highest)
                    .unwrap_or(self.highest)
            }
            _ => return None,
        }
        Some(())
    }
}

/// Which of relaxed, tightened and otherwise changed two verdicts amount to, as a position.
pub fn direction([upgrade, downgrade]: &[Verdict; 2]) -> usize {
    match (upgrade.impact == Impact::Safe, downgrade.impact == Impact::Safe) {
        (true, false) => 0,
        (false, true) => 1,
        _ => 2,
    }
}
