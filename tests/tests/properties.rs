//! Seeded property tests of reading and writing.

use end_to_end::features::types;
use end_to_end::{model, text};
use ifc_materials::ifc4::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn real() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop_oneof![
        POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
        (any::<i32>(), 0..12).prop_map(|(digits, scale)| f64::from(digits) / 10_f64.powi(scale))
    ]
}

fn string() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        any::<char>().prop_map(String::from),
        prop::sample::select(&["'", "\\", "\\X2\\", "\\S\\", "\n", "/*", ");"])
            .prop_map(String::from)
    ];
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

fn value() -> impl Strategy<Value = Data> {
    let leaf = prop_oneof![
        Just(Data::Unset),
        Just(Data::Derived),
        any::<i64>().prop_map(Data::Integer),
        real().prop_map(Data::Real),
        string().prop_map(Data::Text),
        prop::sample::select(&[Logical::False, Logical::Unknown, Logical::True])
            .prop_map(Data::Logical),
        prop::sample::select(&["AXIS1", "NOVEL"]).prop_map(|item| Data::Item(item.into())),
        prop::collection::vec(any::<bool>(), 0..10)
            .prop_map(|bits| Data::Binary(bits.into_iter().collect())),
        (0..20_u64).prop_map(|id| Data::Ref(Ref::new(id))),
    ];
    leaf.prop_recursive(3, 20, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Data::List),
            inner.prop_map(|it| Data::Typed("NOVEL".into(), it.into()))
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn strings_and_reals_read_back_exactly(name in string(), thickness in real()) {
        let mut model = Model::new();
        let layer = model.insert(IfcMaterialLayer { name: Some(name.clone().into()), ..IfcMaterialLayer::new(thickness) });
        prop_assert!(text(&model).is_ascii());
        let read = Model::parse(text(&model)).unwrap().get(layer).unwrap();
        prop_assert_eq!((read.name, read.layer_thickness.to_bits()), (Some(name.into()), thickness.to_bits()));
    }

    #[test]
    fn decimal_digits_give_the_nearest_real(whole in "[0-9]{1,20}", fraction in "[0-9]{0,20}") {
        let spelling = format!("-{whole}.{fraction}");
        let model: Model = model(&format!("#1=X({spelling});"));
        prop_assert_eq!(model.values(Ref::<IfcRoot>::new(1)).unwrap(), [Data::Real(spelling.parse().unwrap())]);
    }

    #[test]
    fn a_real_halfway_between_two_rounds_to_the_even_one(odd in (1_u64 << 52)..(1 << 53), places in 0..=3_usize) {
        let spelling = format!("{}.{}", 2 * odd + 1, "0".repeat(places));
        let model: Model = model(&format!("#1=X({spelling});"));
        prop_assert_eq!(model.values(Ref::<IfcRoot>::new(1)).unwrap(), [Data::Real(spelling.parse().unwrap())]);
    }

    #[test]
    fn a_number_means_its_first_record_in_any_order(mut numbers in prop::collection::vec(prop_oneof![0..200_u64, 0..100_000_u64, 0..1_u64 << 62], 1..40), ascends: bool) {
        if ascends {
            numbers.sort_unstable();
        }
        let records: String = numbers.iter().enumerate().map(|(at, id)| format!("#{id}=X({at});")).collect();
        let model: Model = model(&records);
        for id in numbers.iter().copied().chain(0..200) {
            let first = numbers.iter().position(|&it| it == id);
            prop_assert_eq!(model.values(Ref::<IfcRoot>::new(id)).ok(), first.map(|at| vec![Data::Integer(at as i64)]));
        }
    }

    #[test]
    fn whole_models_read_back(records in prop::collection::vec(prop::collection::vec(value(), 0..5), 0..8)) {
        let mut model = Model::new();
        let instances: Vec<_> = records.iter().map(|values| model.insert_record("ANYTHING", values.clone()).unwrap()).collect();
        let mut normalized = Vec::new();
        Model::parse(text(&model)).unwrap().write_normalized(&mut normalized).unwrap();
        let read = Model::parse(normalized).unwrap();
        prop_assert_eq!(instances.into_iter().map(|instance| read.values(instance).unwrap()).collect::<Vec<_>>(), records);
    }

    #[test]
    fn mutated_files_never_panic_and_lose_nothing(edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(&b"'()#$*,;=./\\\"\n 0E\xE9"[..])), 1..8)) {
        let nested = end_to_end::file("TYPES", "#1=RECORD(.HIGH.,.T.,TUPLE((GAP(1.5),TUPLE((FLAGS(\"0B\"),#1)))));#2=(RECORD(.LOW.,.U.,#1));");
        let mutate = |mut bytes: Vec<u8>| {
            for (at, removed, byte) in &edits {
                let at = at.index(bytes.len() - removed);
                bytes.splice(at..at + removed, [*byte]);
            }
            bytes
        };
        survives::<Ifc4Schema>(mutate(include_bytes!("../../examples/house.ifc").to_vec()));
        survives::<types::TypesSchema>(mutate(nested.into_bytes()));
    }
}

fn survives<S: ifc_materials::Schema>(bytes: Vec<u8>) {
    let Ok(model) = ifc_materials::Model::<S>::parse(bytes.clone()) else {
        return;
    };
    model.validate();
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    assert_eq!(written, bytes);
}
