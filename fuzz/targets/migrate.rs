//! Migration of any text to each version of IFC.
#![no_main]

use std::collections::BTreeSet;

use ifc_materials::migrate::Options;
use ifc_materials::{AnyModel, Data, Ref};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = AnyModel::parse(bytes) else {
        return;
    };
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let Ok(outcome) = source.migrate(schema, &Options::default().lossy(true)) else {
            continue;
        };
        let result = outcome.model.expect("losses are allowed");
        assert!(dangling(&result).is_subset(&dangling(&source)));
        let listed: BTreeSet<_> = outcome
            .report
            .entries
            .iter()
            .flat_map(|it| &it.instances)
            .collect();
        for instance in source.instances() {
            assert!(
                result.entity(instance).is_ok() || listed.contains(&instance),
                "{instance} went in silence"
            );
        }
    }
});

fn dangling(model: &AnyModel) -> BTreeSet<Ref> {
    let mut pending: Vec<_> = model
        .instances()
        .flat_map(|it| model.values(it).unwrap())
        .collect();
    let mut found = BTreeSet::new();
    while let Some(value) = pending.pop() {
        match value {
            Data::Ref(target) if model.entity(target).is_err() => drop(found.insert(target)),
            Data::List(members) => pending.extend(members),
            Data::Typed(_, inner) => pending.push(*inner),
            _ => {}
        }
    }
    found
}
