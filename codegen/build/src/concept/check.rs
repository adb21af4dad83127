//! Checking every edge of a template against a schema.

use super::graph::{Edge, Graph, GraphNode, SubTemplate};
use super::parse::{Endpoint, Says, Statement, Template};
use crate::diagnostic::{Notes, did_you_mean};
use crate::ir::{Member, Printer, Role, Schema, Type, TypeBody};

/// Types may contain each other, so the search through their members needs an end.
const DEEPEST: usize = 32;

struct Checker<'a> {
    template: &'a Template,
    others: Option<&'a [&'a Template]>,
    schema: &'a Schema,
    graph: Graph,
}

/// What is wrong with a statement.
struct Fault {
    problem: String,
    help: Option<String>,
}

impl Fault {
    fn new(problem: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            help: None,
        }
    }

    fn near<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            help: did_you_mean(name, candidates),
            ..self
        }
    }
}

/// A template among `others` gets warnings. One that is checked alone gets errors, and its
/// sub-templates stay names.
pub fn check(
    template: &Template,
    others: Option<&[&Template]>,
    schema: &Schema,
    notes: &mut Notes,
) -> Option<Graph> {
    let mut checker = Checker {
        template,
        others,
        schema,
        graph: Graph::default(),
    };
    let mut report = |span, text: &str, fault: Fault| {
        let message = describe(template, schema, text, &fault.problem);
        notes.add(span, others.is_none(), message).help = fault.help;
    };
    let mut fits = true;
    for statement in &template.statements {
        if let Err(fault) = checker.statement(statement) {
            report(statement.span, &statement.text, fault);
            fits = false;
        }
    }
    if !fits {
        return None;
    }
    let graph = checker.graph;
    let Some(
        root @ GraphNode {
            ty: Type::Entity(_),
            ..
        },
    ) = graph.nodes.first()
    else {
        report(
            template.span,
            "concept",
            Fault::new("it does not start from an entity"),
        );
        return None;
    };
    if let Some(stray) = graph.first_unreachable()
        && let Some(statement) = template
            .statements
            .iter()
            .find(|it| it.from.node == stray.name)
    {
        let fault = Fault::new(format!(
            "no edge leads from `{}` to `{}`",
            root.name, stray.name
        ));
        report(statement.span, &statement.text, fault);
        return None;
    }
    Some(graph)
}

fn describe(template: &Template, schema: &Schema, statement: &str, problem: &str) -> String {
    let title = &template.title;
    let schema = &schema.head.name;
    format!("the concept \"{title}\" does not fit {schema} at `{statement}`: {problem}")
}

/// Drops each graph that uses a dropped one, and gives whether there was any.
pub fn drop_dependants(
    graphs: &mut [Option<Graph>],
    templates: &[&Template],
    schema: &Schema,
    notes: &mut Notes,
) -> bool {
    let mut has_dropped = false;
    for (position, template) in templates.iter().enumerate() {
        let nodes = graphs[position].iter().flat_map(|graph| &graph.nodes);
        let is_dropped = |used: &&SubTemplate| used.position.is_some_and(|at| graphs[at].is_none());
        if let Some(used) = nodes.flat_map(|node| &node.sub_templates).find(is_dropped) {
            let problem = format!("`{}` itself does not fit", used.name);
            notes.warning(used.span, describe(template, schema, &used.text, &problem));
            graphs[position] = None;
            has_dropped = true;
        }
    }
    has_dropped
}

impl Checker<'_> {
    fn statement(&mut self, statement: &Statement) -> Result<(), Fault> {
        let from = &statement.from;
        match (&statement.says, &from.attribute) {
            (Says::Label(_), _) => Ok(()),
            (Says::Binding(name), Some(attribute)) => {
                let node = self.node(&from.node)?;
                let member = self.attribute(node, attribute)?;
                self.graph.nodes[node].bindings.push((member, name.clone()));
                Ok(())
            }
            (Says::Binding(_), None) => Err(Fault::new("a binding needs an attribute")),
            (Says::Edge(to), Some(attribute)) => self.edge(&from.node, attribute, to),
            (Says::Edge(to), None) => self.refinement(statement, &to.node),
        }
    }

    /// The type of a node: its name, less a numeric suffix that tells it from others of that type.
    fn type_of(&self, name: &str) -> Result<Type, Fault> {
        let stem = match name.rsplit_once('_') {
            Some((stem, suffix)) if suffix.parse::<u32>().is_ok() => stem,
            _ => name,
        };
        let ty = self
            .schema
            .find_named(name)
            .or_else(|| self.schema.find_named(stem));
        ty.ok_or_else(|| {
            Fault::new(format!("there is no `{stem}`")).near(stem, self.schema.type_names())
        })
    }

    fn node(&mut self, name: &str) -> Result<usize, Fault> {
        if let Some(known) = self.graph.nodes.iter().position(|node| node.name == name) {
            return Ok(known);
        }
        let node = GraphNode {
            name: name.to_owned(),
            ty: self.type_of(name)?,
            ..GraphNode::default()
        };
        self.graph.nodes.push(node);
        Ok(self.graph.nodes.len() - 1)
    }

    fn attribute(&self, node: usize, name: &str) -> Result<Member, Fault> {
        let schema = self.schema;
        let ty = &self.graph.nodes[node].ty;
        let fault = || {
            Fault::new(format!(
                "`{}` has no attribute `{name}`",
                Printer::new(schema).ty(ty)
            ))
        };
        let &Type::Entity(entity) = ty else {
            return Err(fault());
        };
        schema
            .find_member(entity, name)
            .ok_or_else(|| fault().near(name, schema.member_names(entity)))
    }

    fn edge(&mut self, from: &str, attribute: &str, to: &Endpoint) -> Result<(), Fault> {
        let schema = self.schema;
        let source = self.node(from)?;
        let attribute = self.attribute(source, attribute)?;
        let target = self.node(&to.node)?;
        let declared = &schema[attribute.latest];
        let ty = &self.graph.nodes[target].ty;
        if !can_hold(schema, &declared.ty, ty, 0) {
            let name = &declared.head.name;
            let holds = Printer::new(schema).ty(&declared.ty);
            let wanted = Printer::new(schema).ty(ty);
            return Err(Fault::new(format!(
                "`{name}` is `{holds}`, and never `{wanted}`"
            )));
        }
        let port = match &to.attribute {
            Some(name) => Some(self.port(attribute, target, name)?),
            None => None,
        };
        self.graph.nodes[source].edges.push(Edge {
            attribute,
            target,
            port,
        });
        Ok(())
    }

    /// The attribute of `target` that `attribute` is the inverse of, or the other way round.
    fn port(&self, attribute: Member, target: usize, name: &str) -> Result<Member, Fault> {
        let schema = self.schema;
        let port = self.attribute(target, name)?;
        let inverted = |member: Member| match schema[member.latest].role {
            Role::Inverse(referring) => Some(referring),
            _ => None,
        };
        if inverted(attribute) == Some(port.origin) || inverted(port) == Some(attribute.origin) {
            return Ok(port);
        }
        let [own, other] = [attribute, port].map(|it| &schema[it.latest].head.name);
        Err(Fault {
            problem: format!("`{own}` is not the inverse of `{other}`"),
            help: inverted(attribute).map(|it| format!("did you mean `{}`?", schema[it].head.name)),
        })
    }

    /// `Node -> constraint` or `Node -> Sub_Template`.
    fn refinement(&mut self, statement: &Statement, to: &str) -> Result<(), Fault> {
        let node = self.node(&statement.from.node)?;
        for other in &self.template.statements {
            if let Says::Label(label) = &other.says
                && other.from.node == to
            {
                return self.constraint(node, label);
            }
        }
        let position = match self.others {
            Some(others) => Some(self.sub_template(others, to, &self.graph.nodes[node].ty)?),
            None => None,
        };
        let used = SubTemplate {
            name: to.to_owned(),
            position,
            span: statement.span,
            text: statement.text.clone(),
        };
        self.graph.nodes[node].sub_templates.push(used);
        Ok(())
    }

    fn constraint(&mut self, node: usize, label: &str) -> Result<(), Fault> {
        let Some(value) = label.strip_prefix('=') else {
            return Err(Fault::new(format!(
                "the constraint \"{label}\" is not of the form \"=value\""
            )));
        };
        let value = value.trim().trim_matches('\'');
        if let Some((_, items)) = self.schema.as_enumeration(&self.graph.nodes[node].ty) {
            let names = items.iter().map(|it| it.name.as_str());
            if !names
                .clone()
                .any(|it| it.eq_ignore_ascii_case(value.trim_matches('.')))
            {
                return Err(
                    Fault::new(format!("the enumeration has no item {value}")).near(value, names)
                );
            }
        }
        self.graph.nodes[node].equals.push(value.to_owned());
        Ok(())
    }

    fn sub_template(&self, others: &[&Template], name: &str, own: &Type) -> Result<usize, Fault> {
        if !others.iter().any(|it| it.is_called(name)) {
            let titles = others.iter().map(|it| it.title.as_str());
            return Err(Fault::new(format!("no template is called `{name}`"))
                .near(&name.replace('_', " "), titles));
        }
        let root = |it: &Template| self.type_of(&it.statements.first()?.from.node).ok();
        let fits = |it: &Template| root(it).is_none_or(|root| can_hold(self.schema, own, &root, 0));
        let position = others.iter().position(|it| it.is_called(name) && fits(it));
        position.ok_or_else(|| {
            Fault::new(format!(
                "`{name}` starts from an entity that this node never is"
            ))
        })
    }
}

/// Whether a value declared as `declared`, or a member of it, can be a `wanted`.
fn can_hold(schema: &Schema, declared: &Type, wanted: &Type, depth: usize) -> bool {
    let wanted_entities = schema.possible_entities(wanted);
    let is_related = |own| {
        wanted_entities
            .iter()
            .any(|&it| schema.are_in_line(own, it))
    };
    if schema
        .possible_entities(declared)
        .into_iter()
        .any(is_related)
    {
        return true;
    }
    let nested = |inner: &Type| depth < DEEPEST && can_hold(schema, inner, wanted, depth + 1);
    match (declared, wanted) {
        (Type::Any, _) => true,
        (Type::Defined(left), Type::Defined(right)) if left == right => true,
        (Type::Aggregate(aggregate), _) => nested(&aggregate.element),
        (Type::Defined(id), _) => match &schema[*id].body {
            TypeBody::Alias(inner) => nested(inner),
            TypeBody::Select(members) => members.iter().any(nested),
            TypeBody::Enumeration(_) => false,
        },
        _ => false,
    }
}
