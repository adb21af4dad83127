//! The shorter ways that some rules are run in give what the long way would.

use end_to_end::features::shortcuts::*;
use end_to_end::{NONE, brief, faults, model};
use expressgen::{Generator, Package};
use expressgen_runtime::{Finding, ValidateOptions};

/// Enough parts for several blocks, with `odd` records in the places of some.
fn among_many(odd: &[(u64, &str)]) -> Model {
    let record = |id| {
        let own = odd.iter().find(|it| it.0 == id);
        format!("#{id}={};\n", own.map_or("PART('abc')", |it| it.1))
    };
    model(&(1..=5000).map(record).collect::<String>())
}

fn offenders(findings: &[Finding]) -> Vec<(&str, &str)> {
    findings
        .iter()
        .map(|it| {
            let clause = it.message.split(' ').next().unwrap();
            (clause, it.message.rsplit("broken by ").next().unwrap())
        })
        .collect()
}

fn code_of(function: &str) -> String {
    let generator = Generator::new().schema("fixtures/features/shortcuts.exp");
    let output = generator
        .generate(&Package::new("fixture", "unwritten"))
        .unwrap();
    let path = format!("src/shortcuts/algorithms/{function}.rs");
    let (_, text) = output.files().find(|it| it.0 == path).unwrap();
    text.to_owned()
}

#[test]
fn a_shorter_way_is_taken_only_where_it_holds() {
    assert!(code_of("codes").contains("share_of"));
    assert!(!code_of("pairs").contains("share_of"));
    assert!(code_of("one_sort").contains("by_type"));
    assert!(!code_of("codes").contains("by_type"));
    assert!(code_of("is_code").contains("has_at"));
    assert!(code_of("has_digits_inside").contains("has_any"));
    assert!(!code_of("first_dash").contains("has_any"));
    assert!(code_of("crates_with").contains("holders"));
}

#[test]
fn offenders_in_all_blocks_are_in_one_finding_on_any_number_of_threads() {
    let model = among_many(&[
        (2, "BOLT('fed')"),
        (3, "NUT('abc')"),
        (700, "PART('xbc')"),
        (2600, "NUT('___')"),
        (4999, "PART('abx')"),
    ]);
    let findings = model
        .validate_with(&ValidateOptions::default().threads(1))
        .unwrap();
    assert_eq!(
        offenders(&findings),
        [("well_formed", "#700, #4999"), ("not_blank", "#2600")]
    );
    assert!(findings[0].message.contains("'xbc'"), "{}", findings[0]);
    assert_eq!(
        model
            .validate_with(&ValidateOptions::default().threads(3))
            .unwrap(),
        findings
    );
    assert_eq!(codes(&model), findings);
}

#[test]
fn a_doubt_in_one_block_leaves_the_rule_undecided_unless_another_breaks_it() {
    let of_codes = |model: Model| {
        let options = ValidateOptions::default().undecided(true);
        let mut findings = model.validate_with(&options).unwrap();
        findings.retain(|it| it.message.starts_with("well_formed"));
        Vec::from_iter(findings.iter().map(|it| it.severity.to_string()))
    };
    let damaged = (4000, "PART('abc' 1)");
    assert_eq!(of_codes(among_many(&[])), NONE);
    assert_eq!(of_codes(among_many(&[damaged])), ["note"]);
    assert_eq!(
        of_codes(among_many(&[(9, "PART('x')"), damaged])),
        ["error"]
    );
}

#[test]
fn a_rule_that_compares_populations_sees_them_whole() {
    let far_apart = among_many(&[(1, "NUT('abc')"), (5000, "BOLT('fed')")]);
    assert_eq!(brief(&far_apart.validate()), NONE);
    assert_eq!(
        brief(&among_many(&[(1, "NUT('abc')")]).validate()),
        ["pairs"]
    );
}

#[test]
fn a_test_of_types_names_each_offender() {
    let both = "(BOLT()NUT()PART('fed'))";
    let findings = among_many(&[(5, both), (6, both), (7, "BOLT('abc')")]).validate();
    assert_eq!(offenders(&findings), [("either", "#5, #6")]);
}

#[test]
fn each_test_of_types_keeps_its_own_answers_across_blocks() {
    let washer = "WASHER('abc')";
    let model = among_many(&[(5, washer), (7, "BOLT('abc')"), (4990, washer)]);
    let findings = model.validate_with(&ValidateOptions::default().threads(1));
    assert_eq!(offenders(&findings.unwrap()), [("alone", "#5, #4990")]);
}

#[test]
fn characters_are_counted_and_tested_whatever_their_width() {
    use expressgen_runtime::Logical::{False, True, Unknown};

    let model = Model::new();
    let answers = ["a9_", "ééf", "éég", "aGa", "ab", "éé"].map(|it| is_code(&model, it).unwrap());
    assert_eq!(answers, [True, True, False, False, Unknown, Unknown]);
}

#[test]
fn a_search_of_characters_keeps_to_its_range() {
    let model = Model::new();
    let passes = |text| has_digits_inside(&model, text).unwrap();
    assert!(["x123x", "x12", "", "ü1é3x"].into_iter().all(passes));
    assert!(!["xx23", "x12x", "1x", "ü12x"].into_iter().any(passes));
    assert_eq!(first_dash(&model, "é--").unwrap(), 2);
}

#[test]
fn members_agree_on_a_number_however_each_derives_it() {
    let model: Model = model(
        "#1=SPOT((1,2));#2=SPOT((3,4));#3=SPOT((1,2,3));#4=FLAT_SPOT((1,2,3));#5=SPOT((1,2) 3);
         #11=PATH((#1,#2));#12=PATH((#1,#2,#3));#13=PATH((#1,#4));#14=PATH((#3,#4));
         #15=PATH(());#16=PATH((#1,#5));",
    );
    let options = ValidateOptions::default().undecided(true);
    let mut findings = model.validate_with(&options).unwrap();
    findings.retain(|it| it.rule.is_some());
    let verdicts = findings
        .iter()
        .map(|it| format!("{} {}", it.instance.unwrap(), it.severity));
    assert_eq!(
        Vec::from_iter(verdicts),
        ["#12 error", "#14 error", "#16 note"]
    );
    assert!(
        findings[0].message.contains("#3.dimension = 3"),
        "{}",
        findings[0]
    );
}

#[test]
fn a_repeated_key_is_found_across_blocks() {
    let model = among_many(&[(1, "BADGE(7)"), (2500, "BADGE(8)"), (5000, "BADGE(7)")]);
    assert_eq!(brief(&model.validate()), ["#5000 badge.once"]);
}

#[test]
fn holders_are_gathered_through_users_each_once() {
    let diamond = "#1=PIECE((),3);#2=PIECE((#1),2);#3=PIECE((#1,#1),2);#4=PIECE((#2,#3),1);
        #5=CRATE((#4));#6=CRATE((#2));#7=CRATE((#3,#1));#8=PIECE((),0);#9=LABEL(#8);";
    assert_eq!(faults::<ShortcutsSchema>(diamond), NONE);
    assert_eq!(
        faults::<ShortcutsSchema>(&diamond.replace("((),3)", "((),4)")),
        ["#1 piece.counted"]
    );
}

#[test]
fn holders_are_gathered_in_any_number_and_up_any_chain() {
    let crates = (10..50).map(|id| format!("#{id}=CRATE((#2));"));
    let crowded = format!(
        "#1=PIECE((),40);#2=PIECE((#1),40);{}",
        String::from_iter(crates)
    );
    assert_eq!(faults::<ShortcutsSchema>(&crowded), NONE);

    let links = (2..=20_000).map(|id| format!("#{id}=PIECE((#{}),1);", id - 1));
    let chain = format!(
        "#1=PIECE((),1);{}#20001=CRATE((#20000));",
        String::from_iter(links)
    );
    assert_eq!(faults::<ShortcutsSchema>(&chain), NONE);
}

#[test]
fn the_first_instance_of_an_entity_is_seen_when_an_edit_adds_it() {
    let mut model: Model = model("#1=BOLT('abc');");
    assert_eq!(brief(&model.validate()), NONE);
    let code = Some("abc".to_owned());
    model.add(Nut { code }).unwrap();
    assert_eq!(offenders(&model.validate()), [("has_bolt", "#2")]);
    assert_eq!(model.clone().validate(), model.validate());
}

#[test]
fn holders_below_a_cycle_or_an_unread_record_are_not_guessed() {
    let cyclic: Model =
        model("#1=PIECE((),0);#2=PIECE((#1,#3),0);#3=PIECE((#2),0);#4=PIECE((),0);");
    let findings = cyclic.validate();
    assert_eq!(findings.len(), 3);
    assert!(findings.iter().all(|it| it.not_evaluated));

    let damaged: Model = model("#1=PIECE((),1);#2=PIECE((#1),1);#3=MYSTERY(#2);");
    assert!(damaged.validate().iter().all(|it| it.rule.is_none()));
}

#[test]
fn derived_numbers_of_different_instances_and_attributes_stay_apart() {
    // The first and the last spot have the same place among the numbers that are kept.
    let spot = |id| {
        format!(
            "#{id}=SPOT(({}));",
            if id == 2049 { "1,2,3" } else { "2,0" }
        )
    };
    let spots: String = (1..=2049).map(spot).collect();
    let rings =
        "#3000=SPOT((-1,0));#3001=RING((#1,#1));#3002=RING((#2049));#3003=RING((#1,#3000));";
    assert_eq!(
        faults::<ShortcutsSchema>(&(spots + rings)),
        ["#3002 ring.flat", "#3003 ring.right"]
    );
}

#[test]
fn aggregates_and_patterns_come_out_true() {
    let sums: Model = model("#1=SUMS();");
    let options = ValidateOptions::default().undecided(true);
    assert_eq!(brief(&sums.validate_with(&options).unwrap()), NONE);
}
