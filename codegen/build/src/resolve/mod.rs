//! Stage two: from ASTs to the IR of one schema. Every error is found here, so emission cannot fail.

mod algorithm;
mod calls;
mod contents;
mod defined_type;
mod entity;
mod errata;
mod expr;
mod inheritance;
mod inspection;
mod link;
mod names;
mod operators;
mod outline;
mod restatement;
mod statement;
mod strings;
mod types;

use std::collections::{BTreeMap, HashMap};

use self::link::{Linked, RootName, Unit};
use crate::diagnostic::Notes;
use crate::ir::{
    self, AlgorithmId, AlgorithmKind, AttributeId, EntityId, Head, Schema, Type, TypeId, VariableId,
};
use crate::load::Library;
use crate::parse::ast::{self, Body};
use crate::source::{Sources, Span};

/// Entities, defined types, attribute names and enumeration items that the runtime's 16-bit ids can number.
const TABLE_LIMIT: usize = 40_000;

/// Supertypes of one entity, and defined types built on each other.
const DEPTH_LIMIT: usize = 500;

/// What a unit has become in the IR.
#[derive(Clone, Copy)]
enum Symbol {
    Entity(EntityId),
    Type(TypeId),
    Algorithm(AlgorithmId),
    Rule(usize),
    Constraint,
}

struct Resolver<'a> {
    linked: &'a Linked<'a>,
    sources: &'a Sources,
    notes: &'a mut Notes,
    schema: Schema,
    symbols: BTreeMap<usize, Symbol>,
    /// The parameters and locals of each algorithm and rule.
    variables: HashMap<usize, Vec<VariableId>>,
    /// The enumerations that have each item.
    items: HashMap<String, Vec<TypeId>>,
    /// The declarations of each attribute name.
    attributes: HashMap<String, Vec<AttributeId>>,
    scope: Scope,
}

/// Where the resolver is.
#[derive(Default)]
struct Scope {
    unit: usize,
    /// The type of SELF, where there is one.
    this: Option<Type>,
    /// QUERY and REPEAT variables and aliases, innermost last.
    bound: Vec<(String, ir::Expr)>,
    loop_depth: usize,
    /// Computed bounds wait until every attribute and signature is known.
    resolves_bounds: bool,
}

/// A WHERE rule or a UNIQUE clause.
struct Labelled<'a> {
    label: Option<&'a ast::Name>,
    remark: &'a ast::Remark,
    span: Span,
}

/// The IR of the schema `root`. It is whole only if `notes` got no error.
pub fn resolve(library: &Library, root: usize, sources: &Sources, notes: &mut Notes) -> Schema {
    let linked = Linked::new(library, root, notes);
    let own = &library.schemas[root];
    let schema = Schema {
        head: head(&own.name, &own.remark),
        is_partial: own.remark.has_tag("partial"),
        ..Schema::default()
    };
    let mut resolver = Resolver {
        linked: &linked,
        sources,
        notes,
        schema,
        symbols: BTreeMap::new(),
        variables: HashMap::new(),
        items: HashMap::new(),
        attributes: HashMap::new(),
        scope: Scope::default(),
    };
    resolver.declare_units();
    resolver.resolve_inheritance();
    resolver.resolve_type_bodies();
    resolver.resolve_attributes();
    resolver.resolve_signatures();
    resolver.scope.resolves_bounds = true;
    resolver.resolve_bodies();
    resolver.analyse_calls();
    resolver.mark_inspected_variables();
    resolver.resolve_errata();
    resolver.resolve_restatements();
    resolver.resolve_outlines(own);
    resolver.check_size();
    resolver.schema
}

fn head(name: &ast::Name, remark: &ast::Remark) -> Head {
    Head {
        name: name.text.clone(),
        doc: crate::docs::from_remark(&remark.text),
        span: name.span,
        imported_as: Vec::new(),
    }
}

impl<'a> Resolver<'a> {
    /// Gives every included unit its id, in the order of their names.
    fn declare_units(&mut self) {
        let mut named: Vec<_> = self.linked.contents().into_iter().collect();
        named.sort_by_cached_key(|(_, name)| name.to_ascii_uppercase());
        let own_names = self.linked.names_in_root();
        for (id, name) in named {
            let unit = &self.linked.units[id];
            let declaration = unit.declaration;
            let own_names = own_names.get(&id).map_or(&[][..], Vec::as_slice);
            let imported_as = self.imported_as(unit, own_names);
            let head = Head {
                name,
                imported_as,
                ..head(&declaration.name, &declaration.remark)
            };
            let schema = &mut self.schema;
            let symbol = match &declaration.body {
                Body::Entity(ast::Entity {
                    is_abstract,
                    is_opaque,
                    ..
                }) => {
                    schema.entities.push(ir::Entity {
                        head,
                        is_abstract: *is_abstract,
                        is_opaque: *is_opaque,
                        is_outline: declaration.remark.has_tag("outline"),
                        is_dependent: unit.schema != self.linked.root
                            && !own_names.iter().any(|it| it.is_used),
                        ..ir::Entity::default()
                    });
                    Symbol::Entity(EntityId(schema.entities.len() - 1))
                }
                Body::Type(..) => {
                    schema.types.push(ir::DefinedType {
                        head,
                        body: ir::TypeBody::Alias(Type::Any),
                        rules: Vec::new(),
                    });
                    Symbol::Type(TypeId(schema.types.len() - 1))
                }
                Body::SubtypeConstraint { .. } => Symbol::Constraint,
                Body::Function(..) => self.declare_algorithm(unit, AlgorithmKind::Function, head),
                Body::Procedure(_) => self.declare_algorithm(unit, AlgorithmKind::Procedure, head),
                Body::Constant(..) => self.declare_algorithm(unit, AlgorithmKind::Constant, head),
                Body::Rule(..) => self.declare_global_rule(unit, head),
            };
            self.symbols.insert(id, symbol);
        }
    }

    /// `own_names` are those by which the root schema knows `unit`.
    fn imported_as(&mut self, unit: &Unit, own_names: &[RootName]) -> Vec<String> {
        let linked = self.linked;
        if unit.schema == linked.root {
            return Vec::new();
        }
        let schema_name = |schema: usize| linked.library.schemas[schema].name.key();
        if let [first, second, ..] = own_names {
            let message = format!(
                "`{}` is imported under several names: files and Rust know it as {}, and not as {}",
                unit.declaration.name.text, first.key, second.key
            );
            self.notes.warning(self.schema.head.span, message);
        }
        let declared = format!(
            "{}.{}",
            schema_name(unit.schema),
            unit.declaration.name.key()
        );
        let here = own_names
            .iter()
            .map(|it| format!("{}.{}", schema_name(linked.root), it.key));
        [declared].into_iter().chain(here).collect()
    }

    /// Calls `visit` on each unit, with the scope set to it.
    fn for_each_unit(&mut self, mut visit: impl FnMut(&mut Self, Symbol, &'a Body)) {
        for (unit, symbol) in self.symbols.clone() {
            self.scope.unit = unit;
            self.scope.this = match symbol {
                Symbol::Entity(id) => Some(Type::Entity(id)),
                Symbol::Type(id) => Some(Type::Defined(id)),
                _ => None,
            };
            visit(self, symbol, &self.linked.units[unit].declaration.body);
        }
    }

    fn resolve_bodies(&mut self) {
        self.for_each_unit(Self::resolve_computed_bounds);
        self.for_each_unit(|this, symbol, body| match (symbol, body) {
            (Symbol::Entity(id), Body::Entity(entity)) => this.resolve_entity_body(id, entity),
            (Symbol::Type(id), Body::Type(_, rules)) => this.schema[id].rules = this.rules(rules),
            _ => this.resolve_algorithm_body(symbol, body),
        });
    }

    fn rules(&mut self, rules: &[ast::Rule]) -> Vec<ir::Rule> {
        let labelled = rules.iter().map(|it| Labelled {
            label: it.label.as_ref(),
            remark: &it.remark,
            span: it.span,
        });
        let heads = self.labels(labelled.collect(), "WR");
        let rule = |(rule, head): (&ast::Rule, Head)| ir::Rule {
            head,
            expr: self.condition(&rule.expr),
            text: self.one_line(rule.span),
            published: None,
        };
        rules.iter().zip(heads).map(rule).collect()
    }

    /// A clause with no label is named `prefix` and its position.
    fn labels(&mut self, clauses: Vec<Labelled>, prefix: &str) -> Vec<Head> {
        let written: Vec<_> = clauses
            .iter()
            .filter_map(|it| Some(it.label?.key()))
            .collect();
        let mut heads: Vec<Head> = Vec::new();
        for (
            position,
            Labelled {
                label,
                remark,
                span,
            },
        ) in (1..).zip(clauses)
        {
            let Some(label) = label else {
                let mut name = ast::Name {
                    text: format!("{prefix}{position}"),
                    span,
                };
                while written.contains(&name.key()) {
                    name.text.push('_');
                }
                heads.push(head(&name, remark));
                continue;
            };
            if heads
                .iter()
                .any(|it| it.name.eq_ignore_ascii_case(&label.text))
            {
                self.notes.error(
                    label.span,
                    format!("the label `{}` is declared twice", label.text),
                );
            }
            heads.push(head(label, remark));
        }
        heads
    }

    fn one_line(&self, span: Span) -> String {
        crate::parse::one_line(self.sources.text(span))
    }

    fn check_size(&mut self) {
        let sizes = [
            self.schema.entities.len(),
            self.schema.types.len(),
            self.attributes.len(),
            self.items.len(),
        ];
        if sizes.iter().any(|&size| size > TABLE_LIMIT) {
            let message = format!(
                "the schema is past the limit of {TABLE_LIMIT} entities, types, attribute names or items"
            );
            self.notes.error(self.schema.head.span, message);
        }
    }
}
