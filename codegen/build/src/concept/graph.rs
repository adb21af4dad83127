//! A template whose every edge fits a schema.

use std::collections::BTreeSet;

use crate::ir::{Member, Type};
use crate::source::Span;

#[derive(Default)]
pub struct Graph {
    /// The first is the root.
    pub nodes: Vec<GraphNode>,
}

#[derive(Default)]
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
    pub span: Span,
    pub text: String,
}

pub struct Edge {
    pub attribute: Member,
    pub target: usize,
    /// The target's attribute that an inverse follows backwards.
    pub port: Option<Member>,
}

impl Graph {
    /// The first node that no path from the root reaches.
    pub fn first_unreachable(&self) -> Option<&GraphNode> {
        let mut reached = BTreeSet::from([0]);
        let mut pending = vec![0];
        while let Some(next) = pending.pop() {
            let targets = self.nodes[next].edges.iter().map(|edge| edge.target);
            pending.extend(targets.filter(|&target| reached.insert(target)));
        }
        let position = (0..self.nodes.len()).find(|it| !reached.contains(it))?;
        Some(&self.nodes[position])
    }
}
