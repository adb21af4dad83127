//! `ifc-tools`, run as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

const COTTAGE: &str = include_str!("../../../examples/cottage.ifc");

struct Ran {
    code: i32,
    out: String,
    told: String,
}

/// A folder with the sample in it, as `a.ifc` and `b.ifc`.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.ifc", "b.ifc"] {
        fs::write(folder.path().join(name), COTTAGE).unwrap();
    }
    folder
}

fn run(folder: impl AsRef<Path>, arguments: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ifc-tools"));
    let output = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        told: String::from_utf8(output.stderr).unwrap(),
    }
}

#[test]
fn models_are_added_up_with_the_user_s_factors() {
    let folder = folder();
    assert_eq!(run(&folder, "takeoff a.ifc --write-factors f.csv").code, 0);
    let path = folder.path().join("f.csv");
    let filled = fs::read_to_string(&path)
        .unwrap()
        .replace("Concrete,,,", "Concrete,,0.1,");
    fs::write(&path, &filled).unwrap();
    assert_eq!(run(&folder, "takeoff a.ifc --write-factors f.csv").code, 2);

    let ran = run(
        &folder,
        "takeoff a.ifc b.ifc --factors f.csv --by material,storey --format json",
    );
    let report: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let totals = report["totals"].as_array().unwrap();
    let slabs = totals
        .iter()
        .find(|it| it["material"] == "Concrete" && it["storey"] == "Ground floor")
        .unwrap();
    let expected = 2.0 * 9.0 * 6.0 * 0.2 * 2400.0 * 0.1;
    assert!((slabs["carbon"].as_f64().unwrap() - expected).abs() < 1e-6);
    assert_eq!(report["missing"]["repeated"], 14);
}

#[test]
fn a_damaged_model_is_reported_on_and_exits_with_1() {
    let folder = folder();
    fs::write(folder.path().join("cut.ifc"), &COTTAGE[..COTTAGE.len() / 2]).unwrap();
    let ran = run(&folder, "takeoff cut.ifc --out page.html");
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert_eq!(ran.code, 1);
    assert!(ran.told.contains("cut.ifc is damaged") && page.contains("cut.ifc is damaged"));
}

#[test]
fn what_cannot_run_exits_with_2_and_writes_nothing() {
    let folder = folder();
    let cases = [
        ("takeoff a.ifc --out a.ifc", "a.ifc"),
        ("takeoff a.ifc none.ifc", "none.ifc"),
        ("takeoff a.ifc a.ifc", "twice"),
        ("takeoff a.ifc --by colour", "material, storey"),
        (
            "takeoff a.ifc --factors b.ifc",
            "b.ifc: no row is a heading",
        ),
    ];
    for (arguments, reason) in cases {
        let ran = run(&folder, arguments);
        assert!(
            ran.code == 2 && ran.out.is_empty() && ran.told.contains(reason),
            "{}",
            ran.told
        );
    }
    assert_eq!(
        fs::read_to_string(folder.path().join("a.ifc")).unwrap(),
        COTTAGE
    );
}

#[test]
fn the_other_commands_see_whole_files() {
    let folder = folder();
    assert_eq!(run(&folder, "validate a.ifc").code, 0);
    assert_eq!(
        run(&folder, "migrate a.ifc new.ifc --to IFC4X3_ADD2").code,
        0
    );
    let [old, new] = ["a.ifc", "new.ifc"].map(|it| run(&folder, &format!("takeoff {it}")).out);
    assert_eq!(old, new);
    fs::write(
        folder.path().join("bad.ifc"),
        COTTAGE.replace("IFCPOLYLINE((", "IFCPOLYLINE(('x',"),
    )
    .unwrap();
    assert_eq!(run(&folder, "validate bad.ifc").code, 1);
}

const WALLS: &str = include_str!("../../../examples/walls.ids");

/// The folder, with requirements that the sample fails, that it meets, and that nothing can meet.
fn folder_with_requirements() -> tempfile::TempDir {
    let folder = folder();
    let files = [
        ("concrete.ids", WALLS.to_owned()),
        ("brick.ids", WALLS.replace(">Concrete<", ">Brick<")),
        ("misspelt.ids", WALLS.replace("IFCWALL", "IFCWAL")),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn check_exits_with_1_for_what_fails_and_2_for_what_cannot_run() {
    let folder = folder_with_requirements();
    let cases = [
        ("check a.ifc b.ifc --ids brick.ids", 0, "Walls are of"),
        ("check a.ifc --ids concrete.ids", 1, "6 of 6 elements"),
        ("check --ids concrete.ids", 0, ""),
        ("check --ids misspelt.ids", 1, "did you mean IFCWALL?"),
        ("check a.ifc --ids a.ifc", 2, "a.ifc"),
        (
            "check a.ifc --ids brick.ids --out brick.ids",
            2,
            "brick.ids",
        ),
    ];
    for (arguments, code, words) in cases {
        let ran = run(&folder, arguments);
        let said = ran.out + &ran.told;
        assert!(
            ran.code == code && said.contains(words),
            "{arguments}: {said}"
        );
    }
}

#[test]
fn check_adds_the_schema_s_findings_when_asked() {
    let folder = folder_with_requirements();
    let damaged = COTTAGE.replacen("IFCPOLYLINE((", "IFCPOLYLINE(('x',", 1);
    fs::write(folder.path().join("bad.ifc"), damaged).unwrap();
    assert_eq!(run(&folder, "check bad.ifc --ids brick.ids").code, 0);

    let ran = run(
        &folder,
        "check bad.ifc --ids brick.ids --validate --out r.json",
    );
    let written = fs::read_to_string(folder.path().join("r.json")).unwrap();
    let report: serde_json::Value = serde_json::from_str(&written).unwrap();
    assert_eq!(ran.code, 1);
    assert_eq!(report["models"][0]["findings"][0]["instance"], 57);
    assert_eq!(report["specifications"][0]["status"], "pass");
}
