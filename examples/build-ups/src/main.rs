//! Lists and draws the layered build-ups of an IFC model.

mod read;
mod report;
mod section;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use ifc_materials::{AnyModel, ReadOptions, Severity};

/// Prints each distinct build-up of layers, with the elements that use it
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// An IFC file
    file: PathBuf,
    /// How to print
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Also draw the sections, to scale
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The encoding of raw 8-bit text, such as shift_jis
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    /// One row for each product and layer
    Tsv,
}

fn main() -> ExitCode {
    run(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(arguments: &Arguments) -> Result<ExitCode, Box<dyn Error>> {
    let options = arguments
        .encoding
        .iter()
        .try_fold(ReadOptions::default(), |options, label| {
            options.encoding(label)
        })?;
    let survey = read::survey(&AnyModel::open_with(&arguments.file, &options)?)?;
    survey
        .problems
        .iter()
        .for_each(|problem| eprintln!("{}: {problem}", arguments.file.display()));
    survey
        .warnings
        .iter()
        .for_each(|warning| eprintln!("{}: warning: {warning}", arguments.file.display()));

    let groups = report::group(&survey.elements);
    if let Some(path) = &arguments.svg {
        std::fs::write(path, section::draw(&groups))
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let text = match arguments.format {
        Format::Text => report::text(&groups),
        Format::Tsv => report::tsv(&survey.elements),
    };
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(
            survey
                .problems
                .iter()
                .any(|problem| problem.severity == Severity::Error),
        ))),
    }
}
