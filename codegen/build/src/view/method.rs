//! The methods of each view: its attributes, and the functions whose first parameter it is.

use std::collections::{BTreeMap, HashSet};

use heck::ToSnakeCase;
use rayon::prelude::*;

use super::renames::{self, Named};
use super::{Key, Occurrence, Shape, Views};
use crate::ir::Namesakes;
use crate::ir::{AlgorithmId, AttributeId, EntityId, Member, Role, Schema};

#[derive(Clone)]
pub struct Method {
    /// In snake case. It may yet be a keyword.
    pub name: String,
    /// What the schemas call it: one name, unless it was renamed.
    pub lookups: Vec<String>,
    pub result: Shape,
    /// A function's parameters after the first.
    pub parameters: Vec<(String, Shape)>,
    /// The versions that have it under any name.
    pub versions: Vec<usize>,
    /// How many versions have its view.
    pub host_versions: usize,
    /// Its declaration in the latest version that has it under this name.
    pub source: Occurrence<Source>,
    /// Whether the view's own entity declares or redeclares it, in some version.
    is_declared_here: bool,
}

#[derive(Clone, Copy)]
pub enum Source {
    Attribute(Member),
    Function(AlgorithmId),
}

pub fn attach(views: &mut Views) {
    let namesakes: Vec<_> = views
        .versions
        .iter()
        .map(|it| Namesakes::new(it.schema))
        .collect();
    let mut functions = functions(views);
    let mut keys = Vec::from_iter(views.entities.keys().cloned());
    // A view needs to know what its base gives it.
    keys.sort_by_cached_key(|key| depth(views, key));
    let depths: Vec<_> = keys
        .chunk_by(|left, right| depth(views, left) == depth(views, right))
        .collect();
    for keys in depths {
        let methods_of = |key: &Key| {
            let mut methods = attributes(views, key, &namesakes);
            methods.extend(inherited_functions(views, key, &functions));
            methods.retain(|it| is_needed(views, key, it));
            methods
        };
        let found: Vec<_> = keys.par_iter().map(methods_of).collect();
        for (key, methods) in keys.iter().zip(found) {
            views.entity_mut(key).methods = methods;
        }
    }
    for (key, view) in &mut views.types {
        view.methods = functions.remove(key).unwrap_or_default();
    }
}

fn depth(views: &Views, entity: &Key) -> usize {
    views.chain(entity).count()
}

/// A method is left to the base if the base's gives the same, or reads all that it would.
fn is_needed(views: &Views, entity: &Key, method: &Method) -> bool {
    let mut inherited = views
        .chain(entity)
        .skip(1)
        .flat_map(|it| &views.entities[it].methods);
    let Some(given) = inherited.find(|it| it.name == method.name) else {
        return true;
    };
    // Within one version, namesakes are different attributes.
    let is_found = if method.source.version == given.source.version && method.lookups.len() == 1 {
        given.lookups[0] == method.lookups[0]
    } else {
        method.lookups.iter().all(|it| {
            // Only its full name tells an attribute from a namesake in a complex instance.
            if it.contains('.') && method.is_declared_here {
                given.lookups.contains(it)
            } else {
                given.lookups.iter().any(|own| finds(own, it))
            }
        })
    };
    let is_read = views.unify(&given.result, &method.result) == given.result;
    let is_narrower = method.is_declared_here && given.result != method.result;
    !is_found || !is_read || is_narrower || given.parameters != method.parameters
}

fn attributes(views: &Views, entity: &Key, namesakes: &[Namesakes]) -> Vec<Method> {
    let occurrences = &views.entities[entity].occurrences;
    let mut methods = Vec::new();
    let mut named = Vec::new();
    for &Occurrence { version, id } in occurrences {
        let schema = views.schema(version);
        let mut positions = 0..;
        for (member, name) in schema[id].members.iter().zip(attribute_names(schema, id)) {
            let is_written = matches!(schema[member.origin].role, Role::Explicit { .. });
            let position = if is_written { positions.next() } else { None };
            if occurrences.len() > 1 {
                named.push(renames::attribute(schema, version, member, position));
            }
            methods.push(Method {
                name,
                lookups: vec![lookup(schema, member.origin, &namesakes[version])],
                result: views.shape(version, &schema[member.latest].ty),
                parameters: Vec::new(),
                versions: vec![version],
                host_versions: occurrences.len(),
                source: Occurrence {
                    version,
                    id: Source::Attribute(*member),
                },
                is_declared_here: member.latest.entity == id,
            });
        }
    }
    merge(views, &methods, &named)
}

/// Where two supertypes give the same name, the later one has its entity in front. An entity's
/// own attribute keeps its name.
fn attribute_names(schema: &Schema, entity: EntityId) -> Vec<String> {
    let members = &schema[entity].members;
    let own = members.iter().filter(|it| it.origin.entity == entity);
    let mut taken: HashSet<_> = own
        .map(|it| schema[it.latest].head.name.to_snake_case())
        .collect();
    let mut names = Vec::new();
    for member in members {
        let name = schema[member.latest].head.name.to_snake_case();
        let owner = member.origin.entity;
        names.push(if owner == entity || taken.insert(name.clone()) {
            name
        } else {
            format!("{}_{name}", schema[owner].head.name.to_snake_case())
        });
    }
    names
}

fn lookup(schema: &Schema, origin: AttributeId, namesakes: &Namesakes) -> String {
    let name = &schema[origin].head.name;
    if namesakes.has(origin, false) {
        format!("{}.{name}", schema[origin.entity].head.name)
    } else {
        name.clone()
    }
}

/// The functions of each view that is the first parameter of any.
fn functions(views: &Views) -> BTreeMap<Key, Vec<Method>> {
    let mut found = BTreeMap::<Key, (Vec<Method>, Vec<Named>)>::new();
    for version in 0..views.versions.len() {
        let schema = views.schema(version);
        for id in schema.algorithm_ids().filter(|&id| schema.is_method(id)) {
            let algorithm = &schema[id];
            let mut parameters = algorithm.parameters.iter().map(|&it| {
                (
                    schema[it].name.to_snake_case(),
                    views.shape(version, &schema[it].ty),
                )
            });
            let Some((_, Shape::Named(host))) =
                parameters.next().filter(|(_, it)| views.is_of_entities(it))
            else {
                continue;
            };
            let host_versions = views.heads(&host).len();
            let (methods, named) = found.entry(host).or_default();
            named.push(renames::function(schema, version, id));
            methods.push(Method {
                name: algorithm
                    .method
                    .as_ref()
                    .unwrap_or(&algorithm.head.name)
                    .to_snake_case(),
                lookups: vec![algorithm.head.name.clone()],
                result: views.shape(version, &algorithm.result),
                parameters: parameters.collect(),
                versions: vec![version],
                host_versions,
                source: Occurrence {
                    version,
                    id: Source::Function(id),
                },
                is_declared_here: true,
            });
        }
    }
    found
        .into_iter()
        .map(|(host, (methods, named))| (host, merge(views, &methods, &named)))
        .collect()
}

/// The entity's own functions, and those of the supertypes that `Deref` does not lead to.
fn inherited_functions(
    views: &Views,
    entity: &Key,
    functions: &BTreeMap<Key, Vec<Method>>,
) -> Vec<Method> {
    let mut hosts = vec![entity.clone()];
    for &Occurrence { version, id } in &views.entities[entity].occurrences {
        for ancestor in views.schema(version).ancestors(id) {
            let key = views.entity_key(version, ancestor);
            if !hosts.contains(&key) && !views.chain(entity).any(|it| *it == key) {
                hosts.push(key);
            }
        }
    }
    hosts
        .iter()
        .filter_map(|it| functions.get(it))
        .flatten()
        .cloned()
        .collect()
}

/// One method for each name, from those that the versions have. `named` describes each of `all`,
/// unless there is only one version.
fn merge(views: &Views, all: &[Method], named: &[Named]) -> Vec<Method> {
    let mut merged: Vec<Method> = Vec::new();
    // The latest version gives the order and the docs.
    let mut order = Vec::from_iter(0..all.len());
    order.sort_by_key(|&at| std::cmp::Reverse(all[at].source.version));
    for position in order {
        let method = &all[position];
        let is_twin = |it: &&mut Method| {
            it.name == method.name && !it.versions.contains(&method.source.version)
        };
        if let Some(twin) = merged.iter_mut().find(is_twin) {
            twin.absorb(method, views);
        } else {
            merged.push(method.clone());
        }
    }
    for method in &mut merged {
        let own = named.iter().zip(all).find(|(_, it)| it.name == method.name);
        for position in own
            .map(|(it, _)| renames::synonyms(named, &it.name))
            .unwrap_or_default()
        {
            method.absorb(&all[position], views);
        }
    }
    merged
}

impl Method {
    /// Takes in the same method of another version.
    fn absorb(&mut self, other: &Self, views: &Views) {
        if self.parameters.len() != other.parameters.len() {
            return;
        }
        for ((_, own), (_, shape)) in self.parameters.iter_mut().zip(&other.parameters) {
            *own = views.unify(shape, own);
        }
        for lookup in &other.lookups {
            if !self.lookups.iter().any(|it| finds(it, lookup)) {
                self.lookups.push(lookup.clone());
            }
        }
        self.result = views.unify(&other.result, &self.result);
        self.versions.extend(&other.versions);
        self.versions.sort_unstable();
        self.versions.dedup();
        self.is_declared_here |= other.is_declared_here;
    }
}

/// `entity.name` also finds the attribute where another entity declares it.
fn finds(lookup: &str, other: &str) -> bool {
    fn name(path: &str) -> &str {
        path.rsplit_once('.').map_or(path, |(_, name)| name)
    }
    name(lookup).eq_ignore_ascii_case(name(other))
}
