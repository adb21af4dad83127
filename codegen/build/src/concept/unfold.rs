//! From a checked graph to the tree that the runtime matches.

use std::collections::HashMap;

use heck::{ToKebabCase, ToUpperCamelCase};

use super::graph::Edge;
use super::{Column, Graph, Node, Query, Template};
use crate::diagnostic::Notes;
use crate::ir::{AttributeId, Member, Printer, Role, Schema, Type};

/// Nodes in one unfolded template. Sub-templates that use each other can multiply without end.
const NODE_LIMIT: usize = 20_000;
const DEPTH_LIMIT: usize = 200;

struct Unfolder<'a> {
    graphs: &'a [Option<Graph>],
    schema: &'a Schema,
    columns: Vec<Column>,
    /// Bindings at one place are alternatives, so those of one name share a column.
    by_place: HashMap<(Place, String), usize>,
    /// The column of each binding of each numbered node.
    by_node: HashMap<(usize, String), usize>,
    numbers: HashMap<Visit, usize>,
    /// The template and node of each step from the root, so that a cycle is followed only once.
    path: Vec<(usize, usize)>,
    size: usize,
}

/// The attributes that lead somewhere from the start of the template.
type Place = Vec<AttributeId>;

/// One node of one use of a template.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit {
    template: usize,
    node: usize,
    /// The place and the number of the node that uses the template, unless it is the outermost.
    user: Option<(Place, usize)>,
}

/// The query of the template at `position`, unless it does not fit.
pub fn unfold(
    position: usize,
    graphs: &[Option<Graph>],
    templates: &[&Template],
    schema: &Schema,
    notes: &mut Notes,
) -> Option<Query> {
    let graph = graphs[position].as_ref()?;
    let template = templates[position];
    let mut unfolder = Unfolder {
        graphs,
        schema,
        columns: Vec::new(),
        by_place: HashMap::new(),
        by_node: HashMap::new(),
        numbers: HashMap::new(),
        path: Vec::new(),
        size: 0,
    };
    let mut root = unfolder.node(
        &Visit {
            template: position,
            node: 0,
            user: None,
        },
        &[],
    );
    root.target = graph.nodes[0].ty.clone();
    if unfolder.size > NODE_LIMIT {
        let title = &template.title;
        notes.warning(
            template.span,
            format!("the concept \"{title}\" unfolds past the limit of {NODE_LIMIT} nodes"),
        );
        return None;
    }
    Some(Query {
        slug: slug(&template.title),
        file: template.span.file,
        doc: template.doc.clone(),
        columns: unfolder.columns,
        root,
    })
}

fn words(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric(), " ")
}

fn slug(title: &str) -> String {
    let slug = words(title).to_ascii_lowercase().to_kebab_case();
    if slug.starts_with(char::is_alphabetic) {
        slug
    } else {
        format!("concept {slug}").to_kebab_case()
    }
}

impl Unfolder<'_> {
    fn node(&mut self, visit: &Visit, place: &[AttributeId]) -> Node {
        let Some(graph) = &self.graphs[visit.template] else {
            return Node::default();
        };
        let own = &graph.nodes[visit.node];
        let fresh = self.numbers.len();
        let number = *self.numbers.entry(visit.clone()).or_insert(fresh);
        let mut node = Node {
            target: own.ty.clone(),
            number,
            equals: own.equals.clone(),
            ..Node::default()
        };
        self.size += 1;
        let step = (visit.template, visit.node);
        if self.path.contains(&step) || self.size > NODE_LIMIT || self.path.len() > DEPTH_LIMIT {
            return node;
        }
        self.path.push(step);
        for (member, name) in &own.bindings {
            // A node that a second path reaches fills the columns that it got on the first.
            let key = (number, name.clone());
            let column = match self.by_node.get(&key) {
                Some(&column) if number != fresh => column,
                _ => self.column(place, name, *member),
            };
            self.by_node.insert(key, column);
            node.bindings.push((member.origin, column));
        }
        for edge in &own.edges {
            let origin = edge.attribute.origin;
            let child = self.follow(edge, visit, place);
            match node
                .branches
                .iter_mut()
                .find(|(attribute, _)| *attribute == origin)
            {
                Some((_, choices)) => choices.push(child),
                None => node.branches.push((origin, vec![child])),
            }
        }
        for template in own.sub_templates.iter().filter_map(|it| it.position) {
            let root = Visit {
                template,
                node: 0,
                user: Some((place.to_vec(), number)),
            };
            node.refinements.push(self.node(&root, place));
        }
        self.path.pop();
        node
    }

    fn follow(&mut self, edge: &Edge, from: &Visit, place: &[AttributeId]) -> Node {
        let visit = Visit {
            node: edge.target,
            ..from.clone()
        };
        let mut child = self.node(&visit, &[place, &[edge.attribute.origin]].concat());
        let declared = self.schema[edge.attribute.latest].ty.innermost();
        let is_only_value =
            matches!(child.target, Type::Defined(_)) && self.schema.as_select(declared).is_none();
        if is_only_value || self.are_alike(declared, &child.target) {
            child.target = Type::Any;
        }
        child
    }

    fn are_alike(&self, left: &Type, right: &Type) -> bool {
        Printer::new(self.schema).ty(left) == Printer::new(self.schema).ty(right)
    }

    fn column(&mut self, place: &[AttributeId], binding: &str, member: Member) -> usize {
        let schema = self.schema;
        let attribute = &schema[member.latest];
        let may_be_derived = matches!(attribute.role, Role::Derived { .. })
            || schema.is_derived_below(member.origin.entity, member.origin);
        let may_be_built = may_be_derived && schema.holds_entities(&attribute.ty);

        let key = (place.to_vec(), binding.to_owned());
        if let Some(&position) = self.by_place.get(&key) {
            self.columns[position].may_be_built |= may_be_built;
            if !self.are_alike(&self.columns[position].ty, &attribute.ty) {
                self.columns[position].ty = Type::Any;
            }
            return position;
        }
        let owner = &schema[member.origin.entity].head.name;
        self.columns.push(Column {
            name: self.column_name(binding, owner, &attribute.head.name),
            doc: format!("`{owner}.{}`", attribute.head.name),
            ty: attribute.ty.clone(),
            may_be_built,
        });
        self.by_place.insert(key, self.columns.len() - 1);
        self.columns.len() - 1
    }

    /// A name that is taken gets its entity in front, and then a number behind.
    fn column_name(&self, binding: &str, owner: &str, attribute: &str) -> String {
        let mut stem = words(binding).to_upper_camel_case();
        if !stem.starts_with(char::is_alphabetic) {
            stem.insert_str(0, attribute);
        }
        let mut name = stem.clone();
        let mut count = 0;
        while self.columns.iter().any(|it| it.name == name) {
            count += 1;
            name = if count == 1 {
                format!("{owner}{stem}")
            } else {
                format!("{owner}{stem}{count}")
            };
        }
        name
    }
}
