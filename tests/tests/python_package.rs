//! What `generate --python` writes. `.ci/python` installs and runs it.

use std::fs;
use std::path::Path;

use expressgen::{Generator, Package};

fn generate(folder: &Path, python: bool) {
    let package = Package::new("lending-desk", folder).python(python);
    let generator = Generator::new().schema("../examples/library/library.exp");
    generator.generate(&package).unwrap().write().unwrap();
}

#[test]
fn the_stubs_have_each_kind_of_attribute() {
    let folder = tempfile::tempdir().unwrap();
    generate(folder.path(), true);
    let stubs = fs::read_to_string(folder.path().join("python/lending_desk/entities.pyi")).unwrap();
    for line in [
        "    member: _b.str",
        "    renewals: _b.int | None",
        "    lent: _t.Sequence[book]",
        "    loans: _t.Sequence[loan]",
    ] {
        assert!(
            stubs.lines().any(|it| it == line),
            "{line} is not in {stubs}"
        );
    }
}

#[test]
fn without_the_flag_its_files_go_and_the_user_s_stay() {
    let folder = tempfile::tempdir().unwrap();
    generate(folder.path(), true);
    fs::write(folder.path().join("python/mine.py"), "").unwrap();
    let remains = || {
        [
            "pyproject.toml",
            "python/_classes/src/lib.rs",
            "python/lending_desk/py.typed",
            "python/mine.py",
        ]
        .map(|it| folder.path().join(it).exists())
    };
    assert_eq!(remains(), [true; 4]);
    generate(folder.path(), false);
    assert_eq!(remains(), [false, false, false, true]);
}
