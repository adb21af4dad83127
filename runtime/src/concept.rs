//! Concept queries: matching a template, unfolded into a tree, against a model.

use crate::eval::{Context, Cx, Value};
use crate::schema::{EntityId, NameId, Type, TypeId};
use crate::store::Store;
use crate::{Data, Error, Logical, Result, limits};

/// A compiled template.
pub struct Concept {
    /// Its name on the command line.
    pub name: &'static str,
    /// The names of its bindings.
    pub columns: &'static [&'static str],
    /// The node that it starts from.
    pub root: Pattern,
}

/// A node of the template.
pub struct Pattern {
    /// What its value must be.
    pub target: Target,
    /// Numbers the node. One that two paths reach has the same number on both.
    pub node: usize,
    /// The node matches only a value that is spelled like one of these, if there are any.
    pub equals: &'static [&'static str],
    /// Attributes whose values go into columns.
    pub bindings: &'static [(EntityId, NameId, usize)],
    /// The edges that leave it.
    pub branches: &'static [Branch],
    /// Sub-templates that say more about this same value.
    pub refinements: &'static [Pattern],
}

impl Pattern {
    /// Matches any value, and binds nothing.
    pub const ANY: Self = Self {
        target: Target::Any,
        node: usize::MAX,
        equals: &[],
        bindings: &[],
        branches: &[],
        refinements: &[],
    };

    fn has_bindings(&self) -> bool {
        !self.bindings.is_empty() || self.children().any(Self::has_bindings)
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        self.branches.iter().flat_map(|branch| branch.choices).chain(self.refinements)
    }

    fn collect_nodes(&self, into: &mut Vec<usize>) {
        into.extend((!self.bindings.is_empty()).then_some(self.node));
        self.children().for_each(|child| child.collect_nodes(into));
    }
}

/// What a node's value must be.
pub enum Target {
    /// Whatever the attribute holds.
    Any,
    /// An instance of this entity.
    Entity(EntityId),
    /// A value of this type.
    Defined(TypeId),
}

/// The edges that leave a node by one attribute.
pub struct Branch {
    /// An instance of this entity.
    pub attribute: (EntityId, NameId),
    /// The nodes that a value of it may match.
    pub choices: &'static [Pattern],
}

#[derive(Clone, Default)]
struct Row {
    /// The instance at each node that has bindings.
    nodes: Vec<(usize, Option<u32>)>,
    values: Vec<(usize, Data)>,
}

/// Each match: the root instance, and a value for each column.
pub fn rows(store: &Store, concept: &Concept) -> Result<Vec<(u32, Vec<Data>)>> {
    let root = &concept.root;
    let Target::Entity(entity) = root.target else { return Ok(Vec::new()) };
    let mut all = Vec::new();
    for index in store.instances_where(|kind| !kind.test(entity).is_false()) {
        let is_foreign = !store.kind(index).is(entity);
        if is_foreign && store.test_with_referrers(index, entity).is_false() {
            continue;
        }
        let cx = Context::new(store);
        let found = cx.metered(|| matches(&cx, root, &cx.instance(index)));
        let found = found.map_err(|reason| store.ill_formed(index, None, reason.to_string()))??;
        // A foreign instance may be anything, unless the template led somewhere from it.
        let is_evident = |row: &Row| !is_foreign || row.nodes.iter().any(|&(node, _)| node != root.node);
        for row in found.into_iter().filter(is_evident) {
            let mut values = vec![Data::Unset; concept.columns.len()];
            row.values
                .into_iter()
                .filter(|(_, value)| *value != Data::Unset)
                .for_each(|(at, value)| values[at] = value);
            all.push((index, values));
        }
    }
    Ok(all)
}

/// The rows below `pattern`, of which there are none if `value` does not match.
fn matches<'m>(cx: Cx<'m>, pattern: &Pattern, value: &Value<'m>) -> Result<Vec<Row>> {
    let is_typed = match pattern.target {
        Target::Any => true,
        Target::Entity(entity) => !value.may_be(entity).is_false(),
        Target::Defined(id) => cx.has_type(value, id) != Logical::False,
    };
    let spelled = |text: &&str| match value.to_data(cx, &Type::Number) {
        Data::Text(own) => own == *text,
        Data::Logical(own) => own.to_string().eq_ignore_ascii_case(text),
        Data::Item(own) => own.eq_ignore_ascii_case(text.trim_matches('.')),
        _ => value.real().is_some_and(|own| text.parse() == Ok(own)),
    };
    if !value.exists() || !is_typed || !(pattern.equals.is_empty() || pattern.equals.iter().any(spelled)) {
        return Ok(Vec::new());
    }
    let bound = |&(owner, name, column): &(EntityId, NameId, usize)| {
        let ty = cx.store.layout(owner).member(name).map_or(&Type::Any, |member| member.ty);
        (column, value.get_as(owner, name).to_data(cx, ty))
    };
    let nodes = (!pattern.bindings.is_empty()).then_some((pattern.node, value.index())).into_iter().collect();
    let mut rows = vec![Row { nodes, values: pattern.bindings.iter().map(bound).collect() }];

    let branches =
        pattern.branches.iter().map(|it| (value.get_as(it.attribute.0, it.attribute.1), it.choices));
    let (mut claimed, mut leads_on) = (Vec::new(), false);
    for (reached, choices) in branches.chain([(value.clone(), pattern.refinements)]) {
        let mut found = Vec::new();
        matches_in(cx, choices, &reached, &mut found)?;
        let is_constrained = !choices.is_empty() && choices.iter().all(|choice| !choice.equals.is_empty());
        if found.is_empty() && is_constrained {
            return Ok(Vec::new());
        }
        leads_on |=
            !found.is_empty() && !choices.iter().any(Pattern::has_bindings) && !pattern.has_bindings();
        found.retain(|row| !row.nodes.is_empty());
        let mut own = Vec::new();
        choices.iter().for_each(|choice| choice.collect_nodes(&mut own));
        // A second path to a node adds to what the first one found, and finds nothing by itself.
        let is_second_path = own.iter().any(|node| claimed.contains(node));
        if !is_second_path || rows.iter().any(|row| row.nodes.iter().any(|(node, _)| claimed.contains(node)))
        {
            rows = join(rows, &found, &claimed)?;
        }
        claimed.extend(own);
    }
    rows.retain(|row| !row.nodes.is_empty() || leads_on || pattern.children().next().is_none());
    Ok(rows)
}

fn matches_in<'m>(cx: Cx<'m>, choices: &[Pattern], value: &Value<'m>, found: &mut Vec<Row>) -> Result<()> {
    if value.shape().is_some() {
        return value.members().try_for_each(|member| matches_in(cx, choices, &member, found));
    }
    choices.iter().try_for_each(|choice| matches(cx, choice, value).map(|rows| found.extend(rows)))
}

/// Extends each row by every row of a later branch that agrees on the nodes which earlier branches `claimed`.
/// A row that nothing agrees with stays as it is.
fn join(rows: Vec<Row>, later: &[Row], claimed: &[usize]) -> Result<Vec<Row>> {
    let mut joined = Vec::new();
    for row in rows {
        let agrees = |other: &&Row| {
            other.nodes.iter().all(|node| !claimed.contains(&node.0) || row.nodes.contains(node))
        };
        let before = joined.len();
        joined.extend(later.iter().filter(agrees).map(|other| Row {
            nodes: [&row.nodes[..], &other.nodes].concat(),
            values: [&row.values[..], &other.values].concat(),
        }));
        if joined.len() == before {
            joined.push(row);
        }
        if joined.len() > limits::CONCEPT_ROWS {
            return Err(Error::Refused(format!(
                "one instance gives more than {} rows",
                limits::CONCEPT_ROWS
            )));
        }
    }
    Ok(joined)
}
