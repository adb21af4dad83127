//! Edits that span records or models.

use end_to_end::{NONE, brief, model, refusal, text};
use ifc_materials::ifc4::*;

const LIST: &str = "#1=IFCMATERIAL('A',$,$);#2=IFCMATERIAL('B',$,$);#3=IFCMATERIALLIST((#1,#2));
    #4=IFCOTHER('x',(#1));#5=IFCMATERIALRELATIONSHIP($,$,#6,(#1,#2),$);#6=IFCMATERIAL('C',$,$);";

fn at(id: u64) -> Ref {
    Ref::new(id)
}

#[test]
fn any_member_goes_into_a_select_in_one_step() {
    let length = IfcLengthMeasure::from(2.0);
    let nested = IfcValue::IfcMeasureValue(IfcMeasureValue::IfcLengthMeasure(length));
    assert_eq!(IfcValue::of(length), nested);
    let door = Ref::<IfcDoor>::new(1);
    assert_eq!(
        IfcDefinitionSelect::of(door),
        IfcDefinitionSelect::IfcObjectDefinition(door.upcast())
    );
}

#[test]
fn references_are_replaced_in_foreign_records_too_and_a_set_keeps_one() {
    let mut model: Model = model(LIST);
    assert_eq!(model.replace_references(at(1), at(2)).unwrap(), 3);
    model.remove(at(1)).unwrap();
    let written = text(&model);
    for record in [
        "IFCMATERIALLIST((#2,#2))",
        "IFCOTHER('x',(#2))",
        "#6,(#2),$)",
    ] {
        assert!(written.contains(record), "{written}");
    }
}

#[test]
fn a_foreign_value_is_set_by_position() {
    let mut model: Model = model(LIST);
    model.set_value(at(4), 0, "y").unwrap();
    assert!(text(&model).contains("IFCOTHER('y',(#1))"));
    assert!(refusal(model.set_value(at(4), 2, "z")).contains("none at position 2"));
}

#[test]
fn the_header_is_edited() {
    let mut model: Model = model(LIST);
    model.set_header_value("FILE_NAME", 0, "new.ifc").unwrap();
    assert!(text(&model).contains("FILE_NAME('new.ifc','',"));
    assert_eq!(brief(&Model::parse(text(&model)).unwrap().problems()), NONE);
}

#[test]
fn a_clone_is_apart_from_its_original() {
    let original: Model = model(LIST);
    let mut copy = original.clone();
    copy.set_attribute(at(1), "Name", "Changed").unwrap();
    assert!(text(&copy).contains("Changed") && !text(&original).contains("Changed"));
}

#[test]
fn an_instance_is_copied_with_all_that_it_refers_to() {
    let source: Model = model(LIST);
    let mut target: Model = model("#1=IFCMATERIAL('Own',$,$);");
    let copy = target
        .copy_from(&source, Ref::<IfcMaterialList>::new(3))
        .unwrap();
    let names: Vec<_> = target
        .view(copy)
        .unwrap()
        .materials()
        .filter_map(|it| it.name())
        .collect();
    assert_eq!((names, target.len()), (vec!["A", "B"], 4));
}

#[test]
fn a_finding_serializes() {
    let model: Model = model("#1=IFCMATERIAL($,$,$);");
    let json = serde_json::to_value(&model.validate()[0]).unwrap();
    assert_eq!(
        (&json["instance"], &json["attribute"]),
        (&1.into(), &"Name".into())
    );
}
