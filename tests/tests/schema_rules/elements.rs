//! The cases for the rules of elements, their types and profiles.

use super::{Case, Values, case};

const ELEMENTS: [&str; 8] = [
    "Beam", "Column", "Covering", "Member", "Plate", "Roof", "Slab", "Wall",
];
const SUBJECTS: &str = "#2=IFCDOOR();#3=IFCOPENINGELEMENT();#4=IFCVIRTUALELEMENT();#5=IFCPROJECT();
    #6=IFCPUMPTYPE();#7=IFCSPACE();#8=IFCRELASSOCIATESMATERIAL();";

pub fn in_ifc2x3() -> Vec<Case> {
    let mut cases = vec![
        named_sort("Covering", "WR61"),
        named_sort("Slab", "WR61"),
        one_material("IfcWall.WR1"),
        placed_layers("WR1"),
        occurrences_are_products("WR41"),
        association("IfcRelAssociates.WR21", &["#2", "#5"], &["#8"]),
        association("IfcRelAssociatesMaterial.WR21", &["#2"], &["#3", "#4"]),
        association(
            "IfcRelAssociatesMaterial.WR22",
            &["#2", "#6", "#7"],
            &["#5"],
        ),
        profile("CShape", "WR2", "10.,8.,1.,2.,@", &["$", "4."], &["4.1"]),
        profile("LShape", "WR21", "10.,$,@", &["9."], &["10."]),
        profile("LShape", "WR22", "10.,@,5.", &["$", "6."], &["5."]),
    ];
    cases.extend(profiles(|labels| labels[0]));
    cases
}

/// `element` is the supertype of walls and the like.
pub fn since_ifc4(element: &str) -> Vec<Case> {
    let mut cases = vec![
        one_material(&format!("{element}.MaxOneMaterialAssociation")),
        placed_layers("HasMaterialLayerSetUsage"),
        occurrences_are_products("ApplicableOccurrence"),
        association(
            "IfcRelAssociatesMaterial.NoVoidElement",
            &["#2"],
            &["#3", "#4"],
        ),
        association(
            "IfcRelAssociatesMaterial.AllowedElements",
            &["#2", "#6"],
            &["#5", "#7"],
        ),
        profile(
            "CShape",
            "ValidInternalFilletRadius",
            "10.,8.,1.,2.,@",
            &["$", "3."],
            &["3.1"],
        ),
        profile(
            "LShape",
            "ValidThickness",
            "10.,@",
            &["$,9.", "6.,5."],
            &["$,10.", "5.,5.", "20.,10."],
        ),
    ];
    for name in ELEMENTS {
        cases.push(named_sort(name, "CorrectPredefinedType"));
        cases.push(case(
            &format!("Ifc{name}.CorrectTypeAssigned"),
            &format!("#1=Ifc{name}();#2=Ifc{name}Type();#3=IFCPUMPTYPE();#4=IFCRELDEFINESBYTYPE($,$,$,$,@);"),
            &["(#1),#2", "(),#3"],
            &["(#1),#3"],
        ));
        cases.push(case(
            &format!("Ifc{name}Type.CorrectPredefinedType"),
            &format!("#1=Ifc{name}Type($,$,$,$,$,$,$,$,@);"),
            &["'Own',.USERDEFINED.", "$,.NOTDEFINED."],
            &["$,.USERDEFINED."],
        ));
    }
    cases.extend(profiles(|labels| labels[1]));
    cases
}

/// The rules that IFC4 only renamed. `pick` chooses between the label of IFC2X3 and the later one.
fn profiles(pick: fn([&str; 2]) -> &str) -> Vec<Case> {
    let both =
        |shape, labels, sizes, holds, fails| profile(shape, pick(labels), sizes, holds, fails);
    vec![
        both(
            "CShape",
            ["WR1", "ValidGirth"],
            "10.,8.,1.,@",
            &["4.9"],
            &["5."],
        ),
        both(
            "CShape",
            ["WR3", "ValidWallThickness"],
            "@",
            &["10.,8.,3.9"],
            &["10.,8.,4.", "8.,10.,4."],
        ),
        both("CircleHollow", ["WR1", "WR1"], "5.,@", &["4.9"], &["5."]),
        both(
            "IShape",
            ["WR1", "ValidFlangeThickness"],
            "8.,10.,1.,@",
            &["4.9"],
            &["5."],
        ),
        both(
            "IShape",
            ["WR2", "ValidWebThickness"],
            "8.,10.,@",
            &["7.9"],
            &["8."],
        ),
        both(
            "IShape",
            ["WR3", "ValidFilletRadius"],
            "8.,10.,@",
            &["2.,1.,$", "2.,1.,3."],
            &["2.,1.,3.1", "2.,3.,2.1"],
        ),
        both(
            "RectangleHollow",
            ["WR31", "ValidWallThickness"],
            "@",
            &["10.,8.,3.9"],
            &["10.,8.,4.", "8.,10.,4."],
        ),
        both(
            "RectangleHollow",
            ["WR32", "ValidOuterRadius"],
            "10.,8.,1.,$,@",
            &["$", "4."],
            &["4.1"],
        ),
        both(
            "RectangleHollow",
            ["WR33", "ValidInnerRadius"],
            "8.,10.,1.,@",
            &["$", "3."],
            &["3.1"],
        ),
        both(
            "RoundedRectangle",
            ["WR31", "ValidRadius"],
            "@",
            &["10.,8.,4."],
            &["10.,8.,4.1", "8.,10.,4.1"],
        ),
        both(
            "TShape",
            ["WR1", "ValidFlangeThickness"],
            "10.,8.,1.,@",
            &["9.9"],
            &["10."],
        ),
        both(
            "TShape",
            ["WR2", "ValidWebThickness"],
            "10.,8.,@",
            &["7.9"],
            &["8."],
        ),
        both(
            "UShape",
            ["WR21", "ValidFlangeThickness"],
            "10.,8.,1.,@",
            &["4.9"],
            &["5."],
        ),
        both(
            "UShape",
            ["WR22", "ValidWebThickness"],
            "10.,8.,@",
            &["7.9"],
            &["8."],
        ),
        both(
            "ZShape",
            ["WR21", "ValidFlangeThickness"],
            "10.,8.,1.,@",
            &["4.9"],
            &["5."],
        ),
    ]
}

fn profile(shape: &str, label: &str, sizes: &str, holds: Values, fails: Values) -> Case {
    let entity = format!("Ifc{shape}ProfileDef");
    case(
        &format!("{entity}.{label}"),
        &format!("#1={entity}(.AREA.,$,$,{sizes});"),
        holds,
        fails,
    )
}

fn named_sort(element: &str, label: &str) -> Case {
    case(
        &format!("Ifc{element}.{label}"),
        &format!("#1=Ifc{element}($,$,$,$,@);"),
        &[
            "'Own',$,$,$,.USERDEFINED.",
            "$,$,$,$,.NOTDEFINED.",
            "$,$,$,$,$",
        ],
        &["$,$,$,$,.USERDEFINED."],
    )
}

fn one_material(rule: &str) -> Case {
    let records = "#1=IFCWALL();#2=IFCRELASSOCIATESMATERIAL($,$,$,$,(#1),$);#3=IFCRELASSOCIATESMATERIAL($,$,$,$,@,$);";
    case(rule, records, &["()"], &["(#1)"])
}

fn placed_layers(label: &str) -> Case {
    let records = "#1=IFCWALLSTANDARDCASE();#2=IFCMATERIALLAYERSETUSAGE();#3=IFCMATERIALLAYERSET();
        #4=IFCRELASSOCIATESMATERIAL($,$,$,$,(#1),@);";
    case(
        &format!("IfcWallStandardCase.{label}"),
        records,
        &["#2"],
        &["#3"],
    )
}

fn occurrences_are_products(label: &str) -> Case {
    let records = format!("#1=IFCWALLTYPE();#9=IFCRELDEFINESBYTYPE($,$,$,$,@);{SUBJECTS}");
    case(
        &format!("IfcTypeProduct.{label}"),
        &records,
        &["(#2),#1", "(#5),#6"],
        &["(#2,#5),#1"],
    )
}

fn association(rule: &str, holds: Values, fails: Values) -> Case {
    case(
        rule,
        &format!("#1=IFCRELASSOCIATESMATERIAL($,$,$,$,(@),$);{SUBJECTS}"),
        holds,
        fails,
    )
}
