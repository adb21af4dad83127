//! From a checked graph to the tree that the runtime matches.

use std::collections::HashMap;

use heck::{ToKebabCase, ToUpperCamelCase};

use super::{Column, Graph, Node, Query, Template};
use crate::diagnostic::Notes;
use crate::ir::{Member, Printer, Role, Schema, Type};

/// Nodes in one unfolded template. Sub-templates that use each other can multiply without end.
const NODE_LIMIT: usize = 20_000;

struct Unfolder<'a> {
    graphs: &'a [Option<Graph>],
    schema: &'a Schema,
    columns: Vec<Column>,
    /// A column for each place and binding name.
    positions: HashMap<(Place, String), usize>,
    numbers: HashMap<(Vec<usize>, usize, usize), usize>,
    /// The template and node of each step from the root, so that a cycle is followed only once round.
    path: Vec<(usize, usize)>,
    size: usize,
}

/// Bindings at one place are alternatives, so those of one name can share a column. It is the numbers
/// of the attributes that lead there from the start of the template.
type Place = Vec<usize>;

pub fn unfold(
    at: usize,
    graphs: &[Option<Graph>],
    templates: &[&Template],
    schema: &Schema,
    notes: &mut Notes,
) -> Option<Query> {
    let graph = graphs[at].as_ref()?;
    let (columns, positions, numbers, path) = Default::default();
    let mut unfolder = Unfolder { graphs, schema, columns, positions, numbers, path, size: 0 };
    let root = Node { target: graph.nodes[0].ty.clone(), ..unfolder.node(at, 0, &[], &[]) };
    let template = templates[at];
    if unfolder.size > NODE_LIMIT {
        notes.warning(
            template.span,
            format!("the concept \"{}\" unfolds past the limit of {NODE_LIMIT} nodes", template.title),
        );
        return None;
    }
    let slug = template
        .title
        .replace(|c: char| !c.is_ascii_alphanumeric(), " ")
        .to_ascii_lowercase()
        .to_kebab_case();
    let slug = if slug.starts_with(char::is_alphabetic) {
        slug
    } else {
        format!("concept-{slug}").trim_end_matches('-').to_owned()
    };
    Some(Query { slug, file: template.span.file, doc: template.doc.clone(), columns: unfolder.columns, root })
}

impl Unfolder<'_> {
    /// `entry` is the place at which this use of the template starts, and `place` is the node's own.
    fn node(&mut self, template: usize, index: usize, entry: &[usize], place: &[usize]) -> Node {
        let Some(graph) = &self.graphs[template] else { return Node::default() };
        let own = &graph.nodes[index];
        let fresh = self.numbers.len();
        let is_first_visit = !self.numbers.contains_key(&(entry.to_vec(), template, index));
        let number = *self.numbers.entry((entry.to_vec(), template, index)).or_insert(fresh);
        let mut node = Node { target: own.ty.clone(), number, equals: own.equals.clone(), ..Node::default() };
        self.size += 1;
        if self.path.contains(&(template, index)) || self.size > NODE_LIMIT || self.path.len() > 200 {
            return node;
        }
        self.path.push((template, index));
        for (member, name) in &own.bindings {
            // A node that a second path reaches fills the columns that it got on the first.
            let again = (vec![usize::MAX, number], name.clone());
            let column = if is_first_visit {
                self.column(place, name, *member)
            } else {
                self.positions.get(&again).copied().unwrap_or_else(|| self.column(place, name, *member))
            };
            self.positions.insert(again, column);
            node.bindings.push((member.origin, column));
        }
        for edge in &own.edges {
            let origin = edge.attribute.origin;
            let mut child =
                self.node(template, edge.target, entry, &[place, &[origin.entity.0, origin.index]].concat());
            let spell = |ty| Printer::new(self.schema).ty(ty);
            if self.schema.as_select(self.schema[edge.attribute.latest].ty.innermost()).is_none()
                && matches!(child.target, Type::Defined(_))
                || spell(self.schema[edge.attribute.latest].ty.innermost()) == spell(&child.target)
            {
                child.target = Type::Any;
            }
            match node.branches.iter_mut().find(|(attribute, _)| *attribute == origin) {
                Some((_, choices)) => choices.push(child),
                None => node.branches.push((origin, vec![child])),
            }
        }
        node.refinements = own
            .sub_templates
            .iter()
            .filter_map(|used| used.position)
            .map(|used| self.node(used, 0, &[place, &[usize::MAX, number]].concat(), place))
            .collect();
        self.path.pop();
        node
    }

    fn column(&mut self, place: &[usize], binding: &str, member: Member) -> usize {
        let schema = self.schema;
        let attribute = &schema[member.latest];
        let owner = &schema[member.origin.entity].head.name;
        let may_be_built = schema.holds_entities(&attribute.ty)
            && (matches!(attribute.role, Role::Derived { .. })
                || schema.is_derived_below(member.origin.entity, member.origin));
        let position =
            *self.positions.entry((place.to_vec(), binding.to_owned())).or_insert(self.columns.len());
        let Some(column) = self.columns.get_mut(position) else {
            let plain = binding.replace(|c: char| !c.is_ascii_alphanumeric(), " ").to_upper_camel_case();
            let mut name = if plain.starts_with(char::is_alphabetic) {
                plain
            } else {
                format!("{}{plain}", attribute.head.name)
            };
            let is_taken = |name: &str| self.columns.iter().any(|column| column.name == name);
            if is_taken(&name) {
                let names = (1..).map(|number| {
                    format!("{owner}{name}{}", if number == 1 { String::new() } else { number.to_string() })
                });
                name = names.into_iter().find(|name| !is_taken(name)).unwrap_or_default();
            }
            self.columns.push(Column {
                name,
                doc: format!("`{owner}.{}`", attribute.head.name),
                ty: attribute.ty.clone(),
                may_be_built,
            });
            return position;
        };
        column.may_be_built |= may_be_built;
        if Printer::new(schema).ty(&column.ty) != Printer::new(schema).ty(&attribute.ty) {
            column.ty = Type::Any;
        }
        position
    }
}
