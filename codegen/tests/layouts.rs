//! The generator lays out structs, and the runtime lays out records. The two must agree.

use std::path::{Path, PathBuf};

use expressgen_build::internal::ir::{Schema, State};
use expressgen_build::internal::{Inputs, catalogue, files_under, on_deep_stack};
use expressgen_runtime::support::{self, Source};
use expressgen_runtime::{AttributeKind, ReadOptions};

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
    let empty = b"ISO-10303-21;HEADER;ENDSEC;DATA;ENDSEC;END-ISO-10303-21;".to_vec();
    let source = Source::new(empty, &ReadOptions::default()).unwrap();
    let model = support::read_with(source, support::tables_of(catalogue(schema)));
    for id in schema.entity_ids() {
        let name = &schema[id].head.name;
        let members = schema[id].members.iter().map(|it| {
            let owner = schema[it.origin.entity].head.name.as_str();
            (
                owner,
                schema[it.latest].head.name.to_uppercase(),
                kind(it.state),
            )
        });
        let described = model.describe(name).unwrap().attributes;
        let theirs = described
            .iter()
            .map(|it| (it.owner, it.name.to_uppercase(), it.kind));
        assert_eq!(Vec::from_iter(members), Vec::from_iter(theirs), "{name}");
        let places = described.iter().filter(|it| it.position.is_some());
        assert_eq!(schema.slots(id).count(), places.count(), "{name}");
    }
}

fn kind(state: State) -> AttributeKind {
    match state {
        State::Required => AttributeKind::Required,
        State::Optional => AttributeKind::Optional,
        State::Derived => AttributeKind::Derived,
        State::Inverse => AttributeKind::Inverse,
    }
}
