//! What to check on every instance of one kind, decided once.

use super::ValidateOptions;
use super::report::OwnedRule;
use crate::schema::illegal_combination;
use crate::schema::{Bound, Role, Tables, Type};
use crate::schema::{Kind, Member, Spelling};

pub struct Plan<'k> {
    /// Faults of the kind itself, which each of its instances has.
    pub faults: Vec<String>,
    /// The inverse attributes that have a cardinality to check.
    pub inverses: Vec<&'k Member>,
    /// Up to this many references to an instance, no inverse can be out of bounds. `None` if none is safe.
    pub safe_uses: Option<usize>,
    pub rules: Vec<OwnedRule>,
}

impl<'k> Plan<'k> {
    pub fn new(tables: &'static Tables, kind: &'k Kind, options: &ValidateOptions) -> Self {
        let inverses: Vec<_> = kind
            .members
            .iter()
            .filter(|member| matches!(member.role, Role::Inverse(..)))
            .filter(|inverse| safe_uses(inverse) != Some(usize::MAX))
            .collect();
        let fewest_safe_uses = inverses.iter().map(|inverse| safe_uses(inverse)).min();
        let mut rules = Vec::new();
        for &(owner, rule) in &kind.rules {
            let owner = tables.entity(owner).name;
            if !options.skips(owner, rule.label) {
                rules.push(OwnedRule { owner, rule });
            }
        }
        Self {
            faults: faults(tables, kind),
            inverses,
            safe_uses: fewest_safe_uses.unwrap_or(Some(usize::MAX)),
            rules,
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
    if kind.is_foreign {
        return Vec::new();
    }
    let names = kind.spelling.names();
    if let Some(unknown) = names.iter().find(|name| tables.find_entity(name).is_none()) {
        return vec![format!("{} has no entity {unknown}", tables.name)];
    }
    let mut faults = match &kind.spelling {
        Spelling::Simple(_) => Vec::new(),
        Spelling::Complex(parts) => faults_of_parts(tables, kind, parts),
    };
    faults.extend(illegal_combination(tables, kind));
    faults
}

fn faults_of_parts(tables: &Tables, kind: &Kind, parts: &[(String, usize)]) -> Vec<String> {
    let mut faults = Vec::new();
    let mut listed = Vec::new();
    for (name, count) in parts {
        let Some(entity) = tables.find_entity(name) else {
            continue;
        };
        let name = tables.entity(entity).name;
        let needed = kind.places_of(entity);
        if listed.contains(&entity) {
            faults.push(format!("the part {name} is listed twice"));
        } else if needed != *count && !tables.entity(entity).is_outline {
            faults.push(format!(
                "the part {name} has {count} attributes, and needs {needed}"
            ));
        }
        listed.push(entity);
    }
    for entity in &kind.entities {
        if !listed.contains(entity) {
            faults.push(format!(
                "the part {} is missing",
                tables.entity(*entity).name
            ));
        }
    }
    faults
}
