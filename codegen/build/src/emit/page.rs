//! Which entities and types share a file, and what the compiled expressions in each are called.
//!
//! A declaration's file depends on that declaration alone, so a new one moves no other. Only a
//! rule can move, to the shared rules, once enough entities state it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::{Names, Scope};
use super::twins::Stated;
use crate::ir::{EntityId, Expr, Printer, Role, Rule, Schema, Type, TypeBody, TypeId};

pub struct Pages<'a> {
    pub all: Vec<Page<'a>>,
    /// The page and the position in it of each compiled expression, by the expression's address.
    homes: HashMap<usize, (usize, usize)>,
}

/// One file of entities, or of types.
#[derive(Default)]
pub struct Page<'a> {
    pub folder: &'static str,
    pub file: String,
    /// What the file holds, if it is not named for one declaration.
    pub heading: &'static str,
    pub entities: Vec<EntityId>,
    pub types: Vec<TypeId>,
    pub functions: Vec<Function<'a>>,
    scope: Scope,
}

/// A WHERE rule, a derived attribute or a computed bound, as a function of `SELF`.
pub struct Function<'a> {
    pub name: String,
    /// The expression as it is written.
    pub text: String,
    pub expr: &'a Expr,
    /// `None` for a rule.
    pub result: Option<&'a Type>,
}

/// A file that several declarations share.
struct Group {
    file: &'static str,
    heading: &'static str,
}

impl<'a> Pages<'a> {
    pub fn new(schema: &'a Schema, names: &Names) -> Self {
        let mut pages = BTreeMap::new();
        for id in schema.entity_ids() {
            let own = &names.entities[id.0].file;
            let page = page_in(&mut pages, "entities", own, entity_group(schema, id), names);
            page.add_entity(schema, id, names);
        }
        for id in schema.type_ids() {
            let own = &names.types[id.0].file;
            let page = page_in(&mut pages, "types", own, type_group(schema, id), names);
            page.add_type(schema, id, names);
        }
        let all: Vec<Page> = pages.into_values().collect();
        Self {
            homes: homes(&all),
            all,
        }
    }

    /// Replaces the functions of each group of twins by one, on a page of its own.
    pub fn share(&mut self, twins: &[Vec<Stated<'a>>], schema: &Schema, names: &Names) {
        if twins.is_empty() {
            return;
        }
        let address = |it: &Stated| it.rule.expr.address();
        let moved: HashSet<usize> = twins.iter().flatten().map(address).collect();
        for page in &mut self.all {
            page.functions
                .retain(|it| !moved.contains(&it.expr.address()));
        }
        let mut shared = Page {
            folder: "entities",
            file: names.files.first_free("shared_rules"),
            heading: "The rules that many entities state alike, each in the words of the first.",
            ..Page::default()
        };
        for group in twins {
            let Stated { entity, rule } = group[0];
            let label = format!("{}_as_in_{}", rule.head.name, schema[entity].head.name);
            shared.add_rule(&label, rule, names);
        }
        let number = self
            .all
            .partition_point(|it| (it.folder, &it.file) < (shared.folder, &shared.file));
        self.all.insert(number, shared);
        self.homes = homes(&self.all);
        for (position, group) in twins.iter().enumerate() {
            let homes = group.iter().map(|it| (address(it), (number, position)));
            self.homes.extend(homes);
        }
    }

    pub fn in_folder(&self, folder: &str) -> impl Iterator<Item = &Page<'a>> {
        self.all.iter().filter(move |page| page.folder == folder)
    }

    /// The page and the name of the function that an expression of an entity or a type became.
    pub fn home_of(&self, expr: &Expr) -> (&Page<'a>, &str) {
        let (number, position) = self.homes[&expr.address()];
        let page = &self.all[number];
        (page, &page.functions[position].name)
    }
}

fn homes(pages: &[Page]) -> HashMap<usize, (usize, usize)> {
    let mut homes = HashMap::new();
    for (number, page) in pages.iter().enumerate() {
        for (position, function) in page.functions.iter().enumerate() {
            homes.insert(function.expr.address(), (number, position));
        }
    }
    homes
}

fn page_in<'p, 'a>(
    pages: &'p mut BTreeMap<(&'static str, String), Page<'a>>,
    folder: &'static str,
    own_file: &str,
    group: Option<Group>,
    names: &Names,
) -> &'p mut Page<'a> {
    let file = match &group {
        Some(group) => names.files.first_free(group.file),
        None => own_file.to_owned(),
    };
    pages.entry((folder, file.clone())).or_insert_with(|| Page {
        folder,
        file,
        heading: group.map_or("", |group| group.heading),
        ..Page::default()
    })
}

fn entity_group(schema: &Schema, id: EntityId) -> Option<Group> {
    if schema[id].is_outline {
        return Some(Group {
            file: "outlined",
            heading: "The entities that this partial schema outlines. Each wraps its supertype.",
        });
    }
    schema[id].is_opaque.then_some(Group {
        file: "named_only",
        heading: "The entities that this partial schema only names. Their instances are foreign.",
    })
}

/// Newtypes go by what they wrap. Each enumeration and select has a file of its own.
fn type_group(schema: &Schema, id: TypeId) -> Option<Group> {
    let TypeBody::Alias(ty) = &schema[id].body else {
        return None;
    };
    let (file, heading) = match schema.underlying(ty) {
        Type::Integer => ("integers", "The newtypes of whole numbers."),
        Type::Real | Type::Number => ("reals", "The newtypes of real numbers."),
        Type::Boolean | Type::Logical => ("truth_values", "The newtypes of truth values."),
        Type::String { .. } => ("strings", "The newtypes of strings."),
        Type::Binary { .. } => ("binaries", "The newtypes of binaries."),
        Type::Aggregate(_) => (
            "aggregates",
            "The newtypes of arrays, lists, bags and sets.",
        ),
        Type::Any | Type::Entity(_) | Type::Defined(_) => return None,
    };
    Some(Group { file, heading })
}

impl<'a> Page<'a> {
    fn add_entity(&mut self, schema: &'a Schema, id: EntityId, names: &Names) {
        self.entities.push(id);
        for attribute in &schema[id].attributes {
            let name = &attribute.head.name;
            self.add_bounds(schema, name, &attribute.ty, names);
            if let Role::Derived { expr, text } = &attribute.role {
                let name = self.scope.snake_beside(name, &names.functions);
                self.functions.push(Function {
                    name,
                    text: text.clone(),
                    expr,
                    result: Some(&attribute.ty),
                });
            }
        }
        self.add_rules("", &schema[id].rules, names);
    }

    fn add_type(&mut self, schema: &'a Schema, id: TypeId, names: &Names) {
        self.types.push(id);
        let name = &schema[id].head.name;
        if let TypeBody::Alias(ty) = &schema[id].body {
            self.add_bounds(schema, name, ty, names);
        }
        self.add_rules(&format!("{name}_"), &schema[id].rules, names);
    }

    fn add_bounds(&mut self, schema: &Schema, owner: &str, ty: &'a Type, names: &Names) {
        for expr in ty.computed_bounds() {
            self.functions.push(Function {
                name: self
                    .scope
                    .snake_beside(&format!("{owner}_bound"), &names.functions),
                text: Printer::new(schema).expr(expr),
                expr,
                result: Some(&Type::Any),
            });
        }
    }

    fn add_rules(&mut self, prefix: &str, rules: &'a [Rule], names: &Names) {
        for rule in rules {
            self.add_rule(&format!("{prefix}{}", rule.head.name), rule, names);
        }
    }

    fn add_rule(&mut self, label: &str, rule: &'a Rule, names: &Names) {
        self.functions.push(Function {
            name: self.scope.snake_beside(label, &names.functions),
            text: rule.text.clone(),
            expr: &rule.expr,
            result: None,
        });
    }

    /// Whether it holds rules for other pages, and no declaration of its own.
    pub fn is_shared(&self) -> bool {
        self.entities.is_empty() && self.types.is_empty()
    }
}
