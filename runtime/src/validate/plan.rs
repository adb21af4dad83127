//! What to check on every instance of one kind, decided once.

use super::{ValidateOptions, illegal_combination};
use crate::kind::{Kind, Member, Spelling};
use crate::schema::{Bound, Role, Rule, Tables, Type};

pub struct Plan<'k> {
    /// Faults of the kind itself, which each of its instances has.
    pub faults: Vec<String>,
    /// The inverse attributes that have a cardinality to check.
    pub inverses: Vec<&'k Member>,
    /// Up to this many references to an instance, no inverse can be out of bounds. `None` if none is safe.
    pub safe_uses: Option<usize>,
    pub rules: Vec<(&'static str, &'static Rule)>,
}

impl<'k> Plan<'k> {
    pub fn new(tables: &'static Tables, kind: &'k Kind, options: &ValidateOptions) -> Self {
        let inverses = kind.members.iter().filter(|member| matches!(member.role, Role::Inverse(..)));
        let inverses: Vec<_> = inverses.filter(|member| safe_uses(member) != Some(usize::MAX)).collect();
        let rules = kind.rules.iter().map(|&(owner, rule)| (tables.entity(owner).name, rule));
        Self {
            faults: faults(tables, kind),
            safe_uses: inverses.iter().map(|member| safe_uses(member)).min().unwrap_or(Some(usize::MAX)),
            inverses,
            rules: rules.filter(|(owner, rule)| !options.skips(owner, rule.label)).collect(),
        }
    }
}

pub fn cardinality(inverse: &Member) -> (Bound, Bound) {
    match inverse.ty {
        Type::Aggregate(aggregate) => (aggregate.lower, aggregate.upper),
        _ => (Bound::At(1), Bound::At(1)),
    }
}

fn safe_uses(inverse: &Member) -> Option<usize> {
    match cardinality(inverse) {
        (Bound::At(0), Bound::Open) => Some(usize::MAX),
        (Bound::At(0), Bound::At(upper)) => usize::try_from(upper).ok(),
        _ => None,
    }
}

fn faults(tables: &'static Tables, kind: &Kind) -> Vec<String> {
    let unknown = |name: &str| format!("{} has no entity {name}", tables.name);
    let mut faults = Vec::new();
    match &kind.spelling {
        _ if kind.is_foreign => return faults,
        Spelling::Simple(name) if kind.is_unknown => return vec![unknown(name)],
        Spelling::Simple(_) => {}
        Spelling::Complex(parts) => {
            let mut listed = Vec::new();
            for (name, count) in parts {
                let Some(entity) = tables.find_entity(name) else { return vec![unknown(name)] };
                let own = kind
                    .members
                    .iter()
                    .filter(|member| member.is_written && member.origin.0 == entity)
                    .count();
                let name = tables.entity(entity).name;
                if listed.contains(&entity) {
                    faults.push(format!("the part {name} is listed twice"));
                } else if own != *count {
                    faults.push(format!("the part {name} has {count} attributes, and needs {own}"));
                }
                listed.push(entity);
            }
            let missing = kind.entities.iter().filter(|entity| !listed.contains(entity));
            faults
                .extend(missing.map(|&entity| format!("the part {} is missing", tables.entity(entity).name)));
        }
    }
    faults.extend(illegal_combination(tables, kind));
    faults
}
