//! What a diagram shows, before it is laid out.

use std::collections::HashMap;

use crate::ir::{AttributeId, EntityId, Member, Printer, Role, Schema, State, Type};
use expressgen_build::internal::Graph;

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

/// Where an edge meets a box.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub place: usize,
    /// With no row, it meets the title.
    pub row: Option<usize>,
}

impl End {
    fn title(place: usize) -> Self {
        Self { place, row: None }
    }
}

#[derive(Debug)]
pub struct Edge {
    pub from: End,
    pub to: End,
    /// From a supertype to a subtype.
    pub is_inheritance: bool,
}

impl Row {
    pub fn label(&self) -> String {
        self.number.map_or_else(
            || self.name.clone(),
            |number| format!("{number}. {}", self.name),
        )
    }
}

impl Figure {
    pub fn of_entity(schema: &Schema, id: EntityId) -> Self {
        let mut figure = Self {
            title: schema[id].head.name.clone(),
            ..Self::default()
        };
        let focus = figure.add(schema, &Type::Entity(id));
        figure.boxes[focus].style = Style::Focus;
        for &supertype in &schema[id].supertypes {
            let above = figure.add_title(schema, &Type::Entity(supertype));
            figure.inherit(above, focus);
        }
        for &subtype in &schema[id].subtypes {
            let below = figure.add_title(schema, &Type::Entity(subtype));
            figure.inherit(focus, below);
        }
        let mut drawn = HashMap::new();
        for member in schema[id]
            .members
            .iter()
            .filter(|it| it.state != State::Derived)
        {
            let attribute = &schema[member.latest];
            let ty = attribute.ty.innermost();
            let key = (Printer::new(schema).ty(ty), member.state == State::Inverse);
            let other = *drawn.entry(key).or_insert_with(|| figure.add(schema, ty));
            let own = figure.end(focus, member.origin);
            match attribute.role {
                Role::Inverse(referring) => figure.link(figure.end(other, referring), own),
                _ => figure.link(own, End::title(other)),
            }
        }
        figure
    }

    pub fn of_concept(schema: &Schema, title: &str, graph: &Graph) -> Self {
        let mut figure = Self {
            title: title.to_owned(),
            ..Self::default()
        };
        for node in &graph.nodes {
            figure.add(schema, &node.ty);
        }
        figure.boxes[0].style = Style::Focus;
        for (place, node) in graph.nodes.iter().enumerate() {
            for edge in &node.edges {
                let to = match edge.port {
                    Some(port) => figure.end(edge.target, port.origin),
                    None => End::title(edge.target),
                };
                figure.link(figure.end(place, edge.attribute.origin), to);
            }
            for row in &mut figure.boxes[place].rows {
                let binding = node
                    .bindings
                    .iter()
                    .find(|(it, _)| it.origin == row.attribute);
                row.binding = binding.map(|(_, name)| name.clone());
            }
            for value in &node.equals {
                figure.add_note(place, &format!("= {value}"));
            }
            for used in &node.sub_templates {
                figure.add_note(place, &used.name.replace('_', " "));
            }
        }
        figure
    }

    /// Adds a box with no rows, and gives its place.
    fn add_title(&mut self, schema: &Schema, ty: &Type) -> usize {
        let style = match *ty {
            Type::Entity(id) if schema[id].is_abstract => Style::Abstract,
            Type::Entity(_) => Style::Entity,
            _ => Style::Type,
        };
        self.boxes.push(Box {
            title: Printer::new(schema).ty(ty),
            style,
            rows: Vec::new(),
        });
        self.boxes.len() - 1
    }

    fn add(&mut self, schema: &Schema, ty: &Type) -> usize {
        let place = self.add_title(schema, ty);
        if let Type::Entity(id) = *ty {
            self.boxes[place].rows = rows(schema, id);
        }
        place
    }

    fn add_note(&mut self, on: usize, text: &str) {
        self.boxes.push(Box {
            title: text.replace(char::is_control, " "),
            style: Style::Note,
            rows: Vec::new(),
        });
        self.link(End::title(on), End::title(self.boxes.len() - 1));
    }

    fn end(&self, place: usize, attribute: AttributeId) -> End {
        let mut rows = self.boxes[place].rows.iter();
        End {
            place,
            row: rows.position(|it| it.attribute == attribute),
        }
    }

    fn link(&mut self, from: End, to: End) {
        self.edges.push(Edge {
            from,
            to,
            is_inheritance: false,
        });
    }

    fn inherit(&mut self, supertype: usize, subtype: usize) {
        self.edges.push(Edge {
            from: End::title(supertype),
            to: End::title(subtype),
            is_inheritance: true,
        });
    }
}

/// Explicit and inverse attributes, inherited ones first.
fn rows(schema: &Schema, id: EntityId) -> Vec<Row> {
    let mut numbers = 1..;
    let mut rows = Vec::new();
    for member in &schema[id].members {
        let number = match schema[member.origin].role {
            Role::Explicit { .. } => numbers.next(),
            Role::Inverse(_) => None,
            Role::Derived { .. } => continue,
        };
        rows.push(Row {
            attribute: member.origin,
            number,
            name: schema[member.latest].head.name.clone(),
            cardinality: cardinality(schema, member),
            binding: None,
        });
    }
    rows
}

fn cardinality(schema: &Schema, member: &Member) -> String {
    let mut printer = Printer::new(schema);
    match (&schema[member.latest].ty, member.state) {
        (_, State::Derived) => "*".to_owned(),
        (Type::Aggregate(it), _) => format!(
            "[{}:{}]",
            printer.bound(&it.lower),
            printer.bound(&it.upper)
        ),
        (_, State::Optional) => "[0:1]".to_owned(),
        _ => "[1:1]".to_owned(),
    }
}
