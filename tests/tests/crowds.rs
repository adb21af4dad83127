//! Rules on many instances stay within their budget, and long ones give findings that can be read.

use end_to_end::features::crowds_with_a_long_name::*;
use end_to_end::{NONE, brief, model};
use expressgen_runtime::Ref;

fn numbered(count: u64, record: impl Fn(u64) -> String) -> String {
    (2..count + 2)
        .map(|id| format!("#{id}={};", record(id)))
        .collect()
}

/// Comparing every pair would take ten times the budget.
#[test]
fn twenty_thousand_values_are_found_to_be_distinct() {
    let members: Vec<_> = (2..20_002).map(|id| format!("#{id}")).collect();
    let cloud = format!("#1=CLOUD(({}));", members.join(","));
    let distinct: Model = model(&(numbered(20_000, |id| format!("SPOT({id})")) + &cloud));
    assert_eq!(brief(&distinct.validate()), NONE);
    let with_twins: Model =
        model(&(numbered(20_000, |id| format!("SPOT({})", id % 19_999)) + &cloud));
    let findings = with_twins.validate();
    assert_eq!(brief(&findings), ["#1 cloud.distinct"]);
    assert!(!findings[0].not_evaluated);
}

#[test]
fn the_users_of_a_hub_follow_each_edit() {
    let mut model: Model = model(&(numbered(100, |_| "SPOKE(#1)".to_owned()) + "#1=HUB();"));
    assert_eq!(brief(&model.validate()), NONE);
    let hub = model.insert(Hub::new());
    model
        .update(Ref::<Spoke>::new(2), |spoke| spoke.centre = hub)
        .unwrap();
    assert_eq!(brief(&model.validate()), ["#2 spoke.has_company"]);
    assert_eq!(Hub::spokes(&model, Ref::<Hub>::new(1)).len(), 99);
}

#[test]
fn a_long_rule_shows_the_part_that_failed() {
    let records =
        "#1=OUTLINE('',());#2=OUTLINE('a',(#3,#4));#3=CORNER(1);#4=CORNER(2);#5=CLOUD((#4));";
    let findings = model::<CrowdsWithALongNameSchema>(records).validate();
    let parts: Vec<_> = findings.iter().filter_map(|it| it.part).collect();
    assert_eq!(
        parts,
        [
            "LENGTH(name) > 0",
            "SIZEOF(USEDIN(member, 'CLOUD.SPOTS')) = 0"
        ]
    );
    assert!(
        findings[1]
            .message
            .starts_with("does not hold: SIZEOF(USEDIN(member, 'CLOUD.SPOTS')) = 0; with")
    );
    assert!(findings[1].message.contains("#4 = corner"));
    assert!(
        findings[1]
            .expression
            .unwrap()
            .starts_with("(LENGTH(name) > 0) AND")
    );
}

#[test]
fn like_alternatives_are_shown_together() {
    let findings = model::<CrowdsWithALongNameSchema>("#1=STROKE('wavy');").validate();
    let part = findings[0].part.unwrap();
    assert_eq!(part.matches("style = '").count(), 5, "{part}");
}

#[test]
fn a_global_rule_names_the_offenders_that_a_variable_holds() {
    let findings = model::<CrowdsWithALongNameSchema>("#1=CORNER(1);#2=CORNER(101);").validate();
    let messages: Vec<_> = findings.iter().map(|it| it.message.as_str()).collect();
    assert_eq!(
        messages,
        ["none_is_far does not hold: SIZEOF(far) = 0; broken by #2"]
    );
}

#[test]
fn a_restatement_runs_unless_references_form_a_cycle() {
    let model: Model = model("#1=STOP(#2);#2=STOP($);#3=STOP(#4);#4=STOP(#3);");
    assert_eq!(stops_after(&model, Ref::<Stop>::new(1)), Some(100));
    assert_eq!(stops_after(&model, Ref::<Stop>::new(3)), Some(2));
}

/// The faults of a second frame, after a first one has passed.
fn faults_after_a_precedent(first_frame: &str, second_frame: &str) -> Vec<String> {
    let arrows = "#1=ARROW('a',(1.));#2=ARROW('a',(1.));#3=ARROW('a',(-1.));#4=ARROW('',(1.));
        #5=ARROW('',(1.));#6=ARROW('a',(1.));#7=SIGN(#6);";
    let records = format!("{arrows}#10=FRAME({first_frame});#11=FRAME({second_frame});");
    end_to_end::faults::<CrowdsWithALongNameSchema>(&records)
}

#[test]
fn a_kept_verdict_holds_only_for_the_same_values() {
    assert_eq!(faults_after_a_precedent("#1,#2", "#2,#1"), NONE);
    assert_eq!(
        faults_after_a_precedent("#1,#2", "#1,#3"),
        ["#11 frame.spans"]
    );
    assert_eq!(
        faults_after_a_precedent("#1,#2", "#4,#2"),
        ["#11 frame.is_named"]
    );
}

#[test]
fn a_kept_verdict_tells_one_instance_from_two_that_are_alike() {
    assert_eq!(
        faults_after_a_precedent("#4,#4", "#4,#5"),
        ["#11 frame.is_named"]
    );
}

#[test]
fn no_verdict_is_kept_that_depends_on_who_refers_to_a_value() {
    assert_eq!(
        faults_after_a_precedent("#1,#2", "#6,#2"),
        ["#11 frame.is_unsigned"]
    );
}
