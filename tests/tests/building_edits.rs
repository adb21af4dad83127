//! Editing elements' properties, places, classes and types.

use end_to_end::{bytes, fixture, refusal};
use ifc_materials::view::building::{EditError, Editing, LayerPlacement};
use ifc_materials::view::*;
use ifc_materials::{
    Data, NewInstance, Ref, Severity, UntypedModel, ValidateOptions, ifc2x3, ifc4, ifc4x3_add2,
};

/// Runs `test` on a project in millimetres with two walls, and checks what it leaves.
fn in_every_version(test: impl Fn(&mut UntypedModel, [Ref; 2])) {
    let models: [&mut UntypedModel; 3] = [
        &mut ifc2x3::Model::new(),
        &mut ifc4::Model::new(),
        &mut ifc4x3_add2::Model::new(),
    ];
    for model in models {
        model.add_project("P", Some(IfcSiPrefix::Milli)).unwrap();
        let walls = ["A", "B"].map(|it| model.add_object("IfcWall", it).unwrap());
        test(model, walls);
        assert_whole(model);
    }
}

#[track_caller]
fn assert_whole(model: &UntypedModel) {
    let mut findings = model
        .validate_with(&ValidateOptions::default().whole(true))
        .unwrap();
    findings.retain(|it| it.severity != Severity::Note);
    assert_eq!(findings, []);
}

fn object(model: &UntypedModel, instance: Ref) -> IfcObjectDefinition<'_> {
    model.entity(instance).unwrap().cast().unwrap()
}

fn shown(model: &UntypedModel, subject: Ref, name: &str) -> Option<String> {
    Some(object(model, subject).property(name)?.value()?.to_string())
}

fn count(model: &UntypedModel, entity: &str) -> usize {
    model.instances_of(entity).unwrap().count()
}

fn layer_set(model: &mut UntypedModel, name: &str) -> Ref {
    let material = model.add_material(name).unwrap();
    model.add_layer_set(name, &[(material, 0.2)]).unwrap()
}

#[test]
fn a_shared_set_is_changed_for_one_element_only() {
    in_every_version(|model, [first, second]| {
        model
            .set_property(first, "Common", "Rating", "old")
            .unwrap();
        model.set_property(first, "Common", "Kept", 3_i64).unwrap();
        let link = model
            .instances_of("IfcRelDefinesByProperties")
            .unwrap()
            .next()
            .unwrap()
            .instance();
        model.add_to(link, "RelatedObjects", second).unwrap();

        model
            .set_property(first, "Common", "Rating", "new")
            .unwrap();
        assert_eq!(
            [first, second].map(|it| shown(model, it, "Rating").unwrap()),
            ["new", "old"]
        );
        model.remove_property(second, "Common", "Kept").unwrap();
        assert_eq!(
            [first, second].map(|it| shown(model, it, "Kept")),
            [Some("3".to_owned()), None]
        );

        model.remove_property(second, "Common", "Rating").unwrap();
        assert_eq!(
            [count(model, "IfcPropertySet"), count(model, "IfcProperty")],
            [1, 2]
        );
    });
}

#[test]
fn measures_are_stored_in_the_model_s_units_on_elements_and_types() {
    in_every_version(|model, [wall, _]| {
        let wall_type = model.add_object("IfcWallType", "T").unwrap();
        model.assign_type(wall_type, &[wall]).unwrap();
        let length = Data::typed("IfcLengthMeasure", 2.5);
        model
            .set_property(wall_type, "Common", "Span", length.clone())
            .unwrap();
        model
            .set_property(wall, "Qto_Wall", "Length", length)
            .unwrap();
        for name in ["Span", "Length"] {
            assert_eq!(shown(model, wall, name).unwrap(), "2500");
        }
        assert_eq!(count(model, "IfcQuantityLength"), 1);
        model.remove_property(wall_type, "Common", "Span").unwrap();
        assert_eq!(shown(model, wall, "Span"), None);
    });
}

#[test]
fn a_refused_edit_changes_nothing() {
    in_every_version(|model, [wall, other]| {
        let slab_type = model.add_object("IfcSlabType", "T").unwrap();
        let set = layer_set(model, "Brick");
        let brick = model.iter::<IfcMaterial>().next().unwrap().instance();
        let before = bytes(model);
        let negative = Data::typed("IfcPositiveLengthMeasure", -1.0);
        assert!(
            refusal(model.set_property(wall, "S", "N", Data::typed("IfcLenght", 1.0)))
                .contains("IfcLenght")
        );
        assert!(matches!(
            model.set_property(wall, "S", "N", negative),
            Err(EditError::WouldBreak(_))
        ));
        assert!(matches!(
            model.set_property(wall, "Qto_S", "N", "text"),
            Err(EditError::BadValue { .. })
        ));
        assert!(matches!(
            model.remove_property(wall, "S", "N"),
            Err(EditError::NoSuchProperty { .. })
        ));
        assert!(matches!(
            model.assign_type(slab_type, &[wall]),
            Err(EditError::NotA { .. })
        ));
        assert!(matches!(
            model.put_in(other, &[wall]),
            Err(EditError::NotA { .. })
        ));
        assert!(matches!(
            model.place_layers(set, LayerPlacement::WALL, &[wall, slab_type]),
            Err(EditError::NotA { .. })
        ));
        assert!(refusal(model.remove_material(brick)).contains(&brick.to_string()));
        assert_eq!(bytes(model), before);
    });
}

#[test]
fn elements_and_materials_share_a_system_and_its_entries() {
    in_every_version(|model, walls| {
        let brick = model.add_material("Brick").unwrap();
        for subject in [walls[0], walls[1], walls[1], brick] {
            model.classify(subject, "Uniclass", "Ss_25").unwrap();
        }
        assert_eq!(
            [
                count(model, "IfcClassification"),
                count(model, "IfcClassificationReference")
            ],
            [1, 1]
        );
        let entries = object(model, walls[1]).classifications();
        assert_eq!((entries.len(), entries[0].code()), (1, Some("Ss_25")));
        assert_eq!(
            model
                .iter::<IfcMaterial>()
                .next()
                .unwrap()
                .classifications(),
            entries
        );
    });
}

#[test]
fn occurrences_follow_their_type_s_set_and_stay_placed() {
    in_every_version(|model, [placed, apart]| {
        let [old, new, other] = ["Old", "New", "Other"].map(|it| layer_set(model, it));
        let wall_type = model.add_object("IfcWallType", "T").unwrap();
        model.assign_material(old, &[wall_type]).unwrap();
        model.assign_type(wall_type, &[placed, apart]).unwrap();
        model
            .place_layers(
                old,
                LayerPlacement::WALL.backwards().starting_at(0.1),
                &[placed],
            )
            .unwrap();
        model.assign_material(other, &[apart]).unwrap();

        model.change_type_material(wall_type, new).unwrap();
        let sets =
            [wall_type, placed, apart].map(|it| object(model, it).layer_set().unwrap().instance());
        assert_eq!(sets, [new, new, other]);
        let usage = object(model, placed).layer_usage().unwrap();
        assert_eq!(
            (usage.layer_start(1), usage.layer_end(1)),
            (Some(100.0), Some(-100.0))
        );
        model.remove_material(other).unwrap();
        assert_eq!(object(model, apart).layer_set().unwrap().instance(), new);
    });
}

#[test]
fn a_standard_beam_is_given_profiles_and_keeps_a_usage() {
    let mut model = ifc4::Model::new();
    let beam = model.add_object("IfcBeamStandardCase", "B").unwrap();
    let steel = model.add_material("Steel").unwrap();
    let shape = model
        .add(
            NewInstance::of("IfcCircleProfileDef")
                .with("ProfileType", "AREA")
                .with("Radius", 0.1),
        )
        .unwrap();
    let profile = model
        .add(
            NewInstance::of("IfcMaterialProfile")
                .with("Material", steel)
                .with("Profile", shape),
        )
        .unwrap();
    let set = model
        .add(NewInstance::of("IfcMaterialProfileSet").with("MaterialProfiles", [profile]))
        .unwrap();
    model
        .place_profiles(set, CardinalPoint::TopCentre, &[beam])
        .unwrap();
    assert_eq!(
        object(&model, beam)
            .profile_usage()
            .unwrap()
            .cardinal_point(),
        Some(8)
    );
    assert!(refusal(model.assign_material(steel, &[beam])).contains("needs a set with a usage"));
    assert!(matches!(
        model.remove_material(set),
        Err(EditError::NeedsUsage(_))
    ));
    assert_whole(&model);
}

#[test]
fn an_element_moves_between_storeys() {
    in_every_version(|model, walls| {
        let site = model.add_site("Plot").unwrap();
        let building = model.add_building(site, "House").unwrap();
        let storeys = [0.0, 2.8].map(|it| model.add_storey(building, "Floor", it).unwrap());
        model.put_in(storeys[0], &walls).unwrap();
        model.put_in(storeys[1], &walls[1..]).unwrap();
        assert_eq!(
            walls.map(|it| object(model, it).storey().unwrap().instance()),
            storeys
        );
        assert_eq!(object(model, storeys[1]).get("Elevation"), Some(2800.0));
        assert_eq!(object(model, site).descendants().len(), 5);
    });
}

#[test]
fn an_import_converts_units_and_uses_the_project_s_context() {
    let mut library = fixture("edits/library-mm.ifc");
    let [brick, wall_type] = [20, 25].map(Ref::new);
    library.classify(brick, "Uniclass", "Pr_20").unwrap();
    library
        .set_property(
            wall_type,
            "Qto_Wall",
            "Width",
            Data::typed("IfcLengthMeasure", 0.24),
        )
        .unwrap();
    let mut model = fixture("edits/project-metres.ifc");
    let copy = model.import(&library, wall_type).unwrap();

    let layer = object(&model, copy).layers().next().unwrap();
    assert_eq!(layer.layer_thickness(), Some(0.24));
    assert_eq!(shown(&model, copy, "Width").unwrap(), "0.24");
    let material = layer.material().unwrap();
    assert_eq!(material.density(), Some(1800.0));
    assert_eq!(material.colour().unwrap().to_string(), "#cc3333");
    assert_eq!(material.classifications()[0].code(), Some("Pr_20"));
    for entity in [
        "IfcProject",
        "IfcRepresentationContext",
        "IfcCartesianPoint",
    ] {
        assert_eq!(count(&model, entity), 1, "{entity}");
    }
    model.import(&library, wall_type).unwrap();
    assert_whole(&model);
    assert!(refusal(ifc2x3::Model::new().import(&library, brick)).contains("IFC2X3"));
}

#[test]
fn a_material_goes_with_all_that_hangs_on_it() {
    let mut model = fixture("edits/library-mm.ifc");
    model.remove_material(Ref::new(24)).unwrap();
    model.remove_material(Ref::new(20)).unwrap();
    assert_eq!(
        Vec::from_iter(model.instances().map(|it| it.id())),
        [1, 2, 3, 4, 5, 6, 25]
    );
    assert_whole(&model);
}

#[test]
fn an_import_leaves_behind_what_only_shares_an_owner_history() {
    let mut library = ifc2x3::Model::new();
    let types = ["Wanted", "Other"].map(|name| {
        let wall_type = library.add_object("IfcWallType", name).unwrap();
        let set = layer_set(&mut library, name);
        library.assign_material(set, &[wall_type]).unwrap();
        wall_type
    });
    let mut model = ifc2x3::Model::new();
    model.add_project("P", None).unwrap();
    model.import(&library, types[0]).unwrap();
    for entity in ["IfcMaterial", "IfcRelAssociatesMaterial", "IfcOwnerHistory"] {
        assert_eq!(count(&model, entity), 1, "{entity}");
    }
    assert_whole(&model);
}
