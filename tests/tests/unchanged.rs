//! What an edit does not change keeps its meaning, and its bytes.

use end_to_end::features::selects::*;
use end_to_end::{NONE, brief, faults, file, model, refusal, text};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn records(model: &Model) -> String {
    let text = text(model);
    let (_, rest) = text.split_once("DATA;\n").unwrap();
    rest.split_once("\nENDSEC").unwrap().0.to_owned()
}

#[test]
fn a_value_of_another_type_is_not_taken_for_a_narrowed_one() {
    let cases = [
        ("#1=SPAN_READING($,MASS(1.),(),());", "amount", "span"),
        (
            "#1=SPAN_READING($,SPAN(1.),(SPAN(1.),MASS(1.)),());",
            "history",
            "LIST OF span",
        ),
    ];
    for (record, attribute, wanted) in cases {
        let mut model: Model = model(record);
        let problem = format!("needs {wanted}, found MASS(1.)");
        assert_eq!(
            brief(&model.validate()),
            [format!("#1 {attribute} {problem}")]
        );
        assert_eq!(
            refusal(model.update(Ref::<SpanReading>::new(1), |_| ())),
            format!("#1 span_reading.{attribute} (line 8): it {problem}")
        );
        model.update(Ref::<Reading>::new(1), |_| ()).unwrap();
        assert_eq!(records(&model), record);
    }
}

#[test]
fn members_that_move_keep_their_types_and_digits() {
    let mut model: Model =
        model("#1=SPAN_READING($,LONG_SPAN(1.),(LONG_SPAN(2.),SPAN(3.)),(9007199254740993));");
    assert_eq!(brief(&model.validate()), NONE);
    let edit = |reading: &mut SpanReading| {
        reading.history.reverse();
        reading.history.insert(0, Span(4.0));
        reading.tally.insert(0, 1.5);
    };
    model.update(Ref::new(1), edit).unwrap();
    assert_eq!(
        records(&model),
        "#1=SPAN_READING($,LONG_SPAN(1.),(SPAN(4.),SPAN(3.),LONG_SPAN(2.)),(1.5,9007199254740993));"
    );
}

#[test]
fn a_renamed_select_is_named_where_it_is_a_member_and_only_there() {
    let mut model = Model::new();
    let note = Aliased(model.insert(Note::new()).into());
    model.insert(Holder::new(note.clone(), vec![]));
    model.insert(AliasedHolder::new(note));
    assert_eq!(
        records(&model),
        "#1=NOTE();\n#2=HOLDER(ALIASED(#1),());\n#3=ALIASED_HOLDER(#1);"
    );
    assert_eq!(faults::<SelectsSchema>(&records(&model)), NONE);
}

#[test]
fn a_value_that_is_changed_back_has_its_bytes_again() {
    let record = "#1 = READING( 'a' , MASS(1.0) , () , () );";
    let mut model: Model = model(record);
    for label in ["b", "a"] {
        let edit = |reading: &mut Reading| reading.label = Some(label.to_owned());
        model.update(Ref::new(1), edit).unwrap();
    }
    assert_eq!(records(&model), record);
}

#[test]
fn an_edit_makes_no_guess_about_another_value_permanent() {
    let start = file("SELECTS", "#1=READING('@',MASS(1.),(),(-1.#IND));");
    let (before, after) = start.split_once('@').unwrap();
    let shift_jis = b"\x95\xC7";
    let with = |after: &str| [before.as_bytes(), shift_jis, after.as_bytes()].concat();
    let mut model = Model::parse(with(after)).unwrap();
    model
        .set_attribute(Ref::<Reading>::new(1), "amount", Mass(2.0))
        .unwrap();
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    assert_eq!(written, with(&after.replace("MASS(1.)", "MASS(2.)")));
}

fn list_of(members: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(select(members), 0..4).prop_map(|list| format!("({})", list.join(" ,")))
}

const LABELS: &[&str] = &[
    "$",
    "'a'",
    r"'C:\temp'",
    "'é'",
    r"'\X2\FEFF00E400\X0\'",
    r"'\S\D'",
];
const SPANS: &[&str] = &[
    "SPAN(1.)",
    "LONG_SPAN(1.)",
    "span( 1 )",
    "SPAN(-0.)",
    "LONG_SPAN(.5)",
];
const NUMBERS: &[&str] = &["1", "1.", "1.0E0", "9007199254740993", "-0."];
const OUTERS: &[&str] = &["#9", "ALIASED(#9)", "ALIASED(SPAN(1.))", "SPAN(1.)"];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_update_that_changes_nothing_keeps_every_byte(
        label in select(LABELS),
        amount in select(SPANS),
        history in list_of(SPANS),
        tally in list_of(NUMBERS),
        one in select(OUTERS),
        many in list_of(OUTERS),
    ) {
        let source = format!(
            "#1 = SPAN_READING({label}, {amount},{history},{tally}); /* kept */\n\
             #2=HOLDER( {one},{many});\n#9=NOTE();"
        );
        let mut model: Model = model(&source);
        model.update(Ref::<SpanReading>::new(1), |_| ()).unwrap();
        model.update(Ref::<Reading>::new(1), |_| ()).unwrap();
        let holder = Ref::<Holder>::new(2);
        model.set(holder, model.get(holder).unwrap()).unwrap();
        prop_assert_eq!(records(&model), source);
    }

    #[test]
    fn an_update_of_one_value_keeps_the_bytes_of_the_others(
        label in select(LABELS),
        amount in select(SPANS),
        history in list_of(SPANS),
    ) {
        let record = |tally| format!("#1=SPAN_READING({label},{amount},{history},{tally});");
        let mut model: Model = model(&record("()"));
        model.update(Ref::<SpanReading>::new(1), |it| it.tally.push(7.0)).unwrap();
        prop_assert_eq!(records(&model), record("(7.)"));
    }

    #[test]
    fn the_members_of_a_changed_list_keep_their_meaning(many in list_of(OUTERS), at in 0..4_usize) {
        let mut model: Model = model(&format!("#2=HOLDER(#9,{many});#9=NOTE();"));
        let holder = Ref::<Holder>::new(2);
        let mut expected: Vec<Data> = model.attribute(holder, "many").unwrap();
        let at = at.min(expected.len());
        let added = Aliased(Span(7.0).into());
        model.update(holder, |it| it.many.insert(at, added.into())).unwrap();
        let read = Model::parse(text(&model)).unwrap();
        let mut found: Vec<Data> = read.attribute(holder, "many").unwrap();
        prop_assert_eq!(found.remove(at).to_string(), "ALIASED(SPAN(7.))");
        // Members that read alike may trade places, since no edit can tell them apart.
        for members in [&mut found, &mut expected] {
            members.sort_by_key(Data::to_string);
        }
        prop_assert_eq!(found, expected);
    }
}
