//! The type stubs: a class for each entity, as the views merge them over the versions.

use std::collections::BTreeSet;

use super::functions::Function;
use super::is_keyword;
use crate::docs::plain_text;
use crate::ir::Role;
use crate::view::{Key, Method, Shape, Source, Views};

/// Every name of its own starts with `_`, as none of a schema can.
const PRELUDE: &str = r#"# A subtype may narrow an attribute, and another version may change it.
# mypy: disable-error-code="assignment, override"

import builtins as _b
import typing as _t

from . import _native
"#;

pub struct Stubs<'a> {
    /// Of the whole schemas.
    pub views: &'a Views<'a>,
    /// Of the schemas whose functions were compiled.
    pub declared: &'a Views<'a>,
    pub functions: &'a [Function<'a>],
    pub extended: &'a [&'a str],
}

impl Stubs<'_> {
    /// With these, `by_type("IfcWall")` is known to give walls.
    pub fn overloads(&self) -> String {
        let mut text = String::new();
        for name in self.views.entities.keys().flat_map(|it| self.names(it)) {
            text += &format!(
                "    @overload\n    def by_type(self, entity: Literal[\"{name}\"], \
                 include_subtypes: bool = True) -> list[entities.{name}]: ...\n"
            );
        }
        text
    }

    pub fn entities(&self) -> String {
        let mut text = PRELUDE.to_owned();
        if !self.extended.is_empty() {
            text += "from . import _tools\n";
        }
        text += "\nclass _ByName(_b.type): ...\n\n";
        for key in self
            .views
            .types
            .keys()
            .filter(|it| matches!(it, Key::Select(_)))
        {
            text += &self.select(key);
        }
        for key in self.views.entities.keys() {
            text += &self.entity(key);
        }
        text
    }

    /// The latest name first. One that Python keeps has no class.
    fn names(&self, entity: &Key) -> Vec<&str> {
        let mut names = Vec::new();
        for head in self.views.heads(entity).into_iter().rev() {
            if !names.contains(&head.name.as_str()) && !is_keyword(&head.name) {
                names.push(head.name.as_str());
            }
        }
        names
    }

    fn select(&self, key: &Key) -> String {
        let members = self.views.members(key);
        let mut options = BTreeSet::from_iter(members.entities.iter().map(|it| self.named(it)));
        if !members.values.is_empty() || options.is_empty() {
            options.insert("_native.Typed".to_owned());
        }
        format!(
            "{}: _t.TypeAlias = {}\n",
            self.named(key),
            Vec::from_iter(options).join(" | ")
        )
    }

    fn entity(&self, key: &Key) -> String {
        let names = self.names(key);
        let Some((name, earlier_names)) = names.split_first() else {
            return String::new();
        };
        let view = &self.views.entities[key];
        let mut text = String::new();
        let mut bases = Vec::new();
        if self.extended.contains(name) {
            bases.push(format!("_tools.{name}Methods"));
        }
        let own_functions = self.functions.iter().filter(|it| it.hosts.contains(key));
        let mut seen = BTreeSet::new();
        let methods: String = own_functions
            .filter(|it| seen.insert(&it.name))
            .map(|it| self.function(it))
            .collect();
        if !methods.is_empty() {
            // At run time the instances have these, and the class does not.
            text += &format!("\n@_t.type_check_only\nclass _{name}_functions:\n{methods}");
            bases.push(format!("_{name}_functions"));
        }
        let supertype = self
            .views
            .chain(key)
            .skip(1)
            .find_map(|it| self.names(it).first().copied());
        bases.push(
            supertype
                .unwrap_or("_native.Entity, metaclass=_ByName")
                .to_owned(),
        );

        let mut body = docstring(self.remark(key), "    ");
        body.extend(view.methods.iter().filter_map(|it| self.attribute(key, it)));
        let ending = if body.is_empty() { " ...\n" } else { "\n" };
        text += &format!("\nclass {name}({}):{ending}{body}", bases.join(", "));
        for earlier in earlier_names {
            text += &format!("\nclass {earlier}({name}): ...\n");
        }
        text
    }

    /// A catalogue has no remarks.
    fn remark(&self, key: &Key) -> &str {
        let is_declared = self.declared.entities.contains_key(key);
        is_declared
            .then(|| self.declared.remark(key))
            .flatten()
            .unwrap_or_default()
    }

    fn attribute(&self, entity: &Key, method: &Method) -> Option<String> {
        let Source::Attribute(member) = method.source.id else {
            return None;
        };
        let name = &self.views.schema(method.source.version)[member.latest]
            .head
            .name;
        // Of namesakes from two supertypes, only the first is found by its name alone.
        let is_first = heck::ToSnakeCase::to_snake_case(name.as_str()) == method.name;
        let unset = if self.may_be_unset(entity, name, &method.result) {
            " | None"
        } else {
            ""
        };
        (is_first && !is_keyword(name))
            .then(|| format!("    {name}: {}{unset}\n", self.annotation(&method.result)))
    }

    fn may_be_unset(&self, entity: &Key, name: &str, shape: &Shape) -> bool {
        self.views.entities[entity].occurrences.iter().any(|it| {
            let schema = self.views.schema(it.version);
            match schema
                .find_member(it.id, name)
                .map(|member| &schema[member.latest].role)
            {
                Some(Role::Explicit { optional }) => *optional,
                Some(Role::Inverse(_)) => !matches!(shape, Shape::List(_)),
                Some(Role::Derived { .. }) => true,
                None => false,
            }
        })
    }

    fn function(&self, Function { method, name, .. }: &Function) -> String {
        let mut parameters = String::new();
        for (parameter, shape) in &method.parameters {
            let suffix = if is_keyword(parameter) || parameter == "self" {
                "_"
            } else {
                ""
            };
            parameters += &format!(", {parameter}{suffix}: {}", self.annotation(shape));
        }
        let unset = if matches!(method.result, Shape::List(_)) {
            ""
        } else {
            " | None"
        };
        let remark = match method.source.id {
            Source::Function(id) => docstring(
                &self.declared.schema(method.source.version)[id].head.doc,
                "        ",
            ),
            Source::Attribute(_) => String::new(),
        };
        let ending = if remark.is_empty() { " ...\n" } else { "\n" };
        let result = self.annotation(&method.result);
        format!("    def {name}(self{parameters}, /) -> {result}{unset}:{ending}{remark}")
    }

    fn annotation(&self, shape: &Shape) -> String {
        match shape {
            Shape::Integer => "_b.int".to_owned(),
            Shape::Real => "_b.float".to_owned(),
            Shape::Boolean => "_b.bool".to_owned(),
            Shape::Logical => "_b.bool | _t.Literal[\"UNKNOWN\"]".to_owned(),
            Shape::Text => "_b.str".to_owned(),
            Shape::Named(key) => self.named(key),
            Shape::List(member) => format!("_t.Sequence[{}]", self.annotation(member)),
            Shape::Optional(member) => format!("{} | None", self.annotation(member)),
            Shape::AnyEntity | Shape::Any => "_t.Any".to_owned(),
        }
    }

    fn named(&self, key: &Key) -> String {
        match key {
            Key::Enumeration(_) => "_b.str".to_owned(),
            Key::Select(_) if self.views.types.contains_key(key) => {
                format!("_{}", self.views.heads(key)[0].name)
            }
            Key::Entity(_) if self.views.entities.contains_key(key) => {
                self.names(key).first().unwrap_or(&"_t.Any").to_string()
            }
            _ => "_t.Any".to_owned(),
        }
    }
}

/// The first paragraph of a remark, or nothing.
fn docstring(remark: &str, indent: &str) -> String {
    let first = plain_text(remark.split("\n\n").next().unwrap_or_default());
    let line = Vec::from_iter(first.split_whitespace()).join(" ");
    if line.is_empty() {
        return line;
    }
    let escaped = line.replace('\\', "\\\\").replace('"', "\\\"");
    format!("{indent}\"\"\"{escaped}\"\"\"\n")
}
