//! What the ready-made crate knows of entities that it has no Rust types for.

use end_to_end::{brief, file, refusal};
use ifc_materials::view::{AnyEntity, List};
use ifc_materials::{AnyModel, Data, NewInstance, Ref, ValidateOptions, ifc4};

const LINE: &str =
    "#1=IFCCARTESIANPOINT((0.,1.));#2=IFCPOLYLINE((#1,#1));#3=IFCSTYLEDITEM(#2,(#4),$);
    #4=IFCCURVESTYLE('Thin',$,$,$,$);";

#[test]
fn any_entity_is_read_by_name_with_its_inverses() {
    let model = AnyModel::parse(file("IFC4", LINE)).unwrap();
    let line = model.instances_of("IfcCurve").unwrap().next().unwrap();
    assert_eq!((line.entity(), line.is_foreign()), ("IfcPolyline", false));
    assert_eq!(
        line.attribute("StyledByItem").unwrap().to_string(),
        "(#3 IfcStyledItem)"
    );
    let start = line
        .get::<List<AnyEntity>>("Points")
        .unwrap()
        .first()
        .unwrap();
    assert_eq!(
        start.attribute("Coordinates").unwrap().to_string(),
        "(0, 1)"
    );
    assert!(start.value_at::<List<f64>>(0).unwrap().eq([0.0, 1.0]));
    assert!(refusal(line.attribute("Dim")).contains("Dim"));
    assert!(refusal(line.attribute("Pionts")).contains("Points"));
}

#[test]
fn only_a_whole_validation_checks_them() {
    let model = AnyModel::parse(file("IFC4", &LINE.replace("(#1,#1)", "(#1,#4)"))).unwrap();
    assert_eq!(model.validate(), []);
    let findings = model
        .validate_with(&ValidateOptions::default().whole(true))
        .unwrap();
    assert!(
        matches!(&brief(&findings)[..], [error, note] if error.starts_with("#2 Points") && note.contains("were not run")),
        "{findings:?}"
    );
}

#[test]
fn any_entity_is_added_by_name_and_checked() {
    let mut model = ifc4::Model::new();
    let point = |value: Data| NewInstance::of("IfcCartesianPoint").with("Coordinates", value);
    assert!(refusal(model.add(point(vec!["x"].into()))).contains("Coordinates"));
    assert!(refusal(model.add(NewInstance::of("IfcPolyline"))).contains("Points"));
    assert!(refusal(model.add(NewInstance::of("IfcCurve"))).contains("abstract"));
    assert_eq!(
        model.add(point(vec![1.0, 2.0].into())).unwrap(),
        Ref::new(1)
    );
    assert!(
        model
            .insert_record("IfcCartesianPoint", vec!["x".into()])
            .is_ok()
    );
}
