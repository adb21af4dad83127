//! What to check on every instance of one kind, decided once.

use std::sync::OnceLock;

use super::ValidateOptions;
use super::inverse::Inverses;
use super::precedent::Inputs;
use super::report::OwnedRule;
use super::shape::Shape;
use crate::schema::{Kind, Member, Role, Spelling, Tables, illegal_combination};
use crate::store::Store;

/// The plans of a model's kinds. Each is made by the first worker that needs it.
pub struct Plans<'k> {
    store: &'k Store,
    options: &'k ValidateOptions,
    made: Vec<OnceLock<Plan<'k>>>,
}

pub struct Plan<'k> {
    /// Faults of the kind itself, which each of its instances has.
    pub faults: Vec<String>,
    /// What each record of the file is warned of.
    pub warning: Option<String>,
    /// How many values a record needs.
    pub value_count: usize,
    pub slots: Vec<Slot<'k>>,
    /// Whether an instance may exist only for another to refer to.
    pub is_dependent: bool,
    pub inverses: Inverses<'k>,
    /// The derived attributes whose values may lie outside of their types.
    pub derived: Vec<Check<&'k Member>>,
    pub rules: Vec<Check<OwnedRule>>,
}

/// A place in a record.
pub struct Slot<'k> {
    pub position: usize,
    pub member: &'k Member,
    pub is_optional: bool,
    pub shape: Shape,
}

pub struct Check<T> {
    pub subject: T,
    /// All that it reads of the instance, if it is costly and that is known.
    pub inputs: Option<Inputs>,
}

impl<'k> Plans<'k> {
    pub fn new(store: &'k Store, options: &'k ValidateOptions) -> Self {
        Self {
            store,
            options,
            made: store.kinds.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// That of the kind with this number.
    pub fn of(&self, kind: usize) -> &Plan<'k> {
        let store = self.store;
        self.made[kind].get_or_init(|| Plan::new(store.tables, &store.kinds[kind], self.options))
    }
}

impl<'k> Plan<'k> {
    pub fn new(tables: &'static Tables, kind: &'k Kind, options: &ValidateOptions) -> Self {
        let is_dependent = |&leaf| tables.entity(leaf).is_dependent;
        let mut rules = Vec::new();
        for &(owner, rule) in &kind.rules {
            let owner = tables.entity(owner).name;
            if !options.skips(owner, rule.label) {
                rules.push(Check {
                    subject: OwnedRule { owner, rule },
                    inputs: Inputs::new(kind, rule.inputs),
                });
            }
        }
        Self {
            faults: faults(tables, kind),
            warning: warning(kind),
            is_dependent: !kind.is_unknown && kind.leaves.iter().all(is_dependent),
            value_count: kind.slots.len(),
            slots: slots(tables, kind),
            derived: derived_checks(kind),
            inverses: Inverses::of(kind),
            rules,
        }
    }
}

fn slots<'k>(tables: &Tables, kind: &'k Kind) -> Vec<Slot<'k>> {
    let slot = |position| {
        let member = kind.member_at(position)?;
        Some(Slot {
            position,
            member,
            is_optional: matches!(member.role, Role::Explicit { optional: true }),
            shape: Shape::of_attribute(tables, member),
        })
    };
    (0..kind.slots.len()).filter_map(slot).collect()
}

fn derived_checks(kind: &Kind) -> Vec<Check<&Member>> {
    let mut checks = Vec::new();
    for member in &kind.members {
        if member.declarations.iter().any(|it| it.is_checked) {
            let derivation = member
                .derivation()
                .filter(|_| member.declarations.len() == 1);
            checks.push(Check {
                subject: member,
                inputs: derivation.and_then(|it| Inputs::new(kind, it.inputs)),
            });
        }
    }
    checks
}

fn warning(kind: &Kind) -> Option<String> {
    let names = kind.spelling.names();
    if kind.is_of_other_schema {
        None
    } else if is_user_defined(kind) {
        Some("a user-defined entity is kept, and is not checked".to_owned())
    } else if !names.is_sorted() {
        let mut sorted = names;
        sorted.sort_unstable();
        Some(format!(
            "its parts must be in ascending order: {}",
            sorted.join(", ")
        ))
    } else {
        None
    }
}

/// Part 21 marks with `!` an entity that no schema declares.
fn is_user_defined(kind: &Kind) -> bool {
    matches!(&kind.spelling, Spelling::Simple(name) if name.starts_with('!'))
}

fn faults(tables: &'static Tables, kind: &Kind) -> Vec<String> {
    if kind.is_foreign || kind.is_of_other_schema || is_user_defined(kind) {
        return Vec::new();
    }
    if let Some(position) = kind.parts.iter().position(Option::is_none) {
        let unknown = kind.spelling.names()[position];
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
    for (&part, (_, count)) in kind.parts.iter().zip(parts) {
        let Some(entity) = part else {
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
