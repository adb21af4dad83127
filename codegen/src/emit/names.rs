//! Rust names for EXPRESS names.
//!
//! The one rule: case the name, and append `_` while it is a keyword, is reserved, or was taken by
//! an earlier name of its scope. Generated names are a promise, so these lists may never grow.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

use crate::ir::{EntityId, Schema, TypeBody};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

const PRELUDE: &str = "AsMut AsRef Box Clone Copy Default DoubleEndedIterator Drop Eq Err ExactSizeIterator Extend Fn FnMut \
    FnOnce From FromIterator Future Into IntoFuture IntoIterator Iterator None Ok Option Ord PartialEq PartialOrd Send Sized \
    Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec";

/// What each schema's module exports from the runtime.
pub const RUNTIME: &str = "Binary Complex Computed Concrete Data Derivable Entity Finding Is Logical Ref";
/// The runtime's other public names that generated code uses.
pub const RUNTIME_PRIVATE: &str = "Result Schema";
/// What generated code uses from the runtime's `support` module.
pub const SUPPORT: &str = "Aggregate At Attribute Clause ComputedBound Cx EntityDef EntityId Fields GlobalRule ItemId NameId Open \
    Rule Step Subtypes Tables Type TypeBody TypeDef TypeId Unique Value Width";
pub const SUPPORT_FUNCTIONS: &str = "enter forever insert range remove";
/// The modules of `ids.rs`.
pub const ID_MODULES: &str = "attr entity item ty";

/// Windows cannot have files of these names.
const DEVICES: &str = "aux con nul prn com1 com2 com3 com4 com5 com6 com7 com8 com9 lpt1 lpt2 lpt3 lpt4 lpt5 lpt6 lpt7 lpt8 lpt9";

pub fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Names that must differ from each other.
#[derive(Clone, Default)]
pub struct Scope(HashSet<String>);

impl Scope {
    pub fn reserving(lists: &[&str]) -> Self {
        Self(lists.iter().flat_map(|list| list.split(' ')).map(str::to_owned).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn claim(&mut self, mut name: String) -> String {
        while is_among(KEYWORDS, &name) || !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    pub fn snake(&mut self, name: &str) -> String {
        self.claim(name.to_snake_case())
    }

    pub fn camel(&mut self, name: &str) -> String {
        self.claim(name.to_upper_camel_case())
    }
}

/// The module and the feature of each schema.
pub fn modules(schemas: &[Schema]) -> Vec<String> {
    let mut scope = Scope::reserving(&[
        "alloc any_model bin cli core default expressgen_runtime lib main serde std support threads zip",
        DEVICES,
    ]);
    let words = |name: &str| {
        name.to_ascii_lowercase().split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
    };
    schemas.iter().map(|schema| scope.claim(words(&schema.head.name))).collect()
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

impl Declared {
    /// The constant of a type's table entry. The suffix keeps it apart from a newtype called `D`.
    pub fn definition(&self) -> Ident {
        ident(&format!("{}_TYPE", self.constant))
    }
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
    /// For each attribute name in upper case, its first spelling and its constant.
    pub attributes: BTreeMap<String, (String, String)>,
    /// The enumeration items in upper case, which are their own constants.
    pub items: BTreeSet<String>,
}

impl Names {
    pub fn new(schema: &Schema) -> Self {
        let marker = format!("{}Schema", schema.head.name.to_ascii_lowercase().to_upper_camel_case());
        let mut type_scope =
            Scope::reserving(&[PRELUDE, RUNTIME, RUNTIME_PRIVATE, SUPPORT, "Model Truth", &marker]);
        let mut files = Scope::reserving(&["definitions definition", DEVICES]);
        let mut declare = |name: &str| {
            let file = files.snake(name);
            Declared { rust: type_scope.camel(name), constant: file.to_ascii_uppercase(), file }
        };
        let entities = schema.entities.iter().map(|entity| declare(&entity.head.name)).collect();
        let types = schema.types.iter().map(|defined| declare(&defined.head.name)).collect();

        let mut functions = Scope::reserving(&[
            SUPPORT_FUNCTIONS,
            ID_MODULES,
            DEVICES,
            "algorithms args call cx model support this",
        ]);
        let algorithms = schema.algorithms.iter().map(|it| functions.snake(&it.head.name)).collect();
        let rules = schema.rules.iter().map(|it| functions.snake(&it.head.name)).collect();

        let (mut attributes, mut constants) = (BTreeMap::new(), Scope::default());
        for name in
            schema.entities.iter().flat_map(|entity| &entity.attributes).map(|attribute| &attribute.head.name)
        {
            attributes
                .entry(name.to_ascii_uppercase())
                .or_insert_with(|| (name.clone(), constants.claim(name.to_shouty_snake_case())));
        }
        let enumerations = schema
            .types
            .iter()
            .filter_map(|it| if let TypeBody::Enumeration(items) = &it.body { Some(items) } else { None });
        let items = enumerations.flatten().map(|item| item.name.to_ascii_uppercase()).collect();
        Self { marker, entities, types, algorithms, rules, functions, type_scope, attributes, items }
    }
}

/// The names of an entity's fields. Where two supertypes give the same name, the later one is prefixed with its entity.
pub fn fields(schema: &Schema, entity: EntityId) -> Vec<String> {
    let mut scope = Scope::default();
    let name = |member: &crate::ir::Member| {
        let own = &schema[member.latest].head.name;
        let is_inherited_twice = scope.has(&own.to_snake_case()) && member.origin.entity != entity;
        scope.snake(&if is_inherited_twice {
            format!("{}_{own}", schema[member.origin.entity].head.name)
        } else {
            own.clone()
        })
    };
    schema.fields(entity).map(name).collect()
}
