//! The command line: a thin front on the library.

mod arguments;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command, FailOn, Format, Input};
use crate::{Diagnostic, Diagram, Diff, Error, Generator, Impact, Package, Result};

/// Diagnostics to print in one run. One slip can cause thousands.
const MOST_DIAGNOSTICS: usize = 200;

/// Runs `expressgen` with these arguments, of which the first is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Check { input, syntax_only } => check(&input, syntax_only),
        Command::Generate(arguments) => generate(arguments),
        Command::Diff(arguments) => diff(arguments),
        Command::Diagram(arguments) => diagram(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "expressgen", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    outcome.unwrap_or_else(|error| match error {
        Error::Invalid(diagnostics) => {
            report(&diagnostics);
            ExitCode::FAILURE
        }
        other => {
            let _ = writeln!(io::stderr(), "error: {other}");
            ExitCode::from(2)
        }
    })
}

/// A reader that has closed the pipe has seen enough, which is no failure.
fn print(text: &str) -> Result<ExitCode> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"))(error))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// If there are errors, warnings wait until those are mended.
fn report(diagnostics: &[Diagnostic]) {
    let has_errors = diagnostics.iter().any(|it| it.is_error);
    let shown: Vec<_> = diagnostics.iter().filter(|it| it.is_error == has_errors).collect();
    let has_colour =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
    let most = if has_errors { MOST_DIAGNOSTICS } else { usize::MAX };
    let mut text: String = shown
        .iter()
        .take(most)
        .map(|it| if has_colour { format!("{it:#}\n\n") } else { format!("{it}\n\n") })
        .collect();
    if has_errors {
        let cut =
            if shown.len() > most { format!(", of which the first {most} are shown") } else { String::new() };
        text += &format!("{}{cut}\n", counted(shown.len(), "error", "errors"));
    }
    // There is nowhere left to report a failure to write this.
    let _ = io::stderr().write_all(text.as_bytes());
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn generator(input: &Input) -> Generator {
    let generator = input.files.iter().fold(Generator::new(), Generator::schema);
    let generator = input.include.iter().fold(generator, Generator::include);
    let generator = input.rules.iter().fold(generator, Generator::rules);
    input.concepts.iter().fold(input.docs.iter().fold(generator, Generator::docs), Generator::concepts)
}

fn check(input: &Input, syntax_only: bool) -> Result<ExitCode> {
    if syntax_only {
        generator(input).check_syntax()?;
        return print(&format!("{} with no syntax errors\n", counted(input.files.len(), "file", "files")));
    }
    let checked = generator(input).check()?;
    report(&checked.warnings);
    let line = |it: &crate::Summary| {
        let counts = [
            Some(counted(it.entities, "entity", "entities")),
            Some(counted(it.types, "type", "types")),
            Some(counted(it.where_rules, "WHERE rule", "WHERE rules")),
            Some(counted(it.functions, "function", "functions")),
            Some(counted(it.global_rules, "global rule", "global rules")),
            (!input.concepts.is_empty()).then(|| counted(it.concepts, "concept", "concepts")),
        ];
        format!("{}: {}\n", it.name, counts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    };
    print(&checked.schemas.iter().map(line).collect::<String>())
}

fn generate(arguments: arguments::Generate) -> Result<ExitCode> {
    let package = Package::new(&arguments.name, &arguments.out).workspace_member(arguments.workspace_member);
    let package = arguments.runtime.into_iter().fold(package, Package::runtime);
    let output = generator(&arguments.input).only(arguments.only).generate(&package)?;
    report(output.warnings());
    let changed = output.write()?;
    print(&format!(
        "{}: {}, {changed} changed\n",
        arguments.out.display(),
        counted(output.files().count(), "file", "files")
    ))
}

fn diff(arguments: arguments::Diff) -> Result<ExitCode> {
    let diff = arguments.include.into_iter().fold(Diff::new(arguments.old, arguments.new), Diff::include);
    let report = arguments
        .model
        .into_iter()
        .fold(arguments.only.into_iter().fold(diff, Diff::only), Diff::model)
        .run()?;
    print(&match arguments.format {
        Format::Text => report.to_text(),
        Format::Markdown => report.to_markdown(),
        Format::Json => report.to_json(),
        Format::Html => report.to_html(),
    })?;
    let worst = |change: &crate::Change, on: &FailOn| match on {
        FailOn::Upgrade => change.upgrade.impact,
        FailOn::Downgrade => change.downgrade.impact,
        FailOn::Api => change.api.impact,
        FailOn::Any => change.upgrade.impact.max(change.downgrade.impact).max(change.api.impact),
    };
    let fails = report
        .changes
        .iter()
        .any(|change| arguments.fail_on.iter().any(|on| worst(change, on) != Impact::Safe));
    Ok(ExitCode::from(u8::from(fails)))
}

fn diagram(arguments: arguments::Diagram) -> Result<ExitCode> {
    let draw = match arguments.out.extension().map(|it| it.to_string_lossy().to_ascii_lowercase()).as_deref()
    {
        Some("svg") => Diagram::to_svg,
        Some("dot" | "gv") => Diagram::to_dot,
        _ => return Err(Error::Usage(format!("{} must end in .svg or .dot", arguments.out.display()))),
    };
    let schema = arguments.include.iter().fold(Generator::new().schema(&arguments.file), Generator::include);
    let diagram = match arguments.concept {
        Some(page) => Diagram::of_concept(&schema, page)?,
        None => Diagram::of_entity(&schema, &arguments.entity.unwrap_or_default())?,
    };
    crate::output::write_file(&arguments.out, draw(&diagram).as_bytes())?;
    Ok(ExitCode::SUCCESS)
}
