//! Building schemas, declarations and types.

use pest::iterators::Pairs;

use super::Rule;
use super::ast::{self, AttributeRef, Body, Declaration, Name, Role, Subtypes, Type};
use super::builder::{Builder, Children, Pair};
use crate::ir::AggregateKind;

impl Builder<'_> {
    pub fn file(&mut self, pairs: Pairs<Rule>) -> Vec<ast::Schema> {
        pairs
            .flat_map(Pair::into_inner)
            .filter(|pair| pair.as_rule() != Rule::EOI)
            .map(|pair| self.schema(pair))
            .collect()
    }

    fn schema(&mut self, pair: Pair) -> ast::Schema {
        let span = self.span(&pair);
        let (name, body) = match pair.as_rule() {
            Rule::schema_body => (
                Name {
                    text: String::new(),
                    span,
                },
                pair,
            ),
            _ => {
                let mut children = Children::of(pair);
                (
                    self.name(children.one()),
                    children.last().expect("a schema has a body"),
                )
            }
        };
        let is_import =
            |pair: &Pair| matches!(pair.as_rule(), Rule::use_clause | Rule::reference_clause);
        let (imports, declarations): (Vec<_>, Vec<_>) = body.into_inner().partition(is_import);
        ast::Schema {
            name,
            remark: self.heading(span),
            imports: imports.into_iter().map(|pair| self.import(pair)).collect(),
            declarations: declarations
                .into_iter()
                .map(|pair| self.declaration(pair))
                .collect(),
        }
    }

    fn import(&self, pair: Pair) -> ast::Import {
        let is_use = pair.as_rule() == Rule::use_clause;
        let mut children = Children::of(pair);
        let schema = self.name(children.one());
        let item = |mut names: Children| {
            (
                self.name(names.one()),
                names.next().map(|alias| self.name(alias)),
            )
        };
        ast::Import {
            is_use,
            schema,
            items: children.map(Children::of).map(item).collect(),
        }
    }

    pub fn declaration(&mut self, pair: Pair) -> Declaration {
        let span = self.span(&pair);
        let rule = pair.as_rule();

        let mut children = Children::of(pair);
        let name = self.name(children.one());
        let body = match rule {
            Rule::entity_decl => Body::Entity(self.entity(children)),
            Rule::type_decl => Body::Type(self.type_body(children.one()), self.rules(children)),
            Rule::constant_body => {
                Body::Constant(self.ty(children.one()), self.expr(children.one()))
            }
            Rule::function_decl => {
                let parameters = self.variables(children.many(Rule::formal_parameter));
                let result = self.ty(children.one());
                Body::Function(
                    ast::Algorithm {
                        parameters,
                        ..self.algorithm(&mut children)
                    },
                    result,
                )
            }
            Rule::procedure_decl => {
                let parameters = self.variables(children.many(Rule::formal_parameter));
                Body::Procedure(ast::Algorithm {
                    parameters,
                    ..self.algorithm(&mut children)
                })
            }
            Rule::rule_decl => Body::Rule(
                self.names(children.one()),
                self.algorithm(&mut children),
                self.rules(children),
            ),
            _ => self.subtype_constraint(children),
        };
        Declaration {
            name,
            remark: self.remark(span),
            span,
            body,
        }
    }

    fn subtype_constraint(&self, mut children: Children) -> Body {
        let entity = self.name(children.one());
        let is_abstract = children.has(Rule::abstract_keyword);
        let total_over = match children.optional(Rule::total_over) {
            Some(pair) => self.names(Children::of(pair).one()),
            None => Vec::new(),
        };
        let subtypes = children.next().map(|pair| self.subtypes(pair));
        Body::SubtypeConstraint {
            entity,
            is_abstract,
            total_over,
            subtypes,
        }
    }

    fn entity(&mut self, children: Children) -> ast::Entity {
        let mut entity = ast::Entity::default();
        for pair in children {
            match pair.as_rule() {
                Rule::abstract_keyword => entity.is_abstract = true,
                Rule::supertype_expression => entity.subtypes = Some(self.subtypes(pair)),
                Rule::subtype_declaration => {
                    entity.supertypes = self.names(Children::of(pair).one())
                }
                Rule::unique_rule => entity.unique.push(self.unique(pair)),
                Rule::domain_rule => entity.rules.push(self.rule(pair)),
                _ => self.attributes(pair, &mut entity.attributes),
            }
        }
        entity
    }

    fn subtypes(&self, pair: Pair) -> Subtypes {
        let combine = match pair.as_rule() {
            Rule::simple_id => return Subtypes::Entity(self.name(pair)),
            Rule::one_of => Subtypes::OneOf,
            Rule::supertype_factor => Subtypes::And,
            _ => Subtypes::AndOr,
        };
        let mut terms: Vec<_> = pair.into_inner().map(|term| self.subtypes(term)).collect();
        if terms.len() == 1 {
            terms.remove(0)
        } else {
            combine(terms)
        }
    }

    fn attributes(&mut self, pair: Pair, into: &mut Vec<ast::Attribute>) {
        let remark = self.remark(self.span(&pair));
        let rule = pair.as_rule();
        let mut children = Children::of(pair);
        let declared = children.many(Rule::attribute_decl);
        let optional = children.has(Rule::optional);
        let ty = self.ty(children.one());
        for mut names in declared.into_iter().map(Children::of) {
            let first = self.attribute_ref(names.one());
            let name = names
                .next()
                .map_or_else(|| first.name.clone(), |renamed| self.name(renamed));
            let role = match rule {
                Rule::explicit_attr => Role::Explicit { optional },
                Rule::derived_attr => Role::Derived(self.expr(children.one())),
                _ => Role::Inverse(self.dotted(&mut children)),
            };
            let redeclares = first.entity.is_some().then_some(first);
            into.push(ast::Attribute {
                name,
                remark: remark.clone(),
                redeclares,
                ty: ty.clone(),
                role,
            });
        }
    }

    fn attribute_ref(&self, pair: Pair) -> AttributeRef {
        match pair.as_rule() {
            Rule::simple_id => AttributeRef {
                entity: None,
                name: self.name(pair),
            },
            _ => self.dotted(&mut Children::of(pair)),
        }
    }

    /// `name` or `entity.name`
    fn dotted(&self, names: &mut Children) -> AttributeRef {
        match (self.name(names.one()), names.next()) {
            (entity, Some(name)) => AttributeRef {
                entity: Some(entity),
                name: self.name(name),
            },
            (name, None) => AttributeRef { entity: None, name },
        }
    }

    fn label(&self, children: &mut Children) -> Option<Name> {
        children
            .optional(Rule::rule_label)
            .map(|label| self.name(Children::of(label).one()))
    }

    fn unique(&self, pair: Pair) -> ast::Unique {
        let span = self.span(&pair);
        let mut children = Children::of(pair);
        let label = self.label(&mut children);
        ast::Unique {
            label,
            remark: self.remark(span),
            span,
            attributes: children.map(|it| self.attribute_ref(it)).collect(),
        }
    }

    fn rules(&mut self, children: Children) -> Vec<ast::Rule> {
        children.map(|pair| self.rule(pair)).collect()
    }

    fn rule(&mut self, pair: Pair) -> ast::Rule {
        let remark = self.remark(self.span(&pair));
        let mut children = Children::of(pair);
        let label = self.label(&mut children);
        let expr = children.one();
        ast::Rule {
            label,
            remark,
            span: self.span(&expr),
            expr: self.expr(expr),
        }
    }

    fn type_body(&mut self, pair: Pair) -> ast::TypeBody {
        let make = match pair.as_rule() {
            Rule::enumeration_type => ast::TypeBody::Enumeration,
            Rule::select_type => ast::TypeBody::Select,
            _ => return ast::TypeBody::Alias(self.ty(pair)),
        };
        let mut children = Children::of(pair);
        let is_extensible = children.has(Rule::extensible);
        let based_on = children
            .optional(Rule::based_on)
            .map(|base| self.name(Children::of(base).one()));
        let names = children
            .flat_map(|list| self.names(list))
            .map(|name| (name.clone(), self.remark(name.span)));
        make(ast::Choices {
            is_extensible,
            based_on,
            names: names.collect(),
        })
    }

    fn ty(&mut self, pair: Pair) -> Type {
        let pair = Children::of(pair).one();
        match pair.as_rule() {
            Rule::simple_id => Type::Named(self.name(pair)),
            Rule::generic_type => Type::Generic,
            Rule::aggregation_type => self.aggregate(Children::of(pair)),
            _ => {
                let mut children = Children::of(pair);
                match children.one().as_str() {
                    "INTEGER" => Type::Integer,
                    // A REAL's precision is a least number of digits, which no value can break.
                    "REAL" => Type::Real,
                    "NUMBER" => Type::Number,
                    "BOOLEAN" => Type::Boolean,
                    "LOGICAL" => Type::Logical,
                    keyword => Type::Sized {
                        is_binary: keyword == "BINARY",
                        width: children.next().map(|width| self.expr(width).into()),
                        is_fixed: children.has(Rule::fixed),
                    },
                }
            }
        }
    }

    fn aggregate(&mut self, mut children: Children) -> Type {
        let kind = match children.one().as_str() {
            "ARRAY" => AggregateKind::Array,
            "LIST" => AggregateKind::List,
            "BAG" => AggregateKind::Bag,
            "SET" => AggregateKind::Set,
            _ => AggregateKind::Any,
        };
        children.optional(Rule::type_label);
        let bounds = children.optional(Rule::bound_spec).map(Children::of);
        let bounds =
            bounds.map(|mut bounds| Box::new([self.expr(bounds.one()), self.expr(bounds.one())]));
        let sparse = children.has(Rule::optional);
        let unique = children.has(Rule::unique);
        Type::Aggregate {
            kind,
            bounds,
            sparse,
            unique,
            element: self.ty(children.one()).into(),
        }
    }

    fn algorithm(&mut self, children: &mut Children) -> ast::Algorithm {
        let (locals, nested): (Vec<_>, Vec<_>) = children
            .one()
            .into_inner()
            .partition(|it| it.as_rule() == Rule::local_variable);
        ast::Algorithm {
            parameters: Vec::new(),
            nested: nested
                .into_iter()
                .map(|pair| self.declaration(pair))
                .collect(),
            locals: self.variables(locals),
            body: self.block(children.one()),
        }
    }

    pub fn variables(&mut self, groups: Vec<Pair>) -> Vec<ast::Variable> {
        let mut variables = Vec::new();
        for mut children in groups.into_iter().map(Children::of) {
            let is_var = children.has(Rule::var);
            let names = children.many(Rule::simple_id);
            let ty = self.ty(children.one());
            let initial = children.next().map(|pair| self.expr(pair));
            let variable = |name| ast::Variable {
                name: self.name(name),
                ty: ty.clone(),
                is_var,
                initial: initial.clone(),
            };
            variables.extend(names.into_iter().map(variable));
        }
        variables
    }
}
