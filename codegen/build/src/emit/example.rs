//! The example that a generated crate's documentation opens with. It is a doctest.

use super::names::Scope;
use super::view::ViewNames;
use crate::ir::{Member, Schema};
use crate::view::{Key, Method, Occurrence, Shape, Source, Views};

/// An entity of the first schema that has a text of its own to show.
struct Subject<'a> {
    key: &'a Key,
    method: &'a Method,
    /// Its record, with that text and no other value.
    record: String,
    length: usize,
}

/// Markdown. It is empty for a crate that has no entity with a text.
pub fn example(library: &str, views: &Views, names: &ViewNames) -> String {
    let subjects = views.entities.keys().filter_map(|key| subject(views, key));
    let Some(subject) = subjects.min_by_key(|it| (it.method.name != "name", it.length)) else {
        return String::new();
    };
    let schema = views.schema(0).head.name.to_ascii_uppercase();
    let module = &names.module;
    let view = &names[subject.key].rust;
    let method = &subject.method.name;
    let record = &subject.record;
    format!(
        r#"```
use {library}::{{AnyModel, {module}}};

let text = "ISO-10303-21; HEADER; FILE_SCHEMA(('{schema}')); ENDSEC; DATA;
    #1={record};
    ENDSEC; END-ISO-10303-21;";
let model = AnyModel::parse(text)?; // or AnyModel::open(path)
for found in model.iter::<{module}::{view}>() {{
    assert_eq!(found.{method}(), Some("Example"));
}}
for finding in model.validate() {{
    println!("{{finding}}");
}}
# Ok::<(), {library}::Error>(())
```"#
    )
}

fn subject<'a>(views: &'a Views, key: &'a Key) -> Option<Subject<'a>> {
    let entity = &views.entities[key];
    let &Occurrence { version: 0, id } = entity.occurrences.first()? else {
        return None;
    };
    let schema = views.schema(0);
    let plain_names = Scope::reserving(&[&["any", "clone", "subtype"]]);
    let is_usable = |it: &&Method| {
        matches!(it.source.id, Source::Attribute(_))
            && it.result == Shape::Text
            && plain_names.first_free(&it.name) == it.name
            && schema
                .fields(id)
                .filter(|field| is_read_by(schema, field, it))
                .count()
                == 1
    };
    let method = entity
        .methods
        .iter()
        .find(is_usable)
        .filter(|_| !schema[id].is_abstract)?;
    let values: Vec<_> = schema
        .slots(id)
        .map(|it| {
            if is_read_by(schema, it, method) {
                "'Example'"
            } else {
                "$"
            }
        })
        .collect();
    let record = format!(
        "{}({})",
        schema[id].head.name.to_ascii_uppercase(),
        values.join(",")
    );
    Some(Subject {
        key,
        method,
        record,
        length: values.len(),
    })
}

fn is_read_by(schema: &Schema, member: &Member, method: &Method) -> bool {
    let name = &schema[member.origin].head.name;
    method
        .lookups
        .iter()
        .any(|it| it.rsplit('.').next() == Some(name))
}
