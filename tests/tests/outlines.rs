//! Entities that a partial schema knows only by name and supertype.

use end_to_end::{NONE, faults, model, refusal, text};
use expressgen::Generator;
use ifc_materials::ifc4::*;
use ifc_materials::view;

const SPACE: &str =
    "#1=IFCSPACE('0000000000000000000001',$,'Hall',$,$,$,$,'Long name',.ELEMENT.,.INTERNAL.,$);";
const DOOR: &str =
    "#2=IFCDOOR('0000000000000000000002',$,'Door',$,$,$,$,'D1',2100.,900.,.DOOR.,$,$);";

#[test]
fn they_are_found_under_their_supertypes_and_a_wrong_cast_is_an_error() {
    let mut model: Model = model(&format!("{SPACE}{DOOR}"));
    assert_eq!(Vec::from_iter(model.all::<IfcElement>()), [Ref::new(2)]);
    assert_eq!(model.all::<IfcProduct>().count(), 2);
    let forged = Ref::<IfcElement>::new(1);
    assert!(refusal(model.update(forged, |it| it.tag = None)).contains("it is no IfcElement"));
}

#[test]
fn inherited_attributes_are_typed_and_the_rest_is_kept_unchecked() {
    let mut model: Model = model(DOOR);
    model
        .update(Ref::<IfcDoor>::new(2), |door| door.tag = Some("D2".into()))
        .unwrap();
    assert!(text(&model).contains("'D2',2100.,900.,.DOOR.,$,$);"));
    assert_eq!(
        model.iter::<view::IfcDoor>().next().unwrap().value_at(9),
        Some(900.0)
    );

    assert_eq!(faults::<Ifc4Schema>(&DOOR.replace("2100.", "'tall'")), NONE);
    assert_eq!(
        faults::<Ifc4Schema>(&DOOR.replace("'D1'", "1")),
        ["#2 Tag needs STRING, found 1"]
    );
    assert_eq!(
        faults::<Ifc4Schema>("#2=IFCDOOR('0000000000000000000002',$,$);"),
        ["#2 the record has 3 attributes, and needs at least 8"]
    );
}

#[test]
fn what_was_foreign_looks_the_same_to_programs_that_use_structs() {
    let mut model: Model = model(DOOR);
    let wall = model.insert(IfcWall::new(view::new_global_id()));
    let material = model.insert(IfcMaterial::new("Oak"));
    let subjects = vec![IfcDefinitionSelect::of(wall)];
    let link = model.insert(IfcRelAssociatesMaterial::new(
        view::new_global_id(),
        subjects,
        IfcMaterialSelect::of(material),
    ));

    assert_eq!(model.entity_name(wall).unwrap(), "IFCWALL");
    assert_eq!(
        model.entity_name(Ref::<IfcDoor>::new(2)).unwrap(),
        "IFCDOOR"
    );
    assert_eq!(
        model.get(link).unwrap().related_objects,
        [IfcDefinitionSelect::Foreign(wall.erase())]
    );
    assert_eq!(model.view(wall).unwrap().entity(), "IfcWall");
    assert_eq!(model.validate(), []);
}

#[test]
fn a_misused_outline_is_an_error_in_the_schema() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("schema.exp");
    for (heading, declarations, message) in [
        (
            "",
            "ENTITY b SUBTYPE OF (a); END_ENTITY; -- @outline",
            "only a `@partial` schema",
        ),
        (
            "@partial",
            "ENTITY b; END_ENTITY; -- @outline",
            "exactly one supertype",
        ),
        (
            "@partial",
            "ENTITY b SUBTYPE OF (a); x : REAL; END_ENTITY; -- @outline",
            "no attributes",
        ),
        (
            "@partial",
            "ENTITY b SUBTYPE OF (a); END_ENTITY; -- @outline\nENTITY c SUBTYPE OF (b); END_ENTITY;",
            "must be an `@outline` too",
        ),
        ("@was-foreign z", "", "names `z`, which is no entity"),
    ] {
        let schema = format!(
            "(* {heading} *)\nSCHEMA s;\nENTITY a; END_ENTITY;\n{declarations}\nEND_SCHEMA;"
        );
        std::fs::write(&path, schema).unwrap();
        let error = refusal(Generator::new().schema(&path).check());
        assert!(error.contains(message), "{error}");
    }
}
