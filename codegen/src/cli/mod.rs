//! The command line: a thin front on the library.

mod arguments;
mod check;
mod diff;
mod fmt;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::terminal::{counted, print, report, tell};
use crate::{Diagram, Error, Generator, Package, Result};

/// Runs `expressgen` with these arguments, of which the first is the program's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let outcome = execute(Arguments::parse_from(arguments).command);
    outcome.unwrap_or_else(|error| ExitCode::from(failure(&error)))
}

/// Prints an error, and gives its exit code.
fn failure(error: &Error) -> u8 {
    if let Error::Invalid(diagnostics) = error {
        report(diagnostics);
        return 1;
    }
    tell(&format!("error: {error}"));
    2
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Check(arguments) => return check::run(&arguments),
        Command::Generate(arguments) => return generate(arguments),
        Command::Diff(arguments) => return diff::run(&arguments),
        Command::Fmt(arguments) => return fmt::run(&arguments),
        Command::Diagram(arguments) => diagram(arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "expressgen", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn generate(arguments: arguments::Generate) -> Result<ExitCode> {
    let mut package = Package::new(arguments.name, &arguments.out)
        .workspace_member(arguments.workspace_member)
        .python(arguments.python)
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

    let output = check::generator(&arguments.input)
        .only(arguments.only)
        .generate(&package)?;
    if !arguments.warnings.allow(output.warnings()) {
        return Ok(ExitCode::FAILURE);
    }
    let changed = output.write()?;
    if !arguments.warnings.quiet {
        let files = counted(output.files().count(), "file", "files");
        let folder = arguments.out.display();
        print(&format!("{folder}: {files}, {changed} changed\n"))?;
    }
    Ok(ExitCode::SUCCESS)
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
