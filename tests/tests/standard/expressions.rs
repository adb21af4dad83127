//! Clauses 12 to 16. The schemas state each value as a rule, which must be TRUE and not just undecided.

use std::collections::BTreeSet;

use end_to_end::{NONE, brief, features, model};
use expressgen_runtime::{Schema, ValidateOptions};

/// `schema` is the text of `S`. Each of its entities that has rules must be among the records.
#[track_caller]
fn all_rules_hold<S: Schema>(schema: &str, records: &str) {
    let declarations = schema.split("\nENTITY ").skip(1);
    let with_rules = declarations.filter(|it| it.contains("\nWHERE"));
    let wanted: BTreeSet<_> = with_rules.filter_map(|it| it.split(';').next()).collect();
    assert!(!wanted.is_empty());
    for entity in wanted {
        assert!(
            records.contains(&format!("={}(", entity.to_uppercase())),
            "no {entity}"
        );
    }
    let options = ValidateOptions::default().undecided(true);
    let findings = model::<S>(records).validate_with(&options).unwrap();
    assert_eq!(brief(&findings), NONE);
}

#[test]
fn every_operator_gives_the_standard_s_value() {
    all_rules_hold::<features::operators::OperatorsSchema>(
        include_str!("../../fixtures/features/operators.exp"),
        "#1=ARITHMETIC();#2=COMPARISONS(SIZE(.SMALL.),SIZE(.LARGE.));#3=PATTERNS();#4=SEQUENCES();
         #5=TRUTHS();#6=COLLECTIONS(5,((7,8)),(1,8,2,9));#7=GROUPS(#8,#9);#8=BOY(1,2);#9=BOY(1,3);",
    );
}

#[test]
fn every_statement_does_what_the_standard_says() {
    all_rules_hold::<features::statements::StatementsSchema>(
        include_str!("../../fixtures/features/statements.exp"),
        "#1=ASSIGNMENTS(#2,#3);#2=BOY(1,2);#3=BOTH('l','r');#4=CONTROLS();",
    );
}

#[test]
fn every_built_in_function_gives_the_standard_s_value() {
    all_rules_hold::<features::library::LibrarySchema>(
        include_str!("../../fixtures/features/library.exp"),
        "#1=NUMBERS();#2=TEXTS();#3=BOUNDS(#4);#4=SHELF(5,(1));#5=CONTENTS();#6=KINDS();
         #7=USAGE(#8);#8=SPOT(0,$);#9=RING(#8);",
    );
}
