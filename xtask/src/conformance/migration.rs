//! Migrating every model of the corpus.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::accounts::{self, Entry};
use super::findings::{Finding, Validated};
use super::tokens::records;
use super::{Suite, file_name, recipes, whole_ifc};
use crate::cargo;
use crate::python::{self, printed};

/// In their order.
const SCHEMAS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

/// The rules that an upgraded model may newly break, since mending that would lose its meaning.
const EXPLAINED: [(&str, &str); 1] = [(
    "IfcRelAssociatesMaterial.AllowedElements",
    "a space has a material, which IFC4 forbids",
)];

/// The models that IfcOpenShell checks too.
const SAMPLE: [&str; 3] = [
    "archicad20-fzk-haus.ifc",
    "renga-house-ru.ifc",
    "revit2011-duplex.ifc",
];

#[derive(Deserialize)]
struct Report {
    written: bool,
    entries: Vec<Entry>,
    new_errors: Vec<Finding>,
}

/// One run of `migrate`.
struct Run {
    source: PathBuf,
    from: String,
    result: PathBuf,
    report: Report,
    /// Where the result and the report do not account for the source.
    unaccounted: Vec<String>,
}

pub fn run(suite: &mut Suite) -> Result<()> {
    let program = whole_ifc::validator(suite)?;
    let mut upgrades = Vec::new();
    let mut downgrades = Vec::new();
    for (source, from) in readable_models(suite, &program)? {
        for to in SCHEMAS.iter().skip_while(|it| **it != from).skip(1) {
            upgrades.push(migrate(&program, &source, &from, to, &[])?);
        }
        for to in SCHEMAS.iter().take_while(|it| **it != from) {
            downgrades.push(migrate(&program, &source, &from, to, &["--lossy"])?);
        }
    }
    check_errors(suite, &upgrades);
    upgrades.retain(|it| it.report.written);
    check_answers(suite, &upgrades)?;
    check_downgrades(suite, &downgrades)?;
    let ways_back = check_ways_back(suite, &program, &upgrades)?;
    let synthetic = check_synthetic_files(suite, &program)?;
    let all = [&upgrades, &downgrades, &ways_back, &synthetic];
    suite.check(
        format!(
            "in all {} migrations, no reference comes to dangle, and no value goes without an entry",
            all.iter().map(|it| it.len()).sum::<usize>()
        ),
        all.into_iter().flatten().flat_map(|it| &it.unaccounted),
    );
    check_with_ifcopenshell(suite, &upgrades)
}

fn check_downgrades(suite: &mut Suite, downgrades: &[Run]) -> Result<()> {
    let mut faults = Vec::new();
    for Run { source, result, .. } in downgrades {
        let [before, after] = [
            materials_of_products(source)?,
            materials_of_products(result)?,
        ];
        let gone = before.into_iter().filter(|it| !after.contains(it));
        faults.extend(gone.map(|it| format!("{}: {it}", file_name(result))));
    }
    let count =
        |is_so: fn(&Report) -> bool| downgrades.iter().filter(|it| is_so(&it.report)).count();
    suite.check(
        format!(
            "all {} downgrades keep every element with its materials; {} lose nothing, and {} have no new error",
            downgrades.len(),
            count(|it| !it.entries.iter().any(Entry::is_loss)),
            count(|it| it.new_errors.is_empty())
        ),
        faults,
    );
    Ok(())
}

/// Each element's GlobalId, with the names of its materials.
fn materials_of_products(file: &Path) -> Result<BTreeSet<String>> {
    let table = printed(recipes::recipe("elements").arg(file))?;
    let rows = table.lines().filter_map(|line| line.splitn(3, '\t').nth(2));
    Ok(rows.map(str::to_owned).collect())
}

/// The models that have no syntax error, each with the schema that reads it.
pub fn readable_models(suite: &Suite, program: &Path) -> Result<Vec<(PathBuf, String)>> {
    let files: Vec<_> = suite
        .expected("instances.tsv")?
        .into_iter()
        .map(|row| row[0].clone())
        .collect();
    let mut found = Validated::by(program, suite, &files, &[])?;
    for (key, errors) in &found.errors {
        if errors.iter().any(|it| it.kind == "syntax") {
            found.schemas.remove(&key.file);
        }
    }
    Ok(found
        .schemas
        .into_iter()
        .map(|(file, schema)| (suite.corpus(&file), schema))
        .collect())
}

fn migrate(program: &Path, source: &Path, from: &str, to: &str, flags: &[&str]) -> Result<Run> {
    let result = cargo::scratch("migrated")?.join(format!("{to}-{}.ifc", file_name(source)));
    let mut command = Command::new(program);
    command
        .arg("migrate")
        .args([source, &result])
        .args(["--to", to, "--format", "json"]);
    let output = command.args(flags).output()?;
    let told = String::from_utf8_lossy(&output.stderr);
    ensure!(
        matches!(output.status.code(), Some(0 | 1)),
        "{command:?} said:\n{told}"
    );
    let report: Report = serde_json::from_slice(&output.stdout).context("a report")?;
    let mut unaccounted = Vec::new();
    if report.written && is_plain_text(source) {
        let faults = accounts::check(&records(source)?, &records(&result)?, &report.entries);
        unaccounted.extend(
            faults
                .iter()
                .map(|it| format!("{}: {it}", file_name(&result))),
        );
    }
    Ok(Run {
        source: source.to_owned(),
        from: from.to_owned(),
        result,
        report,
        unaccounted,
    })
}

fn check_errors(suite: &mut Suite, upgrades: &[Run]) {
    let stopped = upgrades.iter().filter(|it| !it.report.written);
    suite.check(
        format!("all {} upgrades finish without --lossy", upgrades.len()),
        stopped.map(|it| file_name(&it.result)),
    );

    let models: BTreeSet<_> = upgrades.iter().map(|it| &it.source).collect();
    let mut with_errors = BTreeSet::new();
    let mut unexplained = Vec::new();
    for Run {
        source,
        result,
        report,
        ..
    } in upgrades
    {
        for error in &report.new_errors {
            with_errors.insert(source);
            match EXPLAINED
                .iter()
                .find(|(rule, _)| error.rule.as_deref() == Some(rule))
            {
                Some((_, reason)) => println!("       {}: {reason}", file_name(result)),
                None => unexplained.push(format!(
                    "{}: {:?} {}",
                    file_name(result),
                    error.rule,
                    error.message
                )),
            }
        }
    }
    suite.check(
        "none has a new structural error, and each new broken rule is explained",
        unexplained,
    );
    let clean = models.len() - with_errors.len();
    suite.check(
        format!("{clean} of {} models have no new error", models.len()),
        (clean * 100 < models.len() * 95).then_some("that is under 95%"),
    );
}

fn check_answers(suite: &mut Suite, upgrades: &[Run]) -> Result<()> {
    let build_ups = cargo::build_as_tested("build-ups")?;
    let answers = |file: &Path| -> Result<BTreeSet<String>> {
        let layers = printed(Command::new(&build_ups).arg(file).args(["--format", "tsv"]))?;
        let properties = printed(recipes::recipe("properties").arg(file))?;
        // An element that is added has no material.
        let materials = materials_of_products(file)?
            .into_iter()
            .filter(|it| !it.ends_with('\t'));
        Ok(layers
            .lines()
            .chain(properties.lines())
            .map(str::to_owned)
            .chain(materials)
            .collect())
    };
    let mut faults = Vec::new();
    for Run { source, result, .. } in upgrades {
        let [before, after] = [answers(source)?, answers(result)?];
        faults.extend(
            before
                .symmetric_difference(&after)
                .map(|it| format!("{}: {it}", file_name(result))),
        );
    }
    suite.check(
        "layers, materials and properties in SI read the same before and after",
        faults,
    );
    Ok(())
}

fn check_ways_back(suite: &mut Suite, program: &Path, upgrades: &[Run]) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    let mut faults = Vec::new();
    let mut equal = 0;
    for up in upgrades.iter().filter(|it| is_plain_text(&it.source)) {
        let down = migrate(program, &up.result, "", &up.from, &["--lossy"])?;
        let entries = up.report.entries.iter().chain(&down.report.entries);
        let listed: BTreeSet<_> = entries.flat_map(|it| &it.instances).collect();
        let before = records(&up.source)?;
        let after = records(&down.result)?;
        for number in BTreeSet::from_iter(before.keys().chain(after.keys())) {
            if before.get(number) == after.get(number) {
                equal += 1;
            } else if !listed.contains(number) {
                faults.push(format!("{} #{number}", file_name(&down.result)));
            }
        }
        runs.push(down);
    }
    let losses = runs.iter().flat_map(|run| {
        let lost = run.report.entries.iter().filter(|it| it.is_loss());
        lost.map(|it| format!("{}: {}", file_name(&run.result), it.subject))
    });
    suite.check("what an upgrade wrote goes back with no loss", losses);
    suite.check(
        format!(
            "up and down again, {equal} records are as they were, and the reports list each other"
        ),
        faults,
    );
    Ok(runs)
}

fn is_plain_text(path: &Path) -> bool {
    fs::read(path)
        .is_ok_and(|bytes| !bytes.starts_with(b"PK") && !bytes.iter().take(4).any(|&it| it == 0))
}

fn check_synthetic_files(suite: &mut Suite, program: &Path) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    let mut stopped = Vec::new();
    for source in suite.files("synth")? {
        for to in SCHEMAS {
            let run = migrate(program, &source, "", to, &["--lossy"])?;
            if !run.report.written || run.report.new_errors.iter().any(|it| it.kind == "syntax") {
                stopped.push(file_name(&run.result));
            }
            runs.push(run);
        }
    }
    suite.check("corpus/synth moves to every version with --lossy", stopped);
    Ok(runs)
}

fn check_with_ifcopenshell(suite: &mut Suite, upgrades: &[Run]) -> Result<()> {
    if !python::has_ifcopenshell("checking a sample of upgrades") {
        return Ok(());
    }
    let shapes = |file: &Path| printed(python::script(&cargo::program_file("shapes.py")).arg(file));
    let at_fault = |file: &Path| -> Result<BTreeSet<String>> {
        let faults = recipes::peer_s_faults(suite, file)?;
        Ok(faults
            .iter()
            .filter_map(|it| it.split('\t').next())
            .map(str::to_owned)
            .collect())
    };
    let mut faults = Vec::new();
    let mut count = 0;
    for name in SAMPLE {
        let run = upgrades
            .iter()
            .rfind(|it| file_name(&it.source) == name)
            .context(name)?;
        let new_faults = &at_fault(&run.result)? - &at_fault(&run.source)?;
        faults.extend(
            new_faults
                .iter()
                .map(|it| format!("{name}: a new fault on #{it}")),
        );
        let before = shapes(&run.source)?;
        count += before.lines().count();
        if before.is_empty() || before != shapes(&run.result)? {
            faults.push(format!("{name}: the shapes differ"));
        }
    }
    suite.check(
        format!(
            "IfcOpenShell finds no new fault in {} upgrades, and the same {count} shapes",
            SAMPLE.len()
        ),
        faults,
    );
    Ok(())
}
