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
fn characters_are_counted_and_tested_whatever_their_width() {
    use expressgen_runtime::Logical::{False, True, Unknown};

    let model = Model::new();
    let answers = ["a9_", "ééf", "éég", "aGa", "ab", "éé"].map(|it| is_code(&model, it).unwrap());
    assert_eq!(answers, [True, True, False, False, Unknown, Unknown]);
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
