//! No answer is wrong or shortened without a warning.

use std::process::Command;

struct Printed {
    text: String,
    warnings: String,
}

fn run(file: &str, flags: &[&str]) -> Printed {
    let output = Command::new(env!("CARGO_BIN_EXE_build-ups"))
        .arg(file)
        .args(flags)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    Printed {
        text: String::from_utf8(output.stdout).unwrap(),
        warnings: String::from_utf8(output.stderr).unwrap(),
    }
}

fn case(name: &str, flags: &[&str]) -> Printed {
    run(&format!("../../tests/fixtures/models/{name}.ifc"), flags)
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn totals_are_given_where_every_layer_has_the_data() {
    let Printed { text, warnings } = run("../house.ifc", &[]);
    assert_eq!(warnings, "");
    // Just under 0.175 from 2 × 0.0125 / 0.5 + 0.1 / 0.8, and 2 × 0.0125 × 1200 + 0.1 × 1800.
    assert_has(&text, "thermal resistance: 0.17 m²K/W\n  mass: 210 kg/m²");
    assert_has(&text, "needs a conductivity and a thickness for layer 2\n");
}

#[test]
fn layers_are_found_in_a_second_association() {
    let Printed { text, warnings } = case("second-association", &[]);
    assert_has(&text, "Set, 150 mm");
    assert_has(&warnings, "#20 IfcWall is given 2 materials");
}

#[test]
fn an_ambiguous_unit_is_not_guessed() {
    let Printed { text, warnings } = case("two-length-units", &[]);
    assert_has(&text, "Set, ? mm");
    assert_has(
        &warnings,
        "the unit is ambiguous, as the model assigns both #5 and #1",
    );
}

#[test]
fn an_ill_formed_value_is_named() {
    let flag = case("ventilated-true", &[]).warnings;
    assert_has(&flag, "#13 IfcMaterialLayer.IsVentilated");
    assert_has(&flag.to_lowercase(), ".true.");
    assert_has(
        &case("bare-reference", &[]).warnings,
        "#30 IfcRelAssociatesMaterial.RelatedObjects",
    );
}

#[test]
fn a_library_s_type_is_shown_and_the_table_says_that_it_lacks_it() {
    assert_has(
        &case("library-types", &[]).text,
        "#20 IfcWallType 'WT', a type",
    );
    assert_has(
        &case("library-types", &["--format", "tsv"]).warnings,
        "leaves out 1 build-ups",
    );
}

#[test]
fn constituents_get_their_widths_from_quantities() {
    let text = case("constituent-widths", &[]).text;
    assert_has(
        &text,
        "Set, 150 mm, widths taken from quantities\n       100 mm  Brick\n        50 mm  Wool",
    );
}

#[test]
fn the_drawing_is_well_formed_and_never_replaces_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let [model, drawing] = ["x.ifc", "x.svg"].map(|it| folder.path().join(it));
    let text = include_str!("../../house.ifc").replace("'Brick'", r"'Br\X2\FFFF\X0\ick'");
    std::fs::write(&model, &text).unwrap();
    run(
        model.to_str().unwrap(),
        &["--svg", drawing.to_str().unwrap()],
    );
    assert_has(&std::fs::read_to_string(&drawing).unwrap(), "Br ick");

    let mut command = Command::new(env!("CARGO_BIN_EXE_build-ups"));
    command.arg(&model).arg("--svg").arg(&model);
    // With a standard error that takes nothing, it must still not panic.
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(command.stderr(writer).status().unwrap().code(), Some(2));
    assert_eq!(std::fs::read_to_string(&model).unwrap(), text);
}
