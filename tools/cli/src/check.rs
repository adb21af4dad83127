//! The command `check`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgMatches, Args, ValueEnum};
use ifc_ids::{Format, Ids, Report};
use ifc_materials::ValidateOptions;

use crate::{files, tell};

/// More than the reader takes, so that it is the one to refuse a file that has no end.
const MOST_BYTES: u64 = 65 << 20;

/// Check models against a client's requirements, in IDS
#[derive(Args)]
pub struct CheckCommand {
    /// IFC files, each of which is checked by itself. With none, the IDS alone is audited
    #[arg(value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// The requirements
    #[arg(long, value_name = "FILE")]
    ids: PathBuf,
    /// Also report what `validate` finds
    #[arg(long, requires = "models")]
    validate: bool,
    /// In text, list every failure
    #[arg(long)]
    all: bool,
    /// The form of the report [default: by the ending of --out, or else text]
    #[arg(long)]
    format: Option<FormatName>,
    /// Write the report to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Text,
    Json,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "xml")]
    Junit,
    #[value(alias = "bcfzip")]
    Bcf,
}

impl CheckCommand {
    /// `arguments` has the flags that all commands share.
    pub fn run(&self, arguments: &ArgMatches) -> Result<ExitCode> {
        let ids = read_ids(&self.ids).with_context(|| self.ids.display().to_string())?;
        let options = files::read_options(arguments)?;
        let mut results = Vec::new();
        for (path, name) in self.models.iter().zip(files::names_of(&self.models)?) {
            let model = files::open(path, &options)?;
            let mut checked = ids.check(&model, &name);
            if self.validate {
                let whole = ValidateOptions::default().whole(true);
                checked.findings =
                    model.validate_with(&whole.threads(files::threads(arguments)))?;
            }
            results.push(checked);
        }
        let ids_name = self.ids.file_name().unwrap_or_default().to_string_lossy();
        let report = Report::new(&ids, &ids_name, &results).list_all(self.all);
        let inputs = self.models.iter().chain([&self.ids]);
        files::deliver(
            &report.render(self.chosen_format())?,
            self.out.as_deref(),
            inputs,
        )?;
        if self.out.is_some() {
            tell(&report.summary());
        }
        Ok(ExitCode::from(u8::from(!report.passes())))
    }

    fn chosen_format(&self) -> Format {
        let named = self.format.map(Format::from);
        named
            .or_else(|| format_of(self.out.as_ref()?))
            .unwrap_or(Format::Text)
    }
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Text => Self::Text,
            FormatName::Json => Self::Json,
            FormatName::Html => Self::Html,
            FormatName::Junit => Self::Junit,
            FormatName::Bcf => Self::Bcf,
        }
    }
}

/// The format that a file's ending stands for.
pub fn format_of(path: &Path) -> Option<Format> {
    FormatName::from_str(path.extension()?.to_str()?, true)
        .ok()
        .map(Format::from)
}

/// Reads no more of the file than an IDS may have.
pub fn read_ids(path: &Path) -> Result<Ids> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(Ids::parse(&bytes)?)
}
