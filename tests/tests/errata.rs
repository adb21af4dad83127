//! Findings that blame the schema, and the presets that bring errata.

use std::fs;

use end_to_end::features::neighbours::*;
use end_to_end::{ScratchCrate, file, model, refusal};
use expressgen::Generator;

fn errata(records: &str) -> Vec<Option<&'static str>> {
    let findings = model::<NeighboursSchema>(records).validate();
    findings.iter().map(|finding| finding.erratum).collect()
}

#[test]
fn an_erratum_goes_on_the_findings_that_it_explains() {
    let findings = model::<NeighboursSchema>("#1=BOLT('');#2=KIT('k',(#1));").validate();
    assert_eq!(
        findings[0].to_string(),
        "line 8: error: #1 bolt: part.named: does not hold: name <> ''; with name = ''; \
         the schema is at fault: A bolt needs no name."
    );
    assert_eq!(errata("#1=PART('');#2=KIT('k',(#1));"), [None, None]);
}

#[test]
fn an_erratum_of_a_global_rule_is_given_populations() {
    let note = "the schema is at fault: A single kit needs no label.";
    assert_eq!(errata("#1=KIT($,());"), [Some(note)]);
    assert_eq!(errata("#1=KIT($,());#2=KIT('k',());"), [None]);
}

#[test]
fn what_check_warns_of_goes_on_the_findings_that_ran_into_it() {
    let scratch = ScratchCrate::new(env!("CARGO_TARGET_TMPDIR"), "defects");
    scratch.generate(&Generator::new().schema("fixtures/defects.exp"));
    let records = "#1=DISK();#2=WHEEL(#1);#3=SQUARE();#4=WHEEL(#3);#5=AXLE(1);#6=AXLE(0);";
    let text = file("DEFECTS", records);
    let output = scratch.run(&format!(
        r#"fn main() {{
            for finding in defects::defects::Model::parse({text:?}).unwrap().validate() {{
                println!("{{}} {{}}", finding.instance.unwrap(), finding.erratum.unwrap_or("-"));
            }}
        }}"#
    ));
    assert_eq!(
        output.lines().collect::<Vec<_>>(),
        [
            "#2 the schema is at fault: it tests for `DEFECTS.DISC`, which does not exist, where \
             it means disk",
            "#4 -",
            "#5 the schema may be at fault: `DEFECTS.WHEEL.HUB` does not exist: nothing plays this \
             role, so USEDIN is always empty",
            "#6 -",
        ]
    );
}

#[test]
fn a_faulty_erratum_is_refused() {
    let cases = [
        (
            "kit.nothing",
            "(k : kit) : LOGICAL",
            "no rule is called `kit.nothing`",
        ),
        (
            "kit.has_first",
            "(k : kit) : REAL",
            "an erratum is a function of the schema that gives",
        ),
        (
            "kit.has_first",
            ": LOGICAL",
            "an erratum of a WHERE rule takes the value",
        ),
        (
            "all_labelled",
            "(k : kit) : LOGICAL",
            "each parameter of a global rule's erratum is a SET",
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("errata.exp");
    for (rule, signature, message) in cases {
        let text = format!(
            "-- Why.\n-- @erratum {rule}\nFUNCTION f {signature}; RETURN (?); END_FUNCTION;"
        );
        fs::write(&path, text).unwrap();
        let generator = Generator::new()
            .schema("fixtures/features/neighbours.exp")
            .rules(&path);
        let error = refusal(generator.check());
        assert!(error.starts_with(&format!("error: {message}")), "{error}");
    }
}

#[test]
fn a_preset_joins_only_the_schemas_that_it_fits() {
    let other = Generator::new()
        .schema("fixtures/features/shop.exp")
        .preset("ifc");
    let report = other.clone().schema("../schema/ifc4.exp").check().unwrap();
    let concepts: Vec<_> = report
        .schemas
        .iter()
        .map(|schema| schema.concepts)
        .collect();
    assert_eq!(concepts, [0, 5]);
    assert_eq!(report.warnings, []);
    assert_eq!(
        other.check().unwrap().warnings[0].message,
        "the preset `ifc` fits none of the given schemas"
    );
}

#[test]
fn a_preset_may_be_given_beside_its_own_files() {
    let own = Generator::new().schema("../schema/ifc4.exp").preset("ifc");
    let twice = own
        .clone()
        .rules("../schema/usage.exp")
        .concepts("../schema/concepts");
    let summary = |generator: Generator| format!("{:?}", generator.check().unwrap());
    assert_eq!(summary(twice), summary(own));
}

#[test]
fn an_unknown_preset_is_refused() {
    assert_eq!(
        refusal(
            Generator::new()
                .schema("../schema/ifc4.exp")
                .preset("cad")
                .check()
        ),
        "no preset is called `cad`; there are ifc, step"
    );
}

#[test]
fn a_copy_of_a_preset_s_file_from_another_release_still_serves() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("usage.exp");
    let text = std::fs::read_to_string("../schema/usage.exp").unwrap();
    std::fs::write(&copy, text.replace("RETURN (1.0);", "RETURN (1.00);")).unwrap();
    let own = Generator::new().schema("../schema/ifc4.exp").preset("ifc");
    let summary = |generator: Generator| format!("{:?}", generator.check().unwrap());
    assert_eq!(summary(own.clone().rules(copy)), summary(own));
}
