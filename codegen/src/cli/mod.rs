//! The command line: a thin front on the library.

mod arguments;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, FailOn, Format, Input};
use self::terminal::{counted, print, report, tell};
use crate::{Change, Diagram, Diff, Error, Generator, Impact, Package, Result, Summary};

/// Runs `expressgen` with these arguments, of which the first is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    match execute(Arguments::parse_from(arguments).command) {
        Ok(code) => code,
        Err(Error::Invalid(diagnostics)) => {
            report(&diagnostics);
            ExitCode::FAILURE
        }
        Err(error) => {
            tell(&format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Check {
            input,
            syntax_only: true,
        } => check_syntax(&input)?,
        Command::Check { input, .. } => check(&input)?,
        Command::Generate(arguments) => generate(arguments)?,
        Command::Diff(arguments) => return diff(arguments),
        Command::Diagram(arguments) => diagram(arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "expressgen", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn generator(input: &Input) -> Generator {
    let mut generator = Generator::new();
    generator = input.files.iter().fold(generator, Generator::schema);
    generator = input.include.iter().fold(generator, Generator::include);
    generator = input.rules.iter().fold(generator, Generator::rules);
    generator = input.docs.iter().fold(generator, Generator::docs);
    generator = input.concepts.iter().fold(generator, Generator::concepts);
    generator = input.maps.iter().fold(generator, Generator::maps);
    input.preset.iter().fold(generator, Generator::preset)
}

fn check_syntax(input: &Input) -> Result<()> {
    generator(input).check_syntax()?;
    let files = counted(input.files.len(), "file", "files");
    print(&format!("{files} with no syntax errors\n"))
}

fn check(input: &Input) -> Result<()> {
    let checked = generator(input).check()?;
    report(&checked.warnings);
    for schema in &checked.schemas {
        let has_concepts = !input.concepts.is_empty() || schema.concepts > 0;
        print(&summary_line(schema, has_concepts))?;
    }
    Ok(())
}

fn summary_line(schema: &Summary, has_concepts: bool) -> String {
    let mut counts = vec![
        counted(schema.entities, "entity", "entities"),
        counted(schema.types, "type", "types"),
        counted(schema.where_rules, "WHERE rule", "WHERE rules"),
        counted(schema.functions, "function", "functions"),
        counted(schema.global_rules, "global rule", "global rules"),
    ];
    if has_concepts {
        counts.push(counted(schema.concepts, "concept", "concepts"));
    }
    format!("{}: {}\n", schema.name, counts.join(", "))
}

fn generate(arguments: arguments::Generate) -> Result<()> {
    let mut package = Package::new(arguments.name, &arguments.out)
        .workspace_member(arguments.workspace_member)
        .version(arguments.crate_version);
    package = arguments.runtime.iter().fold(package, Package::runtime);
    package = arguments
        .description
        .iter()
        .fold(package, Package::description);
    package = arguments.license.iter().fold(package, Package::license);
    package = arguments
        .repository
        .iter()
        .fold(package, Package::repository);

    let output = generator(&arguments.input)
        .only(arguments.only)
        .generate(&package)?;
    report(output.warnings());
    let changed = output.write()?;
    let files = counted(output.files().count(), "file", "files");
    print(&format!(
        "{}: {files}, {changed} changed\n",
        arguments.out.display()
    ))
}

fn diff(arguments: arguments::Diff) -> Result<ExitCode> {
    let mut diff = Diff::new(arguments.old, arguments.new);
    diff = arguments.include.iter().fold(diff, Diff::include);
    diff = arguments.only.iter().fold(diff, Diff::only);
    if let Some(model) = arguments.model {
        diff = diff.model(model);
    }
    let report = diff.run()?;
    print(&match arguments.format {
        Format::Text => report.to_text(),
        Format::Markdown => report.to_markdown(),
        Format::Json => report.to_json(),
        Format::Html => report.to_html(),
    })?;
    let fails = |change| {
        arguments
            .fail_on
            .iter()
            .any(|&on| impact(change, on) != Impact::Safe)
    };
    Ok(ExitCode::from(u8::from(report.changes.iter().any(fails))))
}

fn impact(change: &Change, on: FailOn) -> Impact {
    let upgrade = change.upgrade.impact;
    let downgrade = change.downgrade.impact;
    match on {
        FailOn::Upgrade => upgrade,
        FailOn::Downgrade => downgrade,
        FailOn::Api => change.api.impact,
        FailOn::Any => upgrade.max(downgrade).max(change.api.impact),
    }
}

fn diagram(arguments: arguments::Diagram) -> Result<()> {
    let out = &arguments.out;
    let extension = out.extension().unwrap_or_default().to_ascii_lowercase();
    let draw = match extension.to_str() {
        Some("svg") => Diagram::to_svg,
        Some("dot" | "gv") => Diagram::to_dot,
        _ => {
            return Err(Error::Usage(format!(
                "{} must end in .svg or .dot",
                out.display()
            )));
        }
    };
    let schema = Generator::new().schema(&arguments.file);
    let schema = arguments.include.iter().fold(schema, Generator::include);
    let diagram = match &arguments.concept {
        Some(page) => Diagram::of_concept(&schema, page)?,
        None => Diagram::of_entity(&schema, arguments.entity.as_deref().unwrap_or_default())?,
    };
    if let Some(folder) = out.parent() {
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    }
    let inputs = [
        &*arguments.file,
        arguments.concept.as_deref().unwrap_or(&arguments.file),
    ];
    let written = expressgen_runtime::write_report(out, &inputs, draw(&diagram).as_bytes());
    written.map_err(|error| Error::Usage(error.to_string()))
}
