//! Changes that look harmless and are not, and the reverse.

use std::fs;

use expressgen::Impact::{Breaks, MayBreak, Safe};
use expressgen::{Change, Diff, DiffReport, Impact};

fn case(name: &str) -> DiffReport {
    let [old, new] = ["old", "new"].map(|side| format!("fixtures/verdicts/{name}-{side}.exp"));
    Diff::new(old, new).run().unwrap()
}

/// Compares two bodies that are `shared` with one of `own` in the place of `~`.
fn compare(shared: &str, own: [&str; 2]) -> DiffReport {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [0, 1].map(|side| {
        let path = folder.path().join(side.to_string());
        let body = shared.replace('~', own[side]);
        fs::write(&path, format!("SCHEMA s; {body} END_SCHEMA;")).unwrap();
        path
    });
    Diff::new(old, new).run().unwrap()
}

fn change<'r>(report: &'r DiffReport, path: &str) -> &'r Change {
    let found = report.changes.iter().find(|it| it.path == path);
    found.unwrap_or_else(|| panic!("{}", report.to_text()))
}

fn worst_upgrade(report: &DiffReport) -> Impact {
    let impacts = report.changes.iter().map(|it| it.upgrade.impact);
    impacts.max().unwrap()
}

#[test]
fn a_name_in_typeof_that_takes_in_other_values_names_its_rule() {
    for (name, words) in [
        ("renamed-in-typeof", "b is no longer of the type MID"),
        ("new-member-in-typeof", "b is now of the type SEL"),
    ] {
        let report = case(name);
        let rule = change(&report, "r.w");
        assert_eq!(rule.upgrade.impact, MayBreak);
        assert!(rule.description.ends_with(words), "{}", rule.description);
    }
}

#[test]
fn an_attribute_that_moves_to_another_position_breaks() {
    assert_eq!(change(&case("moved-up"), "c.d").upgrade.impact, Breaks);
}

#[test]
fn a_rule_says_that_its_schema_was_renamed() {
    let text = case("schema-renamed").to_text();
    assert!(text.contains("is called s2 and no longer s") && text.contains("'S.B' IN TYPEOF(x)"));
}

#[test]
fn another_measure_is_valid_and_means_something_else() {
    let report = case("other-measure");
    let verdict = &change(&report, "box.v").upgrade;
    assert_eq!(verdict.impact, Safe);
    assert!(
        verdict
            .reason
            .ends_with("its meaning changes from length_m to mass_m")
    );
}

#[test]
fn a_rule_that_demands_less_is_safe_one_way() {
    let report = case("wider-range");
    let rule = change(&report, "box.w");
    assert_eq!(
        [rule.upgrade.impact, rule.downgrade.impact],
        [Safe, MayBreak]
    );

    let schema = "ENTITY a; v : OPTIONAL INTEGER; u : INTEGER; WHERE w : ~; END_ENTITY;";
    for (own, expected) in [
        (
            ["NOT EXISTS(v) OR (v > 1)", "NOT EXISTS(v) OR (v >= 1)"],
            Safe,
        ),
        (["{0 < v < 5}", "v < 9"], Safe),
        (["(v > 0) AND (u > 0)", "u > 0"], Safe),
        (["v IN [1, 2]", "v IN [2, 3, 1]"], Safe),
        (["NOT (v < 5)", "NOT (v < 9)"], MayBreak),
        (["v <= 5", "u <= 9"], MayBreak),
        (["(v > 0) OR (u > 0)", "u > 0"], MayBreak),
    ] {
        assert_eq!(worst_upgrade(&compare(schema, own)), expected, "{own:?}");
    }
}

#[test]
fn whatever_a_check_depends_on_is_followed() {
    let target = "ENTITY t; WHERE w : SIZEOF(USEDIN(SELF, 'S.R.X')) = 1; END_ENTITY;";
    let role = format!("{target} ENTITY r; ~ : t; END_ENTITY;");
    let roles = role.replace(
        "SIZEOF(USEDIN(SELF, 'S.R.X')) = 1",
        "'S.R.X' IN ROLESOF(SELF)",
    );
    for (schema, own) in [
        (&*role, ["x", "y"]),
        (&roles, ["x", "y"]),
        (
            "ENTITY p ABSTRACT; END_ENTITY; ENTITY a ~; END_ENTITY;
             RULE none FOR (p); WHERE w : SIZEOF(p) = 0; END_RULE;",
            ["", "SUBTYPE OF (p)"],
        ),
        (
            "CONSTANT most : INTEGER := ~; END_CONSTANT;
             ENTITY a; x : LIST [1:most + 1] OF REAL; END_ENTITY;",
            ["3", "2"],
        ),
        (
            "ENTITY a; DERIVE d : INTEGER := 1; WHERE w : d = 1; END_ENTITY;
             ENTITY b SUBTYPE OF (a); ~ END_ENTITY;",
            ["", "DERIVE SELF\\a.d : INTEGER := 2;"],
        ),
        (
            "TYPE small = INTEGER; WHERE w : SELF < 5; END_TYPE; ENTITY a; x : INTEGER; ~ END_ENTITY;",
            ["", "DERIVE d : small := x;"],
        ),
        (
            "ENTITY a; x : ~; WHERE w : 'INTEGER' IN TYPEOF(x); END_ENTITY;",
            ["INTEGER", "REAL"],
        ),
        (
            "ENTITY a; x : LIST [1:~] OF REAL; WHERE w : HIBOUND(x) = 3; END_ENTITY;",
            ["3", "4"],
        ),
        (
            "ENTITY p SUPERTYPE ~; END_ENTITY; ENTITY a SUBTYPE OF (p); END_ENTITY;
             ENTITY b SUBTYPE OF (p); END_ENTITY;",
            ["OF (a ANDOR b)", "OF (a AND b)"],
        ),
    ] {
        assert_eq!(worst_upgrade(&compare(schema, own)), MayBreak, "{schema}");
    }
}

#[test]
fn what_a_rule_cannot_see_is_safe() {
    for (schema, own) in [
        (
            "ENTITY a; x : ~; WHERE w : x > 0; END_ENTITY;",
            ["INTEGER", "REAL"],
        ),
        (
            "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; TYPE t = SELECT (~); END_TYPE;
             ENTITY r; x : a; WHERE w : 'S.T' IN TYPEOF(x); END_ENTITY;",
            ["a", "a, b"],
        ),
    ] {
        assert_eq!(worst_upgrade(&compare(schema, own)), Safe, "{schema}");
    }
}

#[test]
fn a_complex_instance_names_its_abstract_supertypes() {
    let family = |constraint| {
        format!(
            "ENTITY ~ ABSTRACT SUPERTYPE {constraint}; END_ENTITY;
             ENTITY a SUBTYPE OF (~); END_ENTITY; ENTITY b SUBTYPE OF (~); END_ENTITY;"
        )
    };
    let impacts =
        ["OF (ONEOF (a, b))", ""].map(|it| worst_upgrade(&compare(&family(it), ["top", "tops"])));
    assert_eq!(impacts, [Safe, Breaks]);
}
