//! Lists and draws the layered build-ups of an IFC model.

mod physics;
mod read;
mod report;
mod section;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use expressgen_runtime::write_report;
use ifc_materials::{AnyModel, ReadOptions, Severity};

use crate::read::{BuildUp, Survey};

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
        tell(&format!("error: {error}"));
        ExitCode::from(2)
    })
}

fn run(arguments: &Arguments) -> Result<ExitCode, Box<dyn Error>> {
    let mut options = ReadOptions::default();
    if let Some(label) = &arguments.encoding {
        options = options.encoding(label)?;
    }
    let model = AnyModel::open_with(&arguments.file, &options)?;
    let Survey {
        build_ups,
        mut warnings,
    } = read::survey(&model);
    let groups = report::group(&build_ups);
    if let Some(path) = &arguments.svg {
        write_report(path, &[&arguments.file], section::draw(&groups).as_bytes())?;
    }
    let text = match arguments.format {
        Format::Text => report::text(&groups),
        Format::Tsv => {
            warnings.extend(left_out_of_table(&build_ups));
            report::tsv(&build_ups)
        }
    };

    let file = arguments.file.display();
    let problems = model.problems();
    for problem in &problems {
        tell(&format!("{file}: {problem}"));
    }
    for warning in &warnings {
        tell(&format!("{file}: warning: {warning}"));
    }
    let has_errors = problems.iter().any(|it| it.severity == Severity::Error);
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(has_errors))),
    }
}

fn tell(line: &str) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(io::stderr(), "{line}");
}

fn left_out_of_table(build_ups: &[BuildUp]) -> Option<String> {
    let count = build_ups
        .iter()
        .filter(|it| report::source_in_table(it).is_none())
        .count();
    (count > 0).then(|| {
        format!("the table leaves out {count} build-ups of types or of constituents; the text format has them")
    })
}
