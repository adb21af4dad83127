//! Which declarations one schema comes to hold through its imports, and what it calls them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::link::Linked;
use crate::parse::ast::{Body, Name};

impl Linked<'_> {
    /// A name for each unit that the root schema holds, which no other has. Those that the root
    /// schema can name keep theirs.
    pub fn contents(&self) -> BTreeMap<usize, String> {
        let mut names = BTreeMap::new();
        let mut taken = HashSet::new();
        for (key, unit) in self.root_scope() {
            names
                .entry(unit)
                .or_insert_with(|| self.spelling(key, unit));
            taken.insert(key.to_owned());
        }
        for unit in self.included() {
            names
                .entry(unit)
                .or_insert_with(|| self.free_name(unit, &mut taken));
        }
        names
    }

    /// What the root schema can name, what those need, and the rules and constraints on them.
    fn included(&self) -> BTreeSet<usize> {
        if !self.has_imports() {
            return (0..self.units.len()).collect();
        }
        let mut pending: Vec<_> = self.root_scope().map(|(_, unit)| unit).collect();
        let mut included = BTreeSet::new();
        while !pending.is_empty() {
            while let Some(unit) = pending.pop() {
                if included.insert(unit) {
                    pending.extend(self.needed_by(unit));
                }
            }
            let others = (0..self.units.len()).filter(|unit| !included.contains(unit));
            pending.extend(others.filter(|&unit| self.constrains_only(unit, &included)));
        }
        included
    }

    fn needed_by(&self, unit: usize) -> impl Iterator<Item = usize> {
        let mentions = self.units[unit].declaration.mentions().into_iter();
        let named = mentions.filter_map(move |name| self.lookup(unit, &name.key()));
        named.chain(self.units[unit].nested.values().copied())
    }

    /// Whether `unit` is a rule or a constraint, and all of its entities are among `included`.
    fn constrains_only(&self, unit: usize, included: &BTreeSet<usize>) -> bool {
        let has = |name: &Name| {
            self.lookup(unit, &name.key())
                .is_some_and(|it| included.contains(&it))
        };
        match &self.units[unit].declaration.body {
            Body::Rule(entities, ..) => entities.iter().all(has),
            Body::SubtypeConstraint { entity, .. } => has(entity),
            _ => false,
        }
    }

    /// `key` in the letter case of the declaration, or of the `AS` that renames it.
    fn spelling(&self, key: &str, unit: usize) -> String {
        let imports = &self.library.schemas[self.root].imports;
        let aliases = imports
            .iter()
            .flat_map(|it| &it.items)
            .filter_map(|(_, alias)| alias.as_ref());
        let mut candidates = [&self.units[unit].declaration.name]
            .into_iter()
            .chain(aliases);
        match candidates.find(|name| name.key() == key) {
            Some(name) => name.text.clone(),
            None => key.to_ascii_lowercase(),
        }
    }

    /// The unit's name, with that of its algorithm or its schema in front where it needs one.
    fn free_name(&self, id: usize, taken: &mut HashSet<String>) -> String {
        let unit = &self.units[id];
        let owner = match unit.parent {
            Some(parent) => self.name_of(parent),
            None => &self.library.schemas[unit.schema].name.text,
        };
        let mut name = self.name_of(id).to_owned();
        let is_type = matches!(unit.declaration.body, Body::Entity(_) | Body::Type(..));
        if unit.parent.is_some() && !is_type {
            name = format!("{owner}_{name}");
        }
        while !taken.insert(name.to_ascii_uppercase()) {
            name = format!("{owner}_{name}");
        }
        name
    }
}
