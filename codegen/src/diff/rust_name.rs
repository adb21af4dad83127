//! Changes that no file notices, and generated Rust does.

use heck::{ToSnakeCase, ToUpperCamelCase};

use super::change::breaks;
use super::entry::Entry;
use super::kind::ChangeKind;
use super::pairing::Pairing;
use super::sides::{Pair, Sides};
use crate::ir::{EntityId, Head, Member, Schema};

/// Gives the Rust name for an EXPRESS name.
type Case = fn(&str) -> String;

pub fn compare(sides: Sides, entities: &[Pair<EntityId>]) -> Vec<Entry> {
    let camel: Case = str::to_upper_camel_case;
    let snake: Case = str::to_snake_case;
    let mut entries = recased("", sides.map(type_heads), camel);
    entries.extend(recased("", sides.map(function_heads), snake));
    for &entity in entities {
        let prefix = format!("{}.", sides.new[entity.new].head.name);
        entries.extend(recased(&prefix, sides.zip(entity, member_heads), snake));
    }
    let types = sides.map(|schema| &schema.types[..]);
    for pair in Pairing::by_name(types, |it| &it.head.name).both {
        let prefix = format!("{}.", types.new[pair.new].head.name);
        let rules = types.zip(pair, |all, at| {
            all[at].rules.iter().map(|it| &it.head).collect()
        });
        entries.extend(recased(&prefix, rules, snake));
    }
    entries.extend(derivable_fields(sides, entities));
    entries
}

fn type_heads(schema: &Schema) -> Vec<&Head> {
    let entities = schema.entities.iter().map(|it| &it.head);
    entities
        .chain(schema.types.iter().map(|it| &it.head))
        .collect()
}

fn function_heads(schema: &Schema) -> Vec<&Head> {
    let functions = schema
        .algorithms
        .iter()
        .filter(|it| it.is_callable())
        .map(|it| &it.head);
    functions
        .chain(schema.rules.iter().map(|it| &it.head))
        .collect()
}

fn member_heads(schema: &Schema, id: EntityId) -> Vec<&Head> {
    let entity = &schema[id];
    let attributes = entity.attributes.iter().map(|it| &it.head);
    let rules = entity.rules.iter().map(|it| &it.head);
    attributes
        .chain(rules)
        .chain(entity.unique.iter().map(|it| &it.head))
        .collect()
}

/// Letter case tells where the words of a name begin, so `SIUnit` and `Siunit` are cased apart.
fn recased(prefix: &str, heads: Pair<Vec<&Head>>, case: Case) -> Vec<Entry> {
    let heads = heads.as_ref().map(Vec::as_slice);
    let mut entries = Vec::new();
    for pair in Pairing::by_name(heads, |it| &it.name).both {
        let names = heads.zip(pair, |all, at| all[at].name.as_str());
        let rust = names.map(case);
        if rust.differs() {
            let path = format!("{prefix}{}", names.new);
            let entry = Entry::new(
                ChangeKind::NameRecased,
                path,
                format!("was spelled {}", names.old),
            );
            entries.push(entry.api(breaks(format!("`{}` is now `{}`", rust.old, rust.new))));
        }
    }
    entries
}

/// Each is reported at the highest entity whose struct has the change.
fn derivable_fields(sides: Sides, entities: &[Pair<EntityId>]) -> Vec<Entry> {
    let derivable = sides.map(Schema::derivable);
    let mut found = Vec::new();
    for &entity in entities {
        for field in sides.new.fields(entity.new) {
            let name = &sides.new[field.latest].head.name;
            let is_twin = |it: &&Member| sides.old[it.latest].head.name.eq_ignore_ascii_case(name);
            let Some(twin) = sides.old.fields(entity.old).find(is_twin) else {
                continue;
            };
            let is_derivable = derivable.new.contains(&(entity.new, field.origin));
            if is_derivable != derivable.old.contains(&(entity.old, twin.origin)) {
                found.push((entity.new, name, is_derivable));
            }
        }
    }
    let mut entries = Vec::new();
    for &(entity, name, is_derivable) in &found {
        if sides
            .new
            .ancestors(entity)
            .any(|it| found.contains(&(it, name, is_derivable)))
        {
            continue;
        }
        let (description, reason) = if is_derivable {
            ("a subtype now derives it", "the field is now a `Derivable`")
        } else {
            (
                "no subtype derives it any more",
                "the field is no longer a `Derivable`",
            )
        };
        let path = format!("{}.{name}", sides.new[entity].head.name);
        entries.push(
            Entry::new(ChangeKind::FieldDerivableChanged, path, description).api(breaks(reason)),
        );
    }
    entries
}
