//! examples/recipes against their namesakes for IfcOpenShell.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::findings::{Key, Validated};
use super::{Suite, VERSIONS, whole_ifc};
use crate::cargo::{self, Profile};
use crate::python::{self, Installed, printed};
use crate::root;

/// Those whose rows are in expected/.
const READERS: [&str; 4] = ["elements", "profiles", "properties", "widths"];
/// Those whose namesakes are run.
const ELEMENT_READERS: [&str; 2] = ["element-properties", "storeys"];
/// One model of each version.
const EDITED: [&str; 3] = [
    "models/revit2011-duplex.ifc",
    "models/archicad20-fzk-haus.ifc",
    "models/spec-wall-extruded-solid.ifc",
];

const LIBRARIES: [&str; 2] = [
    "models/archicad20-fzk-haus.ifc",
    "models/revit2023-steel.ifc",
];

pub fn check(suite: &mut Suite) -> Result<()> {
    cargo::build_as_tested("elements")?;
    let package = Installed::ifc_materials(Profile::Dev)?;
    for name in READERS {
        let rows = suite.expected(&format!("{name}.tsv"))?;
        let table = rows.iter().map(|row| normalized(&row.join("\t"))).collect();
        let files = BTreeSet::from_iter(rows.iter().map(|row| row[0].clone()));
        check_rows(suite, name, &package, &files, &table)?;
        check_length(suite, name, 1.5)?;
    }
    let models = suite.expected("elements.tsv")?;
    let files = BTreeSet::from_iter(models.iter().map(|row| row[0].clone()));
    for name in ELEMENT_READERS {
        if python::has_ifcopenshell(name) {
            let table = table_of(suite, &files, || python::script(&namesake(suite, name)))?;
            check_rows(suite, name, &package, &files, &table)?;
        }
        check_length(suite, name, 1.3)?;
    }
    check_writers(suite)
}

fn namesake(suite: &Suite, name: &str) -> PathBuf {
    suite.dir.join(format!("tools/peer-recipes/{name}.py"))
}

fn check_length(suite: &mut Suite, name: &str, longest: f64) -> Result<()> {
    let own = characters(&root().join(format!("examples/recipes/src/bin/{name}.rs")))?;
    let ratio = own / characters(&namesake(suite, name))?;
    suite.check(
        format!("{name} has {ratio:.2} times the characters of its namesake"),
        (ratio > longest).then_some("that is too long"),
    );

    let lines = |path: PathBuf| fs::read_to_string(path).map(|it| it.lines().count());
    let (ours, theirs) = (
        lines(python::recipe_file(name))?,
        lines(namesake(suite, name))?,
    );
    suite.check(
        format!("in Python it has {ours} lines, and its namesake {theirs}"),
        (ours > theirs).then_some("that is too long"),
    );
    Ok(())
}

/// What a command prints for each file after its header, each line led by the name of the file.
fn table_of(
    suite: &Suite,
    files: &BTreeSet<String>,
    command: impl Fn() -> Command,
) -> Result<BTreeSet<String>> {
    let mut rows = BTreeSet::new();
    for file in files {
        let text = printed(command().arg(suite.corpus(file)))?;
        rows.extend(
            text.lines()
                .skip(1)
                .map(|line| normalized(&format!("{file}\t{line}"))),
        );
    }
    Ok(rows)
}

pub fn recipe(name: &str) -> Command {
    Command::new(Profile::Dev.program(&root().join("target"), name))
}

fn characters(path: &Path) -> Result<f64> {
    let text = fs::read_to_string(path)?;
    Ok(text.chars().filter(|it| !it.is_whitespace()).count() as f64)
}

fn check_rows(
    suite: &mut Suite,
    name: &str,
    package: &Installed,
    files: &BTreeSet<String>,
    expected: &BTreeSet<String>,
) -> Result<()> {
    let from_rust = table_of(suite, files, || recipe(name))?;
    compare(suite, name, expected, &from_rust);
    let from_python = table_of(suite, files, || package.recipe(name))?;
    compare(suite, &format!("{name}.py"), expected, &from_python);
    Ok(())
}

fn compare(suite: &mut Suite, name: &str, expected: &BTreeSet<String>, found: &BTreeSet<String>) {
    let missing = expected
        .difference(found)
        .map(|row| format!("missing: {row}"));
    let extra = found
        .difference(expected)
        .map(|row| format!("extra: {row}"));
    suite.check(
        format!(
            "{name} gives all {} rows of its table, and no others",
            expected.len()
        ),
        missing.chain(extra),
    );
}

/// With each number spelled in one way.
fn normalized(row: &str) -> String {
    let field = |text: &str| {
        text.parse::<f64>()
            .map_or(text.to_owned(), |it| it.to_string())
    };
    Vec::from_iter(row.split('\t').map(field)).join("\t")
}

/// A file that a recipe wrote, and the one that it started from.
struct Written {
    source: Option<PathBuf>,
    result: PathBuf,
}

fn check_writers(suite: &mut Suite) -> Result<()> {
    let folder = cargo::scratch("recipes")?;
    let mut files = Vec::new();
    for version in &VERSIONS {
        let result = folder.join(format!("library-{}.ifc", version.own));
        printed(
            recipe("material-library")
                .arg(version.own.to_ascii_uppercase())
                .arg(&result),
        )?;
        let building = folder.join(format!("building-{}.ifc", version.own));
        printed(recipe("new-building").args([&result, &building]))?;
        files.extend([result, building].map(|result| Written {
            source: None,
            result,
        }));
    }
    for (number, model) in EDITED.iter().enumerate() {
        let source = suite.corpus(model);
        let result = folder.join(format!("insulated-{number}.ifc"));
        printed(recipe("insulate").args([&source, &result]))?;
        files.push(Written {
            source: Some(source),
            result,
        });
    }

    let validator = whole_ifc::validator(suite)?;
    let imports = cargo::build_program("ifc", "imports", Profile::Dev)?;
    // Real types, with their shapes and styles, out of millimetres and metres.
    for (number, model) in LIBRARIES.iter().enumerate() {
        let result = folder.join(format!("imported-{number}.ifc"));
        printed(Command::new(&imports).args([&suite.corpus(model), &result]))?;
        files.push(Written {
            source: Some(suite.corpus(model)),
            result,
        });
    }

    let own = new_faults(&files, |path| {
        let found = Validated::by(&validator, suite, &[path.display().to_string()], &[])?;
        let name = |key: Key| format!("#{} {}", key.instance, key.rule);
        Ok(found.errors.into_keys().map(name).collect())
    })?;
    suite.check(
        "what the recipes write has no new fault under the whole schemas",
        own,
    );
    if python::has_ifcopenshell("validating what the recipes write") {
        let theirs = new_faults(&files, |path| peer_s_faults(suite, path))?;
        suite.check("nor under IfcOpenShell", theirs);
    }
    Ok(())
}

fn new_faults(
    files: &[Written],
    faults_of: impl Fn(&Path) -> Result<BTreeSet<String>>,
) -> Result<Vec<String>> {
    let mut new = Vec::new();
    for Written { source, result } in files {
        let before = source
            .as_deref()
            .map(&faults_of)
            .transpose()?
            .unwrap_or_default();
        // An import has new numbers, so its faults are known only by their rules.
        let is_import = super::file_name(result).starts_with("imported");
        let rule = |fault: &str| {
            fault
                .trim_start_matches(|it: char| it == '#' || it.is_ascii_digit())
                .to_owned()
        };
        let rules: BTreeSet<_> = before.iter().map(|it| rule(it)).collect();
        let mut after = faults_of(result)?;
        after.retain(|it| !(before.contains(it) || is_import && rules.contains(&rule(it))));
        new.extend(after.iter().map(|it| format!("{}: {it}", result.display())));
    }
    Ok(new)
}

/// Each fault that IfcOpenShell finds, without the file's name.
pub fn peer_s_faults(suite: &Suite, file: &Path) -> Result<BTreeSet<String>> {
    let text = printed(python::script(&suite.dir.join("tools/peer_verdicts.py")).arg(file))?;
    let rows = text.lines().filter_map(|line| line.split_once('\t'));
    let faults = rows.map(|(_, fault)| fault.to_owned());
    let is_fault = |row: &String| !matches!(row.split('\t').nth(1), Some("checked" | "no-verdict"));
    Ok(faults.filter(is_fault).collect())
}
