//! Proof of the diff's verdicts. Each kind of change has a fixture: two schemas, a file of each, and Rust
//! for the old one. Where a verdict is "safe" they must go on working, and elsewhere they must really break.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use expressgen::{ChangeKind, Diff, Generator, Impact, Package};

struct Fixture {
    kind: ChangeKind,
    name: String,
    text: String,
}

impl Fixture {
    fn section(&self, heading: &str) -> &str {
        self.text.split("== ").find_map(|section| section.strip_prefix(heading)).unwrap_or_default().trim()
    }

    fn schema(&self, folder: &Path, side: &str) -> PathBuf {
        let (path, own) = (
            folder.join(format!("schemas/{}_{side}.exp", self.name)),
            self.section(&format!("{side} schema")),
        );
        write(
            &path,
            &format!("SCHEMA {}_{side};\n{}\n{own}\nEND_SCHEMA;", self.name, self.section("both schemas")),
        );
        path
    }
}

/// Leaves an unchanged file alone, so that Cargo does not build it again.
fn write(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

fn cargo(folder: &Path, arguments: &str) -> Output {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder).args(arguments.split(' ')).args([
        "--offline",
        "--quiet",
        "--message-format",
        "short",
    ]);
    cargo
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .output()
        .unwrap()
}

/// Programs that use the generated crate: one that validates each file under each schema, and the Rust against each side.
fn write_programs(folder: &Path, fixtures: &[Fixture]) {
    let mut lines = String::new();
    for (fixture, (file, schema)) in fixtures.iter().flat_map(|it| {
        [("old", "old"), ("old", "new"), ("new", "old"), ("new", "new")].map(|pair| (it, pair))
    }) {
        let (name, text) = (
            &fixture.name,
            end_to_end::file(&format!("{}_{schema}", fixture.name), fixture.section(&format!("{file} file"))),
        );
        lines += &format!(
            "if proofs::{name}_{schema}::Model::parse({text:?}).unwrap().validate().is_empty() {{ println!(\"{name} {file} {schema}\"); }}\n"
        );
    }
    write(&folder.join("examples/files.rs"), &format!("fn main() {{\n{lines}}}"));
    for side in ["old", "new"] {
        let snippet = |it: &Fixture| {
            format!(
                "mod {0} {{ use proofs::{0}_{side}::*; fn run(model: &mut Model) {{ {1} }} }}\n",
                it.name,
                it.section("Rust")
            )
        };
        write(
            &folder.join(format!("examples/{side}.rs")),
            &format!("{}fn main() {{}}", fixtures.iter().map(snippet).collect::<String>()),
        );
    }
}

/// The positions of the fixtures whose Rust does not compile against one side. Each has a line of its own.
fn broken_snippets(folder: &Path, side: &str) -> BTreeSet<usize> {
    let messages = String::from_utf8(cargo(folder, &format!("build --example {side}")).stderr).unwrap();
    let errors = messages.lines().filter(|line| line.starts_with("examples") && line.contains(": error"));
    errors.map(|line| line.split(':').nth(1).unwrap().parse::<usize>().unwrap() - 1).collect()
}

#[test]
fn every_kind_of_change_breaks_what_its_verdicts_say() {
    let read = |&kind: &ChangeKind| Fixture {
        kind,
        name: kind.id().replace('-', "_"),
        text: fs::read_to_string(format!("fixtures/diff/{kind}.txt")).unwrap(),
    };
    let (fixtures, folder): (Vec<_>, _) =
        (ChangeKind::ALL.iter().map(read).collect(), Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs"));
    let schemas =
        fixtures.iter().flat_map(|fixture| ["old", "new"].map(|side| fixture.schema(&folder, side)));
    let package = Package::new("proofs", &folder)
        .runtime(Path::new("../runtime").canonicalize().unwrap().to_string_lossy());
    schemas.fold(Generator::new(), Generator::schema).generate(&package).unwrap().write().unwrap();
    fs::copy("../Cargo.lock", folder.join("Cargo.lock")).unwrap();
    write_programs(&folder, &fixtures);

    let run = cargo(&folder, "run --example files");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let valid: BTreeSet<_> = String::from_utf8(run.stdout).unwrap().lines().map(str::to_owned).collect();
    assert_eq!(broken_snippets(&folder, "old"), BTreeSet::new());
    let broken = broken_snippets(&folder, "new");

    for (position, fixture) in fixtures.iter().enumerate() {
        let is_valid = |pair| valid.contains(&format!("{} {pair}", fixture.name));
        assert!(
            is_valid("old old") && is_valid("new new"),
            "{}: each file fits its own schema",
            fixture.kind
        );
        let report = Diff::new(fixture.schema(&folder, "old"), fixture.schema(&folder, "new")).run().unwrap();
        let change = report
            .changes
            .iter()
            .find(|change| change.kind == fixture.kind)
            .unwrap_or_else(|| panic!("{}", report.to_text()));
        let said =
            [&change.upgrade, &change.downgrade, &change.api].map(|verdict| verdict.impact == Impact::Safe);
        assert_eq!(
            said,
            [is_valid("old new"), is_valid("new old"), !broken.contains(&position)],
            "{}",
            report.to_text()
        );
    }
}
