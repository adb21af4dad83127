//! Checking every edge of a template against a schema.

use super::parse::{Endpoint, Says, Statement, Template};
use crate::diagnostic::{Notes, nearest};
use crate::ir::{EntityId, Member, Printer, Role, Schema, Type};
use crate::source::Span;

/// A template whose every edge fits the schema.
#[derive(Default)]
pub struct Graph {
    /// The first is the root.
    pub nodes: Vec<GraphNode>,
}

pub struct GraphNode {
    pub name: String,
    pub ty: Type,
    pub edges: Vec<Edge>,
    pub bindings: Vec<(Member, String)>,
    pub equals: Vec<String>,
    pub sub_templates: Vec<SubTemplate>,
}

pub struct SubTemplate {
    pub name: String,
    /// Its position among the templates, unless the graph was checked alone.
    pub position: Option<usize>,
    /// The edge that names it.
    span: Span,
    text: String,
}

pub struct Edge {
    pub attribute: Member,
    pub target: usize,
    /// The target's attribute that an inverse follows backwards.
    pub port: Option<Member>,
}

struct Checker<'a> {
    template: &'a Template,
    others: Option<&'a [&'a Template]>,
    schema: &'a Schema,
    graph: Graph,
}

/// What is wrong with a statement, and a near miss.
type Fault = (String, Option<String>);

/// A template among `others` gets warnings. One that is checked alone gets errors, and its sub-templates stay names.
pub fn check(
    template: &Template,
    others: Option<&[&Template]>,
    schema: &Schema,
    notes: &mut Notes,
) -> Option<Graph> {
    let mut checker = Checker { template, others, schema, graph: Graph::default() };
    let results: Vec<_> =
        template.statements.iter().map(|it| (it.span, &*it.text, checker.statement(it))).collect();
    let mut faults: Vec<_> =
        results.into_iter().filter_map(|(span, text, result)| Some((span, text, result.err()?))).collect();
    if faults.is_empty() {
        faults.extend(checker.unreachable());
    }
    for (span, text, (problem, near)) in &faults {
        notes.add(*span, others.is_none(), describe(template, schema, text, problem)).help =
            near.as_ref().map(|it| format!("did you mean `{it}`?"));
    }
    faults.is_empty().then_some(checker.graph)
}

fn describe(template: &Template, schema: &Schema, statement: &str, problem: &str) -> String {
    format!(
        "the concept \"{}\" does not fit {} at `{statement}`: {problem}",
        template.title, schema.head.name
    )
}

/// Drops each graph that uses a dropped one, and gives whether there was any.
pub fn drop_dependants(
    graphs: &mut [Option<Graph>],
    templates: &[&Template],
    schema: &Schema,
    notes: &mut Notes,
) -> bool {
    let mut has_dropped = false;
    for at in 0..graphs.len() {
        let mut uses = graphs[at].iter().flat_map(|graph| &graph.nodes).flat_map(|node| &node.sub_templates);
        if let Some(SubTemplate { name, span, text, .. }) =
            uses.find(|used| used.position.is_some_and(|at| graphs[at].is_none()))
        {
            notes.warning(
                *span,
                describe(templates[at], schema, text, &format!("`{name}` itself does not fit")),
            );
            (graphs[at], has_dropped) = (None, true);
        }
    }
    has_dropped
}

impl<'a> Checker<'a> {
    fn statement(&mut self, statement: &Statement) -> Result<(), Fault> {
        let from = &statement.from;
        match (&statement.says, &from.attribute) {
            (Says::Label(_), _) => Ok(()),
            (Says::Binding(name), Some(_)) => {
                let (node, member) = self.attribute(from)?;
                self.graph.nodes[node].bindings.push((member, name.clone()));
                Ok(())
            }
            (Says::Binding(_), None) => Err(("a binding needs an attribute".to_owned(), None)),
            (Says::Edge(to), Some(_)) => self.edge(from, to),
            (Says::Edge(to), None) => self.refinement(statement, to),
        }
    }

    /// The type of a node: its name, less a numeric suffix that tells it from others of that type.
    fn type_of(&self, name: &str) -> Result<Type, Fault> {
        let stem = name
            .rsplit_once('_')
            .filter(|(_, suffix)| suffix.parse::<u32>().is_ok())
            .map_or(name, |(stem, _)| stem);
        let ty = self.schema.find_named(name).or_else(|| self.schema.find_named(stem));
        ty.ok_or_else(|| {
            (format!("there is no `{stem}`"), nearest(stem, self.schema.type_names()).map(str::to_owned))
        })
    }

    fn node(&mut self, name: &str) -> Result<usize, Fault> {
        if let Some(known) = self.graph.nodes.iter().position(|node| node.name == name) {
            return Ok(known);
        }
        let (edges, bindings, equals, sub_templates) = Default::default();
        self.graph.nodes.push(GraphNode {
            name: name.to_owned(),
            ty: self.type_of(name)?,
            edges,
            bindings,
            equals,
            sub_templates,
        });
        Ok(self.graph.nodes.len() - 1)
    }

    fn attribute(&mut self, endpoint: &Endpoint) -> Result<(usize, Member), Fault> {
        let (schema, node, name) =
            (self.schema, self.node(&endpoint.node)?, endpoint.attribute.as_deref().unwrap_or_default());
        let ty = &self.graph.nodes[node].ty;
        let entity = if let Type::Entity(id) = ty { Some(*id) } else { None };
        let member = entity.and_then(|entity| schema.find_member(entity, name)).ok_or_else(|| {
            let near = entity.and_then(|entity| nearest(name, schema.member_names(entity)));
            (format!("`{}` has no attribute `{name}`", Printer::new(schema).ty(ty)), near.map(str::to_owned))
        })?;
        Ok((node, member))
    }

    fn edge(&mut self, from: &Endpoint, to: &Endpoint) -> Result<(), Fault> {
        let schema = self.schema;
        let ((source, attribute), target) = (self.attribute(from)?, self.node(&to.node)?);
        let (declared, ty) = (&schema[attribute.latest], &self.graph.nodes[target].ty);
        if !can_hold(schema, &declared.ty, ty, 0) {
            let (holds, wanted) = (Printer::new(schema).ty(&declared.ty), Printer::new(schema).ty(ty));
            return Err((format!("`{}` is `{holds}`, and never `{wanted}`", declared.head.name), None));
        }
        let port = to.attribute.as_ref().map(|_| self.attribute(to)).transpose()?.map(|(_, member)| member);
        let inverts = |inverse: Member, of: Member| matches!(schema[inverse.latest].role, Role::Inverse(it) if it == of.origin);
        if let Some(port) = port.filter(|&port| !inverts(attribute, port) && !inverts(port, attribute)) {
            let near =
                if let Role::Inverse(it) = declared.role { Some(schema[it].head.name.clone()) } else { None };
            return Err((
                format!("`{}` is not the inverse of `{}`", declared.head.name, schema[port.latest].head.name),
                near,
            ));
        }
        self.graph.nodes[source].edges.push(Edge { attribute, target, port });
        Ok(())
    }

    /// `Node -> constraint` or `Node -> Sub_Template`.
    fn refinement(&mut self, statement: &Statement, to: &Endpoint) -> Result<(), Fault> {
        let node = self.node(&statement.from.node)?;
        let label = self.template.statements.iter().find_map(|other| match &other.says {
            Says::Label(label) if other.from.node == to.node => Some(label),
            _ => None,
        });
        if let Some(label) = label {
            let value = label
                .strip_prefix('=')
                .ok_or_else(|| (format!("the constraint \"{label}\" is not of the form \"=value\""), None))?;
            let value = value.trim().trim_matches('\'');
            if let Some((_, items)) = self.schema.as_enumeration(&self.graph.nodes[node].ty)
                && !items.iter().any(|item| item.name.eq_ignore_ascii_case(value.trim_matches('.')))
            {
                return Err((
                    format!("the enumeration has no item {value}"),
                    nearest(value, items.iter().map(|it| &*it.name)).map(str::to_owned),
                ));
            }
            self.graph.nodes[node].equals.push(value.to_owned());
            return Ok(());
        }
        let position = self
            .others
            .map(|others| self.sub_template(others, &to.node, &self.graph.nodes[node].ty))
            .transpose()?;
        let (name, span, text) = (to.node.clone(), statement.span, statement.text.clone());
        self.graph.nodes[node].sub_templates.push(SubTemplate { name, position, span, text });
        Ok(())
    }

    fn sub_template(&self, others: &[&Template], name: &str, own: &Type) -> Result<usize, Fault> {
        let named: Vec<_> = (0..others.len()).filter(|&at| others[at].is_called(name)).collect();
        let root = |at: usize| self.type_of(&others[at].statements.first()?.from.node).ok();
        let fitting =
            named.iter().find(|&&at| root(at).is_none_or(|root| can_hold(self.schema, own, &root, 0)));
        fitting.copied().ok_or_else(|| match named.is_empty() {
            true => (
                format!("no template is called `{name}`"),
                nearest(&name.replace('_', " "), others.iter().map(|it| &*it.title)).map(str::to_owned),
            ),
            false => (format!("`{name}` starts from an entity that this node never is"), None),
        })
    }

    /// The first statement about a node that no path from the root reaches.
    fn unreachable(&self) -> Option<(Span, &'a str, Fault)> {
        let nodes = &self.graph.nodes;
        if !matches!(nodes.first().map(|root| &root.ty), Some(Type::Entity(_))) {
            return Some((
                self.template.span,
                "concept",
                ("it does not start from an entity".to_owned(), None),
            ));
        }
        let mut reached = vec![0];
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            for edge in &nodes[node].edges {
                reached.extend((!reached.contains(&edge.target)).then_some(edge.target));
            }
            next += 1;
        }
        let (_, stray) = nodes.iter().enumerate().find(|(at, _)| !reached.contains(at))?;
        let statement =
            self.template.statements.iter().find(|statement| statement.from.node == stray.name)?;
        Some((
            statement.span,
            &statement.text,
            (format!("no edge leads from `{}` to `{}`", nodes[0].name, stray.name), None),
        ))
    }
}

/// Whether a value declared as `declared`, or a member of it, can be a `wanted`.
fn can_hold(schema: &Schema, declared: &Type, wanted: &Type, depth: usize) -> bool {
    let related =
        |left: EntityId, right: EntityId| schema.inherits(left, right) || schema.inherits(right, left);
    let nested = |inner: &Type| depth < 32 && can_hold(schema, inner, wanted, depth + 1);
    let (own, others) = (schema.possible_entities(declared), schema.possible_entities(wanted));
    match (declared, wanted) {
        (Type::Any, _) => true,
        (Type::Defined(left), Type::Defined(right)) if left == right => true,
        _ if own.iter().any(|&left| others.iter().any(|&right| related(left, right))) => true,
        (Type::Aggregate(aggregate), _) => nested(&aggregate.element),
        (Type::Defined(id), _) => match &schema[*id].body {
            crate::ir::TypeBody::Alias(inner) => nested(inner),
            crate::ir::TypeBody::Select(members) => members.iter().any(nested),
            crate::ir::TypeBody::Enumeration(_) => false,
        },
        _ => false,
    }
}
