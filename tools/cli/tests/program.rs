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
