//! Each statement that the standard makes about materials, in every version that has the entities.

use end_to_end::{brief, model};
use ifc_materials::Severity;

/// What differs between the versions' records.
struct Spelling {
    material: &'static str,
    layer: &'static str,
    set: &'static str,
    usage: &'static str,
    units: &'static str,
    wall: &'static str,
}

const OLD: Spelling = Spelling {
    material: "",
    layer: "",
    set: "",
    usage: "",
    units: "(#9),#91",
    wall: "",
};
const NEW: Spelling = Spelling {
    material: ",$,$",
    layer: ",$,$,$,$",
    set: ",$",
    usage: ",$",
    units: "$,#91",
    wall: ",$",
};

/// A type #20 with the set #5 and two occurrences, of which #21 has the usage #6. The unit is #90.
fn walls(spelling: &Spelling, usage: &str, unit: &str) -> String {
    let Spelling {
        material,
        layer,
        set,
        units,
        usage: extent,
        wall,
    } = spelling;
    format!(
        "#1=IFCMATERIAL('Brick'{material});#9=IFCOTHER();
         #2=IFCMATERIALLAYER(#1,100.,.F.{layer});#3=IFCMATERIALLAYER($,50.,.T.{layer});#4=IFCMATERIALLAYER($,25.,${layer});
         #5=IFCMATERIALLAYERSET((#2,#3,#4),'Wall'{set});#6=IFCMATERIALLAYERSETUSAGE(#5,{usage}{extent});
         #20=IFCWALLTYPE('0000000000000000000020',#9,'Type',$,$,$,$,$,$,.STANDARD.);
         #21=IFCWALL('0000000000000000000021',#9,'Placed',$,$,$,$,${wall});
         #22=IFCWALL('0000000000000000000022',#9,'Plain',$,$,$,$,${wall});
         #23=IFCWALL('0000000000000000000023',#9,'Bare',$,$,$,$,${wall});
         #30=IFCRELDEFINESBYTYPE('0000000000000000000030',#9,$,$,(#21,#22),#20);
         #31=IFCRELASSOCIATESMATERIAL('0000000000000000000031',#9,$,$,(#20),#5);
         #32=IFCRELASSOCIATESMATERIAL('0000000000000000000032',#9,$,$,(#21),#6);
         {unit}#91=IFCUNITASSIGNMENT((#90));#92=IFCPROJECT('0000000000000000000092',#9,'P',$,$,$,$,{units});"
    )
}

const USAGE: &str = ".AXIS2.,.POSITIVE.,-10.";
const MILLIMETRE: &str = "#90=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);";

macro_rules! in_every_version {
    ($spelling:expr) => {
        fn standard() -> String {
            walls(&$spelling, USAGE, MILLIMETRE)
        }

        fn warnings(records: &str) -> Vec<String> {
            let findings = Model::validate(&model(records));
            assert!(findings.iter().all(|finding| finding.severity == Severity::Warning), "{findings:#?}");
            brief(&findings)
        }

        fn element(id: u64) -> Ref<IfcObjectDefinition> {
            Ref::new(id)
        }

        #[test]
        fn an_element_has_its_own_material_or_else_its_type_s() {
            let model: Model = model(&standard());
            let sources = [21, 22, 23].map(|id| element_material_source(&model, element(id)));
            assert_eq!(sources, [Some(MaterialSource::Occurrence), Some(MaterialSource::ElementType), None]);
            assert_eq!([21, 22].map(|id| element_layer_set(&model, element(id))), [Some(Ref::new(5)); 2]);
            assert_eq!(substances(&model, element_material(&model, element(21)).unwrap()).unwrap(), [Ref::new(1)]);
            assert_eq!(element_layer_usage(&model, element(22)), None, "a set alone has an order and no position");
            assert_eq!(warnings(&standard()), [""; 0]);
        }

        #[test]
        fn a_material_may_be_single_or_a_list() {
            for form in ["#1", "#41"] {
                let more = format!("#41=IFCMATERIALLIST((#1,#1));#42=IFCRELASSOCIATESMATERIAL('x',#9,$,$,(#23),{form});");
                let model: Model = model(&(standard() + &more));
                assert_eq!(substances(&model, element_material(&model, element(23)).unwrap()).unwrap(), [Ref::new(1)]);
            }
        }

        #[test]
        fn layers_run_from_the_offset_on_three_axes_in_two_senses() {
            for axis in ["AXIS1", "AXIS2", "AXIS3"] {
                for (sense, faces) in [("POSITIVE", [-10.0, 90.0, 140.0, 165.0]), ("NEGATIVE", [-10.0, -110.0, -160.0, -185.0])] {
                    let model: Model = model(&walls(&$spelling, &format!(".{axis}.,.{sense}.,-10."), MILLIMETRE));
                    let usage = element_layer_usage(&model, element(21)).unwrap();
                    assert_eq!([1, 2, 3].map(|at| *layer_start(&model, usage, at).unwrap()), faces[..3]);
                    assert_eq!([1, 2, 3].map(|at| *layer_end(&model, usage, at).unwrap()), faces[1..]);
                    assert_eq!([0, 4].map(|at| layer_start(&model, usage, at)), [None; 2]);
                }
            }
        }

        #[test]
        fn lengths_become_metres_through_prefixes_and_conversions() {
            let foot = "#80=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#81=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
                #82=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(2.54),#80);#83=IFCCONVERSIONBASEDUNIT(#81,.LENGTHUNIT.,'inch',#82);
                #84=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(12.),#83);#90=IFCCONVERSIONBASEDUNIT(#81,.LENGTHUNIT.,'foot',#84);";
            let metres = |unit: &str| in_metres(&model(&walls(&$spelling, USAGE, unit)), Ref::<IfcProject>::new(92), 100.0);
            assert_eq!(metres(MILLIMETRE), Some(0.1));
            assert!((metres(foot).unwrap() - 30.48).abs() < 1e-12);
            assert_eq!(metres(&foot.replace("2.54),#80", "2.54),#90")), None, "a unit that is defined by itself");
        }

        #[test]
        fn only_is_ventilated_makes_an_air_gap() {
            let gaps = |records: &str| [2, 3, 4].map(|id| is_air_gap(&model(records), Ref::<IfcMaterialLayer>::new(id)).unwrap());
            assert_eq!(gaps(&standard()), [false, true, false]);
            let archicad = standard().replace("100.,.F.", "100.,.U.");
            assert_eq!(gaps(&archicad), [true, true, false]);
            assert_eq!(layer_label(&model(&archicad), Ref::<IfcMaterialLayer>::new(2)), Some("Brick".into()));
            assert_eq!(warnings(&archicad), ["#2 AirGapHasNoMaterial"]);
        }

        #[test]
        fn an_occurrence_uses_its_type_s_set_and_a_type_has_no_usage() {
            let other = format!("#40=IFCMATERIALLAYER($,1.,${});#41=IFCMATERIALLAYERSET((#40),${});", $spelling.layer, $spelling.set);
            assert_eq!(warnings(&(standard().replace("(#20),#5", "(#20),#41") + &other)), ["#21 LayerSetFollowsType"]);
            assert_eq!(warnings(&standard().replace("(#20),#5", "(#20),#6")), ["#20 NoUsageOnType"]);
        }

        #[test]
        fn a_joint_s_priorities_decide_which_layer_runs_through() {
            let model: Model = model(&(standard() + "#50=IFCRELCONNECTSPATHELEMENTS('x',#9,$,$,$,#21,#22,(70,20),(50,20),.ATEND.,.ATEND.);"));
            let outcomes = [(1, 1), (2, 1), (2, 2), (3, 1)].map(|(own, other)| joint_displacement(&model, Ref::<IfcRelConnectsPathElements>::new(50), own, other));
            assert_eq!(outcomes, [Some(Displacement::First), Some(Displacement::Second), Some(Displacement::Neither), None]);
        }

        #[test]
        fn the_layer_concept_matches_a_product_with_or_without_a_type() {
            let rows = |records: &str| MaterialLayerSetUsage::query(&model(records)).unwrap();
            let typed = rows(&standard());
            let found: Vec<_> = typed.iter().map(|row| (row.instance.id(), *row.thickness.unwrap(), row.material_name.is_some())).collect();
            assert_eq!(found, [(21, 100.0, true), (21, 50.0, false), (21, 25.0, false)]);
            assert_eq!(typed[0].type_name, Some("Type".into()));
            let untyped = rows(&standard().replace("(#21,#22),#20", "(#22),#20"));
            assert_eq!((untyped.len(), &untyped[0].type_name), (3, &None));
        }

        #[test]
        fn the_single_material_concept_matches_only_those() {
            let rows = MaterialSingle::query(&model(&(standard() + "#42=IFCRELASSOCIATESMATERIAL('x',#9,$,$,(#23),#1);"))).unwrap();
            assert_eq!(rows.into_iter().map(|row| (row.instance.id(), row.material_name)).collect::<Vec<_>>(), [(23, Some("Brick".into()))]);
        }
    };
}

macro_rules! since_ifc4 {
    () => {
        const PROFILES: &str = "#60=IFCPROFILEDEF(.AREA.,'I');#61=IFCMATERIALPROFILE('Web',$,#1,#60,80,'Finish');
            #62=IFCMATERIALPROFILESET('Beam',$,(#61),$);#63=IFCMATERIALPROFILESETUSAGE(#62,5,$);
            #64=IFCRELASSOCIATESMATERIAL('0000000000000000000064',$,$,$,(#23),#63);";

        fn with_offsets(direction: &str, extent: &str) -> String {
            let layer = format!("IFCMATERIALLAYERWITHOFFSETS($,25.,$,$,$,$,$,.{direction}.,(-5.,100.))");
            standard().replace("IFCMATERIALLAYER($,25.,$,$,$,$,$)", &layer).replace("-10.,$", &format!("-10.,{extent}"))
        }

        #[test]
        fn a_layer_reaches_from_offset_to_extent_and_offset() {
            let (model, usage): (Model, _) = (model(&with_offsets("AXIS3", "2700.")), Ref::<IfcMaterialLayerSetUsage>::new(6));
            let edges = |at| [layer_lower_edge(&model, usage, at), layer_upper_edge(&model, usage, at), layer_extent(&model, usage, at)].map(|it| *it.unwrap());
            assert_eq!([edges(1), edges(3)], [[0.0, 2700.0, 2700.0], [-5.0, 2800.0, 2805.0]]);
        }

        #[test]
        fn offsets_need_an_extent_and_another_direction() {
            assert_eq!(warnings(&with_offsets("AXIS3", "2700.")), [""; 0]);
            for (records, rule) in [(with_offsets("AXIS3", "$"), "#6 LayerOffsetsNeedExtent"), (with_offsets("AXIS2", "1."), "#6 LayerOffsetsCrossTheSet")] {
                assert_eq!(warnings(&records), [rule]);
                assert_eq!(layer_extent(&model(&records), Ref::<IfcMaterialLayerSetUsage>::new(6), 3), None);
            }
        }

        #[test]
        fn own_priorities_count_unless_the_joint_has_others() {
            let records = standard().replace("100.,.F.,$,$,$,$", "100.,.F.,$,$,$,90").replace("50.,.T.,$,$,$,$", "50.,.T.,$,$,$,10");
            let joint = |own: &str| {
                let model: Model = model(&format!("{records}#50=IFCRELCONNECTSPATHELEMENTS('x',$,$,$,$,#21,#22,{own},(),.ATEND.,.ATEND.);"));
                joint_displacement(&model, Ref::<IfcRelConnectsPathElements>::new(50), 1, 2)
            };
            assert_eq!([joint("()"), joint("(5,5,5)")], [Some(Displacement::First), Some(Displacement::Second)]);
            let model: Model = model(&format!("{records}{PROFILES}#65=IFCMATERIALPROFILE($,$,$,#60,81,$);"));
            let layer = Ref::<IfcMaterialLayer>::new; let profile = Ref::<IfcMaterialProfile>::new;
            assert_eq!([3, 4].map(|id| layer_displacement(&model, layer(2), layer(id))), [Some(Displacement::First), None]);
            assert_eq!(profile_displacement(&model, profile(61), profile(65)), Some(Displacement::Second));
        }

        #[test]
        fn categories_are_an_open_list_and_a_layer_has_its_own_name() {
            let mut model: Model = model(&(standard() + PROFILES));
            let roles = ["LoadBearing", "Insulation", "Inner finish", "Outer finish", "Acoustic"].map(|category| {
                let layer = model.insert(IfcMaterialLayer { category: Some(category.into()), ..IfcMaterialLayer::new(0.0) });
                layer_role(&model, layer).unwrap()
            });
            use MaterialRole::*;
            assert_eq!(roles, [LoadBearing, Insulation, InnerFinish, OuterFinish, Other]);
            assert_eq!(profile_role(&model, Ref::<IfcMaterialProfile>::new(61)), Some(Finish));

            let foil = model.insert(IfcMaterialLayer { name: Some("Foil".into()), material: Some(Ref::new(1)), ..IfcMaterialLayer::new(0.0) });
            assert_eq!((layer_role(&model, foil), layer_label(&model, foil), is_membrane(&model, foil)), (None, Some("Foil".into()), Some(Logical::True)));
        }

        #[test]
        fn profiles_follow_their_type_and_several_need_a_composite() {
            assert_eq!(warnings(&(standard() + PROFILES)), [""; 0]);
            let second = "#65=IFCMATERIALPROFILE($,$,$,#60,$,$);";
            assert_eq!(warnings(&(standard() + &PROFILES.replace("(#61)", "(#61,#65)") + second)), ["#62 SeveralProfilesNeedComposite"]);
            let typed = "#66=IFCMATERIALPROFILESET($,$,(#65),$);#67=IFCWALLTYPE('0000000000000000000067',$,'T',$,$,$,$,$,$,.STANDARD.);
                #68=IFCRELDEFINESBYTYPE('0000000000000000000068',$,$,$,(#23),#67);
                #69=IFCRELASSOCIATESMATERIAL('0000000000000000000069',$,$,$,(#67),#66);";
            assert_eq!(warnings(&(standard() + PROFILES + second + typed)), ["#23 ProfileSetFollowsType"]);
        }

        #[test]
        fn profile_and_constituent_sets_have_substances_and_concepts() {
            let parts = "#70=IFCMATERIALCONSTITUENT('Core',$,#1,0.5,$);#71=IFCMATERIALCONSTITUENTSET($,$,(#70));
                #72=IFCRELASSOCIATESMATERIAL('x',$,$,$,(#22),#71);";
            let model: Model = model(&(standard() + PROFILES + parts));
            for id in [22, 23] {
                assert_eq!(substances(&model, element_material(&model, element(id)).unwrap()).unwrap(), [Ref::new(1)]);
            }
            let profiles = MaterialProfileSetUsage::query(&model).unwrap();
            assert_eq!(profiles.into_iter().map(|row| (row.instance.id(), row.profile_name)).collect::<Vec<_>>(), [(23, Some("I".into()))]);
            let constituents = MaterialConstituentSet::query(&model).unwrap();
            assert_eq!(constituents.into_iter().map(|row| (row.instance.id(), row.fraction)).collect::<Vec<_>>(), [(22, Some(0.5.into()))]);
        }

        #[test]
        fn a_material_has_properties_a_classification_and_a_look() {
            let more = "#70=IFCPROPERTYSINGLEVALUE('Density',$,IFCMASSDENSITYMEASURE(1800.),$);#71=IFCMATERIALPROPERTIES($,$,(#70),#1);
                #72=IFCCLASSIFICATIONREFERENCE($,'Pr_20',$,$,$,$);#73=IFCEXTERNALREFERENCERELATIONSHIP($,$,#72,(#1));
                #74=IFCSTYLEDREPRESENTATION(#9,$,$,(#9));#75=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#74),#1);";
            let (model, brick): (Model, _) = (model(&(standard() + more)), Ref::<IfcMaterial>::new(1));
            assert_eq!(IfcMaterialDefinition::has_properties(&model, brick), [Ref::new(71)]);
            assert_eq!(IfcMaterialDefinition::has_external_references(&model, brick), [Ref::new(73)]);
            assert_eq!(IfcMaterial::has_representation(&model, brick), [Ref::new(75)]);
            let density = IfcDerivedMeasureValue::from(IfcMassDensityMeasure(1800.0));
            assert_eq!(model.get(Ref::<IfcPropertySingleValue>::new(70)).unwrap().nominal_value, Some(density.into()));
        }
    };
}

mod ifc2x3 {
    use ifc_materials::ifc2x3::*;

    use super::*;

    in_every_version!(OLD);
}

mod ifc4 {
    use ifc_materials::ifc4::*;

    use super::*;

    in_every_version!(NEW);
    since_ifc4!();
}

mod ifc4x3_add2 {
    use ifc_materials::ifc4x3_add2::*;

    use super::*;

    in_every_version!(NEW);
    since_ifc4!();
}
