//! Where expressgen departs from the standard, or a schema from its intent, the input is told so.

use std::fs;

use end_to_end::refusal;
use expressgen::{Generator, Package};

fn messages(schemas: &str) -> Result<String, expressgen::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.exp");
    fs::write(&path, schemas).unwrap();
    let output = Generator::new()
        .schema(path)
        .generate(&Package::new("case", "unwritten"))?;
    Ok(output.warnings().iter().map(ToString::to_string).collect())
}

#[track_caller]
fn warns(declarations: &str, words: &str) {
    let said = messages(&format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")).unwrap();
    assert!(said.contains(words), "{said}");
}

#[test]
fn a_later_local_is_named() {
    warns(
        "FUNCTION f : INTEGER; LOCAL a : INTEGER := b; b : INTEGER := 1; END_LOCAL; RETURN (a); END_FUNCTION;",
        "`b` is `?` here, since locals get their initial values in the order",
    );
}

#[test]
fn a_group_qualifier_is_named_only_where_it_stands_for_the_whole_instance() {
    let schema = |rule| {
        format!(
            "SCHEMA s; ENTITY a; n : INTEGER; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
            ENTITY pair; x, y : a; WHERE r : {rule}; END_ENTITY; END_SCHEMA;"
        )
    };
    for rule in [r"EXISTS(x\b)", r"x\a = y", r"x\a :=: y\b", r"x\a IN [y]"] {
        let said = messages(&schema(rule)).unwrap();
        assert!(said.contains("stands for the whole instance"), "{rule}");
    }
    for rule in [r"x\b\a.n = y\a.n", r"x\a = y\a", r"EXISTS(x\a || b())"] {
        assert_eq!(messages(&schema(rule)).unwrap(), "", "{rule}");
    }
}

#[test]
fn a_second_name_for_an_import_is_named() {
    warns(
        "ENTITY p; END_ENTITY; END_SCHEMA; SCHEMA t; USE FROM s (p AS p1, p AS p2);",
        "files and Rust know it as P1, and not as P2",
    );
}

#[test]
fn a_nested_function_that_assigns_to_an_outer_variable_is_refused() {
    let schema = "SCHEMA s; FUNCTION f (a : INTEGER) : INTEGER;
        FUNCTION g : INTEGER; a := 2; RETURN (a); END_FUNCTION;
        RETURN (g); END_FUNCTION; END_SCHEMA;";
    assert!(refusal(messages(schema)).contains("a nested function cannot assign to `a`"));
}

#[test]
fn counting_the_matches_in_an_array_is_a_defect() {
    warns(
        "ENTITY e; a : ARRAY [1:2] OF INTEGER; WHERE SIZEOF(QUERY(x <* a | x < 0)) = 0; END_ENTITY;",
        "a QUERY keeps every index of an ARRAY",
    );
}

#[test]
fn a_restatement_of_another_edition_is_not_used() {
    warns(
        "FUNCTION f : INTEGER; RETURN (1); END_FUNCTION;\n-- @restates f\n-- @fingerprint 0\n\
         FUNCTION g : INTEGER; RETURN (2); END_FUNCTION;",
        "`f` is not written as in the editions that have a faster restatement",
    );
}

#[test]
fn a_restatement_must_match_what_it_restates() {
    let schema = "SCHEMA s; FUNCTION f : INTEGER; RETURN (1); END_FUNCTION;\n-- @restates f\n\
                  FUNCTION g (a : INTEGER) : INTEGER; RETURN (a); END_FUNCTION; END_SCHEMA;";
    assert!(refusal(messages(schema)).contains("this cannot restate `f`"));
}
