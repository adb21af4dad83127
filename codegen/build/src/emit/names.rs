//! Rust names for EXPRESS names.
//!
//! The one rule: case the name, and append `_` while it is a keyword, is reserved, or was taken by
//! an earlier name of its scope. Generated names are a promise, so these lists may never grow.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use crate::ir::{EntityId, Schema, Type, TypeBody};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

#[rustfmt::skip]
pub const PRELUDE: &[&str] = &[
    "AsMut", "AsRef", "Box", "Clone", "Copy", "Default", "DoubleEndedIterator", "Drop", "Eq", "Err",
    "ExactSizeIterator", "Extend", "Fn", "FnMut", "FnOnce", "From", "FromIterator", "Future", "Into",
    "IntoFuture", "IntoIterator", "Iterator", "None", "Ok", "Option", "Ord", "PartialEq",
    "PartialOrd", "Send", "Sized", "Some", "String", "Sync", "ToOwned", "ToString", "TryFrom",
    "TryInto", "Unpin", "Vec",
];

/// What each schema's module exports from the runtime.
#[rustfmt::skip]
pub const RUNTIME: &[&str] = &[
    "Binary", "Complex", "Computed", "Concrete", "Data", "Derivable", "Entity", "Finding", "Is",
    "Logical", "Ref",
];

/// The runtime's other public names that generated code uses.
pub const RUNTIME_PRIVATE: &[&str] = &["Result", "Schema"];

/// What generated code uses from the runtime's `support` module.
#[rustfmt::skip]
pub const SUPPORT: &[&str] = &[
    "Aggregate", "At", "Attribute", "Clause", "ComputedBound", "Cx", "EntityDef", "EntityId",
    "Fields", "GlobalRule", "ItemId", "NameId", "Open", "Rule", "Step", "Subtypes", "Tables", "Type",
    "TypeBody", "TypeDef", "TypeId", "Unique", "Value", "Width",
];

/// The functions, modules and variables that compiled code names.
#[rustfmt::skip]
const IN_COMPILED_CODE: &[&str] = &[
    "algorithms", "args", "attr", "call", "cx", "enter", "entity", "forever", "insert", "item",
    "model", "range", "remove", "support", "this", "ty",
];

/// The modules, features and crates that a generated crate has apart from its schemas.
#[rustfmt::skip]
const IN_A_CRATE: &[&str] = &[
    "alloc", "any_model", "bin", "cli", "core", "default", "expressgen_runtime", "lib", "main",
    "serde", "std", "support", "threads", "zip",
];

/// Windows cannot have files of these names.
#[rustfmt::skip]
pub const DEVICES: &[&str] = &[
    "aux", "con", "nul", "prn", "com1", "com2", "com3", "com4", "com5", "com6", "com7", "com8",
    "com9", "lpt1", "lpt2", "lpt3", "lpt4", "lpt5", "lpt6", "lpt7", "lpt8", "lpt9",
];

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Names that must differ from each other.
#[derive(Clone, Default)]
pub struct Scope(HashSet<String>);

impl Scope {
    pub fn reserving(lists: &[&[&str]]) -> Self {
        Self(lists.concat().into_iter().map(str::to_owned).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// The name that [`Self::claim`] would give.
    pub fn first_free(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while KEYWORDS.contains(&name.as_str()) || self.has(&name) {
            name.push('_');
        }
        name
    }

    pub fn claim(&mut self, name: String) -> String {
        let name = self.first_free(&name);
        self.0.insert(name.clone());
        name
    }

    pub fn snake(&mut self, name: &str) -> String {
        self.claim(name.to_snake_case())
    }

    /// Like [`Self::snake`], but the name also differs from all of `others`.
    pub fn snake_beside(&mut self, name: &str, others: &Self) -> String {
        loop {
            let claimed = self.snake(name);
            if !others.has(&claimed) {
                return claimed;
            }
        }
    }

    pub fn camel(&mut self, name: &str) -> String {
        self.claim(name.to_upper_camel_case())
    }

    /// For private names that may repeat often: `NAME`, `NAME_2`, `NAME_3`.
    pub fn numbered(&mut self, name: &str) -> String {
        let mut candidate = name.to_owned();
        let mut count = 1;
        while self.has(&candidate) {
            count += 1;
            candidate = format!("{name}_{count}");
        }
        self.claim(candidate)
    }
}

/// The module and the feature of each schema.
pub fn modules(schemas: &[Schema]) -> Vec<String> {
    let mut scope = Scope::reserving(&[IN_A_CRATE, DEVICES]);
    let module = |schema: &Schema| {
        let name = schema.head.name.to_ascii_lowercase();
        let words: Vec<_> = name.split('_').filter(|word| !word.is_empty()).collect();
        scope.claim(words.join("_"))
    };
    schemas.iter().map(module).collect()
}

/// The variants for the items of an enumeration.
pub fn variants<'a>(items: impl Iterator<Item = &'a str>) -> Vec<Ident> {
    let mut scope = Scope::reserving(&[&["ALL", "NAMES"]]);
    items
        .map(|item| ident(&scope.camel(&item.to_ascii_lowercase())))
        .collect()
}

/// The names that one entity or defined type goes by.
pub struct Declared {
    /// `IfcWall`
    pub rust: String,
    /// `ifc_wall`
    pub file: String,
    /// `IFC_WALL`
    pub constant: String,
}

/// A name that one or more attributes have.
pub struct AttributeName {
    /// As the first of them spells it.
    pub spelling: String,
    pub constant: String,
}

/// The names of a schema's declarations, by id.
pub struct Names {
    pub marker: String,
    pub entities: Vec<Declared>,
    pub types: Vec<Declared>,
    pub algorithms: Vec<String>,
    pub rules: Vec<String>,
    /// What the functions of algorithms and rules have taken, so that others can keep clear.
    pub functions: Scope,
    pub type_scope: Scope,
    pub files: Scope,
    /// By the name in upper case.
    pub attributes: BTreeMap<String, AttributeName>,
    /// The enumeration items in upper case, which are their own constants.
    pub items: BTreeSet<String>,
}

impl Names {
    pub fn new(schema: &Schema) -> Self {
        let stem = schema.head.name.to_ascii_lowercase().to_upper_camel_case();
        let marker = format!("{stem}Schema");
        let own = ["Model", "Truth", &marker];
        let mut type_scope = Scope::reserving(&[PRELUDE, RUNTIME, RUNTIME_PRIVATE, SUPPORT, &own]);
        let mut files = Scope::reserving(&[&["definitions", "definition"], DEVICES]);
        let mut declare = |name: &str| {
            let file = files.snake(name);
            Declared {
                rust: type_scope.camel(name),
                constant: file.to_ascii_uppercase(),
                file,
            }
        };
        let entities = schema
            .entities
            .iter()
            .map(|it| declare(&it.head.name))
            .collect();
        let types = schema
            .types
            .iter()
            .map(|it| declare(&it.head.name))
            .collect();

        let mut functions = Scope::reserving(&[IN_COMPILED_CODE, DEVICES]);
        let algorithms = schema
            .algorithms
            .iter()
            .map(|it| functions.snake(&it.head.name))
            .collect();
        let rules = schema
            .rules
            .iter()
            .map(|it| functions.snake(&it.head.name))
            .collect();
        Self {
            marker,
            entities,
            types,
            algorithms,
            rules,
            functions,
            type_scope,
            files,
            attributes: attribute_names(schema),
            items: items(schema),
        }
    }

    /// The Rust name of an entity or a defined type.
    pub fn of_named(&self, ty: &Type) -> Option<&str> {
        match ty {
            Type::Entity(id) => Some(&self.entities[id.0].rust),
            Type::Defined(id) => Some(&self.types[id.0].rust),
            _ => None,
        }
    }
}

fn attribute_names(schema: &Schema) -> BTreeMap<String, AttributeName> {
    let mut names = BTreeMap::new();
    let mut constants = Scope::default();
    for attribute in schema.entities.iter().flat_map(|it| &it.attributes) {
        let name = &attribute.head.name;
        names
            .entry(name.to_ascii_uppercase())
            .or_insert_with(|| AttributeName {
                spelling: name.clone(),
                constant: constants.claim(name.to_shouty_snake_case()),
            });
    }
    names
}

fn items(schema: &Schema) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for defined in &schema.types {
        if let TypeBody::Enumeration(items) = &defined.body {
            all.extend(items.iter().map(|item| item.name.to_ascii_uppercase()));
        }
    }
    all
}

/// The names of an entity's fields. Where two supertypes give the same name, the later one has its
/// entity in front.
pub fn fields(schema: &Schema, entity: EntityId) -> Vec<String> {
    let mut scope = Scope::default();
    let mut names = Vec::new();
    for member in schema.fields(entity) {
        let own = &schema[member.latest].head.name;
        let owner = member.origin.entity;
        names.push(if owner != entity && scope.has(&own.to_snake_case()) {
            scope.snake(&format!("{}_{own}", schema[owner].head.name))
        } else {
            scope.snake(own)
        });
    }
    names
}
