//! The program of a generated crate.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const SAMPLE: &str = include_str!("../../examples/house.ifc");

/// Runs the program in a folder that holds `a.ifc`. Gives the exit code, the output and the messages.
fn run(model: &str, arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.ifc"), model).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_materials-cli"))
        .current_dir(&folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let written = fs::read_to_string(folder.path().join("b.ifc")).unwrap_or_default();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap() + &written,
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn faulty() -> String {
    SAMPLE
        .replace(",60);", ",160);")
        .replace(",90);", ",190);")
        .replace("'Oak'", "$")
        .replace("100.,.F.", "100.,.U.")
}

#[test]
fn text_groups_repeats_and_ends_with_a_summary() {
    assert_eq!(
        run(SAMPLE, "validate a.ifc"),
        (
            0,
            "a.ifc: IFC4, 56 instances, 0 errors, 0 warnings\n".into(),
            String::new()
        )
    );
    let (code, output, _) = run(&faulty(), "validate a.ifc");
    assert_eq!(code, 1);
    insta::assert_snapshot!(output);
}

#[test]
fn of_thousands_of_repeats_the_first_ten_are_listed_and_all_are_counted() {
    // Findings on one line are in the order of their numbers, which here go down.
    let mut records = String::new();
    for id in (1000..4000).rev() {
        records += &format!("#{id}0=IFCMATERIAL($,$,$);");
        records += &format!("#{id}1=IFCMATERIALLAYER($,1.,$,$,$,$,{id});");
        records += if id % 25 == 0 { "\n" } else { "" };
    }
    let model = SAMPLE.replacen("DATA;", &format!("DATA;\n{records}"), 1);
    let (_, all, _) = run(&model, "validate a.ifc --all");
    let shortened = |group: &str| {
        let (listed, heading): (Vec<_>, Vec<_>) =
            group.lines().partition(|it| it.starts_with("  a.ifc:"));
        if listed.is_empty() {
            return group.to_owned();
        }
        assert_eq!(listed.len(), 3000);
        let rest = ["  and 2990 more; --all lists them"];
        [&heading, &listed[..10], &rest].concat().join("\n")
    };
    let expected = Vec::from_iter(all.split("\n\n").map(shortened)).join("\n\n");
    assert!(expected.ends_with("6056 instances, 9000 errors, 0 warnings\n"));
    for flags in ["--threads 1", "--threads 3"] {
        let (_, brief, _) = run(&model, &format!("validate a.ifc {flags}"));
        assert_eq!(brief, expected);
    }
    let (_, whole, _) = run(&model, "validate a.ifc --whole");
    assert_eq!(whole.matches("(3000 times)").count(), 3);
    assert!(whole.contains("9000 errors"));
}

#[test]
fn json_has_one_object_a_line_for_each_file() {
    let (code, output, _) = run(
        &faulty(),
        "validate a.ifc a.ifc --format json --skip AirGapHasNoMaterial",
    );
    let reports: Vec<Value> = output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(
        (
            code,
            reports.len(),
            &reports[0]["schema"],
            &reports[0]["instances"]
        ),
        (1, 2, &json!("IFC4"), &json!(56))
    );
    let findings = reports[0]["findings"].as_array().unwrap().iter();
    let found: Value = findings
        .map(|it| {
            json!([
                it["severity"],
                it["kind"],
                it["rule"],
                it["instance"],
                it["line"]
            ])
        })
        .collect();
    let rule = "IfcMaterialLayer.NormalizedPriority";
    assert_eq!(
        found,
        json!([
            ["error", "structure", null, 14, 17],
            ["error", "rule", rule, 20, 21],
            ["error", "rule", rule, 23, 24]
        ])
    );
}

#[test]
fn what_cannot_run_exits_with_2() {
    let cases = [
        ("", "validate a.ifc", "error: a.ifc: the file is empty\n"),
        (
            SAMPLE,
            "show a.ifc 999",
            "error: the model has no instance #999\n",
        ),
        (
            SAMPLE,
            "stats a.ifc --schema STEP",
            "error: no schema is called `STEP`; there are IFC2X3, IFC4, IFC4X3_ADD2\n",
        ),
        (
            SAMPLE,
            "validate a.ifc --skip Nothing",
            "error: no rule is called `Nothing`; name it as findings do: Entity.Label\n",
        ),
    ];
    for (model, arguments, message) in cases {
        assert_eq!(
            run(model, arguments),
            (2, String::new(), message.to_owned())
        );
    }
    let (code, output, _) = run(SAMPLE, "validate missing.ifc a.ifc");
    assert_eq!(
        (code, output.lines().count()),
        (2, 1),
        "the other files are still checked"
    );
}

#[test]
fn a_file_that_stops_early_exits_with_1_from_every_command() {
    for arguments in [
        "validate a.ifc",
        "stats a.ifc",
        "show a.ifc 1",
        "rewrite a.ifc b.ifc",
    ] {
        let (code, output, messages) = run(&SAMPLE[..900], arguments);
        assert_eq!(
            (
                code,
                (output + &messages).contains("stops early, at byte 900")
            ),
            (1, true),
            "{arguments}"
        );
    }
}

#[test]
fn stats_show_and_query() {
    let outputs = [
        "stats a.ifc",
        "show a.ifc 25",
        "show a.ifc 31",
        "query a.ifc material-layer-set-usage",
        "query a.ifc material-profile-set-usage --format json",
    ];
    insta::assert_snapshot!(
        outputs
            .map(|arguments| format!("$ {arguments}\n{}", run(SAMPLE, arguments).1))
            .join("\n")
    );
}

#[test]
fn rewrite_copies_or_normalizes() {
    assert_eq!(
        run(&faulty(), "rewrite a.ifc b.ifc"),
        (0, faulty(), String::new())
    );
    let (code, normal, _) = run(SAMPLE, "rewrite a.ifc b.ifc --normalize");
    let records: Vec<_> = SAMPLE
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("/*"))
        .collect();
    assert_eq!((code, normal.lines().collect()), (0, records));
}

#[test]
fn text_from_a_model_cannot_steer_a_terminal() {
    let (_, output, _) = run(
        &faulty().replace("Outer leaf", "\\X\\1B[2J"),
        "validate a.ifc",
    );
    assert!(output.contains("[2J") && !output.contains('\u{1b}'));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(env!("CARGO_BIN_EXE_materials-cli"))
        .args(["stats", "../examples/house.ifc"])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let full = fs::OpenOptions::new()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_materials-cli"))
        .args(["validate", "../examples/house.ifc"])
        .stdout(Stdio::from(full))
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (
            output.status.code(),
            messages.starts_with("error: cannot write the output: No space")
        ),
        (Some(2), true)
    );
    let (code, _, messages) = run(SAMPLE, "rewrite a.ifc /dev/full");
    assert_eq!(
        (code, messages.starts_with("error: /dev/full: No space")),
        (2, true)
    );
}

#[test]
fn migrate_writes_a_file_unless_data_would_be_lost() {
    let material =
        |category| end_to_end::file("IFC4", &format!("#1=IFCMATERIAL('Oak',$,{category});"));
    let (status, printed, _) = run(&material("$"), "migrate a.ifc b.ifc --to IFC2X3");
    assert_eq!(status, 0);
    assert!(
        printed.contains("FILE_SCHEMA(('IFC2X3'));") && printed.contains("#1=IFCMATERIAL('Oak');")
    );

    let (status, printed, told) = run(
        &material("'Wood'"),
        "migrate a.ifc b.ifc --to IFC2X3 --format json",
    );
    let report: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!((status, &report["written"]), (1, &json!(false)));
    assert_eq!(report["entries"][0]["subject"], "IfcMaterial.Category");
    assert!(told.contains("--lossy"));

    let (status, printed, _) = run(
        &material("'Wood'"),
        "migrate a.ifc b.ifc --to IFC2X3 --lossy",
    );
    assert!(status == 1 && printed.contains("#1=IFCMATERIAL('Oak');"));
}
