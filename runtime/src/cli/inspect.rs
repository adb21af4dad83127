//! The commands that print what a model holds: `stats`, `show` and `query`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;

use serde_json::{Value as Json, json};

use super::json::from_data;
use crate::eval::concept;
use crate::schema::Concept;
use crate::schema::{Role, Tables};
use crate::store::Store;
use crate::typed::attribute;
use crate::{Data, Error, Ref, Result};

pub fn stats(store: &Store, is_json: bool, out: &mut dyn Write) -> Result<()> {
    let schema = store.tables.name;
    let counts = counts_by_entity(store);
    if is_json {
        let object = json!({"schema": schema, "instances": store.len(), "entities": counts});
        return Ok(writeln!(out, "{object}")?);
    }
    writeln!(out, "{} instances, schema {schema}", store.len())?;
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let width = store.len().to_string().len();
    for (name, count) in counts {
        writeln!(out, "{count:>width$}  {name}")?;
    }
    Ok(())
}

fn counts_by_entity(store: &Store) -> BTreeMap<&str, usize> {
    let mut by_kind = vec![0; store.kinds.len()];
    for record in &store.records {
        by_kind[usize::from(record.kind)] += 1;
    }
    let mut by_name = BTreeMap::new();
    for (kind, count) in store.kinds.iter().zip(by_kind) {
        if count > 0 {
            *by_name.entry(kind.name.as_str()).or_default() += count;
        }
    }
    by_name
}

pub fn show(store: &Store, number: &str, out: &mut dyn Write) -> Result<()> {
    let Ok(id) = number.trim_start_matches('#').parse() else {
        return Err(Error::Refused(format!("{number:?} is no instance number")));
    };
    let index = store.require(Ref::new(id))?;
    let kind = store.kind(index);
    let line = store.line_of(index).unwrap_or_default();
    let is_catalogued = !std::ptr::eq(kind, store.whole(kind));
    let foreign = if is_catalogued {
        ""
    } else if kind.is_foreign {
        ", foreign to this partial schema"
    } else if kind.is_outline {
        ", outlined by this partial schema"
    } else {
        ""
    };
    writeln!(out, "#{id} {} (line {line}{foreign})", kind.name)?;

    let rows = attribute_rows(store, index);
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, value) in rows {
        writeln!(out, "  {name:width$}  {value}")?;
    }
    Ok(())
}

/// The name and value of each place in the record, then of derived and of inverse attributes.
fn attribute_rows(store: &Store, index: u32) -> Vec<(String, String)> {
    let kind = store.whole_kind(index);
    let members = if kind.is_foreign {
        store.known_members(index)
    } else {
        &kind.members
    };
    let mut rows = Vec::new();
    for (slot, &cell) in store.cells(index).iter().enumerate() {
        let (name, value) = match members.iter().find(|member| member.slot == Some(slot)) {
            Some(member) => (
                kind.tables.name(member.name).to_owned(),
                store.attribute_data(cell, member),
            ),
            None => (format!("({})", slot + 1), store.data(cell)),
        };
        rows.push((name, describe(store, &value)));
    }
    let row = |name: &str, sort: &str, value: Result<Data>| {
        let shown = value.map_or_else(|error| error.to_string(), |it| describe(store, &it));
        (format!("{name} ({sort})"), shown)
    };
    // Only the schema's own attributes have code to derive them.
    for member in store
        .known_members(index)
        .iter()
        .filter(|it| matches!(it.role, Role::Derived(_)))
    {
        rows.push(row(
            store.tables.name(member.name),
            "derived",
            attribute::value(store, index, member),
        ));
    }
    for member in members
        .iter()
        .filter(|it| matches!(it.role, Role::Inverse(..)))
    {
        let name = kind.tables.name(member.name);
        let value = attribute::in_catalogue(store, index, name)
            .unwrap_or_else(|| attribute::value(store, index, member));
        rows.push(row(name, "inverse", value));
    }
    rows
}

/// A value, with its entity if it is a reference.
fn describe(store: &Store, value: &Data) -> String {
    let Data::Ref(target) = value else {
        return value.to_string();
    };
    match store.index_of(target.id()) {
        Some(index) => format!("{target} {}", store.kind(index).name),
        None => format!("{target} (missing)"),
    }
}

pub fn query(store: &Store, name: &str, is_json: bool, out: &mut dyn Write) -> Result<()> {
    let concept = find_concept(store.tables, name)?;
    let columns = [&["instance", "entity"], concept.columns].concat();
    let rows = concept::rows(store, concept)?;
    if !is_json {
        writeln!(out, "{}", columns.join("\t"))?;
    }
    for concept::Match { root, values } in rows {
        let instance = store.reference(root);
        let entity = &store.kind(root).name;
        if is_json {
            let mut fields = vec![json!(instance.id()), json!(entity)];
            fields.extend(values.iter().map(from_data));
            writeln!(
                out,
                "{}",
                columns.iter().copied().zip(fields).collect::<Json>()
            )?;
        } else {
            let mut fields = vec![instance.to_string(), entity.clone()];
            fields.extend(values.iter().map(Data::to_string));
            writeln!(out, "{}", fields.join("\t"))?;
        }
    }
    Ok(())
}

fn find_concept(tables: &Tables, name: &str) -> Result<&'static Concept> {
    let concepts = tables.concepts;
    if let Some(concept) = concepts
        .iter()
        .find(|it| it.name.eq_ignore_ascii_case(name))
    {
        return Ok(concept);
    }
    let known: Vec<_> = concepts.iter().map(|concept| concept.name).collect();
    let known = if known.is_empty() {
        "none".to_owned()
    } else {
        known.join(", ")
    };
    Err(Error::Refused(format!(
        "{} has no concept {name:?}; it has {known}",
        tables.name
    )))
}
