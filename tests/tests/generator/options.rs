//! What its options add to a crate, or leave out.

use expressgen::{Generator, Package};

use crate::{Folder, SMALL, code};

#[test]
fn only_emits_what_the_named_entities_need_and_keeps_every_rule() {
    let own = || Generator::new().schema("../schema/ifc4.exp");
    let code = code(own().only(["ifcmateriallayer"]));
    let has = |name: &str| code.contains(&format!("pub struct {name} "));
    assert_eq!(
        [
            "IfcMaterialLayer",
            "IfcMaterial",
            "IfcMaterialDefinition",
            "IfcMaterialProfile"
        ]
        .map(has),
        [true, true, true, false]
    );
    assert_eq!(code.matches("::normalized_priority,").count(), 2);
    let error = own()
        .only(["IfcMaterialLayr"])
        .generate(&Package::new("test", "unwritten"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "no entity is called `IfcMaterialLayr`; did you mean `IfcMaterialLayer`?"
    );
}

#[test]
fn added_rules_join_each_schema_with_or_without_a_schema_of_their_own() {
    let folder = Folder::new();
    let rule =
        "RULE few FOR (a); WHERE w : SIZEOF(QUERY(it <* a | 'ANY.A' IN TYPEOF(it))) < 3; END_RULE;";
    for rules in [
        rule.to_owned(),
        format!("SCHEMA firm; USE FROM s; {rule} END_SCHEMA;"),
    ] {
        let report = folder
            .schema(SMALL)
            .rules(folder.file("firm.exp", rules))
            .check()
            .unwrap();
        assert_eq!(
            (report.schemas[0].global_rules, report.warnings),
            (1, vec![])
        );
    }
}

#[test]
fn the_order_of_the_schemas_changes_no_view() {
    let views = |names: [&str; 2]| {
        let paths = names.map(|it| format!("../schema/{it}.exp"));
        let generator = paths.into_iter().fold(Generator::new(), Generator::schema);
        let output = generator
            .generate(&Package::new("ordered", "unwritten").runtime("1"))
            .unwrap();
        let files = output.files().map(|(path, text)| format!("{path:?}{text}"));
        Vec::from_iter(files.filter(|it| it.starts_with("\"src/view")))
    };
    let forward = views(["ifc2x3", "ifc4x3_add2"]);
    assert!(forward.len() > 100 && forward == views(["ifc4x3_add2", "ifc2x3"]));
}

#[test]
fn handwritten_views_are_never_left_out_in_silence() {
    let generator = Generator::new()
        .schema("../schema/ifc2x3.exp")
        .preset("ifc");
    let warnings = |generator: &Generator| {
        Vec::from_iter(
            generator
                .check()
                .unwrap()
                .warnings
                .into_iter()
                .map(|it| it.message),
        )
    };
    assert_eq!(
        warnings(&generator),
        [
            "the preset `ifc` leaves out its handwritten methods `ifc4`, since no schema has IfcMaterialConstituent"
        ]
    );
    assert!(warnings(&generator.only(["IfcWall"]))[0].contains("since `--only`"));
}
