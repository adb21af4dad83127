//! The Part 21 reader, with validation and both writers behind it.
#![no_main]

use end_to_end::features;
use ifc_materials::{Model, ReadOptions, Schema};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match bytes.len() % 4 {
        0 => exercise::<features::inheritance::InheritanceSchema>(bytes),
        1 => exercise::<features::types::TypesSchema>(bytes),
        2 => exercise::<features::aggregates::AggregatesSchema>(bytes),
        _ => exercise::<ifc_materials::ifc4::Ifc4Schema>(bytes),
    }
});

fn exercise<S: Schema>(bytes: &[u8]) {
    let options = ReadOptions::default().any_schema(true);
    let Ok(mut model) = Model::<S>::parse_with(bytes, &options) else {
        return;
    };
    model.validate();

    let mut copy = Vec::new();
    let mut normal = Vec::new();
    model.write(&mut copy).unwrap();
    assert!(copy == bytes || bytes.starts_with(b"PK"));
    if model.write_normalized(&mut normal).is_ok() {
        let again = Model::<S>::parse_with(normal, &options).unwrap();
        assert!(model.instances().eq(again.instances()));
    }

    let last = model.instances().last();
    if last.is_some_and(|last| model.remove(last).is_ok()) {
        model.write(Vec::new()).unwrap();
    }
}
