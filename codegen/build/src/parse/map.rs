//! The syntax tree of a file of maps, and building it.

use pest::iterators::Pairs;

use super::Rule;
use super::ast::{Declaration, Expr, Name, Remark, Type, Variable};
use super::builder::{Builder, Children, Pair};
use crate::ir::WithdrawnItem;

/// How models move from one schema to another.
pub struct SchemaMap {
    pub source: Name,
    pub target: Name,
    pub maps: Vec<Map>,
    /// They take arguments and not an instance, and make a new one.
    pub dependent_maps: Vec<Map>,
    pub inlines: Vec<Inline>,
    pub fallbacks: Vec<Fallback>,
    pub withdrawn: Vec<Withdrawn>,
    pub withdrawn_items: Vec<WithdrawnItem>,
    pub functions: Vec<Declaration>,
}

pub struct Map {
    pub name: Name,
    pub remark: Remark,
    pub target: Name,
    /// A plain map has one: the instance, whose type is an entity's name.
    pub parameters: Vec<Variable>,
    pub condition: Option<Expr>,
    pub assignments: Vec<Assignment>,
    /// Calls of dependent maps, whose instances the target does not refer to.
    pub extras: Vec<Expr>,
}

pub struct Assignment {
    pub attribute: Name,
    pub value: Expr,
}

pub struct Inline {
    pub remark: Remark,
    pub instance: Variable,
    pub value: Expr,
}

/// What becomes of the entities under `source` that the other schema lacks.
pub struct Fallback {
    pub source: Name,
    /// For those with no supertype under `source` that the other schema has.
    pub last_resort: Option<Name>,
}

pub struct Withdrawn {
    pub entity: Name,
    pub attribute: Option<Name>,
    pub reason: String,
}

impl Builder<'_> {
    pub fn schema_maps(&mut self, pairs: Pairs<Rule>) -> Vec<SchemaMap> {
        let maps = pairs
            .flat_map(Pair::into_inner)
            .filter(|it| it.as_rule() == Rule::schema_map);
        maps.map(|pair| self.schema_map(Children::of(pair)))
            .collect()
    }

    fn schema_map(&mut self, mut children: Children) -> SchemaMap {
        let _own_name = children.one();
        let mut map = SchemaMap {
            source: self.name(children.one()),
            target: self.name(children.one()),
            maps: Vec::new(),
            dependent_maps: Vec::new(),
            inlines: Vec::new(),
            fallbacks: Vec::new(),
            withdrawn: Vec::new(),
            withdrawn_items: Vec::new(),
            functions: Vec::new(),
        };
        for pair in children {
            match pair.as_rule() {
                Rule::map_decl => map.maps.push(self.map(pair)),
                Rule::dependent_map => map.dependent_maps.push(self.map(pair)),
                Rule::inline_decl => map.inlines.push(self.inline(pair)),
                Rule::fallback_decl => map.fallbacks.push(self.fallback(pair)),
                Rule::withdrawn_decl => self.add_withdrawn(pair, &mut map),
                _ => map.functions.push(self.declaration(pair)),
            }
        }
        map
    }

    fn map(&mut self, pair: Pair) -> Map {
        let remark = self.remark(self.span(&pair));
        let is_dependent = pair.as_rule() == Rule::dependent_map;
        let mut children = Children::of(pair);
        let name = self.name(children.one());
        let variable = self.name(children.one());
        let target = self.name(children.one());
        let parameters = if is_dependent {
            self.variables(children.many(Rule::formal_parameter))
        } else {
            vec![self.binding(&mut children)]
        };
        let condition = children
            .optional(Rule::map_condition)
            .map(|it| self.expr(Children::of(it).one()));
        let mut assignments = Vec::new();
        let mut extras = Vec::new();
        for statement in children {
            if statement.as_rule() == Rule::map_assignment {
                assignments.push(self.map_assignment(statement, &variable));
            } else if is_dependent {
                self.notes
                    .error(self.span(&statement), "only a plain MAP can have ALSO");
            } else {
                extras.push(self.expr(Children::of(statement).one()));
            }
        }
        Map {
            name,
            remark,
            target,
            parameters,
            condition,
            assignments,
            extras,
        }
    }

    fn map_assignment(&mut self, pair: Pair, target: &Name) -> Assignment {
        let mut children = Children::of(pair);
        let variable = self.name(children.one());
        if variable.key() != target.key() {
            let message = format!(
                "this map can only assign to attributes of `{}`",
                target.text
            );
            self.notes.error(variable.span, message);
        }
        Assignment {
            attribute: self.name(children.one()),
            value: self.expr(children.one()),
        }
    }

    fn binding(&self, children: &mut Children) -> Variable {
        Variable {
            name: self.name(children.one()),
            ty: Type::Named(self.name(children.one())),
            is_var: false,
            initial: None,
        }
    }

    fn inline(&mut self, pair: Pair) -> Inline {
        let remark = self.remark(self.span(&pair));
        let mut children = Children::of(pair);
        Inline {
            remark,
            instance: self.binding(&mut children),
            value: self.expr(children.one()),
        }
    }

    fn fallback(&self, pair: Pair) -> Fallback {
        let mut names = Children::of(pair);
        Fallback {
            source: self.name(names.one()),
            last_resort: names.next().map(|it| self.name(it)),
        }
    }

    fn add_withdrawn(&self, pair: Pair, map: &mut SchemaMap) {
        let remark = self.remark(self.span(&pair)).text.replace('\n', " ");
        let reason = || match remark.trim_end_matches('.') {
            "" => format!("{} has withdrawn it", map.target.text),
            given => given.to_owned(),
        };
        for mut names in pair.into_inner().map(Children::of) {
            if let Some(literal) = names.optional(Rule::simple_string_literal) {
                let item = self.name(literal).key().replace('\'', "");
                map.withdrawn_items.push(WithdrawnItem {
                    item,
                    reason: reason(),
                });
            } else {
                let entity = self.name(names.one());
                let attribute = names.next().map(|it| self.name(it));
                map.withdrawn.push(Withdrawn {
                    entity,
                    attribute,
                    reason: reason(),
                });
            }
        }
    }
}
