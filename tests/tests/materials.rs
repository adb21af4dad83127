//! The committed crate, used as its users do.

use end_to_end::{NONE, brief, faults, model, text};
use ifc_materials::Logical::{False, True, Unknown};
use ifc_materials::ifc4::*;
use ifc_materials::{AnyModel, ifc2x3, ifc4x3_add2};

const SAMPLE: &str = "../examples/house.ifc";

fn cavity_wall(model: &mut Model) -> (Ref<IfcMaterialLayerSet>, Vec<Ref<IfcMaterialLayer>>) {
    let brick = model.insert(IfcMaterial::new("Brick"));
    let leaf = IfcMaterialLayer {
        material: Some(brick),
        ..IfcMaterialLayer::new(0.125)
    };
    let gap = IfcMaterialLayer {
        is_ventilated: Some(Unknown.into()),
        ..IfcMaterialLayer::new(0.0625)
    };
    let layers = Vec::from([leaf.clone(), gap, leaf].map(|layer| model.insert(layer)));
    (
        model.insert(IfcMaterialLayerSet::new(layers.clone())),
        layers,
    )
}

#[test]
fn a_wall_is_built_saved_and_read_back() {
    let mut model = Model::new();
    let (set, layers) = cavity_wall(&mut model);
    assert_eq!(
        IfcMaterialLayerSet::total_thickness(&model, set),
        Some(IfcLengthMeasure(0.3125))
    );
    assert_eq!(model.validate(), []);

    let folder = tempfile::tempdir().unwrap();
    model.save(folder.path().join("wall.ifc")).unwrap();
    let read = Model::open(folder.path().join("wall.ifc")).unwrap();
    assert_eq!(read.all::<IfcMaterialLayer>().collect::<Vec<_>>(), layers);
    assert_eq!(read.all::<IfcMaterialDefinition>().count(), 5);
    layers
        .iter()
        .for_each(|&layer| assert_eq!(read.get(layer).unwrap(), model.get(layer).unwrap()));
}

#[test]
fn priority_runs_from_0_to_100_on_layers_and_profiles() {
    let mut model = Model::new();
    let shape = model.insert(IfcProfileDef::new(IfcProfileTypeEnum::Area));
    for (priority, expected) in [
        (Some(-1), False),
        (Some(0), True),
        (Some(100), True),
        (Some(101), False),
        (None, True),
    ] {
        let layer = IfcMaterialLayer {
            priority: priority.map(Into::into),
            ..IfcMaterialLayer::new(0.1)
        };
        let profile = IfcMaterialProfile {
            priority: priority.map(Into::into),
            ..IfcMaterialProfile::new(shape)
        };
        assert_eq!(
            [
                layer.normalized_priority(&model),
                profile.normalized_priority(&model)
            ],
            [expected; 2],
            "{priority:?}"
        );
        assert_eq!(
            layer.check(&model).len() + profile.check(&model).len(),
            if expected == False { 2 } else { 0 }
        );

        let newer = ifc4x3_add2::IfcMaterialLayer {
            priority: priority.map(Into::into),
            ..ifc4x3_add2::IfcMaterialLayer::new(0.1)
        };
        assert_eq!(
            newer.normalized_priority(&ifc4x3_add2::Model::new()),
            expected
        );
    }
}

#[test]
fn thickness_0_passes_in_ifc4_and_fails_in_ifc2x3() {
    assert_eq!(IfcMaterialLayer::new(0.0).check(&Model::new()), []);
    assert_eq!(
        brief(&IfcMaterialLayer::new(-0.1).check(&Model::new())),
        ["IfcNonNegativeLengthMeasure.NotNegative"]
    );
    assert_eq!(
        brief(&ifc2x3::IfcMaterialLayer::new(0.0).check(&ifc2x3::Model::new())),
        ["IfcPositiveLengthMeasure.WR1"]
    );
    assert_eq!(
        ifc2x3::IfcPositiveLengthMeasure(0.0).wr1(&ifc2x3::Model::new()),
        False
    );
}

#[test]
fn a_layer_belongs_to_exactly_one_set() {
    let mut model = Model::new();
    let (set, layers) = cavity_wall(&mut model);
    assert_eq!(
        IfcMaterialLayer::to_material_layer_set(&model, layers[0]),
        Some(set)
    );
    model.insert(IfcMaterialLayerSet::new(vec![layers[0]]));
    model.insert(IfcMaterialLayer::new(1.0));
    let expected = [
        "#2 ToMaterialLayerSet needs exactly 1 IfcMaterialLayerSet.MaterialLayers to refer to it, and has #5, #6",
        "#7 ToMaterialLayerSet needs exactly 1 IfcMaterialLayerSet.MaterialLayers to refer to it, and has none",
    ];
    assert_eq!(brief(&model.validate()), expected);
}

#[test]
fn a_finding_says_what_to_mend() {
    let findings = model::<Ifc4Schema>(
        "#1=IFCMATERIALLAYERSET((#2),$,$);\n#2=IFCMATERIALLAYER($,1.,$,'Core',$,$,150);",
    )
    .validate();
    let expected = "line 9: error: #2 IfcMaterialLayer Name='Core': IfcMaterialLayer.NormalizedPriority: \
        does not hold: {0 <= NVL(Priority, 0) <= 100}; with Priority = 150";
    assert_eq!(
        findings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [expected]
    );
}

#[test]
fn all_four_states_of_an_optional_logical_survive() {
    let mut model = Model::new();
    let states = [None, Some(False), Some(Unknown), Some(True)].map(|state| state.map(IfcLogical));
    let layers = states.map(|is_ventilated| {
        model.insert(IfcMaterialLayer {
            is_ventilated,
            ..IfcMaterialLayer::new(1.0)
        })
    });
    let read = Model::parse(text(&model)).unwrap();
    assert_eq!(
        layers.map(|layer| read.get(layer).unwrap().is_ventilated),
        states
    );
}

#[test]
fn a_foreign_instance_is_read_as_what_refers_to_it() {
    let model = Model::open(SAMPLE).unwrap();
    assert_eq!(model.validate(), []);
    let typing = model.get(Ref::<IfcRelDefinesByType>::new(33)).unwrap();
    let wall = typing.related_objects[0];
    assert_eq!(model.get(wall).unwrap().name, Some("North wall".into()));
    assert_eq!(model.entity_name(wall).unwrap(), "IFCWALL");
    assert_eq!(model.downcast::<IfcElement>(wall), Some(Ref::new(31)));
    assert_eq!(model.downcast::<IfcTypeObject>(wall), None);
    let association = model.get(Ref::<IfcRelAssociatesMaterial>::new(35)).unwrap();
    assert_eq!(
        association.related_objects[0],
        IfcDefinitionSelect::Foreign(wall.erase())
    );
}

#[test]
fn a_malformed_global_id_gets_a_warning() {
    let with = |wall: &str, association: &str| {
        faults::<Ifc4Schema>(&format!(
            "#1=IFCMATERIAL('a',$,$);#2=IFCWALL('{wall}',$,$,$,$,$,$,$,$);
             #3=IFCRELASSOCIATESMATERIAL('{association}',$,$,$,(#2),#1);"
        ))
    };
    let sound = "3zZ9_$0aA1234567890123";
    assert_eq!(with(sound, "0000000000000000000000"), NONE);
    let malformed = [
        "4000000000000000000000",
        "0000-0000 0000.0000!00",
        "000000000000000000000é",
        "000000000000000000000@",
    ];
    for id in malformed {
        assert_eq!(with(id, sound), ["#2 GlobalIdIsWellFormed"], "{id}");
        assert_eq!(with(sound, id), ["#3 GlobalIdIsWellFormed"], "{id}");
    }
    for id in [
        "",
        "000000000000000000000",
        "0b1c2d3e-0000-4000-8000-000000000000",
    ] {
        assert_eq!(with(id, sound)[1..], ["#2 GlobalIdIsWellFormed"], "{id}");
    }
}

#[test]
fn a_type_test_on_a_foreign_instance_decides_nothing() {
    let with = |view| {
        format!(
            "#1=IFCMATERIAL('a',$,$);#2=X();#3={view}(#2,$,$,(#2));#4=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#3),#1);"
        )
    };
    assert_eq!(faults::<Ifc4Schema>(&with("IFCSOMETHINGELSE")), [""; 0]);
    assert_eq!(
        faults::<Ifc4Schema>(&with("IFCSHAPEREPRESENTATION")),
        ["#4 IfcMaterialDefinitionRepresentation.OnlyStyledRepresentations"]
    );
}

#[test]
fn a_derived_attribute_that_builds_an_entity_is_computed() {
    let model = Model::open(SAMPLE).unwrap();
    let dimensions = IfcSiUnit::dimensions(&model, Ref::<IfcSiUnit>::new(3)).unwrap();
    assert_eq!(
        dimensions.get::<IfcDimensionalExponents>(&model).unwrap(),
        IfcDimensionalExponents::new(1, 0, 0, 0, 0, 0, 0)
    );
}

#[test]
fn a_file_opens_with_its_own_version_only() {
    assert!(matches!(AnyModel::open(SAMPLE).unwrap(), AnyModel::Ifc4(_)));
    assert_eq!(
        ifc2x3::Model::open(SAMPLE).unwrap_err().to_string(),
        "the file's schema is IFC4; this reader knows IFC2X3"
    );
}

#[test]
fn structs_and_enums_go_through_serde() {
    let usage = Model::open(SAMPLE)
        .unwrap()
        .get(Ref::<IfcMaterialLayerSetUsage>::new(26))
        .unwrap();
    let json = serde_json::to_string(&usage).unwrap();
    let expected = r#"{"for_layer_set":25,"layer_set_direction":"Axis2","direction_sense":"Positive","offset_from_reference_line":-252.5,"reference_extent":2700.0}"#;
    assert_eq!(json, expected);
    assert_eq!(
        serde_json::from_str::<IfcMaterialLayerSetUsage>(&json).unwrap(),
        usage
    );
}
