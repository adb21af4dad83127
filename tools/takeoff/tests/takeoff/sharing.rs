//! Sharing a volume out, and counting it once.

use ifc_takeoff::{Element, Key, Sharing};

use crate::{assert_near, product, takeoff};

const MATERIALS: &str = "#30=IFCMATERIAL('A',$,$);#31=IFCMATERIAL('B',$,$);#39=IFCRELASSOCIATESMATERIAL(@,$,$,(#100),#40);";

/// A wall with these items, whose material is #40.
fn wall(items: &str, records: &str) -> Element {
    takeoff(&(product(100, "IFCWALL", "$", items) + MATERIALS + records))
        .elements
        .remove(0)
}

#[track_caller]
fn assert_parts(element: &Element, sharing: Sharing, expected: &[(Option<&str>, f64)]) {
    assert_eq!(
        (element.sharing, element.parts.len()),
        (sharing, expected.len()),
        "{element:?}"
    );
    for (part, (material, volume)) in element.parts.iter().zip(expected) {
        assert_eq!(part.material.as_deref(), *material);
        assert_near(part.volume.unwrap(), *volume, 1e-9);
    }
}

/// A wall that is 2 thick, and 10 long at y = 0 but 6 at y = 2.
const MITRED: &str = "#10=IFCEXTRUDEDAREASOLID(#11,$,#5,1.);#11=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#12);
    #12=IFCINDEXEDPOLYCURVE(#13,$,$);#13=IFCCARTESIANPOINTLIST2D(((0.,0.),(10.,0.),(8.,2.),(2.,2.)));
    #41=IFCMATERIALLAYERSET((#42,#43,#44),$,$);#42=IFCMATERIALLAYER(#30,1.,.U.,$,$,$,$);
    #43=IFCMATERIALLAYER($,0.5,.T.,$,$,$,$);#44=IFCMATERIALLAYER(#31,0.5,$,$,$,$,$);";

#[test]
fn a_mitred_wall_is_right_for_each_layer() {
    let placed = |usage| {
        wall(
            "#10",
            &format!("{MITRED}#40=IFCMATERIALLAYERSETUSAGE(#41,{usage},$);"),
        )
    };
    let forwards = placed(".AXIS2.,.POSITIVE.,0.");
    assert_parts(
        &forwards,
        Sharing::Sliced,
        &[(Some("A"), 9.0), (None, 3.75), (Some("B"), 3.25)],
    );
    assert!(forwards.parts[1].is_air_gap && !forwards.parts[0].is_air_gap);
    assert!(forwards.notes[0].contains("UNKNOWN"));
    assert_near(forwards.parts[2].area.unwrap(), 6.5, 1e-9);
    assert_parts(
        &placed(".AXIS2.,.NEGATIVE.,2."),
        Sharing::Sliced,
        &[(Some("A"), 7.0), (None, 4.25), (Some("B"), 4.75)],
    );

    let misplaced = placed(".AXIS2.,.POSITIVE.,7.");
    assert_eq!(misplaced.parts, forwards.parts);
    assert!(misplaced.notes[0].contains("moved"));
    let unfitting = placed(".AXIS1.,.POSITIVE.,0.");
    assert_parts(
        &unfitting,
        Sharing::Thicknesses,
        &[(Some("A"), 8.0), (None, 4.0), (Some("B"), 4.0)],
    );
}

#[test]
fn constituents_profiles_and_lists_are_shared_by_what_the_model_says() {
    let constituents = |fraction| {
        format!(
            "#40=IFCMATERIALCONSTITUENTSET($,$,(#41,#42));#41=IFCMATERIALCONSTITUENT('a',$,#30,{fraction},$);#42=IFCMATERIALCONSTITUENT('b',$,#31,{fraction},$);"
        )
    };
    assert_parts(
        &wall("#7", &constituents("0.25")),
        Sharing::Fractions,
        &[(Some("A"), 2.0), (Some("B"), 2.0), (None, 4.0)],
    );
    assert_parts(
        &wall("#7", &constituents("$")),
        Sharing::None,
        &[(None, 8.0)],
    );

    let aspects = "#10=IFCBLOCK(#2,1.,1.,1.);#50=IFCSHAPEREPRESENTATION($,$,$,(#7));#51=IFCSHAPEASPECT((#50),'b',$,.U.,#101);
        #52=IFCSHAPEREPRESENTATION($,$,$,(#10));#53=IFCSHAPEASPECT((#52),'a',$,.U.,#101);";
    assert_parts(
        &wall("#7,#10", &(constituents("$") + aspects)),
        Sharing::ShapeAspects,
        &[(Some("A"), 1.0), (Some("B"), 8.0)],
    );

    let list = "#40=IFCMATERIALLIST((#30,#31));#50=IFCRELDEFINESBYPROPERTIES(@,$,$,(#100),#51);#51=IFCELEMENTQUANTITY(@,'Q',$,$,(#52,#54));
        #52=IFCPHYSICALCOMPLEXQUANTITY('A',$,(#53),'c',$,$);#53=IFCQUANTITYVOLUME('V',$,$,3.,$);
        #54=IFCPHYSICALCOMPLEXQUANTITY('B',$,(#55),'c',$,$);#55=IFCQUANTITYVOLUME('V',$,$,1.,$);";
    assert_parts(
        &wall("#7", list),
        Sharing::Quantities,
        &[(Some("A"), 6.0), (Some("B"), 2.0)],
    );

    let profiles = wall(
        "#7",
        "#40=IFCMATERIALPROFILESET($,$,(#41,#42),$);#41=IFCMATERIALPROFILE($,$,#30,#6,$,$);
        #42=IFCMATERIALPROFILE($,$,#31,#43,$,$);#43=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.);",
    );
    assert_parts(
        &profiles,
        Sharing::ProfileAreas,
        &[(Some("A"), 6.4), (Some("B"), 1.6)],
    );
    assert_near(profiles.parts[0].length.unwrap(), 1.6, 1e-9);
}

#[test]
fn a_stated_volume_serves_where_none_is_measured_and_unknown_is_not_0() {
    let found = takeoff(&format!(
        "{}#200=IFCWALL(@,$,$,$,$,$,$,$);#300=IFCWALL(@,$,$,$,$,$,$,$);#400=IFCSPACE(@,$,$,$,$,#101,$,$,$,$);
         #50=IFCRELDEFINESBYPROPERTIES(@,$,$,(#100,#200),#51);#51=IFCELEMENTQUANTITY(@,'Q',$,$,(#52,#53));
         #52=IFCQUANTITYVOLUME('GrossVolume',$,$,9.,$);#53=IFCQUANTITYVOLUME('Net Volume',$,$,5.,$);",
        product(100, "IFCWALL", "$", "#7")
    ));
    assert_eq!(
        Vec::from_iter(found.elements.iter().map(Element::volume)),
        [Some(8.0), Some(5.0), None]
    );
    let gaps = found.gaps();
    assert_eq!(
        [
            gaps.no_volume,
            gaps.only_stated,
            gaps.differing,
            gaps.no_material
        ],
        [1, 1, 1, 3]
    );
    let total = &found.totals(&[Key::Storey])[0];
    assert_eq!(
        (total.keys[0].as_str(), total.volume.known, total.mass.known),
        ("(no storey)", Some(13.0), None)
    );
    assert!(total.volume.is_partial());
}

#[test]
fn an_element_that_is_made_of_parts_counts_once() {
    let counted = |whole: &str, part: &str, more: &str| {
        let records = format!(
            "#10=IFCBLOCK(#2,1.,1.,1.);#20=IFCRELAGGREGATES(@,$,$,#100,(#200));{whole}{part}{more}"
        );
        Vec::from_iter(takeoff(&records).elements.iter().map(|it| it.instance))
    };
    let [whole, part] = [100, 200].map(|it| product(it, "IFCWALL", "$", "#7"));
    let [bare_whole, bare_part] = [100, 200].map(|it| format!("#{it}=IFCWALL(@,$,$,$,$,$,$,$);"));
    assert_eq!(counted(&whole, &part, ""), [200]);
    assert_eq!(counted(&bare_whole, &part, ""), [200]);
    assert_eq!(counted(&whole, &bare_part, ""), [100]);
    assert_eq!(counted(&bare_whole, &bare_part, ""), [200]);
    assert_eq!(
        counted(&whole, &product(200, "IFCMEMBER", "$", "#10"), ""),
        [100, 200]
    );
    assert_eq!(
        counted(&whole, &part, "#21=IFCRELAGGREGATES(@,$,$,#200,(#100));"),
        [100, 200]
    );
}
