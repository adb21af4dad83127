//! The generator lays out structs, and the runtime lays out records. The two must agree.

use std::path::{Path, PathBuf};

use super::{entity_id, of, type_id};
use crate::ir::{Schema, State, Type};
use crate::pipeline::{Inputs, on_deep_stack};
use crate::runtime::schema::{Kind, Role};
use crate::source::files_under;

#[test]
fn the_runtime_and_the_generator_agree_on_our_schemas() {
    let mut checked = check_folder(Path::new("../schema"));
    checked += check_folder(Path::new("../tests/fixtures/features"));
    assert!(checked >= 12, "only {checked} schemas were compared");
}

#[test]
#[ignore = "conformance runs it, with the corpus in EXPRESSGEN_SCHEMAS"]
fn the_runtime_and_the_generator_agree_on_the_corpus() {
    let folder = PathBuf::from(std::env::var_os("EXPRESSGEN_SCHEMAS").unwrap());
    let checked = check_folder(&folder);
    println!("{checked} schemas agree");
    assert!(checked > 0);
}

/// Gives how many schemas it compared. A file that does not compile by itself has none.
fn check_folder(folder: &Path) -> usize {
    let mut checked = 0;
    for path in files_under(folder, &["exp"]).unwrap() {
        let inputs = Inputs {
            schemas: vec![path],
            ..Inputs::default()
        };
        if let Ok(compiled) = on_deep_stack(|| inputs.compile()) {
            for schema in &compiled.schemas {
                check(schema);
                checked += 1;
            }
        }
    }
    checked
}

fn check(schema: &Schema) {
    let tables = of(schema);
    for id in schema.entity_ids() {
        let ours: Vec<_> = schema[id]
            .members
            .iter()
            .map(|it| {
                (
                    entity_id(&it.origin.entity),
                    schema[it.latest].head.name.to_uppercase(),
                    it.state,
                )
            })
            .collect();
        let kind = Kind::of_entities(tables, &[entity_id(&id)]);
        let theirs: Vec<_> = kind
            .members
            .iter()
            .map(|it| {
                (
                    it.origin.0,
                    tables.name(it.name).to_uppercase(),
                    state(it.role),
                )
            })
            .collect();
        assert_eq!(ours, theirs, "{}", schema[id].head.name);
        assert_eq!(schema.slots(id).count(), kind.slots.len());
    }
    for id in schema.type_ids() {
        let ours = schema.as_select(&Type::Defined(id));
        assert_eq!(
            ours.as_ref().map(type_id),
            tables.select_behind(type_id(&id)),
            "{}",
            schema[id].head.name
        );
    }
}

fn state(role: Role) -> State {
    match role {
        Role::Explicit { optional: false } => State::Required,
        Role::Explicit { optional: true } => State::Optional,
        Role::Derived(_) => State::Derived,
        Role::Inverse(..) => State::Inverse,
    }
}
