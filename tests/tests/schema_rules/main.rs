//! Every WHERE rule in schema/ is TRUE of something and FALSE of something.

mod elements;

use std::collections::BTreeSet;

use end_to_end::model;
use ifc_materials::{Schema, Severity, ValidateOptions, ifc2x3, ifc4, ifc4x3_add2};

/// Records with a `@`, and what may and may not stand there. The rule is about #1.
struct Case {
    rule: String,
    records: String,
    holds: &'static [&'static str],
    fails: &'static [&'static str],
}

type Values = &'static [&'static str];

fn case(rule: &str, records: &str, holds: Values, fails: Values) -> Case {
    Case {
        rule: rule.to_owned(),
        records: records.to_owned(),
        holds,
        fails,
    }
}

/// A rule of a defined type, on the value of a property.
fn of_type(rule: &'static str, holds: Values, fails: Values) -> Case {
    let (name, _) = rule.split_once('.').unwrap();
    let records = format!("#1=IFCPROPERTYSINGLEVALUE('p',$,{name}(@),$);");
    case(rule, &records, holds, fails)
}

fn positive(rule: &'static str) -> Case {
    of_type(rule, &["1.E-9"], &["0.", "-1."])
}

const TYPE_OBJECT: &str = "#1=IFCTYPEOBJECT($,$,@,$,$,$);";
const PROJECT: &str = "#1=IFCPROJECT($,$,@,$,$,$,$,$,$);";
const JOINT: &str = "#1=IFCRELCONNECTSELEMENTS($,$,$,$,$,#2,@);#2=IFCWALL();#3=IFCWALL();";
const COMPOSITE: &str = "#1=IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#2,@),$);#2=IFCPROFILEDEF(.AREA.,$);
    #3=IFCPROFILEDEF(.AREA.,$);#4=IFCPROFILEDEF(.CURVE.,$);#5=IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#2,#3),$);";
const LOOK: &str =
    "#1=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#2,@),$);#2=IFCSTYLEDREPRESENTATION();
    #3=IFCSTYLEDREPRESENTATION();#4=IFCSHAPEREPRESENTATION();";

fn in_every_version() -> Vec<Case> {
    vec![
        case(
            "IfcExternalReference.WR1",
            "#1=IFCCLASSIFICATIONREFERENCE(@);",
            &["'a',$,$", "$,'a',$", "$,$,'a'"],
            &["$,$,$"],
        ),
        of_type(
            "IfcNormalisedRatioMeasure.WR1",
            &["0.", "1."],
            &["-0.1", "1.1"],
        ),
        of_type("IfcPHMeasure.WR21", &["0.", "14."], &["-0.1", "14.1"]),
        positive("IfcHeatingValueMeasure.WR1"),
        positive("IfcPositiveLengthMeasure.WR1"),
        positive("IfcPositivePlaneAngleMeasure.WR1"),
        positive("IfcPositiveRatioMeasure.WR1"),
    ]
}

fn in_ifc2x3() -> Vec<Case> {
    // A steel's record has its material and twelve more values. `place` counts those from 0.
    let not_negative = |rule, place: usize| {
        let mut values = ["$"; 12];
        values[place] = "@";
        let records = format!(
            "#1=IFCMECHANICALSTEELMATERIALPROPERTIES($,{});",
            values.join(",")
        );
        case(rule, &records, &["$", "0."], &["-0.1"])
    };
    vec![
        case("IfcTypeObject.WR1", TYPE_OBJECT, &["'a'"], &["$"]),
        case("IfcProject.WR31", PROJECT, &["'a'"], &["$"]),
        case("IfcRelConnectsElements.WR31", JOINT, &["#3"], &["#2"]),
        case("IfcCompositeProfileDef.WR1", COMPOSITE, &["#3"], &["#4"]),
        case("IfcCompositeProfileDef.WR2", COMPOSITE, &["#3"], &["#5"]),
        case(
            "IfcMaterialDefinitionRepresentation.WR11",
            LOOK,
            &["#3"],
            &["#4"],
        ),
        not_negative("IfcMechanicalMaterialProperties.WR21", 1),
        not_negative("IfcMechanicalMaterialProperties.WR22", 2),
        not_negative("IfcMechanicalSteelMaterialProperties.WR31", 5),
        not_negative("IfcMechanicalSteelMaterialProperties.WR32", 6),
        not_negative("IfcMechanicalSteelMaterialProperties.WR33", 8),
        not_negative("IfcMechanicalSteelMaterialProperties.WR34", 9),
        of_type(
            "IfcCompoundPlaneAngleMeasure.WR1",
            &["(-360,0,0)", "(359,0,0)"],
            &["(-361,0,0)", "(360,0,0)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.WR2",
            &["(0,-60,0)", "(0,59,0)"],
            &["(0,-61,0)", "(0,60,0)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.WR3",
            &["(0,0,-60)", "(0,0,59)"],
            &["(0,0,-61)", "(0,0,60)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.WR4",
            &["(1,0,1)", "(-1,-1,0)"],
            &["(1,-1,0)", "(0,1,-1)", "(-1,0,1)"],
        ),
    ]
}

fn since_ifc4() -> Vec<Case> {
    let priority = |rule, records| case(rule, records, &["0", "100"], &["-1", "101"]);
    vec![
        case("IfcTypeObject.NameRequired", TYPE_OBJECT, &["'a'"], &["$"]),
        case("IfcProject.HasName", PROJECT, &["'a'"], &["$"]),
        case(
            "IfcRelConnectsElements.NoSelfReference",
            JOINT,
            &["#3"],
            &["#2"],
        ),
        case(
            "IfcCompositeProfileDef.InvariantProfileType",
            COMPOSITE,
            &["#3"],
            &["#4"],
        ),
        case(
            "IfcCompositeProfileDef.NoRecursion",
            COMPOSITE,
            &["#3"],
            &["#5"],
        ),
        case(
            "IfcMaterialDefinitionRepresentation.OnlyStyledRepresentations",
            LOOK,
            &["#3"],
            &["#4"],
        ),
        priority(
            "IfcMaterialLayer.NormalizedPriority",
            "#1=IFCMATERIALLAYER($,1.,$,$,$,$,@);",
        ),
        priority(
            "IfcMaterialProfile.NormalizedPriority",
            "#1=IFCMATERIALPROFILE($,$,$,$,@,$);",
        ),
        priority(
            "IfcRelConnectsPathElements.NormalizedRelatingPriorities",
            "#1=IFCRELCONNECTSPATHELEMENTS($,$,$,$,$,$,$,(5,@),(),$,$);",
        ),
        priority(
            "IfcRelConnectsPathElements.NormalizedRelatedPriorities",
            "#1=IFCRELCONNECTSPATHELEMENTS($,$,$,$,$,$,$,(),(5,@),$,$);",
        ),
        case(
            "IfcCardinalPointReference.GreaterThanZero",
            "#1=IFCMATERIALPROFILESETUSAGE($,@,$);",
            &["1"],
            &["0"],
        ),
        of_type("IfcPositiveInteger.WR1", &["1"], &["0"]),
        of_type(
            "IfcNonNegativeLengthMeasure.NotNegative",
            &["0."],
            &["-0.1"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.MinutesInRange",
            &["(0,-59,0)", "(0,59,0)"],
            &["(0,-60,0)", "(0,60,0)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.SecondsInRange",
            &["(0,0,-59)", "(0,0,59)"],
            &["(0,0,-60)", "(0,0,60)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.MicrosecondsInRange",
            &["(0,0,0)", "(0,0,0,-999999)", "(0,0,0,999999)"],
            &["(0,0,0,-1000000)", "(0,0,0,1000000)"],
        ),
        of_type(
            "IfcCompoundPlaneAngleMeasure.ConsistentSign",
            &["(1,0,1)", "(-1,-1,0,-1)"],
            &["(1,-1,0)", "(0,0,1,-1)"],
        ),
    ]
}

/// What the rule gives on #1: nothing if it is TRUE, a note if UNKNOWN, and an error if FALSE.
fn outcome<S: Schema>(case: &Case, value: &str) -> Option<Severity> {
    let model = model::<S>(&case.records.replace('@', value));
    let findings = model
        .validate_with(&ValidateOptions::default().undecided(true))
        .unwrap();
    let finding = findings.iter().find(|finding| {
        finding.rule.as_ref() == Some(&case.rule) && finding.instance.is_some_and(|it| it.id() == 1)
    });
    finding.map(|finding| finding.severity)
}

fn declared_rules<S: Schema>() -> BTreeSet<String> {
    let tables = S::tables();
    let entities = tables.entities.iter().map(|it| (it.name, it.rules));
    let types = tables.types.iter().map(|it| (it.name, it.rules));
    let mut names = BTreeSet::new();
    for (owner, rules) in entities.chain(types) {
        names.extend(rules.iter().map(|rule| format!("{owner}.{}", rule.label)));
    }
    names
}

fn check<S: Schema>(own_cases: [Vec<Case>; 2]) {
    let mut tried = BTreeSet::new();
    for case in in_every_version()
        .into_iter()
        .chain(own_cases.into_iter().flatten())
    {
        for value in case.holds {
            assert_eq!(outcome::<S>(&case, value), None, "{} of {value}", case.rule);
        }
        for value in case.fails {
            assert_eq!(
                outcome::<S>(&case, value),
                Some(Severity::Error),
                "{} of {value}",
                case.rule
            );
        }
        tried.insert(case.rule);
    }
    assert_eq!(tried, declared_rules::<S>(), "each rule needs a case");
}

#[test]
fn ifc2x3() {
    check::<ifc2x3::Ifc2x3Schema>([in_ifc2x3(), elements::in_ifc2x3()]);
}

#[test]
fn ifc4() {
    check::<ifc4::Ifc4Schema>([since_ifc4(), elements::since_ifc4("IfcBuildingElement")]);
}

#[test]
fn ifc4x3() {
    check::<ifc4x3_add2::Ifc4x3Add2Schema>([since_ifc4(), elements::since_ifc4("IfcBuiltElement")]);
}
