//! Inserting, changing and removing, and what that leaves of the file.

use std::io::BufWriter;

use end_to_end::{brief, file, model, refusal, text};
use ifc_materials::Error;
use ifc_materials::ifc4::*;

const RECORDS: &str = "#1 = IFCMATERIAL('Brick',$,$); /* kept */\n#2=IFCMATERIALLAYER( #1, 1, $,$,$,$,$ );\n\
    #3=IFCMATERIALLAYERSET((#2),$,$);\n#4=IFCWALL('0000000000000000000004',$,'Wall',$,$,$,$,$,.SOLIDWALL.);\n#5=IFCMATERIAL('Spare',$,$);";

#[test]
fn only_edited_records_differ() {
    let mut model: Model = model(RECORDS);
    model
        .update(Ref::<IfcMaterial>::new(1), |brick| {
            brick.name = "Grès".into()
        })
        .unwrap();
    model
        .update(Ref::<IfcMaterialLayer>::new(2), |_| ())
        .unwrap();
    model
        .update(Ref::<IfcObject>::new(4), |wall| wall.name = None)
        .unwrap();
    model.remove(Ref::<IfcMaterial>::new(5)).unwrap();
    model.insert(IfcMaterial::new("New"));
    let expected = RECORDS
        .replace(
            "#1 = IFCMATERIAL('Brick'",
            r"#1=IFCMATERIAL('Gr\X2\00E8\X0\s'",
        )
        .replace("'Wall'", "$");
    assert_eq!(
        text(&model),
        file(
            "IFC4",
            &expected.replace("#5=IFCMATERIAL('Spare'", "#6=IFCMATERIAL('New'")
        )
    );
}

#[test]
fn edits_keep_line_ends_and_encoding() {
    let utf16 = |text: String| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let mut model = Model::parse(utf16(file("IFC4", RECORDS))).unwrap();
    let mut written = Vec::new();
    model.insert(IfcMaterial::new("New"));
    model.write(&mut written).unwrap();
    assert_eq!(
        written,
        utf16(file(
            "IFC4",
            &format!("{RECORDS}\n#6=IFCMATERIAL('New',$,$);")
        ))
    );
}

#[test]
fn removing_what_is_referred_to_is_refused() {
    let mut model: Model = model(RECORDS);
    let [brick, layer, set] = [1, 2, 3].map(Ref::new);
    let Err(Error::StillReferenced { referrers, .. }) = model.remove(brick) else {
        panic!("the layer refers to it")
    };
    assert_eq!(referrers, [layer]);
    model.remove_all([brick, layer, set]).unwrap();
    assert_eq!(model.len(), 2);
}

#[test]
fn a_reference_to_a_removed_instance_stays_dead() {
    let mut model = Model::new();
    let removed = model.insert(IfcMaterial::new("Old"));
    model.remove(removed).unwrap();
    assert_ne!(model.insert(IfcMaterial::new("New")), removed);
    assert_eq!(
        model.get(removed).unwrap_err().to_string(),
        "the model has no instance #1"
    );
    assert_eq!(
        refusal(model.set(removed, IfcMaterial::new("Again"))),
        "the model has no instance #1"
    );
    model.insert(IfcMaterialList::new(vec![removed]));
    assert_eq!(
        brief(&model.validate()),
        ["#3 Materials refers to #1, which the model does not have"]
    );
}

#[test]
fn a_new_instance_never_takes_a_number_that_is_referred_to() {
    let mut model: Model = model("#1=IFCMATERIALLIST((#2));");
    assert_eq!(model.insert(IfcMaterial::new("New")).id(), 3);
}

#[test]
fn inverses_follow_edits() {
    let mut model: Model = model(RECORDS);
    let layer = Ref::<IfcMaterialLayer>::new(2);
    let first = Ref::<IfcMaterialLayerSet>::new(3);
    assert_eq!(
        IfcMaterialLayer::to_material_layer_set(&model, layer),
        Some(first)
    );
    let other = model.insert(IfcMaterialLayer::new(2.0));
    model
        .update(first, |set| set.material_layers = vec![other])
        .unwrap();
    assert_eq!(
        [layer, other].map(|it| IfcMaterialLayer::to_material_layer_set(&model, it)),
        [None, Some(first)]
    );
    let second = model.insert(IfcMaterialLayerSet::new(vec![layer, layer]));
    assert_eq!(model.referrers(layer).unwrap(), [second.erase()]);
    model.remove(second).unwrap();
    assert_eq!(model.referrers(layer).unwrap(), []);
}

#[test]
fn an_ill_formed_instance_is_named_and_can_be_mended() {
    let (mut model, layer): (Model, _) = (
        model(&RECORDS.replace("#1, 1,", "#1, nan.,")),
        Ref::<IfcMaterialLayer>::new(2),
    );
    assert_eq!(
        model.get(layer).unwrap_err().to_string(),
        "#2 IfcMaterialLayer.LayerThickness (line 9): it needs REAL, found nan."
    );
    assert_eq!(
        model
            .attribute::<Ref<IfcMaterial>>(layer, "material")
            .unwrap(),
        Ref::new(1)
    );
    model.set_attribute(layer, "LayerThickness", 0.5).unwrap();
    assert_eq!(
        (model.get(layer).unwrap().layer_thickness, model.validate()),
        (0.5.into(), vec![])
    );
}

#[test]
fn a_foreign_record_can_be_added_and_a_new_model_is_valid() {
    let mut model = Model::new();
    assert_eq!(model.validate(), []);
    model
        .insert_record("IfcWall", vec![Data::Text("id".into()), Data::Unset])
        .unwrap();
    assert!(text(&model).contains("\n#1=IFCWALL('id',$);\n"));
    assert_eq!(
        refusal(model.insert_record("no name", vec![])),
        r#"IFC4 has no entity "no name""#
    );
}

#[test]
fn a_failed_save_leaves_the_old_file_whole() {
    let mut model = Model::new();
    model.insert(IfcMaterialLayer::new(f64::INFINITY));
    for name in ["model.ifc", "model.ifczip"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, "old").unwrap();
        assert_eq!(
            refusal(model.save(&path)),
            "#1 IfcMaterialLayer.LayerThickness: Part 21 cannot hold `inf`"
        );
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_write_that_fails_behind_a_buffer_is_an_error() {
    let model = Model::new();
    let mut too_small = [0; 10];
    let message = "failed to write the buffered data";
    assert_eq!(
        refusal(model.write(BufWriter::new(&mut too_small[..]))),
        message
    );
    assert_eq!(
        refusal(model.write_normalized(BufWriter::new(&mut too_small[..]))),
        message
    );
}

#[test]
fn a_message_says_what_is_unset_and_whether_it_may_be() {
    let model: Model = model(
        "#1=IFCMATERIAL($,$,$);#2=IFCMATERIALLIST((#1,$));#3=IFCMATERIAL('a',IFCTEXT($),$);
         #4=IFCMATERIALLAYER($,1.,$,$,$,$,$);",
    );
    let material = Ref::<IfcMaterial>::new;
    let cases = [
        (
            refusal(model.get(material(1))),
            "it is required, and is unset ($)",
        ),
        (
            refusal(model.get(Ref::<IfcMaterialList>::new(2))),
            "member 2 is unset ($)",
        ),
        (
            refusal(model.get(material(3))),
            "it needs STRING, found IFCTEXT($)",
        ),
        (
            refusal(model.attribute::<String>(material(1), "Description")),
            "it is optional, and is unset ($); read it as an `Option`",
        ),
        (
            refusal(model.attribute::<Ref>(material(4), "ToMaterialLayerSet")),
            "it has no value",
        ),
    ];
    for (error, expected) in cases {
        assert_eq!(error.split_once("): ").unwrap().1, expected);
    }
}

#[test]
fn normalizing_gives_strict_ascii() {
    let model: Model =
        model("#2 = ifcmateriallayer($,.5,.u.,'é',/* gone */$,'a''b\\c',+1);\n#1=(B(1e22)A());");
    let mut written = Vec::new();
    model.write_normalized(&mut written).unwrap();
    let expected = file(
        "IFC4",
        "#2=IFCMATERIALLAYER($,0.5,.U.,'\\X2\\00E9\\X0\\',$,'a''b\\\\c',1);\n#1=(A()B(1.E22));",
    );
    assert_eq!(String::from_utf8(written).unwrap(), expected);
}
