//! WHERE, UNIQUE and global rules.

use features::rules::*;

use super::*;

const RECORDS: &str = "#1=ROOM(1,'a');\n#2=ROOM(1,'a');\n#3=ROOM(9,$);\n#4=ROOM(9,$);\n#5=BUILDING((#1,#2,#3));\n#6=BOOKING((#1,#1,#1));";

#[test]
fn inverses_keys_and_global_rules_are_checked() {
    let expected = [
        "#1 bookings needs at most 2 booking.nights to refer to it, and has #6",
        "#2 room.address",
        "#4 house needs exactly 1 building.rooms to refer to it, and has none",
        "low_rise",
    ];
    assert_eq!(faults::<RulesSchema>(RECORDS), expected);
}

#[test]
fn each_has_a_function_of_its_own() {
    let model: Model = model(RECORDS);
    assert_eq!(
        Room::address(&model)[0].message,
        "floor = 1, door = 'a' must be unique, and #1 on line 8 has the same"
    );
    assert!(low_rise(&model)[0].message.ends_with("broken by #3, #4"));
    assert_eq!(Room::house(&model, Ref::<Room>::new(1)), Some(Ref::new(5)));
    assert_eq!(Room::bookings(&model, Ref::<Room>::new(1)).len(), 3);
}

#[test]
fn a_rule_can_be_skipped_by_its_name_only() {
    let model: Model = model(RECORDS);
    let findings = model
        .validate_with(
            &ValidateOptions::default()
                .skip("LOW_RISE")
                .skip("room.address"),
        )
        .unwrap();
    assert_eq!(
        findings
            .iter()
            .filter_map(|finding| finding.rule.as_ref())
            .count(),
        0
    );
    assert_eq!(
        refusal(model.validate_with(&ValidateOptions::default().skip("room.adress"))),
        "no rule is called `room.adress`; name it as findings do: Entity.Label"
    );
}
