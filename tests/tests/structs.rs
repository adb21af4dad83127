//! What the structs of a schema have in common is compiled once, and each still acts as its own.

use end_to_end::features::structs::*;
use end_to_end::features::view;
use end_to_end::{faults, model, refusal, text};
use expressgen::{Generator, Package};
use expressgen_runtime::Logical::{False, True};

const NUMBERS: &str = "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16";

#[test]
fn narrow_and_wide_structs_keep_each_field_in_its_place() {
    let records = format!("#1=SIXTEEN({NUMBERS});\n#2=SEVENTEEN({NUMBERS},'last');\n#3=BARE();");
    let read: Model = model(&records);
    let narrow = read.get(Ref::<Sixteen>::new(1)).unwrap();
    let wide = read.get(Ref::<Seventeen>::new(2)).unwrap();
    assert_eq!([narrow.a1, narrow.a9, narrow.a16], [1, 9, 16]);
    assert_eq!([wide.a1, wide.a9, wide.a16], [1, 9, 16]);
    assert_eq!(wide.fields, "last");

    let mut written = Model::new();
    written.insert(narrow);
    written.insert(wide);
    written.insert(read.get(Ref::<Bare>::new(3)).unwrap());
    assert!(text(&written).contains(&records), "{}", text(&written));
}

#[test]
fn a_bad_field_is_named_at_any_width() {
    let numbers = NUMBERS.replace(",9,", ",'nine',");
    let read: Model = model(&format!(
        "#1=SIXTEEN({numbers});#2=SEVENTEEN({numbers},'');"
    ));
    assert!(refusal(read.get(Ref::<Sixteen>::new(1))).contains("a9"));
    assert!(refusal(read.get(Ref::<Seventeen>::new(2))).contains("a9"));
}

#[test]
fn a_struct_prints_as_if_debug_were_derived() {
    assert_eq!(format!("{:?}", Bare::new()), "Bare");
    let awkward = Awkward::new("it", vec![1]);
    assert_eq!(
        format!("{awkward:?}"),
        r#"Awkward { match_: "it", fields: [1], wide: None }"#
    );
    assert_eq!(format!("{:#?}", Nut::new(3)), "Nut {\n    size: 3,\n}");
}

#[test]
fn an_item_prints_as_if_debug_were_derived() {
    assert_eq!(format!("{:?}", Finish::ALL), "[Raw, HotDipped, Painted]");
    assert_eq!(format!("{:?}", view::Finish::HotDipped), "HotDipped");
    assert_eq!(format!("{:>8}", Finish::Raw), "     RAW");
}

#[test]
fn a_shared_rule_is_reported_as_each_entity_s_own() {
    let records =
        "#1=BOLT(0);#2=NUT(1);#3=SCREW(5,0);#4=SCREW(0,5);#5=WASHER(0);#6=SHARED_RULES(0);";
    assert_eq!(
        faults::<StructsSchema>(records),
        ["#1 bolt.fits", "#3 screw.fits", "#6 shared_rules.some"]
    );
    let model = Model::new();
    assert_eq!(Pin::new(0).fits(&model), False);
    assert_eq!(Screw::new(0, 1).fits(&model), True);
}

#[test]
fn rules_share_a_function_only_if_they_compile_alike() {
    let output = Generator::new()
        .schema("fixtures/features/structs.exp")
        .generate(&Package::new("fixture", "unwritten"))
        .unwrap();
    let mut homes: Vec<_> = output
        .files()
        .filter(|(_, text)| text.contains("/// `size > 0`"))
        .map(|(path, _)| path)
        .collect();
    homes.sort();
    assert_eq!(
        homes,
        [
            "src/structs/entities/shared_rules_.rs",
            "src/structs/entities/washer.rs"
        ]
    );
}
