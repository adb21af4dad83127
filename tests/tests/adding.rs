//! The one way to add an instance, and the reasons for which it refuses.

use std::error::Error as _;

use end_to_end::{refusal, text};
use ifc_materials::{Data, Entity, Error, NewInstance, Ref, Refusal, ifc2x3, ifc4, view};

fn layer() -> NewInstance {
    NewInstance::of("IfcMaterialLayer").with("LayerThickness", 3)
}

#[test]
fn values_take_the_form_of_their_types() {
    let mut model = ifc4::Model::new();
    let brick = model.add(ifc4::IfcMaterial::new("Brick")).unwrap();
    let added = model
        .add(layer().with("Material", brick).with("IsVentilated", false))
        .unwrap();
    let set = model.add(NewInstance::of("IfcMaterialLayerSet").with("MaterialLayers", [added]));
    let usage = NewInstance::of("IfcMaterialLayerSetUsage")
        .with("ForLayerSet", set.unwrap())
        .with("LayerSetDirection", "axis2")
        .with("DirectionSense", ifc4::IfcDirectionSenseEnum::Positive)
        .with("OffsetFromReferenceLine", Data::from(0.5));
    model.add(usage).unwrap();
    assert!(text(&model).contains("#2=IFCMATERIALLAYER(#1,3.,.F.,$,$,$,$);"));
    assert!(text(&model).contains("#4=IFCMATERIALLAYERSETUSAGE(#3,.AXIS2.,.POSITIVE.,0.5,$);"));
}

#[test]
fn a_value_that_does_not_fit_is_refused_with_its_cure() {
    let mut model = ifc4::Model::new();
    let first = model.add(layer()).unwrap();
    let property = NewInstance::of("IfcPropertySingleValue").with("Name", "P");
    for (new, words) in [
        (
            NewInstance::of("IfcMaterialLayer"),
            "LayerThickness is required",
        ),
        (layer().with("LayerThickness", f64::NAN), "found NaN"),
        (
            layer().with("Name", "x".repeat(300)),
            "of at most 255 characters",
        ),
        (
            layer().with("Material", Ref::<()>::new(9)),
            "refers to #9, which the model does not have",
        ),
        (
            layer().with("Material", first),
            "needs IfcMaterial, and #1 is IfcMaterialLayer",
        ),
        (layer().with("Nmae", "x"), "did you mean Name?"),
        (
            property.with("NominalValue", 1.5),
            "give it one with `Data::typed`",
        ),
        (NewInstance::of("IfcMaterialDefinition"), "abstract"),
    ] {
        let message = refusal(model.add(new));
        assert!(message.contains(words), "{message}");
    }
    let empty = model.add(ifc4::IfcMaterialList::new(Vec::new()));
    assert_eq!(
        refusal(empty),
        "IfcMaterialList.Materials is a LIST [1:?], and has 0 members"
    );
    assert_eq!(model.len(), 1);
}

#[test]
fn a_new_call_gives_data_where_a_released_one_gives_words() {
    let mut model = ifc4::Model::new();
    let error = model.add(NewInstance::of("IfcMaterail")).unwrap_err();
    assert!(
        matches!(&error, Error::Rejected(Refusal::NoEntity { nearest: Some(it), .. }) if it == "IfcMaterial")
    );
    assert!(error.source().is_some());
    let released = model.insert_named("IfcMaterail", &[]).unwrap_err();
    assert!(matches!(released, Error::Refused(words) if words == error.to_string()));
    assert!(
        ifc4::Model::open("no such file")
            .unwrap_err()
            .source()
            .is_some()
    );
}

#[test]
fn a_model_of_another_version_in_one_s_place_is_harmless() {
    let mut old = ifc2x3::Model::new();
    let brick = old.add(ifc2x3::IfcMaterial::new("Brick")).unwrap();
    let mut model = ifc4::Model::new();
    *model = (*old).clone();
    let as_new = Ref::<ifc4::IfcMaterial>::new(brick.id());
    assert!(matches!(model.get(as_new), Err(Error::WrongSchema { .. })));
    assert!(matches!(
        model.add(ifc4::IfcMaterial::new("Oak")),
        Err(Error::WrongSchema { .. })
    ));
    assert_eq!(ifc4::IfcMaterial::new("Oak").check(&model).len(), 1);
    assert_eq!(
        model.iter::<view::IfcMaterial>().next().unwrap().name(),
        Some("Brick")
    );
}

#[test]
fn a_check_finds_all_that_is_wrong_with_a_value_and_changes_nothing() {
    let mut model = ifc4::Model::new();
    let before = text(&model);
    let mut why = |new: NewInstance| refusal(model.check(&new));
    let material = |name: String| NewInstance::of("IfcMaterial").with("Name", name);
    let list = NewInstance::of("IfcMaterialList");
    assert!(why(list.clone().with("Materials", Data::List(Vec::new()))).contains("has 0 members"));
    assert!(
        why(list.with("Materials", [Ref::<ifc4::IfcMaterial>::new(9)])).contains("does not have")
    );
    assert!(why(material("x".repeat(300))).contains("at most 255 characters"));
    assert!(why(layer().with("LayerThickness", f64::NAN)).contains("LayerThickness needs"));
    assert!(why(layer().with("LayerThickness", -1.0)).contains("IfcNonNegativeLengthMeasure"));
    assert!(
        why(layer().with("Priority", 160))
            .starts_with("IfcMaterialLayer.NormalizedPriority does not hold")
    );
    model.check(&ifc4::IfcMaterial::new("Brick")).unwrap();
    assert_eq!(text(&model), before);
}

#[test]
fn a_new_value_need_not_be_used_yet() {
    use end_to_end::features::new_values::{Model, Spot};

    let mut model = Model::new();
    let Err(Error::Rejected(Refusal::Faults(faults))) = model.add_checked(Spot::new(vec![0.0; 3]))
    else {
        panic!("a spot has at most two coordinates");
    };
    assert_eq!(
        Vec::from_iter(faults.iter().map(|it| it.rule.as_deref())),
        [Some("spot.is_flat")]
    );
    assert!(model.is_empty());

    model.add_checked(Spot::new(vec![0.0; 2])).unwrap();
    assert_eq!(
        model.validate().len(),
        2,
        "in the whole model, it must be used"
    );
}

#[test]
fn a_refused_schema_says_how_to_read_the_file_anyway() {
    use end_to_end::features::new_values::Model;

    let draft = end_to_end::file("DRAFT", "#1=SPOT((1.));");
    assert!(refusal(Model::parse(draft.clone())).contains("`ReadOptions::schema`"));
    let options = ifc_materials::ReadOptions::default().schema("new_values");
    assert_eq!(Model::parse_with(draft, &options).unwrap().len(), 1);
}
