//! Where output goes, and where it must not.
#![cfg(unix)]

use std::fs::{self, File};
use std::process::Command;

use end_to_end::{fixture, refusal};

const HOUSE: &str = "../examples/house.ifc";

fn program() -> Command {
    Command::new(env!("CARGO_BIN_EXE_materials-cli"))
}

#[test]
fn a_read_only_file_stays_and_a_dangling_link_is_followed() {
    let model = fixture("edits/project-metres.ifc");
    let folder = tempfile::tempdir().unwrap();
    let [locked, link, target] =
        ["locked.ifc", "link.ifc", "target.ifc"].map(|it| folder.path().join(it));
    fs::write(&locked, "old").unwrap();
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();
    assert!(refusal(model.save(&locked)).ends_with("the file is read-only"));
    assert_eq!(fs::read(&locked).unwrap(), b"old");

    std::os::unix::fs::symlink("target.ifc", &link).unwrap();
    model.save(&link).unwrap();
    assert!(link.is_symlink() && target.is_file());
    let report = expressgen_runtime::write_report(&link, &[&target], b"<svg/>");
    assert!(refusal(report).contains("it is an input"));
}

#[test]
fn a_log_behind_standard_output_is_added_to() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "earlier\n").unwrap();
    let out = File::options().append(true).open(&log).unwrap();
    let status = program()
        .args(["rewrite", HOUSE, "/dev/stdout"])
        .stdout(out)
        .status();
    assert!(status.unwrap().success());
    assert_eq!(
        fs::read(&log).unwrap(),
        [b"earlier\n", &fs::read(HOUSE).unwrap()[..]].concat()
    );
}

#[test]
fn a_closed_pipe_hides_no_failure() {
    let code = |arguments: &[&str]| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        program()
            .args(arguments)
            .stdout(writer)
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(
        code(&["validate", HOUSE, HOUSE, "fixtures/edits/merge-refused.ifc"]),
        Some(1)
    );
    assert_eq!(code(&["rewrite", HOUSE, "/dev/stdout"]), Some(2));
}
