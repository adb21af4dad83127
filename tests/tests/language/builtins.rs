//! The built-in functions and procedures.

use features::builtins::*;

use super::*;

#[test]
fn functions_of_numbers_strings_and_aggregates() {
    let model = Model::new();
    assert_eq!(
        reals(&model).unwrap(),
        [
            2.5, 0.0, 0.0, 0.5, 1.0, 0.0, 0.0, 1.0, 1.0, 3.0, 2.0, 3.0, 3.5, 0.5, 1.5
        ]
    );
    assert_eq!(integers(&model).unwrap(), [3, 1, 1, 1024, 2, 4, 4, 12]);
    assert_eq!(
        truths(&model).unwrap(),
        [True, True, False, False, False, False, True, True]
    );
    assert_eq!(
        [middle(&model, "«né»"), middle(&model, "a")],
        [Some("né".to_owned()), None]
    );
}

#[test]
fn roles_users_and_bounds() {
    let model: Model = model("#1=PART();#2=KIT(#1,(#1,#1));#3=KIT(#1,());");
    let part = Ref::<Part>::new(1);
    assert_eq!(
        Part::roles(&model, part).unwrap(),
        ["BUILTINS.KIT.MAIN", "BUILTINS.KIT.SPARES"]
    );
    assert_eq!(
        (Part::users(&model, part), Part::as_main(&model, part)),
        (Some(3), Some(2))
    );
    assert_eq!(
        Kit::limits(&model, Ref::<Kit>::new(2)).unwrap(),
        [0, 4, 1, 2]
    );
}

#[test]
fn like_has_every_wildcard() {
    let model = Model::new();
    let cases = [
        ("Ab1-", "^@#?", true),
        ("ab", "^@", false),
        ("a*", "a\\*", true),
        ("ab", "a\\*", false),
        ("one two", "$ two", true),
    ];
    let more = [
        ("abc", "a&", true),
        ("abcd", "*c*", true),
        ("abcd", "*c", false),
        ("x", "!#", true),
        ("1", "!#", false),
    ];
    for (text, pattern, expected) in cases.into_iter().chain(more) {
        assert_eq!(
            matches(&model, text, pattern),
            Some(expected.into()),
            "{text} LIKE {pattern}"
        );
    }
}

#[test]
fn format_takes_symbols_and_pictures() {
    let model = Model::new();
    let symbols = [
        (10.0, "+7I", "    +10"),
        (10.0, "+07I", "+000010"),
        (123.456789, "8.2F", "  123.46"),
        (123.456789, "8.2E", "1.23E+02"),
    ];
    let pictures = [
        (7123.456, "###,###.##", "  7,123.46"),
        (7123.456, "###.###,##", "  7.123,46"),
        (-10.0, "(###)", "( 10)"),
        (10.0, "##.##", "10.00"),
    ];
    for (amount, pattern, expected) in symbols.into_iter().chain(pictures) {
        assert_eq!(formatted(&model, amount, pattern).unwrap(), expected);
    }
}
