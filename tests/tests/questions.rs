//! What an element is made of, and what a material is like.

use end_to_end::{brief, file};
use ifc_materials::AnyModel;
use ifc_materials::view::*;

const OAK: &str = "#1=IFCMATERIAL('Oak',$,$);";

fn parsed(schema: &str, records: &str) -> AnyModel {
    AnyModel::parse(file(schema, records)).unwrap()
}

fn case(name: &str) -> AnyModel {
    AnyModel::open(format!("fixtures/models/{name}.ifc")).unwrap()
}

fn first<'m, V: View<'m>>(model: &'m AnyModel) -> V {
    model.iter().next().unwrap()
}

#[test]
fn every_association_and_form_leads_to_materials() {
    let twice = case("second-association");
    let wall: IfcWall = first(&twice);
    assert_eq!(
        [
            wall.material_forms().count(),
            wall.layers().count(),
            wall.materials().count()
        ],
        [2, 2, 2]
    );
    assert_eq!(
        first::<IfcWallType>(&case("library-types"))
            .layers()
            .count(),
        2
    );

    for (form, counts) in [
        ("IFCMATERIALLAYER(#1,1.,$,$,$,$,$)", [1, 0, 0]),
        ("IFCMATERIALPROFILE($,$,#1,$,$,$)", [0, 1, 0]),
        ("IFCMATERIALCONSTITUENT($,$,#1,0.5,$)", [0, 0, 1]),
        ("IFCMATERIALLIST((#1))", [0, 0, 0]),
    ] {
        let records =
            format!("{OAK}#2={form};#3=IFCDOOR();#4=IFCRELASSOCIATESMATERIAL($,$,$,$,(#3),#2);");
        let model = parsed("IFC4", &records);
        let door: IfcDoor = first(&model);
        assert_eq!(
            [
                door.layers().count(),
                door.profiles().count(),
                door.constituents().count()
            ],
            counts
        );
        assert_eq!(
            door.materials().first().and_then(|it| it.name()),
            Some("Oak")
        );
    }
}

#[test]
fn the_typed_properties_of_ifc2x3_answer_to_the_same_calls() {
    let model = case("properties-2x3");
    let brick: IfcMaterial = first(&model);
    assert_eq!(
        [brick.density(), brick.conductivity(), brick.heat_capacity()],
        [Some(1800.0), Some(0.7), Some(900.0)]
    );
    assert_eq!(brick.property("k").unwrap().set_name(), "Extra");
    assert_eq!(brick.properties().len(), 6);
}

#[test]
fn a_named_accessor_takes_neither_another_measure_nor_that_of_the_exhaust() {
    let model = parsed(
        "IFC4",
        &format!(
            "{OAK}#2=IFCPROPERTYSINGLEVALUE('SpecificHeatCapacity',$,IFCSPECIFICHEATCAPACITYMEASURE(1.),$);
             #3=IFCMATERIALPROPERTIES('Pset_MaterialCombustion',$,(#2),#1);
             #4=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCLENGTHMEASURE(1.),$);#5=IFCMATERIALPROPERTIES('Own',$,(#4),#1);"
        ),
    );
    let oak: IfcMaterial = first(&model);
    assert_eq!([oak.heat_capacity(), oak.density()], [None, None]);
}

#[test]
fn a_standard_set_with_a_wrong_name_or_measure_gets_a_warning() {
    for schema in ["IFC4", "IFC4X3_ADD2"] {
        let messages = |set: &str, property: &str| {
            let records = format!(
                "{OAK}#2=IFCPROPERTYSINGLEVALUE({property},$);#3=IFCMATERIALPROPERTIES('{set}',$,(#2),#1);"
            );
            let findings = parsed(schema, &records).validate();
            assert!(
                brief(&findings)
                    .iter()
                    .all(|it| it == "#3 MaterialPropertiesAreStandard")
            );
            Vec::from_iter(findings.into_iter().map(|it| it.message)).join("\n")
        };
        let common = "Pset_MaterialCommon";
        assert_eq!(
            messages(common, "'MassDensity',$,IFCMASSDENSITYMEASURE(1.)"),
            ""
        );
        assert_eq!(messages(common, "'MassDensity',$,$"), "");
        assert_eq!(messages("Own", "'Density',$,IFCREAL(1.)"), "");
        assert!(messages(common, "'Density',$,IFCREAL(1.)").contains("does not have"));
        assert!(messages(common, "'MassDensity',$,IFCREAL(1.)").contains("measure is not"));
    }
}

#[test]
fn a_material_has_its_colour_and_its_classifications() {
    let look = "#2=IFCCOLOURRGB($,1.,0.5,0.);#3=IFCSURFACESTYLESHADING(#2);#4=IFCSURFACESTYLE($,.BOTH.,(#3));
        #5=IFCPRESENTATIONSTYLEASSIGNMENT((#4));#7=IFCSTYLEDREPRESENTATION($,$,$,(#6));
        #8=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#7),#1);#9=IFCCLASSIFICATIONREFERENCE($,'Ma_40',$,$);";
    for (schema, own) in [
        (
            "IFC2X3",
            "#6=IFCSTYLEDITEM($,(#5),$);#10=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#9),#1);",
        ),
        (
            "IFC4X3_ADD2",
            "#6=IFCSTYLEDITEM($,(#4),$);#10=IFCEXTERNALREFERENCERELATIONSHIP($,$,#9,(#1));",
        ),
    ] {
        let model = parsed(schema, &format!("{OAK}{look}{own}"));
        let oak: IfcMaterial = first(&model);
        assert_eq!(oak.colour().unwrap().to_string(), "#ff8000");
        let entry = oak.classifications()[0];
        assert_eq!(
            entry.identification().or(entry.item_reference()),
            Some("Ma_40")
        );
    }
}

#[test]
fn a_taper_has_both_ends_their_dimensions_and_named_points() {
    let model = case("tapering");
    let beam: IfcBeam = first(&model);
    let sizes = |part: Option<IfcMaterialProfile>| {
        let dimensions = part.unwrap().profile().unwrap().dimensions_in_si();
        format!("{:?}", dimensions.unwrap())
    };
    assert_eq!(
        sizes(beam.profiles().first()),
        r#"[("XDim", 0.1), ("YDim", 0.2)]"#
    );
    assert_eq!(
        sizes(beam.end_profiles().first()),
        r#"[("XDim", 0.1), ("YDim", 0.1)]"#
    );
    let usage: IfcMaterialProfileSetUsageTapering = beam.profile_usage().unwrap().cast().unwrap();
    assert_eq!(usage.named_point(), Some(CardinalPoint::MidDepthCentre));
    assert_eq!(usage.named_end_point(), Some(CardinalPoint::Other(25)));
}
