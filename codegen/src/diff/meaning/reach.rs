//! All the code that a demand runs, through any number of functions and derived attributes.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::demand::Demand;
use super::question::{Asked, Question};
use super::shape::Lens;
use crate::ir::{AlgorithmId, AttributeId, Code, Expr, ExprKind, Role, Schema, Statement, Type};

/// A declaration that gives values to other code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Algorithm(AlgorithmId),
    Attribute(AttributeId),
}

#[derive(Default)]
pub struct Reach {
    pub sources: HashSet<Source>,
    pub questions: BTreeSet<Question>,
    pub lens: Lens,
}

pub struct Graph<'a> {
    declarations: Declarations<'a>,
    nodes: HashMap<Source, Node<'a>>,
}

/// Every declaration that reading an attribute may come to.
struct Declarations<'a> {
    schema: &'a Schema,
    by_origin: HashMap<AttributeId, Vec<Source>>,
    by_name: HashMap<String, Vec<AttributeId>>,
}

/// One piece of code.
struct Node<'a> {
    asked: Asked<'a>,
    uses: HashSet<Source>,
}

impl<'a> Graph<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let declarations = Declarations::new(schema);
        let mut nodes = HashMap::new();
        for id in schema.algorithm_ids() {
            nodes.insert(Source::Algorithm(id), declarations.algorithm(id));
        }
        for id in schema.all_attribute_ids() {
            nodes.insert(Source::Attribute(id), declarations.attribute(id));
        }
        Self {
            declarations,
            nodes,
        }
    }

    pub fn reach(&self, demand: &Demand) -> Reach {
        let start = self.declarations.demand(demand);
        let mut reach = Reach::default();
        let mut questions = HashSet::new();
        let mut pending = vec![&start];
        while let Some(node) = pending.pop() {
            questions.extend(&node.asked.questions);
            reach.lens = reach.lens.with(node.asked.lens);
            let unseen = node.uses.iter().filter(|&&it| reach.sources.insert(it));
            pending.extend(unseen.map(|it| &self.nodes[it]));
        }
        reach.questions = questions.into_iter().cloned().collect();
        reach
    }
}

impl<'a> Declarations<'a> {
    fn new(schema: &'a Schema) -> Self {
        let mut by_origin = HashMap::<_, Vec<_>>::new();
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for id in schema.all_attribute_ids() {
            let origin = schema[id].redeclares.unwrap_or(id);
            let name = schema[id].head.name.to_ascii_uppercase();
            let source = Source::Attribute(id);
            by_origin.entry(origin).or_default().push(source);
            by_name.entry(name).or_default().push(origin);
        }
        Self {
            schema,
            by_origin,
            by_name,
        }
    }

    fn node(&self) -> Node<'a> {
        Node {
            asked: Asked::new(self.schema),
            uses: HashSet::new(),
        }
    }

    fn demand(&self, demand: &Demand) -> Node<'a> {
        let mut node = self.node();
        for expr in &demand.exprs {
            self.add_expr(&mut node, expr);
        }
        if let Some(code) = demand.code {
            self.add_code(&mut node, code);
        }
        for &id in &demand.attributes {
            node.asked.attribute(id);
            node.asked.lens.is_exact = true;
            node.uses.extend(&self.by_origin[&id]);
        }
        for ty in &demand.tested {
            node.asked.tested(ty);
        }
        node
    }

    fn algorithm(&self, id: AlgorithmId) -> Node<'a> {
        let algorithm = &self.schema[id];
        let mut node = self.node();
        self.add_code(&mut node, &algorithm.code);
        let parameters = algorithm.parameters.iter().map(|&it| &self.schema[it].ty);
        for ty in parameters.chain([&algorithm.result]) {
            self.add_type(&mut node, ty);
        }
        node
    }

    fn attribute(&self, id: AttributeId) -> Node<'a> {
        let mut node = self.node();
        self.add_type(&mut node, &self.schema[id].ty);
        if let Role::Derived { expr, .. } = &self.schema[id].role {
            self.add_expr(&mut node, expr);
        }
        node
    }

    fn add_code(&self, node: &mut Node, code: &Code) {
        let calls = code.calls(self.schema).into_iter();
        node.uses.extend(calls.map(Source::Algorithm));
        for expr in code.exprs(self.schema) {
            self.add_expr(node, expr);
        }
        for &(variable, _) in &code.locals {
            node.asked.shapes_in(&self.schema[variable].ty);
        }
        // Values take on the form of the variables that they are given to.
        let is_plain = |it: &Statement| matches!(it, Statement::Return(_));
        node.asked.lens.is_exact |= !code.locals.is_empty() || !code.body.iter().all(is_plain);
    }

    fn add_type(&self, node: &mut Node, ty: &Type) {
        node.asked.shapes_in(ty);
        for bound in ty.computed_bounds() {
            self.add_expr(node, bound);
        }
    }

    fn add_expr(&self, node: &mut Node, expr: &Expr) {
        node.asked.expr(expr);
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Call(id, _) => {
                node.uses.insert(Source::Algorithm(*id));
            }
            ExprKind::Attribute(_, origin) => node.uses.extend(&self.by_origin[origin]),
            ExprKind::DynamicAttribute(_, name) => {
                let origins = self.by_name.get(name).into_iter().flatten();
                node.uses.extend(origins.flat_map(|it| &self.by_origin[it]));
            }
            _ => {}
        });
    }
}
