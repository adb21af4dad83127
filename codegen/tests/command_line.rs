//! The `expressgen` program: its exit codes and where its output goes.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

/// Runs it in a folder of small schemas. Gives the exit code, the output and the messages.
fn run(arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let schemas = [
        ("old", "x : REAL;"),
        ("new", "x : OPTIONAL REAL;"),
        ("bad", "x : REEL;"),
    ];
    for (name, attribute) in schemas {
        fs::write(
            folder.path().join(name),
            format!("SCHEMA s; ENTITY a; {attribute} END_ENTITY; END_SCHEMA;"),
        )
        .unwrap();
    }
    let output = Command::new(env!("CARGO_BIN_EXE_expressgen"))
        .current_dir(&folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn check_exits_with_0_1_or_2() {
    assert_eq!(
        run("check old"),
        (
            0,
            "s: 1 entity, 0 types, 0 WHERE rules, 0 functions, 0 global rules\n".into(),
            String::new()
        )
    );
    let (code, output, messages) = run("check bad");
    assert_eq!(
        (
            code,
            &*output,
            messages.starts_with("error: unknown type `REEL`\n --> bad:1:25")
        ),
        (1, "", true),
        "{messages}"
    );
    assert_eq!(run("check bad --syntax-only").0, 0);
    assert_eq!(run("check missing").0, 2);
}

#[test]
fn diff_fails_only_on_what_it_is_told_to() {
    let codes = [
        "",
        " --fail-on upgrade",
        " --fail-on downgrade",
        " --fail-on api",
        " --fail-on any",
    ]
    .map(|flag| run(&format!("diff old new{flag}")).0);
    assert_eq!(codes, [0, 0, 1, 1, 1]);
    assert_eq!(
        run("diff old old --fail-on any"),
        (0, "s to s: no changes\n".into(), String::new())
    );
}

#[test]
fn generate_and_diagram_write_files() {
    let (code, output, _) = run("generate old --out crate --name small");
    assert_eq!((code, output.starts_with("crate: ")), (0, true));
    assert_eq!(
        [
            run("diagram old --entity a --out a.dot").0,
            run("diagram old --entity a --out a.png").0
        ],
        [0, 2]
    );
}

#[test]
fn help_version_and_completions() {
    assert!(run("--help").1.contains("Examples:\n  expressgen check"));
    assert_eq!(
        run("--version").1,
        format!("expressgen {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(run("completions bash").1.contains("--syntax-only"));
}
