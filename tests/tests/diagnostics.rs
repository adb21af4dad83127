//! What `check` says of types, and of common slips.

use std::fs;
use std::path::Path;

use expressgen::{Diagnostic, Error, Generator};

fn diagnostics(path: &Path) -> Vec<Diagnostic> {
    match Generator::new().schema(path).check() {
        Ok(report) => report.warnings,
        Err(Error::Invalid(all)) => all,
        Err(other) => panic!("{other}"),
    }
}

fn messages(body: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.exp");
    fs::write(&path, format!("SCHEMA s;\n{body}\nEND_SCHEMA;")).unwrap();
    diagnostics(&path)
        .into_iter()
        .map(|it| it.message)
        .collect()
}

#[test]
fn each_case_has_its_place_its_cause_and_its_cure() {
    let mut paths = Vec::from_iter(
        fs::read_dir("fixtures/check")
            .unwrap()
            .map(|it| it.unwrap().path()),
    );
    paths.sort();
    let mut text = String::new();
    for path in paths {
        for it in diagnostics(&path) {
            let name = path.file_stem().unwrap().display();
            let level = if it.is_error { "error" } else { "warning" };
            text += &format!(
                "{name}:{}:{}: {level}: {}\n",
                it.line, it.column, it.message
            );
            text.extend(it.help.map(|help| format!("    {help}\n")));
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn slips_of_the_same_kinds() {
    for (body, cause) in [
        (
            "ENTITY a; x : REAL; WHERE w : x == 1; END_ENTITY;",
            "EXPRESS has no `==`",
        ),
        (
            "ENTITY a; x : REAL; WHERE w : (x > 1) && (x < 2); END_ENTITY;",
            "EXPRESS has no `&&`",
        ),
        ("ENTITY a; // a remark\nEND_ENTITY;", "EXPRESS has no `//`"),
        (
            "ENTITY a; x : REAL; WHERE w : 0 < x < 2; END_ENTITY;",
            "comparisons cannot be chained",
        ),
        (
            "ENTITY a; x : REAL; WHERE w : x = 1 OR x = 2; END_ENTITY;",
            "OR binds more tightly",
        ),
        (
            "ENTITY a; unique : REAL; END_ENTITY;",
            "`unique` is a reserved word",
        ),
        (
            "ENTITY a; x, list : REAL; END_ENTITY;",
            "`list` is a reserved word",
        ),
        (
            "ENTITY a; x : REAL; WHERE w : x > 0; UNIQUE x; END_ENTITY;",
            "UNIQUE must come before WHERE",
        ),
        (
            "ENTITY a; x : REAL; DERIVE y : REAL = x; END_ENTITY;",
            "`=` compares",
        ),
    ] {
        let found = messages(body);
        assert!(
            matches!(&found[..], [only] if only.starts_with(cause)),
            "{body}: {found:?}"
        );
    }
}

const SETTING: &str = "
    TYPE colour = ENUMERATION OF (red, green); END_TYPE; TYPE size = ENUMERATION OF (big); END_TYPE;
    TYPE label = STRING(9); END_TYPE; TYPE either = SELECT (b, label); END_TYPE;
    ENTITY a SUPERTYPE OF (ONEOF (b, c)); n : NUMBER; all : BAG [1:3] OF a; text : label; END_ENTITY;
    ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;
    ENTITY point; x : REAL; END_ENTITY;";

fn of_statement(statement: &str) -> Vec<String> {
    messages(&format!(
        "{SETTING} PROCEDURE p (VAR i : INTEGER; VAR t : label; VAR k : colour; VAR e : either;
           VAR one : a; VAR own : b; other : c; VAR row : LIST OF REAL; some : SET OF REAL; VAR yes : BOOLEAN);
           {statement} END_PROCEDURE;"
    ))
}

#[test]
fn what_can_never_fit_gets_one_warning() {
    for statement in [
        "i := 1.5;",
        "k := big;",
        "own := other;",
        "e := other;",
        "e := 1;",
        "row := some;",
        "row := [1.0, 'two'];",
        "yes := UNKNOWN;",
        "i := i + t;",
        "i := t * 2;",
        "i := LENGTH(i);",
        "i := row[t];",
        "row := row + t;",
        "yes := i LIKE t;",
        "yes := own < other;",
        "yes := own :=: other;",
        "yes := {t < i < 5};",
        "yes := EXISTS(point('far'));",
        "INSERT(row, t, 1);",
        "CASE i OF 'one' : ; END_CASE;",
        "REPEAT j := 1 TO t; END_REPEAT;",
    ] {
        assert_eq!(
            of_statement(statement).len(),
            1,
            "{statement}: {:?}",
            of_statement(statement)
        );
    }
}

#[test]
fn what_may_fit_gets_none() {
    let statements =
        "i := row[1]; own := one; e := one; e := t; t := e; row := []; row := row + 1 + row;
        yes := i > 1.5; t := t + 'x'; k := ?; yes := some <= some; yes := own IN one.all;";
    assert_eq!(of_statement(statements), [""; 0]);
}

#[test]
fn a_redeclaration_must_specialize() {
    let count = |line: &str| {
        messages(&format!(
            "{SETTING} ENTITY d SUBTYPE OF (b); {line}; END_ENTITY;"
        ))
        .len()
    };
    for line in [
        "SELF\\a.n : INTEGER",
        "SELF\\a.all : SET [2:3] OF b",
        "SELF\\a.text : STRING(4)",
    ] {
        assert_eq!(count(line), 0, "{line}");
    }
    for line in [
        "SELF\\a.n : OPTIONAL REAL",
        "SELF\\a.all : BAG [0:3] OF a",
        "SELF\\a.all : LIST [1:3] OF a",
        "SELF\\a.all : BAG [1:3] OF point",
        "SELF\\a.text : STRING",
        "DERIVE SELF\\a.n : STRING := 'x'",
        "DERIVE far : REAL := text",
    ] {
        assert_eq!(count(line), 1, "{line}");
    }
}
