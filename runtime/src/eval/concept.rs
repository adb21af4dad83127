//! Matching a concept template against a model.

use super::{Context, Cx, Value};
use crate::schema::{Concept, Pattern, Target, Type};
use crate::store::Store;
use crate::{Data, Logical, Refusal, Result, limits};

/// One way in which a template matches.
pub struct Match {
    /// The record that the template starts from.
    pub root: u32,
    /// A value for each column.
    pub values: Vec<Data>,
}

/// A match of part of a template.
#[derive(Clone, Default)]
struct Row {
    /// The instance at each node that has bindings.
    nodes: Vec<(usize, Option<u32>)>,
    /// Columns and their values.
    values: Vec<(usize, Data)>,
}

/// Every match, in the order of the file.
pub fn rows(store: &Store, concept: &Concept) -> Result<Vec<Match>> {
    let root = &concept.root;
    let Target::Entity(entity) = root.target else {
        return Ok(Vec::new());
    };
    let mut all = Vec::new();
    for index in store.instances_where(|kind| !kind.test(entity).is_false()) {
        let is_foreign = !store.kind(index).is(entity);
        if is_foreign && store.test_with_referrers(index, entity).is_false() {
            continue;
        }
        let cx = Context::new(store);
        let found = match cx.metered(|| matches(&cx, root, &cx.instance(index))) {
            Ok(found) => found?,
            Err(reason) => return Err(store.ill_formed(index, None, reason.to_string())),
        };
        for row in found {
            // A foreign instance may be anything, unless the template led somewhere from it.
            if !is_foreign || row.nodes.iter().any(|&(node, _)| node != root.node) {
                let values = row.into_columns(concept.columns.len());
                all.push(Match {
                    root: index,
                    values,
                });
            }
        }
    }
    Ok(all)
}

impl Row {
    /// The row of one node's own bindings.
    fn of<'m>(cx: Cx<'m>, pattern: &Pattern, value: &Value<'m>) -> Self {
        let mut row = Self::default();
        if !pattern.bindings.is_empty() {
            row.nodes.push((pattern.node, value.index()));
        }
        for &(owner, name, column) in pattern.bindings {
            let member = cx.store.layout(owner).member(name);
            let ty = member.map_or(&Type::Any, |member| member.ty);
            row.values
                .push((column, value.get_as(owner, name).to_data(cx, ty)));
        }
        row
    }

    fn has_any_of(&self, nodes: &[usize]) -> bool {
        self.nodes.iter().any(|(node, _)| nodes.contains(node))
    }

    fn into_columns(self, count: usize) -> Vec<Data> {
        let mut columns = vec![Data::Unset; count];
        for (column, value) in self.values {
            if value != Data::Unset {
                columns[column] = value;
            }
        }
        columns
    }
}

/// The rows below `pattern`, of which there are none if `value` does not match.
fn matches<'m>(cx: Cx<'m>, pattern: &Pattern, value: &Value<'m>) -> Result<Vec<Row>> {
    if !fits(cx, pattern, value) {
        return Ok(Vec::new());
    }
    let mut rows = vec![Row::of(cx, pattern, value)];
    let branches = pattern.branches.iter().map(|branch| {
        let (owner, name) = branch.attribute;
        (value.get_as(owner, name), branch.choices)
    });
    let mut claimed = Vec::new();
    let mut leads_on = false;
    for (reached, choices) in branches.chain([(value.clone(), pattern.refinements)]) {
        let mut found = Vec::new();
        collect_matches(cx, choices, &reached, &mut found)?;
        let is_constrained = !choices.is_empty() && choices.iter().all(|it| !it.equals.is_empty());
        if found.is_empty() && is_constrained {
            return Ok(Vec::new());
        }
        leads_on |= !found.is_empty() && !pattern.has_bindings();
        found.retain(|row| !row.nodes.is_empty());

        let mut own = Vec::new();
        for choice in choices {
            choice.collect_nodes(&mut own);
        }
        // A second path to a node adds to what the first one found, and finds nothing by itself.
        let is_second_path = own.iter().any(|node| claimed.contains(node));
        if !is_second_path || rows.iter().any(|row| row.has_any_of(&claimed)) {
            rows = join(rows, &found, &claimed)?;
        }
        claimed.extend(own);
    }
    let is_leaf = pattern.children().next().is_none();
    rows.retain(|row| !row.nodes.is_empty() || leads_on || is_leaf);
    Ok(rows)
}

/// Whether a value is what one node wants, whatever lies beyond it.
fn fits<'m>(cx: Cx<'m>, pattern: &Pattern, value: &Value<'m>) -> bool {
    let is_typed = match pattern.target {
        Target::Any => true,
        Target::Entity(entity) => !value.may_be(entity).is_false(),
        Target::Defined(id) => cx.has_type(value, id) != Logical::False,
    };
    let is_spelled = |text: &&str| match value.to_data(cx, &Type::Number) {
        Data::Text(own) => own == *text,
        Data::Logical(own) => own.to_string().eq_ignore_ascii_case(text),
        Data::Item(own) => own.eq_ignore_ascii_case(text.trim_matches('.')),
        _ => value.real().is_some_and(|own| text.parse() == Ok(own)),
    };
    let is_equal = pattern.equals.is_empty() || pattern.equals.iter().any(is_spelled);
    value.exists() && is_typed && is_equal
}

/// Tries each choice on a value, or on each member of an aggregate.
fn collect_matches<'m>(
    cx: Cx<'m>,
    choices: &[Pattern],
    value: &Value<'m>,
    found: &mut Vec<Row>,
) -> Result<()> {
    if value.shape().is_some() {
        for member in value.members() {
            collect_matches(cx, choices, &member, found)?;
        }
    } else {
        for choice in choices {
            found.extend(matches(cx, choice, value)?);
        }
    }
    Ok(())
}

/// Extends each row by every row of a later branch that agrees on the nodes which earlier branches
/// `claimed`. A row that nothing agrees with stays as it is.
fn join(rows: Vec<Row>, later: &[Row], claimed: &[usize]) -> Result<Vec<Row>> {
    let mut joined = Vec::new();
    for row in rows {
        let before = joined.len();
        for other in later {
            let mut shared = other
                .nodes
                .iter()
                .filter(|(node, _)| claimed.contains(node));
            if shared.all(|entry| row.nodes.contains(entry)) {
                joined.push(Row {
                    nodes: [&row.nodes[..], &other.nodes].concat(),
                    values: [&row.values[..], &other.values].concat(),
                });
            }
        }
        if joined.len() == before {
            joined.push(row);
        }
        if joined.len() > limits::CONCEPT_ROWS {
            return Err(Refusal::TooManyRows.into());
        }
    }
    Ok(joined)
}
