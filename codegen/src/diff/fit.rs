//! Whether every value that a file may hold for one type is also valid for another, in another
//! schema. Values go from the old of a pair to the new.

use super::change::{Impact, Verdict, breaks, may_break, safe};
use super::entry::Verdicts;
use super::range;
use super::sides::{Pair, Sides};
use crate::ir::{Aggregate, AggregateKind, Bound, EntityId, Printer, Schema, Type, TypeId};
use expressgen_build::internal::array_length;

/// A type may be an aggregate of itself, so the descent into members needs an end.
const DEEPEST: usize = 16;

/// What the two verdicts on a change of type amount to.
pub enum Trend {
    Relaxed,
    Tightened,
    Changed,
}

impl Trend {
    pub fn of(verdicts: &Verdicts) -> Self {
        match (verdicts.upgrade.impact, verdicts.downgrade.impact) {
            (Impact::Safe, Impact::Safe) => Self::Changed,
            (Impact::Safe, _) => Self::Relaxed,
            (_, Impact::Safe) => Self::Tightened,
            _ => Self::Changed,
        }
    }
}

/// The least and the most members or characters, where they are known.
type Size = (Option<i64>, Option<i64>);

pub fn verdicts(sides: Sides, types: Pair<&Type>) -> Verdicts {
    Verdicts::new(
        verdict(sides, types, 0),
        verdict(sides.reversed(), types.reversed(), 0),
    )
}

/// [`verdicts`], of which a safe one says so if the values come to stand for something else.
pub fn verdicts_with_meaning(sides: Sides, types: Pair<&Type>) -> Verdicts {
    let mut verdicts = verdicts(sides, types);
    let roots = sides.zip(types, |schema, ty| match *ty.innermost() {
        Type::Defined(id) if !matches!(schema.underlying(ty.innermost()), Type::Defined(_)) => {
            Some(&schema[schema.type_chain(id).last()?].head.name)
        }
        _ => None,
    });
    // If the old name is gone and the new one is new, the type was only renamed.
    if let (Some(old), Some(new)) = (roots.old, roots.new)
        && !old.eq_ignore_ascii_case(new)
        && (sides.new.find_type(old).is_some() || sides.old.find_type(new).is_some())
    {
        for (verdict, from, to) in [
            (&mut verdicts.upgrade, old, new),
            (&mut verdicts.downgrade, new, old),
        ] {
            if verdict.impact == Impact::Safe {
                verdict.reason += &format!(", but its meaning changes from {from} to {to}");
            }
        }
    }
    verdicts
}

/// The verdicts on values that are known to have the right form, which only rules can then refuse.
pub fn verdicts_of_rules(sides: Sides, types: Pair<&Type>) -> Verdicts {
    let of_rules = |sides: Sides, types: Pair<&Type>| {
        let verdict = worst([
            range::verdict(sides, types),
            range::verdict(sides, types.map(Type::innermost)),
        ]);
        Verdict {
            impact: verdict.impact.min(Impact::MayBreak),
            ..verdict
        }
    };
    Verdicts::new(
        of_rules(sides, types),
        of_rules(sides.reversed(), types.reversed()),
    )
}

fn fits() -> Verdict {
    safe("every value is still valid")
}

/// The first of those with the greatest impact.
fn worst(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let mut worst = fits();
    for verdict in verdicts {
        if verdict.impact > worst.impact {
            worst = verdict;
        }
    }
    worst
}

fn is_spelled_alike(sides: Sides, types: Pair<&Type>) -> bool {
    !sides.zip(types, key).differs()
}

/// Equal for types that are spelled alike, unless a name is an entity's and then a type's.
pub fn key(schema: &Schema, ty: &Type) -> String {
    let is_entity = matches!(ty.innermost(), Type::Entity(_));
    format!("{} {is_entity}", Printer::canonical(schema).ty(ty))
}

fn verdict(sides: Sides, types: Pair<&Type>, depth: usize) -> Verdict {
    // A change inside a type that kept its name is reported at that type.
    if is_spelled_alike(sides, types) || depth > DEEPEST {
        return fits();
    }
    let of_form = form(sides, sides.zip(types, Schema::underlying), depth).unwrap_or_else(|| {
        let Pair { old, new } = sides.zip(types, |schema, ty| Printer::new(schema).ty(ty));
        breaks(format!("{old} is not valid as {new}"))
    });
    worst([of_form, range::verdict(sides, types)])
}

/// `None` if the two are not of a sort.
fn form(sides: Sides, types: Pair<&Type>, depth: usize) -> Option<Verdict> {
    match (types.old, types.new) {
        (_, Type::Any)
        | (Type::Integer, Type::Integer)
        | (Type::Integer | Type::Real | Type::Number, Type::Real | Type::Number)
        | (Type::Boolean, Type::Boolean)
        | (Type::Boolean | Type::Logical, Type::Logical) => Some(fits()),
        (
            Type::String { width, is_fixed },
            Type::String {
                width: limit,
                is_fixed: must_fill,
            },
        )
        | (
            Type::Binary { width, is_fixed },
            Type::Binary {
                width: limit,
                is_fixed: must_fill,
            },
        ) => {
            let size =
                |width: &Bound, is_fixed: bool| (width.value().filter(|_| is_fixed), width.value());
            let lengths = Pair {
                old: size(width, *is_fixed),
                new: size(limit, *must_fill),
            };
            Some(sizes("a length", lengths, &[width, limit]))
        }
        (Type::Aggregate(old), Type::Aggregate(new)) => {
            Some(aggregates(sides, Pair { old, new }, depth))
        }
        (Type::Entity(_) | Type::Defined(_), Type::Entity(_) | Type::Defined(_)) => {
            choices(sides, types)
        }
        _ => None,
    }
}

fn sizes(what: &str, size: Pair<Size>, bounds: &[&Bound]) -> Verdict {
    if bounds.iter().any(|it| matches!(it, Bound::Computed(_))) {
        return may_break("a bound is computed");
    }
    let Pair {
        old: (least, most),
        new: (lower, upper),
    } = size;
    if let Some(limit) = lower
        && least.unwrap_or(0) < limit
    {
        return breaks(format!("{what} below {limit} is not valid"));
    }
    if let Some(limit) = upper
        && most.is_none_or(|most| most > limit)
    {
        return breaks(format!("{what} above {limit} is not valid"));
    }
    fits()
}

fn aggregates(sides: Sides, aggregate: Pair<&Aggregate>, depth: usize) -> Verdict {
    let Pair { old, new } = aggregate;
    let size = aggregate.map(Aggregate::size);
    let mut verdicts = vec![
        sizes("a size", size, &[&old.lower, &new.lower]),
        sizes("a size", size, &[&old.upper, &new.upper]),
        verdict(sides, aggregate.map(|it| &it.element), depth + 1),
    ];
    let is_unique = aggregate.map(|it| it.unique || it.kind == AggregateKind::Set);
    if is_unique.new && !is_unique.old {
        verdicts.push(breaks("a repeated member is not valid"));
    }
    if old.sparse && !new.sparse {
        verdicts.push(breaks("an unset member is not valid"));
    }
    worst(verdicts)
}

/// Enumerations, entities and selects. `None` if the two are not of a sort.
fn choices(sides: Sides, types: Pair<&Type>) -> Option<Verdict> {
    let items = sides.zip(types, |schema, ty| Some(schema.as_enumeration(ty)?.1));
    let lost = match (items.old, items.new) {
        (Some(old), Some(new)) => {
            first_lost(Pair { old, new }.map(|all| all.iter().map(|it| &it.name).collect()))
        }
        (None, None) => first_lost(sides.zip(types, spelled_members))
            .or_else(|| lost_entity(sides, &sides.zip(types, Schema::possible_entities))),
        _ => return None,
    };
    Some(lost.map_or_else(fits, |name| not_valid(name)))
}

fn not_valid(name: &str) -> Verdict {
    breaks(format!("{name} is not valid here"))
}

fn first_lost(names: Pair<Vec<&String>>) -> Option<&String> {
    names
        .old
        .into_iter()
        .find(|own| !names.new.iter().any(|it| it.eq_ignore_ascii_case(own)))
}

/// The names of the members of a select that are no entities.
fn spelled_members<'a>(schema: &'a Schema, ty: &Type) -> Vec<&'a String> {
    let types = schema
        .as_select(ty)
        .into_iter()
        .flat_map(|it| schema.leaves(it).types);
    types.map(|id| &schema[id].head.name).collect()
}

/// Whether the values of one member of an old select are valid for the new `select`.
pub fn as_member(sides: Sides, member: &Type, select: TypeId) -> Verdict {
    let name = Printer::new(sides.old).ty(member);
    let select = Type::Defined(select);
    if matches!(member, Type::Entity(_)) || sides.old.as_select(member).is_some() {
        return choices(
            sides,
            Pair {
                old: member,
                new: &select,
            },
        )
        .unwrap_or_else(|| not_valid(&name));
    }
    let listed = spelled_members(sides.new, &select);
    if listed.iter().any(|it| it.eq_ignore_ascii_case(&name)) {
        fits()
    } else {
        not_valid(&name)
    }
}

/// An entity that can have instances, and that the old type takes and the new one does not.
fn lost_entity<'a>(sides: Sides<'a>, taken: &Pair<Vec<EntityId>>) -> Option<&'a String> {
    let Pair { old, new } = sides;
    let mut first_gone = None;
    let mut has_twins = false;
    for id in taken
        .old
        .iter()
        .flat_map(|&it| [it].into_iter().chain(old.descendants(it)))
    {
        let name = &old[id].head.name;
        match new.find_entity(name) {
            _ if old[id].is_abstract => {}
            Some(twin) if taken.new.iter().any(|&it| new.inherits(twin, it)) => has_twins = true,
            Some(_) => return Some(name),
            None => first_gone = first_gone.or(Some(name)),
        }
    }
    // One that the other schema lacks has a change of its own, unless nothing else is left.
    first_gone.filter(|_| !has_twins)
}

/// Whether the two types are spelled alike in Rust.
pub fn is_same_rust(sides: Sides, types: Pair<&Type>) -> bool {
    match (types.old, types.new) {
        (Type::Real | Type::Number, Type::Real | Type::Number) => true,
        (Type::Aggregate(old), Type::Aggregate(new)) => {
            let aggregate = Pair {
                old: &**old,
                new: &**new,
            };
            old.sparse == new.sparse
                && !sides.zip(aggregate, array_length).differs()
                && is_same_rust(sides, aggregate.map(|it| &it.element))
        }
        (Type::Entity(_) | Type::Defined(_), _) => is_spelled_alike(sides, types),
        _ => !types.map(std::mem::discriminant).differs(),
    }
}
