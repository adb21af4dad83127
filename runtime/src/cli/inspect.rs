//! The commands that print what a model holds: `stats`, `show` and `query`.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::{Value as Json, json};

use crate::schema::Role;
use crate::store::Store;
use crate::{Data, Error, Logical, Ref, Result, concept};

pub fn stats(store: &Store, is_json: bool, out: &mut dyn Write) -> Result<()> {
    let mut by_kind = vec![0_usize; store.kinds.len()];
    store.records.iter().for_each(|record| by_kind[usize::from(record.kind)] += 1);
    let mut by_name = BTreeMap::<&str, usize>::new();
    for (kind, count) in store.kinds.iter().zip(by_kind).filter(|&(_, count)| count > 0) {
        *by_name.entry(&kind.name).or_default() += count;
    }
    if is_json {
        return Ok(writeln!(
            out,
            "{}",
            json!({"schema": store.tables.name, "instances": store.len(), "entities": by_name})
        )?);
    }
    writeln!(out, "{} instances, schema {}", store.len(), store.tables.name)?;
    let mut counts: Vec<_> = by_name.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let width = store.len().to_string().len();
    Ok(counts.into_iter().try_for_each(|(name, count)| writeln!(out, "{count:>width$}  {name}"))?)
}

pub fn show(store: &Store, number: &str, out: &mut dyn Write) -> Result<()> {
    let id = number.trim_start_matches('#').parse();
    let instance = Ref::new(id.map_err(|_| Error::Refused(format!("{number:?} is no instance number")))?);
    let index = store.require(instance)?;
    let kind = store.kind(index);
    let foreign = if kind.is_foreign { ", foreign to this partial schema" } else { "" };
    writeln!(out, "{instance} {} (line {}{foreign})", kind.name, store.line_of(index).unwrap_or_default())?;

    let members = store.known_members(index);
    let with_entity = |data: Data| match &data {
        Data::Ref(target) => store
            .index_of(target.id())
            .map_or(format!("{target} (missing)"), |to| format!("{target} {}", store.kind(to).name)),
        _ => data.to_string(),
    };
    let mut rows = Vec::new();
    for (slot, &cell) in store.cells(index).iter().enumerate() {
        let member = members.iter().find(|member| member.slot == Some(slot));
        let name =
            member.map_or(format!("({})", slot + 1), |member| store.tables.name(member.name).to_owned());
        rows.push((name, with_entity(store.data(cell))));
    }
    for is_inverse in [false, true] {
        for member in members.iter().filter(|member| match member.role {
            Role::Explicit { .. } => false,
            role => matches!(role, Role::Inverse(..)) == is_inverse,
        }) {
            let name = format!(
                "{} ({})",
                store.tables.name(member.name),
                if is_inverse { "inverse" } else { "derived" }
            );
            rows.push((
                name,
                store.member_data(index, member).map_or_else(|error| error.to_string(), with_entity),
            ));
        }
    }
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    Ok(rows.into_iter().try_for_each(|(name, value)| writeln!(out, "  {name:width$}  {value}"))?)
}

pub fn query(store: &Store, name: &str, is_json: bool, out: &mut dyn Write) -> Result<()> {
    let concepts = store.tables.concepts;
    let Some(concept) = concepts.iter().find(|concept| concept.name.eq_ignore_ascii_case(name)) else {
        let known = concepts.iter().map(|concept| concept.name).collect::<Vec<_>>().join(", ");
        let known = if known.is_empty() { "none" } else { &known };
        return Err(Error::Refused(format!("{} has no concept {name:?}; it has {known}", store.tables.name)));
    };
    let names = || ["instance", "entity"].into_iter().chain(concept.columns.iter().copied());
    let rows = concept::rows(store, concept)?;
    if !is_json {
        writeln!(out, "{}", names().collect::<Vec<_>>().join("\t"))?;
    }
    for (root, values) in rows {
        let (instance, entity) = (store.reference(root), &store.kind(root).name);
        if is_json {
            let values = [json!(instance.id()), json!(entity)].into_iter().chain(values.iter().map(to_json));
            writeln!(out, "{}", names().zip(values).collect::<Json>())?;
        } else {
            writeln!(
                out,
                "{instance}\t{entity}{}",
                values.iter().map(|value| format!("\t{value}")).collect::<String>()
            )?;
        }
    }
    Ok(())
}

fn to_json(data: &Data) -> Json {
    match data.untyped() {
        Data::Unset => Json::Null,
        Data::Logical(Logical::Unknown) => json!("UNKNOWN"),
        Data::Logical(value) => json!(value.is_true()),
        Data::Integer(value) => json!(value),
        Data::Real(value) => json!(value),
        Data::Text(text) => json!(text),
        Data::Item(item) => json!(item),
        Data::Ref(instance) => json!(instance.id()),
        Data::List(items) => items.iter().map(to_json).collect(),
        other => json!(other.to_string()),
    }
}
