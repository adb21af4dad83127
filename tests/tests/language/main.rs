//! Each feature of EXPRESS: its schema's output is snapshotted, compiled by the build script, and run here.

mod aggregates;
mod algorithms;
mod builtins;
mod inheritance;
mod logic;
mod rules;
mod types;

use end_to_end::{NONE, brief, faults, features, model, refusal, text};
use expressgen::{Generator, Package};
use expressgen_runtime::Logical::{False, True, Unknown};
use expressgen_runtime::{Data, Ref, ValidateOptions};

#[test]
fn output_is_as_snapshotted() {
    for name in [
        "aggregates",
        "algorithms",
        "builtins",
        "imports",
        "inheritance",
        "logic",
        "names",
        "rules",
        "types",
    ] {
        let generator = Generator::new()
            .schema(format!("fixtures/features/{name}.exp"))
            .include("fixtures/features/modules");
        let output = generator
            .generate(&Package::new("fixture", "unwritten"))
            .unwrap();
        assert_eq!(output.warnings(), []);
        let files = output
            .files()
            .filter(|(path, _)| path.starts_with(&format!("src/{name}/")));
        insta::assert_snapshot!(
            name,
            files.map(|(_, text)| text).collect::<Vec<_>>().join("\n")
        );
    }
}

#[test]
fn imported_names_are_renamed_and_others_stay_out() {
    let records = "#1=LOCATION(3.,4.);\n#2=LOCATION(30.,4.);\n#3=SITE(#1);\n#4=SITE(#2);\n#5=POINT('own');\n#6=LINE((#1,#2));";
    assert_eq!(
        faults::<features::imports::ImportsSchema>(records),
        ["#4 site.near", "#6 imports has no entity LINE"]
    );
}

#[test]
fn awkward_names_get_underscores() {
    use features::names::*;
    let mut model = Model::new();
    let value = Value_ {
        order: Some(Option_::None),
        a_b_: Some(D(1.0)),
        ..Value_::new(100, -100, 0, 0)
    };
    assert_eq!(
        (
            value.match_,
            value.fn_,
            value.check_(&model),
            value.wr2(&model)
        ),
        (100, 0, False, False)
    );
    let instance = model.insert(value);
    assert_eq!(Value_::new_(&model, instance), Some(0));
    model.insert(WallType::new());
    model.insert(WallType_::new());
    assert!(text(&model).contains("#2=WALLTYPE();\n#3=WALL_TYPE();"));
}
