//! Merging, assigning and setting lose nothing that was not asked for.

use end_to_end::{bytes, file, fixture, refusal};
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Ref, Severity};

fn view<'m, V: View<'m>>(model: &'m AnyModel, number: u64) -> V {
    model
        .entity(Ref::<()>::new(number))
        .unwrap()
        .cast()
        .unwrap()
}

fn properties(model: &AnyModel, material: u64) -> Vec<String> {
    let all = view::<IfcMaterial>(model, material)
        .properties()
        .into_iter();
    all.map(|it| format!("{}.{} = {:?}", it.set_name(), it.name(), it.si()))
        .collect()
}

fn merge(model: &mut AnyModel, kept: u64, duplicate: u64) -> ifc_materials::Result<()> {
    model.merge_materials(Ref::new(kept), Ref::new(duplicate))
}

#[test]
fn a_merge_that_fails_changes_nothing() {
    let mut model = fixture("edits/merge-refused.ifc");
    let before = bytes(&model);
    assert!(refusal(merge(&mut model, 1, 2)).contains("syntax error"));
    assert_eq!(bytes(&model), before);
}

#[test]
fn namesakes_in_other_sets_both_stay() {
    let mut model = fixture("edits/merge-other-sets.ifc");
    merge(&mut model, 1, 2).unwrap();
    assert_eq!(
        properties(&model, 1),
        ["Cost.Value = Some(1.0)", "Carbon.Value = Some(2.0)"]
    );
}

#[test]
fn sets_of_one_name_become_one_and_the_duplicate_fills_the_gaps() {
    let mut model = fixture("edits/merge-two-sets.ifc");
    merge(&mut model, 20, 50).unwrap();
    model
        .set_material_property(Ref::new(20), PropertyKind::DENSITY, 1800.0)
        .unwrap();
    let brick: IfcMaterial = view(&model, 20);
    assert_eq!(
        (brick.description(), brick.category()),
        (Some("Facing brick"), Some("Masonry"))
    );
    assert_eq!(
        properties(&model, 20),
        [
            "Pset_MaterialCommon.Porosity = Some(0.4)",
            "Pset_MaterialCommon.MassDensity = Some(1800.0)"
        ]
    );
    for entity in [
        "IfcMaterialProperties",
        "IfcStyledItem",
        "IfcStyledRepresentation",
        "IfcSurfaceStyle",
    ] {
        assert_eq!(model.instances_of(entity).unwrap().count(), 1, "{entity}");
    }
    assert_eq!(model.validate(), []);
}

#[test]
fn conflicts_can_be_seen_and_an_unset_value_is_none() {
    let records = "#1=IFCMATERIAL('A','Red',$);#2=IFCMATERIAL('B','Yellow','Clay');
        #3=IFCPROPERTYSINGLEVALUE('X',$,IFCREAL(1.),$);#4=IFCPROPERTYSINGLEVALUE('Y',$,$,$);
        #5=IFCPROPERTYSINGLEVALUE('X',$,IFCREAL(2.),$);#6=IFCPROPERTYSINGLEVALUE('Y',$,IFCREAL(3.),$);
        #7=IFCMATERIALPROPERTIES('S',$,(#3,#4),#1);#8=IFCMATERIALPROPERTIES('S',$,(#5,#6),#2);";
    let mut model = AnyModel::parse(file("IFC4", records)).unwrap();
    let conflicts = view::<IfcMaterial>(&model, 1).conflicts_with(&view(&model, 2));
    let shown = Vec::from_iter(
        conflicts
            .iter()
            .map(|it| format!("{} {} {}", it.name, it.own, it.other)),
    );
    assert_eq!(shown, ["Description Red Yellow", "X 1 2"]);
    merge(&mut model, 1, 2).unwrap();
    assert_eq!(
        properties(&model, 1),
        ["S.X = Some(1.0)", "S.Y = Some(3.0)"]
    );
    assert_eq!((model.len(), model.validate()), (4, Vec::new()));
}

#[test]
fn a_placed_wall_keeps_its_direction_sense_and_offset() {
    let mut model = fixture("edits/assign-placed-wall.ifc");
    let set = model.add_layer_set("Thin", &[(Ref::new(20), 0.1)]).unwrap();
    model.assign_material(set, &[Ref::new(27)]).unwrap();
    let usage = view::<IfcWall>(&model, 27).layer_usage().unwrap();
    assert_eq!(usage.for_layer_set().unwrap().instance(), set);
    assert_eq!(
        (usage.layer_start(1), usage.layer_end(1)),
        (Some(120.0), Some(20.0))
    );
    assert_eq!(model.iter::<IfcMaterialLayerSetUsage>().count(), 1);
    assert!(
        model
            .validate()
            .iter()
            .all(|it| it.severity != Severity::Error)
    );
}

#[test]
fn an_assignment_that_would_break_a_rule_is_refused() {
    let mut model = fixture("edits/assign-placed-wall.ifc");
    let [opening, space] =
        ["IFCOPENINGELEMENT", "IFCSPACE"].map(|it| model.insert_record(it, Vec::new()).unwrap());
    let before = bytes(&model);
    let mut refused =
        |subject| refusal(model.assign_material(Ref::new(20), &[Ref::new(25), subject]));
    assert!(refused(Ref::new(27)).contains("HasMaterialLayerSetUsage"));
    assert!(refused(opening).contains("cannot have a material"));
    assert!(refused(space).contains("cannot have a material"));
    assert_eq!(bytes(&model), before);
}

#[test]
fn in_ifc2x3_a_density_in_an_extended_set_is_the_one_that_is_set() {
    let records = "#1=IFCMATERIAL('A');#2=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(1.),$);
        #3=IFCEXTENDEDMATERIALPROPERTIES(#1,(#2),$,'Physical');";
    let mut model = AnyModel::parse(file("IFC2X3", records)).unwrap();
    model
        .set_material_property(Ref::new(1), PropertyKind::DENSITY, 900.0)
        .unwrap();
    assert_eq!(
        properties(&model, 1),
        ["Physical.MassDensity = Some(900.0)"]
    );
}

#[test]
fn damaged_units_are_never_taken_for_si() {
    for (name, damaged) in [("unit-misspelt", 3), ("project-short", 1)] {
        let mut model = fixture(&format!("edits/{name}.ifc"));
        let layer = model.iter::<IfcMaterialLayer>().next().unwrap();
        assert_eq!(
            layer.thickness_in_metres(),
            Err(UnitError::Damaged(Ref::new(damaged)))
        );
        let [set, brick] = [
            layer.to_material_layer_set().unwrap().instance(),
            layer.material().unwrap().instance(),
        ];
        assert!(refusal(model.add_layer(set, brick, 0.1)).contains("is damaged"));
    }
    let unit = "#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);";
    for records in [
        "#1=IFCPROJECT('p',$,'P',$,$,$,$,$,#9);",
        "#1=IFCPROJECT('p',$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#9));",
        "#1=IFCPROJECT('p',$,'P',$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));",
        "#1=IFCPROJEKT('p',$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));",
        "#1=IFCPROJECT('p',$,'P' $,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));",
    ] {
        let model = AnyModel::parse(file("IFC4", &format!("{records}{unit}"))).unwrap();
        assert!(
            matches!(Units::of(&model).metres(1.0), Err(UnitError::Damaged(_))),
            "{records}"
        );
    }
}

#[test]
fn what_has_one_meaning_is_read_and_a_misspelt_name_is_not() {
    let model = fixture("edits/unit-exponent-as-real.ifc");
    let brick: IfcMaterial = view(&model, 20);
    assert_eq!(brick.density(), Some(1800.0));
    assert!(matches!(
        Units::of(&model).to_si(1000.0, "IfcLenghtMeasure"),
        Err(UnitError::UnknownMeasure(_))
    ));
    assert!(brick.attribute("IfcMaterial.Name").is_ok());
    assert!(refusal(brick.attribute("Nonsense.Name")).contains("has no attribute"));
    assert_eq!(CardinalPoint::from(20), CardinalPoint::LowestInside);
}

#[test]
fn constituents_of_one_name_have_their_own_widths() {
    let model = fixture("edits/widths-of-one-name.ifc");
    let wall: IfcWall = view(&model, 26);
    let widths = Vec::from_iter(
        wall.constituents()
            .map(|it| wall.width_from_quantities(&it)),
    );
    assert_eq!(widths, [0.01, 0.2, 0.025].map(|it| Some(Ok(it))));
}
