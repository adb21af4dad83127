//! The command `takeoff`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{ArgMatches, Args, ValueEnum};
use expressgen_runtime::cli::Progress;
use expressgen_runtime::write_report;
use ifc_materials::{ReadOptions, Severity, UntypedModel};
use ifc_takeoff::{Factors, Format, Key, Report, Takeoff};

use crate::{files, tell};

/// Say how much of each material is in one or more models
#[derive(Args)]
pub struct TakeoffCommand {
    /// IFC files, which are added up
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Add up by material, storey, entity, type, classification or model
    #[arg(
        long,
        value_name = "KEYS",
        value_delimiter = ',',
        default_value = "material"
    )]
    by: Vec<Key>,
    /// Your table of densities and carbon factors, as CSV or XLSX
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
    /// Write an empty table of factors for the models' materials, and no report
    #[arg(long, value_name = "FILE", conflicts_with_all = ["out", "format", "factors", "rows"])]
    write_factors: Option<PathBuf>,
    /// List each element's parts in text and CSV, as the other formats always do
    #[arg(long)]
    rows: bool,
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
    Csv,
    Xlsx,
    #[value(alias = "htm")]
    Html,
}

/// The models, added up.
#[derive(Default)]
struct Survey {
    takeoff: Takeoff,
    /// A line for each model that could not be read in full.
    damage: Vec<String>,
}

impl TakeoffCommand {
    /// `arguments` has the flags that all commands share.
    pub fn run(&self, arguments: &ArgMatches) -> Result<ExitCode> {
        let factors = self
            .factors
            .as_deref()
            .map(read_factors)
            .transpose()?
            .unwrap_or_default();
        let Survey { takeoff, damage } = self.survey(&files::read_options(arguments)?, &factors)?;
        let exit_code = ExitCode::from(u8::from(!damage.is_empty()));
        let mut warnings = damage;
        warnings.extend(unused_factors(&factors, &takeoff));
        match &self.write_factors {
            Some(path) => {
                ensure!(
                    !path.is_file(),
                    "{} exists, and may hold your figures",
                    path.display()
                );
                write_report(
                    path,
                    &[],
                    &takeoff.empty_factors(format_of(path).unwrap_or(Format::Csv))?,
                )?;
                warnings.iter().for_each(|it| tell(it));
            }
            None => self.report(
                &Report::new(&takeoff, &self.by)
                    .rows(self.rows)
                    .warnings(&warnings),
            )?,
        }
        Ok(exit_code)
    }

    fn survey(&self, options: &ReadOptions, factors: &Factors) -> Result<Survey> {
        let progress = Progress::default();
        let mut survey = Survey::default();
        let names = files::names_of(&self.models)?;
        for (number, (path, name)) in self.models.iter().zip(names).enumerate() {
            let model = files::open(path, options)?;
            survey.damage.extend(damage(&model, &name));
            let show = |share| {
                progress.show(
                    "measuring",
                    (number as f64 + share) / self.models.len() as f64,
                )
            };
            survey
                .takeoff
                .append(Takeoff::with_progress(&model, &name, factors, show));
        }
        Ok(survey)
    }

    fn report(&self, report: &Report) -> Result<()> {
        let named = self.format.map(Format::from);
        let format = named
            .or_else(|| format_of(self.out.as_ref()?))
            .unwrap_or(Format::Text);
        let inputs = self.models.iter().chain(&self.factors);
        files::deliver(&report.render(format)?, self.out.as_deref(), inputs)?;
        // One table has no room for these, and a file does not show them.
        if format == Format::Csv || self.out.is_some() {
            report.summary().iter().for_each(|it| tell(it));
        }
        Ok(())
    }
}

/// A line for the report, if the model could not be read in full.
pub fn damage(model: &UntypedModel, name: &str) -> Option<String> {
    let mut errors = model.problems();
    errors.retain(|it| it.severity == Severity::Error);
    let first = errors.first()?;
    let count = errors.len();
    Some(format!(
        "{name} is damaged, so elements may be missing. Errors: {count}. The first is at {first}"
    ))
}

/// A line for the report, if any row of `factors` fits no material.
pub fn unused_factors(factors: &Factors, takeoff: &Takeoff) -> Option<String> {
    let unused = factors.unused(takeoff.materials());
    (!unused.is_empty())
        .then(|| format!("Rows of factors that fit no material: {}.", listed(&unused)))
}

fn read_factors(path: &Path) -> Result<Factors> {
    let read = || anyhow::Ok(Factors::parse(&fs::read(path)?)?);
    read().with_context(|| path.display().to_string())
}

/// The format that a file's ending stands for.
pub fn format_of(path: &Path) -> Option<Format> {
    FormatName::from_str(path.extension()?.to_str()?, true)
        .ok()
        .map(Format::from)
}

fn listed(names: &[&str]) -> String {
    const MOST: usize = 10;
    match names.split_at_checked(MOST) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => names.join(", "),
    }
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Text => Self::Text,
            FormatName::Json => Self::Json,
            FormatName::Csv => Self::Csv,
            FormatName::Xlsx => Self::Xlsx,
            FormatName::Html => Self::Html,
        }
    }
}
