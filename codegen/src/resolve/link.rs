//! Which declaration each name means in each schema, and which declarations one schema comes to hold.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::diagnostic::Notes;
use crate::load::Library;
use crate::parse::ast::{self, Body};
use crate::source::Sources;

/// A declaration at any depth of any schema. Its position among the units identifies it.
pub struct Unit<'a> {
    pub declaration: &'a ast::Declaration,
    pub schema: usize,
    /// The algorithm that it is nested in.
    pub parent: Option<usize>,
    /// Whether it comes from a file of added rules.
    pub is_added: bool,
    nested: BTreeMap<String, usize>,
}

#[derive(Clone, Copy)]
struct Visible {
    unit: usize,
    /// Whether a schema that imports this whole one gets it too. What came by REFERENCE stops here.
    is_passed_on: bool,
}

pub struct Linked<'a> {
    pub library: &'a Library,
    pub root: usize,
    pub units: Vec<Unit<'a>>,
    scopes: BTreeMap<usize, BTreeMap<String, Visible>>,
}

impl<'a> Linked<'a> {
    pub fn new(library: &'a Library, root: usize, notes: &mut Notes) -> Self {
        let mut linked = Self { library, root, units: Vec::new(), scopes: BTreeMap::new() };
        let mut pending = vec![root];
        while let Some(schema) = pending.pop() {
            if let Entry::Vacant(scope) = linked.scopes.entry(schema) {
                scope.insert(BTreeMap::new());
                let own = &library.schemas[schema];
                own.declarations
                    .iter()
                    .for_each(|declaration| linked.declare(declaration, schema, None, false, notes));
                pending.extend(own.imports.iter().filter_map(|import| library.find(&import.schema)));
            }
        }
        while linked.import_once(None) {}
        linked.import_once(Some(notes));
        for addition in &library.additions {
            if !addition.requires.iter().all(|name| linked.root_has(name)) {
                continue;
            }
            for declaration in &addition.declarations {
                if linked.applies(&declaration.remark) {
                    linked.declare(declaration, root, None, true, notes);
                }
            }
        }
        linked
    }

    /// An added declaration may ask for a schema of some name, or one that has or lacks some names.
    fn applies(&self, remark: &ast::Remark) -> bool {
        let own_name = &self.library.schemas[self.root].name.text;
        let is_named = remark.tagged("schema").any(|name| name.eq_ignore_ascii_case(own_name));
        (is_named || !remark.has_tag("schema"))
            && remark.tagged("requires").all(|name| self.root_has(name))
            && !remark.tagged("unless").any(|name| self.root_has(name))
    }

    /// `name` is that of a declaration, or `Declaration.Label` for one of its WHERE rules.
    fn root_has(&self, name: &str) -> bool {
        let key = name.to_ascii_uppercase();
        let Some((owner, label)) = key.split_once('.') else {
            return self.in_schema(self.root, &key).is_some();
        };
        self.in_schema(self.root, owner).is_some_and(|unit| {
            let rules = self.units[unit].declaration.body.rules();
            rules.iter().flat_map(|rule| &rule.label).any(|own| own.key() == label)
        })
    }

    fn declare(
        &mut self,
        declaration: &'a ast::Declaration,
        schema: usize,
        parent: Option<usize>,
        is_added: bool,
        notes: &mut Notes,
    ) {
        let (unit, name) = (self.units.len(), &declaration.name);
        let is_taken = match parent {
            Some(parent) => *self.units[parent].nested.entry(name.key()).or_insert(unit) != unit,
            None => {
                let scope = self.scopes.entry(schema).or_default();
                scope.entry(name.key()).or_insert(Visible { unit, is_passed_on: true }).unit != unit
            }
        };
        if is_taken {
            return notes
                .error(name.span, format!("`{}` is declared twice", name.text))
                .help("names ignore letter case");
        }
        self.units.push(Unit { declaration, schema, parent, is_added, nested: BTreeMap::new() });
        for nested in declaration.body.algorithm().into_iter().flat_map(|algorithm| &algorithm.nested) {
            self.declare(nested, schema, Some(unit), is_added, notes);
        }
    }

    /// One round of imports. Schemas may import each other, so rounds go on while they add names.
    fn import_once(&mut self, mut notes: Option<&mut Notes>) -> bool {
        let mut has_grown = false;
        for schema in self.scopes.keys().copied().collect::<Vec<_>>() {
            for import in &self.library.schemas[schema].imports {
                for (key, unit) in self.imported(import, notes.as_deref_mut()) {
                    let scope = self.scopes.entry(schema).or_default();
                    let size = scope.len();
                    let visible = scope.entry(key).or_insert(Visible { unit, is_passed_on: import.is_use });
                    let is_promoted = import.is_use
                        && visible.unit == unit
                        && !std::mem::replace(&mut visible.is_passed_on, true);
                    has_grown |= is_promoted || scope.len() > size;
                }
                if let Some(notes) = notes.as_deref_mut() {
                    self.check_clashes(schema, import, notes);
                }
            }
        }
        has_grown
    }

    fn imported(&self, import: &ast::Import, mut notes: Option<&mut Notes>) -> Vec<(String, usize)> {
        let Some(scope) = self.library.find(&import.schema).and_then(|schema| self.scopes.get(&schema))
        else {
            return Vec::new();
        };
        if import.items.is_empty() {
            let comes = |visible: &Visible| match self.units[visible.unit].declaration.body {
                Body::Entity(_) | Body::Type(..) => visible.is_passed_on,
                Body::Rule(..) | Body::SubtypeConstraint { .. } => false,
                _ => visible.is_passed_on && !import.is_use,
            };
            return scope
                .iter()
                .filter(|(_, visible)| comes(visible))
                .map(|(key, visible)| (key.clone(), visible.unit))
                .collect();
        }
        let item = |(name, alias): &(ast::Name, Option<ast::Name>)| {
            let found = scope.get(&name.key());
            if let (None, Some(notes)) = (found, notes.as_deref_mut()) {
                let candidates =
                    scope.values().map(|visible| &*self.units[visible.unit].declaration.name.text);
                notes
                    .error(name.span, format!("`{}` has no `{}`", import.schema.text, name.text))
                    .suggest(&name.text, candidates);
            }
            Some((alias.as_ref().unwrap_or(name).key(), found?.unit))
        };
        import.items.iter().filter_map(item).collect()
    }

    fn check_clashes(&self, schema: usize, import: &ast::Import, notes: &mut Notes) {
        for (name, alias) in &import.items {
            let own = alias.as_ref().unwrap_or(name);
            let wanted = self.library.find(&import.schema).and_then(|from| self.in_schema(from, &name.key()));
            if wanted.is_some() && wanted != self.in_schema(schema, &own.key()) {
                notes
                    .error(own.span, format!("`{}` already means something else here", own.text))
                    .help("rename it with AS");
            }
        }
    }

    pub fn in_schema(&self, schema: usize, key: &str) -> Option<usize> {
        Some(self.scopes.get(&schema)?.get(key)?.unit)
    }

    /// The linked schema of this name, as the prefix of a string may give it.
    pub fn schema_called(&self, name: &str) -> Option<usize> {
        self.scopes
            .keys()
            .copied()
            .find(|&schema| self.library.schemas[schema].name.text.eq_ignore_ascii_case(name))
    }

    /// `unit`, and the algorithms around it from the inside out.
    pub fn ancestry(&self, unit: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(unit), |&unit| self.units[unit].parent)
    }

    pub fn nested_in(&self, unit: usize, key: &str) -> Option<usize> {
        self.units[unit].nested.get(key).copied()
    }

    /// What `key` means inside `unit`.
    pub fn lookup(&self, unit: usize, key: &str) -> Option<usize> {
        self.ancestry(unit)
            .find_map(|outer| self.nested_in(outer, key))
            .or_else(|| self.in_schema(self.units[unit].schema, key))
    }

    pub fn visible_names(&self, unit: usize) -> impl Iterator<Item = &'a str> {
        let nested = self.ancestry(unit).flat_map(|outer| self.units[outer].nested.values().copied());
        let units = nested.chain(self.scopes[&self.units[unit].schema].values().map(|visible| visible.unit));
        units.map(|unit| &*self.units[unit].declaration.name.text)
    }

    /// The units that the root schema holds: what it can name, what those need, and the rules and
    /// constraints on them.
    pub fn included(&self, sources: &Sources) -> BTreeSet<usize> {
        if self.scopes.len() == 1 {
            return (0..self.units.len()).collect();
        }
        let mut pending: Vec<_> = self.scopes[&self.root].values().map(|visible| visible.unit).collect();
        let mut included = BTreeSet::new();
        while !pending.is_empty() {
            while let Some(unit) = pending.pop() {
                if included.insert(unit) {
                    pending.extend(self.needed_by(unit, sources));
                }
            }
            let has = |unit, name: &ast::Name| {
                self.lookup(unit, &name.key()).is_some_and(|found| included.contains(&found))
            };
            let applies = |&unit: &usize| match &self.units[unit].declaration.body {
                Body::Rule(entities, ..) => entities.iter().all(|name| has(unit, name)),
                Body::SubtypeConstraint { entity, .. } => has(unit, entity),
                _ => false,
            };
            pending.extend((0..self.units.len()).filter(|unit| !included.contains(unit)).filter(applies));
        }
        included
    }

    /// Every declaration that a word of `unit` could mean. Too many do no harm.
    fn needed_by(&self, unit: usize, sources: &Sources) -> Vec<usize> {
        let declaration = self.units[unit].declaration;
        let texts: Vec<_> =
            declaration.needs.iter().map(|&span| crate::parse::one_line(sources.text(span))).collect();
        let code = texts.iter().flat_map(|text| text.split('\'').step_by(2));
        let words: HashSet<_> =
            code.flat_map(|code| code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')).collect();
        let named = words.into_iter().filter_map(|word| self.lookup(unit, &word.to_ascii_uppercase()));
        named.chain(self.units[unit].nested.values().copied()).collect()
    }

    /// A name for each included unit that no other has. Those that the root schema can name come first.
    pub fn names(&self, included: &BTreeSet<usize>) -> BTreeMap<usize, String> {
        let (mut names, mut taken) = (BTreeMap::new(), HashSet::new());
        let aliases = self.library.schemas[self.root]
            .imports
            .iter()
            .flat_map(|import| &import.items)
            .filter_map(|item| item.1.as_ref());
        for (key, visible) in &self.scopes[&self.root] {
            let own = &self.units[visible.unit].declaration.name;
            let spelled = [own].into_iter().chain(aliases.clone()).find(|name| name.key() == *key);
            names
                .entry(visible.unit)
                .or_insert_with(|| spelled.map_or(key.to_ascii_lowercase(), |name| name.text.clone()));
            taken.insert(key.clone());
        }
        for &id in included {
            let unit = &self.units[id];
            names.entry(id).or_insert_with(|| {
                let owner = unit.parent.map_or(&self.library.schemas[unit.schema].name, |parent| {
                    &self.units[parent].declaration.name
                });
                let mut name = unit.declaration.name.text.clone();
                let is_nested_algorithm = unit.parent.is_some()
                    && !matches!(unit.declaration.body, Body::Entity(_) | Body::Type(..));
                if is_nested_algorithm {
                    name = format!("{}_{name}", owner.text);
                }
                while !taken.insert(name.to_ascii_uppercase()) {
                    name = format!("{}_{name}", owner.text);
                }
                name
            });
        }
        names
    }
}
