//! The views of a crate: the entities and types of all its schemas, merged by name.
//!
//! This works out what each view is and has. `emit/view` writes them.

mod method;
mod renames;
mod shape;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub use self::method::{Method, Source};
pub use self::shape::Shape;
use crate::ir::{AttributeId, EntityId, Head, Schema, Type, TypeBody, TypeId};

/// Rust follows `Deref` only so far. A view with more supertypes than this repeats their methods.
const LONGEST_CHAIN: usize = 32;

/// One of the schemas.
pub struct Version<'a> {
    pub schema: &'a Schema,
    /// Whether an entity or a type was asked for.
    pub emits: &'a (dyn Fn(&Type) -> bool + Sync),
    /// For each entity, the attributes that can refer to it.
    pub referring: &'a [Vec<AttributeId>],
}

/// A declaration in one version.
#[derive(Clone, Copy)]
pub struct Occurrence<Id> {
    pub version: usize,
    pub id: Id,
}

/// What identifies a view: its sort, and its name in upper case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Entity(String),
    Enumeration(String),
    Select(String),
}

pub struct Views<'a> {
    pub versions: Vec<Version<'a>>,
    pub entities: BTreeMap<Key, EntityView>,
    pub types: BTreeMap<Key, TypeView>,
    /// The later name of each entity that was renamed.
    later_names: HashMap<String, String>,
}

#[derive(Default)]
pub struct EntityView {
    /// In the order of the versions.
    pub occurrences: Vec<Occurrence<EntityId>>,
    /// The supertype whose methods it gets through `Deref`.
    pub base: Option<Key>,
    /// Those that are direct in some version.
    pub subtypes: BTreeSet<Key>,
    /// Those that its base does not give it.
    pub methods: Vec<Method>,
}

#[derive(Default)]
pub struct TypeView {
    pub occurrences: Vec<Occurrence<TypeId>>,
    pub methods: Vec<Method>,
}

/// The members of a select, through nested ones and in all versions.
#[derive(Default)]
pub struct Members<'a> {
    pub entities: BTreeSet<Key>,
    /// By the name of their type in upper case.
    pub values: BTreeMap<String, (&'a Head, Shape)>,
    pub may_be_foreign: bool,
}

impl<'a> Views<'a> {
    /// Versions are taken to follow each other as their names do, whatever order they are given in.
    pub fn new(mut versions: Vec<Version<'a>>) -> Self {
        versions.sort_by_cached_key(|it| natural_order(&it.schema.head.name));
        let schemas: Vec<_> = versions.iter().map(|it| it.schema).collect();
        let mut views = Self {
            versions,
            entities: BTreeMap::new(),
            types: BTreeMap::new(),
            later_names: renames::of_entities(&schemas),
        };
        for version in 0..schemas.len() {
            views.add_declarations(version);
        }
        views.link_entities();
        method::attach(&mut views);
        views
    }

    pub fn schema(&self, version: usize) -> &'a Schema {
        self.versions[version].schema
    }

    pub fn entity_key(&self, version: usize, id: EntityId) -> Key {
        let name = self.schema(version)[id].head.name.to_ascii_uppercase();
        Key::Entity(self.later_names.get(&name).cloned().unwrap_or(name))
    }

    /// `None` for a type that is another under a new name.
    pub fn type_key(&self, version: usize, id: TypeId) -> Option<Key> {
        let defined = &self.schema(version)[id];
        let name = defined.head.name.to_ascii_uppercase();
        match defined.body {
            TypeBody::Enumeration(_) => Some(Key::Enumeration(name)),
            TypeBody::Select(_) => Some(Key::Select(name)),
            TypeBody::Alias(_) => None,
        }
    }

    /// The declaration's heading in each version that has it.
    pub fn heads(&self, key: &Key) -> Vec<&'a Head> {
        match key {
            Key::Entity(_) => {
                let occurrences = self.entities[key].occurrences.iter();
                occurrences
                    .map(|it| &self.schema(it.version)[it.id].head)
                    .collect()
            }
            Key::Enumeration(_) | Key::Select(_) => {
                let occurrences = self.types[key].occurrences.iter();
                occurrences
                    .map(|it| &self.schema(it.version)[it.id].head)
                    .collect()
            }
        }
    }

    /// That of the latest version which has one.
    pub fn remark(&self, key: &Key) -> Option<&str> {
        let remarks = self.heads(key).into_iter().map(|it| it.doc.as_str());
        remarks.rev().find(|it| !it.is_empty())
    }

    /// Whether it is an entity that no version declares in full.
    pub fn is_outline(&self, key: &Key) -> bool {
        self.entities.get(key).is_some_and(|entity| {
            let mut occurrences = entity.occurrences.iter();
            occurrences.all(|it| self.schema(it.version)[it.id].is_outline)
        })
    }

    /// The items of an enumeration: those of its latest version, and then any that it once had.
    pub fn items(&self, enumeration: &Key) -> Vec<&'a Head> {
        let mut all: Vec<&Head> = Vec::new();
        for it in self.types[enumeration].occurrences.iter().rev() {
            if let TypeBody::Enumeration(items) = &self.schema(it.version)[it.id].body {
                all.extend(items);
            }
        }
        let mut seen = BTreeSet::new();
        all.retain(|item| seen.insert(item.name.to_ascii_uppercase()));
        all
    }

    pub fn members(&self, select: &Key) -> Members<'a> {
        let mut members = Members {
            entities: self.entities_in(select),
            ..Members::default()
        };
        for &Occurrence { version, id } in &self.types[select].occurrences {
            let schema = self.schema(version);
            let leaves = schema.leaves(id);
            members.may_be_foreign |= schema.is_partial && !leaves.entities.is_empty();
            for leaf in leaves.types {
                let head = &schema[leaf].head;
                let mut shape = self.shape(version, &Type::Defined(leaf));
                if let Some((_, earlier)) = members.values.get(&head.name.to_ascii_uppercase()) {
                    shape = self.unify(earlier, &shape);
                }
                members
                    .values
                    .insert(head.name.to_ascii_uppercase(), (head, shape));
            }
        }
        members
    }

    fn entities_in(&self, select: &Key) -> BTreeSet<Key> {
        let mut entities = BTreeSet::new();
        for &Occurrence { version, id } in &self.types[select].occurrences {
            let leaves = self.schema(version).leaves(id).entities;
            entities.extend(leaves.into_iter().map(|it| self.entity_key(version, it)));
        }
        entities.retain(|key| self.entities.contains_key(key));
        entities
    }

    /// `entity`, and each view that it dereferences to.
    pub fn chain<'k>(&'k self, entity: &'k Key) -> impl Iterator<Item = &'k Key> {
        std::iter::successors(Some(entity), |key| self.entities[*key].base.as_ref())
    }

    fn add_declarations(&mut self, version: usize) {
        let Version { schema, emits, .. } = self.versions[version];
        for id in schema.entity_ids().filter(|&id| emits(&Type::Entity(id))) {
            let key = self.entity_key(version, id);
            self.entities
                .entry(key)
                .or_default()
                .occurrences
                .push(Occurrence { version, id });
        }
        for id in schema.type_ids().filter(|&id| emits(&Type::Defined(id))) {
            if let Some(key) = self.type_key(version, id) {
                self.types
                    .entry(key)
                    .or_default()
                    .occurrences
                    .push(Occurrence { version, id });
            }
        }
    }

    /// The base is the first supertype in the latest version that has any.
    fn link_entities(&mut self) {
        for key in Vec::from_iter(self.entities.keys().cloned()) {
            for supertype in self.supertypes(&key) {
                // Two versions may have two entities the other way round.
                let makes_cycle = self.chain(&supertype).any(|it| *it == key);
                if !makes_cycle {
                    self.entity_mut(&key).base.get_or_insert(supertype.clone());
                }
                self.entity_mut(&supertype).subtypes.insert(key.clone());
            }
        }
        let is_too_deep = |key: &&Key| self.chain(key).count().is_multiple_of(LONGEST_CHAIN);
        for key in Vec::from_iter(self.entities.keys().filter(is_too_deep).cloned()) {
            self.entity_mut(&key).base = None;
        }
    }

    /// The direct ones, with those of the latest version first.
    fn supertypes(&self, entity: &Key) -> Vec<Key> {
        let mut supertypes = Vec::new();
        for &Occurrence { version, id } in self.entities[entity].occurrences.iter().rev() {
            let direct = &self.schema(version)[id].supertypes;
            supertypes.extend(direct.iter().map(|&it| self.entity_key(version, it)));
        }
        supertypes.retain(|key| self.entities.contains_key(key));
        supertypes
    }

    fn entity_mut(&mut self, key: &Key) -> &mut EntityView {
        self.entities.entry(key.clone()).or_default()
    }
}

/// A key under which `V9` comes before `V10`.
fn natural_order(name: &str) -> Vec<String> {
    let upper = name.to_ascii_uppercase();
    let runs = upper
        .as_bytes()
        .chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit());
    let key = |run: &[u8]| match String::from_utf8_lossy(run) {
        digits if run[0].is_ascii_digit() => format!("{digits:0>20}"),
        letters => letters.into_owned(),
    };
    runs.map(key).collect()
}
