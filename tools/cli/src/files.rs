//! What the commands share: opening models, and delivering a report.

use std::io::{IsTerminal, Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ArgMatches;
use expressgen_runtime::cli::Output;
use expressgen_runtime::write_report;
use ifc_materials::{AnyModel, ReadOptions};

/// `arguments` has the flags that all commands share.
pub fn read_options(arguments: &ArgMatches) -> Result<ReadOptions> {
    let mut options = ReadOptions::default().threads(threads(arguments));
    if let Some(name) = arguments.get_one::<String>("schema") {
        options = options.schema(name);
    }
    if let Some(label) = arguments.get_one::<String>("encoding") {
        options = options.encoding(label)?;
    }
    Ok(options)
}

pub fn threads(arguments: &ArgMatches) -> usize {
    arguments.get_one("threads").copied().unwrap_or(0)
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<AnyModel> {
    match AnyModel::open_with(path, options) {
        Err(error @ ifc_materials::Error::Io { .. }) => bail!("{error}"),
        other => other.with_context(|| path.display().to_string()),
    }
}

/// A report may go to a client, so it names no folder unless two files need that.
pub fn names_of(paths: &[PathBuf]) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for path in paths {
        let namesakes = paths.iter().filter(|it| it.file_name() == path.file_name());
        let name = match path.file_name() {
            Some(short) if namesakes.count() == 1 => short.display().to_string(),
            _ => path.display().to_string(),
        };
        ensure!(!names.contains(&name), "{name} is given twice");
        names.push(name);
    }
    Ok(names)
}

/// Writes a report to `out`, or else to standard output.
pub fn deliver<'a>(
    bytes: &[u8],
    out: Option<&Path>,
    inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    if let Some(path) = out {
        let inputs = Vec::from_iter(inputs.map(PathBuf::as_path));
        return Ok(write_report(path, &inputs, bytes)?);
    }
    let is_archive = bytes.starts_with(b"PK\x03\x04");
    ensure!(
        !is_archive || !stdout().is_terminal(),
        "this format is no text, and needs --out FILE"
    );
    let written = Output.write_all(bytes).and_then(|()| Output.flush());
    written.context("cannot write the output")
}
