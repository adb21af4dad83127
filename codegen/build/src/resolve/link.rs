//! Which declaration each name means in each schema.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::diagnostic::Notes;
use crate::load::Library;
use crate::parse::ast::{self, Body};

/// A declaration at any depth of any schema. Its position among the units identifies it.
pub struct Unit<'a> {
    pub declaration: &'a ast::Declaration,
    pub schema: usize,
    /// The algorithm that it is nested in.
    pub parent: Option<usize>,
    /// Whether it comes from a file of added rules.
    pub is_added: bool,
    pub nested: BTreeMap<String, usize>,
}

#[derive(Clone, Copy)]
struct Visible {
    unit: usize,
    /// Whether a schema that imports this whole one gets it too. What came by REFERENCE stops here.
    is_passed_on: bool,
}

/// A name that the root schema has for a declaration.
pub struct RootName<'a> {
    /// In upper case.
    pub key: &'a str,
    /// Whether the schema declares or USEs it, and does not just REFERENCE it.
    pub is_used: bool,
}

pub struct Linked<'a> {
    pub library: &'a Library,
    pub root: usize,
    pub units: Vec<Unit<'a>>,
    scopes: BTreeMap<usize, BTreeMap<String, Visible>>,
}

impl<'a> Linked<'a> {
    pub fn new(library: &'a Library, root: usize, notes: &mut Notes) -> Self {
        let mut linked = Self {
            library,
            root,
            units: Vec::new(),
            scopes: BTreeMap::new(),
        };
        let mut pending = vec![root];
        while let Some(schema) = pending.pop() {
            if let Entry::Vacant(scope) = linked.scopes.entry(schema) {
                scope.insert(BTreeMap::new());
                let own = &library.schemas[schema];
                for declaration in &own.declarations {
                    linked.declare(declaration, schema, None, false, notes);
                }
                pending.extend(
                    own.imports
                        .iter()
                        .filter_map(|import| library.find(&import.schema)),
                );
            }
        }
        while linked.import_once() {}
        linked.check_imports(notes);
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
        let is_named = remark
            .tagged("schema")
            .any(|name| name.eq_ignore_ascii_case(own_name));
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
            rules
                .iter()
                .flat_map(|rule| &rule.label)
                .any(|own| own.key() == label)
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
        let unit = self.units.len();
        let name = &declaration.name;
        let is_taken = match parent {
            Some(parent) => *self.units[parent].nested.entry(name.key()).or_insert(unit) != unit,
            None => {
                let scope = self.scopes.entry(schema).or_default();
                scope
                    .entry(name.key())
                    .or_insert(Visible {
                        unit,
                        is_passed_on: true,
                    })
                    .unit
                    != unit
            }
        };
        if is_taken {
            return notes
                .error(name.span, format!("`{}` is declared twice", name.text))
                .help("names ignore letter case");
        }
        self.units.push(Unit {
            declaration,
            schema,
            parent,
            is_added,
            nested: BTreeMap::new(),
        });
        for nested in declaration
            .body
            .algorithm()
            .into_iter()
            .flat_map(|algorithm| &algorithm.nested)
        {
            self.declare(nested, schema, Some(unit), is_added, notes);
        }
    }

    /// One round of imports. Schemas may import each other, so rounds go on while they add names.
    fn import_once(&mut self) -> bool {
        let mut has_grown = false;
        for schema in Vec::from_iter(self.scopes.keys().copied()) {
            for import in &self.library.schemas[schema].imports {
                for (key, unit) in self.imported(import) {
                    has_grown |= self.make_visible(
                        schema,
                        key,
                        Visible {
                            unit,
                            is_passed_on: import.is_use,
                        },
                    );
                }
            }
        }
        has_grown
    }

    /// Gives whether that changed anything.
    fn make_visible(&mut self, schema: usize, key: String, visible: Visible) -> bool {
        match self.scopes.entry(schema).or_default().entry(key) {
            Entry::Vacant(entry) => {
                entry.insert(visible);
                true
            }
            Entry::Occupied(mut entry) => {
                let known = entry.get_mut();
                let is_promoted =
                    known.unit == visible.unit && visible.is_passed_on && !known.is_passed_on;
                known.is_passed_on |= is_promoted;
                is_promoted
            }
        }
    }

    fn scope_of(&self, import: &ast::Import) -> Option<&BTreeMap<String, Visible>> {
        self.scopes.get(&self.library.find(&import.schema)?)
    }

    /// The units that an import brings, each with the name that it gets.
    fn imported(&self, import: &ast::Import) -> Vec<(String, usize)> {
        let Some(scope) = self.scope_of(import) else {
            return Vec::new();
        };
        if !import.items.is_empty() {
            let items = import.items.iter().filter_map(|(name, alias)| {
                Some((
                    alias.as_ref().unwrap_or(name).key(),
                    scope.get(&name.key())?.unit,
                ))
            });
            return items.collect();
        }
        let comes = |visible: &Visible| match self.units[visible.unit].declaration.body {
            Body::Entity(_) | Body::Type(..) => visible.is_passed_on,
            Body::Rule(..) | Body::SubtypeConstraint { .. } => false,
            _ => visible.is_passed_on && !import.is_use,
        };
        let coming = scope.iter().filter(|(_, visible)| comes(visible));
        coming
            .map(|(key, visible)| (key.clone(), visible.unit))
            .collect()
    }

    fn check_imports(&self, notes: &mut Notes) {
        for &schema in self.scopes.keys() {
            for import in &self.library.schemas[schema].imports {
                self.check_import(schema, import, notes);
            }
        }
    }

    fn check_import(&self, schema: usize, import: &ast::Import, notes: &mut Notes) {
        let Some(scope) = self.scope_of(import) else {
            return;
        };
        for (name, alias) in &import.items {
            let own = alias.as_ref().unwrap_or(name);
            let Some(wanted) = scope.get(&name.key()) else {
                let message = format!("`{}` has no `{}`", import.schema.text, name.text);
                let candidates = scope.values().map(|it| self.name_of(it.unit));
                notes
                    .error(name.span, message)
                    .suggest(&name.text, candidates);
                continue;
            };
            if Some(wanted.unit) != self.in_schema(schema, &own.key()) {
                let message = format!("`{}` already means something else here", own.text);
                notes.error(own.span, message).help("rename it with AS");
            }
        }
    }

    pub fn name_of(&self, unit: usize) -> &'a str {
        &self.units[unit].declaration.name.text
    }

    /// The names of the root schema, in upper case, and what each means.
    pub fn root_scope(&self) -> impl Iterator<Item = (&str, usize)> {
        self.scopes[&self.root]
            .iter()
            .map(|(key, it)| (key.as_str(), it.unit))
    }

    /// The same, by unit.
    pub fn names_in_root(&self) -> BTreeMap<usize, Vec<RootName<'_>>> {
        let mut names = BTreeMap::<_, Vec<_>>::new();
        for (key, visible) in &self.scopes[&self.root] {
            names.entry(visible.unit).or_default().push(RootName {
                key,
                is_used: visible.is_passed_on,
            });
        }
        names
    }

    pub fn has_imports(&self) -> bool {
        self.scopes.len() > 1
    }

    pub fn in_schema(&self, schema: usize, key: &str) -> Option<usize> {
        Some(self.scopes.get(&schema)?.get(key)?.unit)
    }

    /// The linked schema of this name, as the prefix of a string may give it.
    pub fn schema_called(&self, name: &str) -> Option<usize> {
        self.scopes.keys().copied().find(|&schema| {
            self.library.schemas[schema]
                .name
                .text
                .eq_ignore_ascii_case(name)
        })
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
        let nested = self
            .ancestry(unit)
            .flat_map(|outer| self.units[outer].nested.values().copied());
        let units = nested.chain(
            self.scopes[&self.units[unit].schema]
                .values()
                .map(|visible| visible.unit),
        );
        units.map(|unit| self.name_of(unit))
    }
}
