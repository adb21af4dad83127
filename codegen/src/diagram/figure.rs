//! What a diagram shows, before it is laid out.

use std::collections::HashMap;

use crate::concept::Graph;
use crate::ir::{AttributeId, EntityId, Printer, Role, Schema, State, Type};

#[derive(Debug, Default)]
pub struct Figure {
    pub title: String,
    pub boxes: Vec<Box>,
    /// Each leads from a column to a later one, unless the graph has a cycle.
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub struct Box {
    pub title: String,
    pub style: Style,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The entity that the figure is about.
    Focus,
    Entity,
    Abstract,
    Type,
    /// A constraint or a sub-template.
    Note,
}

#[derive(Debug)]
pub struct Row {
    pub attribute: AttributeId,
    /// Its position in a record, from 1. An inverse has none.
    pub number: Option<usize>,
    pub name: String,
    pub cardinality: String,
    pub binding: Option<String>,
}

/// A box, and the row that an edge meets it at. With no row, that is its title.
pub type End = (usize, Option<usize>);

#[derive(Debug)]
pub struct Edge {
    pub from: End,
    pub to: End,
    /// From a supertype to a subtype.
    pub is_inheritance: bool,
}

impl Row {
    pub fn label(&self) -> String {
        self.number.map_or_else(|| self.name.clone(), |number| format!("{number}. {}", self.name))
    }
}

impl Figure {
    fn add(&mut self, schema: &Schema, ty: &Type, has_rows: bool) -> usize {
        let (style, rows) = match *ty {
            Type::Entity(id) => (
                if schema[id].is_abstract { Style::Abstract } else { Style::Entity },
                if has_rows { rows(schema, id) } else { Vec::new() },
            ),
            _ => (Style::Type, Vec::new()),
        };
        self.boxes.push(Box { title: Printer::new(schema).ty(ty), style, rows });
        self.boxes.len() - 1
    }

    fn end(&self, index: usize, attribute: AttributeId) -> End {
        (index, self.boxes[index].rows.iter().position(|row| row.attribute == attribute))
    }

    fn link(&mut self, from: End, to: End) {
        self.edges.push(Edge { from, to, is_inheritance: false });
    }

    pub fn of_entity(schema: &Schema, id: EntityId) -> Self {
        let mut figure = Self { title: schema[id].head.name.clone(), ..Self::default() };
        let focus = figure.add(schema, &Type::Entity(id), true);
        figure.boxes[focus].style = Style::Focus;
        for (relatives, is_above) in [(&schema[id].supertypes, true), (&schema[id].subtypes, false)] {
            for &relative in relatives {
                let other = figure.add(schema, &Type::Entity(relative), false);
                let (from, to) = if is_above { (other, focus) } else { (focus, other) };
                figure.edges.push(Edge { from: (from, None), to: (to, None), is_inheritance: true });
            }
        }
        let mut drawn = HashMap::new();
        for member in schema[id].members.iter().filter(|member| member.state != State::Derived) {
            let (attribute, own) = (&schema[member.latest], figure.end(focus, member.origin));
            let (ty, referring) = (
                attribute.ty.innermost(),
                if let Role::Inverse(referring) = attribute.role { Some(referring) } else { None },
            );
            let other = *drawn
                .entry((Printer::new(schema).ty(ty), referring.is_some()))
                .or_insert_with(|| figure.add(schema, ty, true));
            match referring {
                Some(referring) => figure.link(figure.end(other, referring), own),
                None => figure.link(own, (other, None)),
            }
        }
        figure
    }

    pub fn of_concept(schema: &Schema, title: &str, graph: &Graph) -> Self {
        let mut figure = Self { title: title.to_owned(), ..Self::default() };
        for node in &graph.nodes {
            figure.add(schema, &node.ty, true);
        }
        figure.boxes[0].style = Style::Focus;
        for (index, node) in graph.nodes.iter().enumerate() {
            for edge in &node.edges {
                let to = edge.port.map_or((edge.target, None), |port| figure.end(edge.target, port.origin));
                figure.link(figure.end(index, edge.attribute.origin), to);
            }
            for row in &mut figure.boxes[index].rows {
                row.binding = node
                    .bindings
                    .iter()
                    .find(|(member, _)| member.origin == row.attribute)
                    .map(|(_, name)| name.clone());
            }
            for title in node
                .equals
                .iter()
                .map(|value| format!("= {value}"))
                .chain(node.sub_templates.iter().map(|it| it.name.replace('_', " ")))
            {
                figure.boxes.push(Box {
                    title: title.replace(char::is_control, " "),
                    style: Style::Note,
                    rows: Vec::new(),
                });
                figure.link((index, None), (figure.boxes.len() - 1, None));
            }
        }
        figure
    }
}

/// Explicit and inverse attributes, inherited ones first.
fn rows(schema: &Schema, id: EntityId) -> Vec<Row> {
    let mut numbers = 1..;
    let shown = schema[id]
        .members
        .iter()
        .filter(|member| !matches!(schema[member.origin].role, Role::Derived { .. }));
    let row = |member: &crate::ir::Member| {
        let attribute = &schema[member.latest];
        let cardinality = match (&attribute.ty, member.state) {
            (_, State::Derived) => "*".to_owned(),
            (Type::Aggregate(it), _) => format!(
                "[{}:{}]",
                Printer::new(schema).bound(&it.lower),
                Printer::new(schema).bound(&it.upper)
            ),
            (_, State::Optional) => "[0:1]".to_owned(),
            _ => "[1:1]".to_owned(),
        };
        let number = if member.state == State::Inverse { None } else { numbers.next() };
        Row {
            attribute: member.origin,
            number,
            name: attribute.head.name.clone(),
            cardinality,
            binding: None,
        }
    };
    shown.map(row).collect()
}
