//! Defined types, enumerations and selects.

use features::types::*;

use super::*;

#[test]
fn extensions_join_their_base_and_selects_nest() {
    let mut model = Model::new();
    let flags = Flags([true, false, true, true].into_iter().collect());
    let content = Term::Tuple(Tuple(vec![
        Gap(1.5).into(),
        Tuple(vec![flags.into()]).into(),
    ]));
    let record = Record::new(Grade::Highest, Letter::T, content);
    let instance = model.insert(record.clone());
    assert!(
        text(&model).contains("#1=RECORD(.HIGHEST.,.T.,TUPLE((GAP(1.5),TUPLE((FLAGS(\"0B\"))))));")
    );
    assert_eq!(
        Model::parse(text(&model)).unwrap().get(instance).unwrap(),
        record
    );
    assert_eq!(brief(&model.validate()), NONE);
    assert_eq!(
        ("highest".parse::<Grade>().unwrap(), Grade::Low.to_string()),
        (Grade::Highest, "LOW".to_owned())
    );
}

#[test]
fn a_renamed_select_is_written_by_name_inside_another_and_read_either_way() {
    let estimate = Estimate(Gap(1.5).into());
    let mut built = Model::new();
    let survey = Survey::new(estimate.clone(), estimate);
    let instance = built.insert(survey.clone());
    assert!(text(&built).contains("#1=SURVEY(GAP(1.5),ESTIMATE(GAP(1.5)));"));
    for found in ["ESTIMATE(GAP(1.5))", "GAP(1.5)"] {
        let model: Model = model(&format!("#1=SURVEY(GAP(1.5),{found});"));
        assert_eq!(brief(&model.validate()), NONE);
        assert_eq!(model.get(instance).unwrap(), survey);
    }
    assert_eq!(
        faults::<TypesSchema>("#1=SURVEY(GAP(1.),ESTIMATE(GAP(0.)));"),
        ["#1 gap.positive"]
    );
    assert_eq!(
        faults::<TypesSchema>("#1=SURVEY(GAP(1.),ESTIMATE(DISTANCE(1.)));"),
        ["#1 found needs term, found DISTANCE(1.)"]
    );
}

#[test]
fn typeof_holds_underlying_types_and_selects() {
    let model: Model = model("#1=RECORD(.HIGH.,.V.,GAP(2.));");
    let mut names = Record::types_of_content(&model, Ref::<Record>::new(1)).unwrap();
    names.sort();
    assert_eq!(
        names,
        [
            "NUMBER",
            "REAL",
            "TYPES.CLEARANCE",
            "TYPES.DISTANCE",
            "TYPES.ESTIMATE",
            "TYPES.GAP",
            "TYPES.TERM",
            "TYPES.WIDER_TERM"
        ]
    );
}

#[test]
fn items_members_and_their_rules_are_checked() {
    let records = "#1=RECORD(.LOW.,.F.,TUPLE((GAP(0.))));\n#2=RECORD(.HIGH.,.U.,DISTANCE(1.));\n#3=RECORD(.HIGH.,.U.,FLAGS(\"1F\"));\n#4=RECORD(.HIGH.,.U.,1.);";
    let expected = [
        "#1 initial needs an item of letter, found .F.",
        "#1 gap.positive",
        "#1 record.above_low",
        "#2 content needs term, found DISTANCE(1.)",
        "#3 content needs a length of exactly 4, and has 3",
        "#4 content needs term, as a reference or as TYPE(value), found 1.",
    ];
    assert_eq!(faults::<TypesSchema>(records), expected);
}
