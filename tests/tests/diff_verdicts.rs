//! Proof of the diff's verdicts. Each kind of change has a fixture: two schemas, a file of each,
//! and Rust for the old one. Where a verdict is "safe" they must go on working, and elsewhere they
//! must really break.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use end_to_end::ScratchCrate;
use expressgen::{ChangeKind, Diff, Generator, Impact};

const SIDES: [&str; 2] = ["old", "new"];

struct Fixture {
    kind: ChangeKind,
    name: String,
    text: String,
}

impl Fixture {
    fn read(kind: ChangeKind) -> Self {
        Self {
            kind,
            name: kind.id().replace('-', "_"),
            text: fs::read_to_string(format!("fixtures/diff/{kind}.txt")).unwrap(),
        }
    }

    fn section(&self, heading: &str) -> &str {
        let found = self
            .text
            .split("== ")
            .find_map(|it| it.strip_prefix(heading));
        found.unwrap_or_default().trim()
    }

    fn schema(&self, scratch: &ScratchCrate, side: &str) -> PathBuf {
        let name = format!("{}_{side}", self.name);
        let shared = self.section("both schemas");
        let own = self.section(&format!("{side} schema"));
        let text = format!("SCHEMA {name};\n{shared}\n{own}\nEND_SCHEMA;");
        scratch.write(&format!("schemas/{name}.exp"), &text)
    }
}

/// A line `FIXTURE FILE SCHEMA` for each side's file that is valid under either side's schema.
fn valid_pairs(scratch: &ScratchCrate, fixtures: &[Fixture]) -> BTreeSet<String> {
    let mut statements = String::new();
    for fixture in fixtures {
        let name = &fixture.name;
        for file in SIDES {
            for schema in SIDES {
                let module = format!("{name}_{schema}");
                let text = end_to_end::file(&module, fixture.section(&format!("{file} file")));
                statements += &format!(
                    "if proofs::{module}::Model::parse({text:?}).unwrap().validate().is_empty() {{
                        println!(\"{name} {file} {schema}\");
                    }}\n"
                );
            }
        }
    }
    let output = scratch.run(&format!("fn main() {{\n{statements}}}"));
    output.lines().map(str::to_owned).collect()
}

/// The positions of the fixtures whose Rust does not compile against one side.
fn broken_snippets(scratch: &ScratchCrate, fixtures: &[Fixture], side: &str) -> BTreeSet<usize> {
    // Each has a line of its own, so that the line of an error tells the fixture.
    let mut program = String::new();
    for fixture in fixtures {
        let name = &fixture.name;
        let rust = fixture.section("Rust");
        program += &format!(
            "mod {name} {{ use proofs::{name}_{side}::*; fn run(model: &mut Model) {{ {rust} }} }}\n"
        );
    }
    scratch.write(&format!("examples/{side}.rs"), &(program + "fn main() {}"));
    let output = scratch.cargo(&format!("build --example {side}"));
    String::from_utf8_lossy(&output.stderr)
        .lines()
        .filter(|line| line.starts_with("examples") && line.contains(": error"))
        .map(|line| line.split(':').nth(1).unwrap().parse::<usize>().unwrap() - 1)
        .collect()
}

#[test]
fn every_kind_of_change_breaks_what_its_verdicts_say() {
    let fixtures: Vec<_> = ChangeKind::ALL.iter().copied().map(Fixture::read).collect();
    let scratch = ScratchCrate::new(env!("CARGO_TARGET_TMPDIR"), "proofs");
    let schemas = fixtures
        .iter()
        .flat_map(|it| SIDES.map(|side| it.schema(&scratch, side)));
    scratch.generate(&schemas.fold(Generator::new(), Generator::schema));

    let valid = valid_pairs(&scratch, &fixtures);
    assert_eq!(broken_snippets(&scratch, &fixtures, "old"), BTreeSet::new());
    let broken = broken_snippets(&scratch, &fixtures, "new");

    for (position, fixture) in fixtures.iter().enumerate() {
        let is_valid = |pair| valid.contains(&format!("{} {pair}", fixture.name));
        let kind = fixture.kind;
        assert!(
            is_valid("old old") && is_valid("new new"),
            "{kind}: each file fits its own schema"
        );

        let [old, new] = SIDES.map(|side| fixture.schema(&scratch, side));
        let report = Diff::new(old, new).run().unwrap();
        let Some(change) = report.changes.iter().find(|change| change.kind == kind) else {
            panic!("{}", report.to_text());
        };
        let verdicts = [&change.upgrade, &change.downgrade, &change.api];
        assert_eq!(
            verdicts.map(|verdict| verdict.impact == Impact::Safe),
            [
                is_valid("old new"),
                is_valid("new old"),
                !broken.contains(&position)
            ],
            "{}",
            report.to_text()
        );
    }
}
