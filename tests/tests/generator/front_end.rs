//! What the generator makes of faulty or unusual schemas.

use std::fs;

use expressgen::{Error, Package};
use proptest::prelude::*;

use crate::{Folder, SMALL, code};

fn report(schema: &str) -> String {
    let folder = Folder::new();
    folder.report(folder.schema(schema))
}

#[test]
fn syntax_errors_come_several_at_a_time() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nENTITY a;\n  x : REAL\n  y : REAL;\nEND_ENTITY;\nENTITY b;\n  x : OPTINAL REAL;\nEND_ENTITY;\nTYPE select = REAL; END_TYPE;\n\
         ENTITY c;\nWHERE\n  w : 1 + ;\nEND_ENTITY;\nFUNCTION f : REAL;\n  IF TRUE THEN RETURN (1);\nEND_FUNCTION;\nENTITY d;\nEND_ENTTY;\nEND_SCHEMA;"
    ));
}

#[test]
fn names_are_checked_with_near_misses() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nENTITY wall SUBTYPE OF (element);\n  height : lenght;\n  Height : REAL;\nINVERSE\n  hosts : SET OF door FOR hosst;\nWHERE\n  \
         tall : heigth > SIZEOFF(hosts) + half(1, 2);\nEND_ENTITY;\nENTITY element SUBTYPE OF (wall); END_ENTITY;\nENTITY door; host : wall; END_ENTITY;\n\
         TYPE Door = REAL; END_TYPE;\nTYPE length = length; END_TYPE;\nFUNCTION half (x : REAL) : REAL; ESCAPE; RETURN (SELF); END_FUNCTION;\nEND_SCHEMA;"
    ));
}

#[test]
fn rules_that_cannot_do_what_they_say_get_warnings() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nTYPE side = ENUMERATION OF (near, far); END_TYPE;\nTYPE tone = ENUMERATION OF (dark); END_TYPE;\n\
         ENTITY disk; name : STRING; at : side; next : disk;\nWHERE\n  a : 'S.DISC' IN TYPEOF(SELF);\n  b : 'OTHER.DISK' IN TYPEOF(SELF);\n  \
         c : SIZEOF(USEDIN(SELF, 'S.DISK.NXT')) = 0;\n  d : name = 1;\n  e : at <> tone.dark;\n  f : SIZEOF(name) > 0;\nEND_ENTITY;\nEND_SCHEMA;"
    ));
}

#[test]
fn a_missing_schema_or_import_is_named() {
    let folder = Folder::new();
    folder.file(
        "modules/deep/other.exp",
        "SCHEMA other; ENTITY point; END_ENTITY; END_SCHEMA;",
    );
    let user = || folder.schema("SCHEMA s; USE FROM other (piont); END_SCHEMA;");
    insta::assert_snapshot!(
        folder.report(user()) + &folder.report(user().include(folder.path("modules")))
    );
}

#[test]
fn a_supertype_that_is_imported_only_by_implication_gets_a_warning() {
    let base = "SCHEMA base; ENTITY item; name : STRING; END_ENTITY; ENTITY part SUBTYPE OF (item); END_ENTITY; END_SCHEMA;";
    let user = "SCHEMA s; USE FROM base (part); ENTITY kit; main : part; WHERE w : main\\item.name <> ''; END_ENTITY; END_SCHEMA;";
    assert!(
        report(&format!("{base}\n{user}"))
            .starts_with("warning: `item` is not imported here, and is taken from `base`")
    );
}

#[test]
fn schemas_in_one_file_may_import_each_other() {
    let both = "SCHEMA a; USE FROM b; ENTITY x; held : y; END_ENTITY; END_SCHEMA; SCHEMA b; REFERENCE FROM a (x); ENTITY y; held : x; END_ENTITY; END_SCHEMA;";
    let folder = Folder::new();
    assert_eq!(
        folder
            .schema(both)
            .check()
            .unwrap()
            .schemas
            .iter()
            .map(|schema| schema.entities)
            .collect::<Vec<_>>(),
        [2, 2]
    );
}

#[test]
fn encodings_and_line_ends_give_the_same_code() {
    let folder = Folder::new();
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{SMALL}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect::<Vec<_>>()
    };
    let windows = SMALL
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    let texts = [
        SMALL.replace('\n', "\r\n"),
        SMALL.replace('\n', "\r"),
        format!("\u{feff}{SMALL}"),
        format!("{SMALL}\u{1a}"),
    ]
    .map(String::into_bytes);
    let expected = code(folder.schema(SMALL));
    assert!(expected.contains("/// Größe in €"));
    for variant in
        texts
            .into_iter()
            .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows])
    {
        assert_eq!(code(folder.schema(variant)), expected);
    }
}

#[test]
fn deep_or_endless_input_ends_in_a_message() {
    let rule = |expression: String| {
        format!("SCHEMA s; ENTITY a; WHERE w : {expression}; END_ENTITY; END_SCHEMA;")
    };
    let chain: String = (1..2000)
        .map(|number| format!("ENTITY e{number} SUBTYPE OF (e{}); END_ENTITY;", number - 1))
        .collect();
    let cases = [
        (
            rule(format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000))),
            "nesting passes the limit of 200",
        ),
        (
            rule(format!("{}TRUE", "NOT ".repeat(100_000))),
            "passes the limit of 5000 operators",
        ),
        (
            rule(format!("1{} > 0", "+1".repeat(100_000))),
            "passes the limit of 5000 operators",
        ),
        (
            format!("SCHEMA s; TYPE t = {}REAL;", "LIST OF ".repeat(100_000)),
            "nesting passes the limit",
        ),
        (
            format!("SCHEMA s; {}", "(*".repeat(100_000)),
            "this remark is never closed",
        ),
        (
            format!("SCHEMA s; ENTITY e0; END_ENTITY; {chain} END_SCHEMA;"),
            "passes the limit of 500 supertypes",
        ),
    ];
    for (schema, message) in cases {
        assert!(report(&schema).contains(message), "{message}");
    }
    assert!(
        code(Folder::new().schema(rule(format!(
            "{}TRUE{}",
            "NOT (".repeat(190),
            ")".repeat(190)
        ))))
        .contains("fn w<'m>")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(10303), failure_persistence: None, ..ProptestConfig::default() })]

    /// Swapping whole words keeps many mutants valid enough to reach the emitter.
    #[test]
    fn mutated_schemas_never_panic(name in prop::sample::select(&["algorithms", "inheritance", "types", "aggregates"]), swaps in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..3)) {
        let text = fs::read_to_string(format!("fixtures/features/{name}.exp")).unwrap();
        let mut words: Vec<_> = text.as_bytes().chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()).collect();
        let names: Vec<_> = (0..words.len()).filter(|&at| words[at][0].is_ascii_lowercase() || words[at][0].is_ascii_digit()).collect();
        swaps.iter().for_each(|[to, from]| words[*to.get(&names)] = words[*from.get(&names)]);
        let folder = Folder::new();
        let outcome = folder.schema(words.concat()).generate(&Package::new("test", "unwritten").runtime("1"));
        prop_assert!(matches!(outcome, Ok(_) | Err(Error::Invalid(_))));
    }
}
