//! The command line of every generated crate, which a larger program can take in.

mod arguments;
mod inspect;
mod json;
mod output;
mod progress;
mod text;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgMatches, Command};

pub use self::output::Output;
pub use self::progress::Progress;
use crate::part21::{Document, Source, Style};
use crate::schema::{Kind, Tables, Version};
use crate::store::Problem;
use crate::{Error, ReadOptions, Result, Severity, ValidateOptions, migrate, validate};

/// How many faults of reading a command lists, unless it is `validate`.
const MOST_PROBLEMS: usize = 20;

/// How a command went. The numbers are the exit codes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Clean = 0,
    FoundErrors = 1,
    CouldNotRun = 2,
}

/// One run of one command.
struct Run<'a> {
    schemas: &'a [&'static Tables],
    versions: &'a [Version],
    arguments: &'a ArgMatches,
    out: BufWriter<Output>,
    outcome: Outcome,
}

/// Runs the program called `name`, which reads files of these schemas.
#[doc(hidden)]
pub fn main(name: &'static str, version: &'static str, schemas: &[&'static Tables]) -> ExitCode {
    run(
        name,
        version,
        &Vec::from_iter(schemas.iter().map(|&it| it.into())),
    )
}

/// [`main`], with the schemas' catalogues.
#[doc(hidden)]
pub fn run(name: &'static str, version: &'static str, versions: &[Version]) -> ExitCode {
    let mut program = command(name, version, versions);
    let matches = program.get_matches_mut();
    execute(&mut program, &matches, versions)
}

/// The commands and their flags, for a program that adds its own to them.
pub fn command(name: &'static str, version: &'static str, versions: &[Version]) -> Command {
    arguments::command(
        name,
        version,
        &Vec::from_iter(versions.iter().map(|it| it.tables)),
    )
}

/// Runs whichever of those commands `matches` holds.
pub fn execute(program: &mut Command, matches: &ArgMatches, versions: &[Version]) -> ExitCode {
    let schemas = &Vec::from_iter(versions.iter().map(|it| it.tables));
    let Some((subcommand, arguments)) = matches.subcommand() else {
        return ExitCode::from(Outcome::CouldNotRun as u8);
    };
    let mut run = Run {
        schemas,
        versions,
        arguments,
        out: BufWriter::new(Output),
        outcome: Outcome::Clean,
    };
    let result = match subcommand {
        "validate" => run.validate(),
        "stats" => run.stats(),
        "show" => run.show(),
        "query" => run.query(),
        "rewrite" => run.rewrite(),
        "migrate" => run.migrate(),
        _ => arguments::completions(program, arguments, &mut run.out),
    };
    match result.and_then(|()| Ok(run.out.flush()?)) {
        Ok(()) => {}
        Err(Error::Io { path: None, source }) => {
            run.fail(format!("cannot write the output: {source}"));
        }
        Err(error) => run.fail(error),
    }
    ExitCode::from(run.outcome as u8)
}

/// The commands.
impl Run<'_> {
    fn validate(&mut self) -> Result<()> {
        let mut options = ValidateOptions::default()
            .whole(self.arguments.get_flag("whole"))
            .undecided(self.arguments.get_flag("undecided"))
            .errata_as_notes(self.arguments.get_flag("errata-as-notes"))
            .threads(self.threads());
        for rule in self
            .arguments
            .get_many::<String>("skip")
            .unwrap_or_default()
        {
            options = options.skip(rule);
        }
        if !self.wants_json() && !self.arguments.get_flag("all") {
            options.fewest_listed = Some(text::MOST_REPEATS);
        }
        options.check_names(self.schemas)?;
        let mut paths = self
            .arguments
            .get_many::<PathBuf>("file")
            .unwrap_or_default();
        while let Some(path) = paths.next() {
            self.validate_file(path, &options, paths.len() == 0)?;
        }
        Ok(())
    }

    fn validate_file(
        &mut self,
        path: &Path,
        options: &ValidateOptions,
        is_last: bool,
    ) -> Result<()> {
        let progress = Progress::default();
        let document = match self.open(path, &progress) {
            Ok(document) => document,
            Err(error) => {
                drop(progress);
                self.fail(error);
                return Ok(());
            }
        };
        let findings = validate::validate_document(&document, options, &|done| {
            progress.show("checking", done)
        })?;
        let store = document.store;
        drop(progress);
        if findings
            .listed
            .iter()
            .any(|it| it.severity == Severity::Error)
        {
            self.outcome = self.outcome.max(Outcome::FoundErrors);
        }
        if self.wants_json() {
            json::write_findings(path, &store, &findings.listed, &mut self.out)?;
        } else {
            let lists_all = self.arguments.get_flag("all");
            text::write_findings(path, &store, &findings, lists_all, &mut self.out)?;
        }
        // The process ends next, which frees them sooner than dropping each would.
        if is_last {
            std::mem::forget((store, findings));
        }
        Ok(self.out.flush()?)
    }

    fn stats(&mut self) -> Result<()> {
        let document = self.open_and_report(is_error)?;
        inspect::stats(&document.store, self.wants_json(), &mut self.out)
    }

    fn show(&mut self) -> Result<()> {
        let document = self.open_and_report(is_error)?;
        let number = self.text("number").unwrap_or_default();
        inspect::show(&document.store, &number, &mut self.out)
    }

    fn query(&mut self) -> Result<()> {
        let document = self.open_and_report(is_error)?;
        let concept = self.text("concept").unwrap_or_default();
        inspect::query(&document.store, &concept, self.wants_json(), &mut self.out)
    }

    fn rewrite(&mut self) -> Result<()> {
        // Faults that a copy keeps are no failure of the copy, but a file that stops early is.
        let document = self.open_and_report(Problem::is_syntax_error)?;
        let style = if self.arguments.get_flag("normalize") {
            Style::Normalized
        } else {
            Style::AsRead
        };
        document.save(style, &self.path("out"))
    }

    fn migrate(&mut self) -> Result<()> {
        let name = self.text("to").unwrap_or_default();
        let target = self.versions[migrate::position_of(&name, self.schemas)?];
        let document = self.open_and_report(Problem::is_syntax_error)?;
        let options = migrate::Options::default().lossy(self.arguments.get_flag("lossy"));
        let migrate::Outcome { model, report } =
            migrate::run(Cow::Owned(document), target, self.versions, &options)?;
        if !report.is_clean() {
            self.outcome = Outcome::FoundErrors;
        }
        match &model {
            Some(result) => result.save(Style::AsRead, &self.path("out"))?,
            None => {
                tell("nothing is written, as data would be lost; --lossy allows that".to_owned())
            }
        }
        if self.wants_json() {
            writeln!(self.out, "{}", json::from_report(&report, model.is_some()))?;
        } else {
            writeln!(self.out, "{report}")?;
        }
        Ok(())
    }
}

/// What the commands share.
impl Run<'_> {
    fn fail(&mut self, error: impl Display) {
        self.outcome = Outcome::CouldNotRun;
        tell(format!("error: {error}"));
    }

    fn text(&self, name: &str) -> Option<String> {
        self.arguments.get_one(name).cloned()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.arguments.get_one(name).cloned().unwrap_or_default()
    }

    fn threads(&self) -> usize {
        self.arguments.get_one("threads").copied().unwrap_or(0)
    }

    fn wants_json(&self) -> bool {
        self.text("format").as_deref() == Some("json")
    }

    fn open(&self, path: &Path, progress: &Progress) -> Result<Document> {
        let mut options = ReadOptions::default().threads(self.threads());
        if let Some(label) = self.text("encoding") {
            options = options.encoding(&label)?;
        }
        if let Some(name) = self.text("schema") {
            options = options.schema(name);
        }
        let source = Source::open(path, &options).map_err(|error| with_path(error, path))?;
        let tables = match source.choose(self.schemas) {
            Ok(tables) => tables,
            Err(Error::WrongSchema { found, known, .. }) => {
                let error = Error::WrongSchema {
                    found,
                    known,
                    advice: None,
                };
                return Err(self.with_schema_to_try(error, source, path));
            }
            Err(other) => return Err(other),
        };
        let mut document = Document::read(source, tables, &|done| progress.show("reading", done));
        let version = self
            .versions
            .iter()
            .find(|it| std::ptr::eq(it.tables, tables));
        document.store.catalogue = version.and_then(|it| it.catalogue);
        Ok(document)
    }

    /// Adds the schema that declares the entities of the most records.
    fn with_schema_to_try(&self, error: Error, source: Source, path: &Path) -> Error {
        let store = Document::read(source, &Tables::EMPTY, &|_| ()).store;
        let declared_by = |tables: &Tables| {
            let is_declared = |kind: &Kind| {
                let names = kind.spelling.names();
                names.iter().all(|it| tables.find_entity(it).is_some())
            };
            store.instances_where(is_declared).count()
        };
        // Of two that fit alike, the smaller is the more likely.
        let fit = |tables: &&&Tables| (declared_by(tables), Reverse(tables.entities.len()));
        let hint = match self.schemas.iter().max_by_key(fit) {
            Some(best) if 2 * declared_by(best) > store.len() => format!(
                "try --schema {}, which declares the entities of {} of its {} records",
                best.name,
                declared_by(best),
                store.len()
            ),
            _ => "--schema picks one".to_owned(),
        };
        Error::Refused(format!("{}: {error}; {hint}", path.display()))
    }

    /// Opens the one file of a command that does not validate, and reports what reading found.
    fn open_and_report(&mut self, fails: fn(&Problem) -> bool) -> Result<Document> {
        let path = self.path("file");
        let document = self.open(&path, &Progress::default())?;
        let store = &document.store;
        if store.problems.iter().any(fails) {
            self.outcome = Outcome::FoundErrors;
        }
        let path = path.display();
        for finding in store.reading_findings().take(MOST_PROBLEMS) {
            tell(format!("{path}: {finding}"));
        }
        if store.problems.len() > MOST_PROBLEMS {
            let others = store.problems.len() - MOST_PROBLEMS;
            tell(format!("{path}: and {others} more, which `validate` lists"));
        }
        Ok(document)
    }
}

fn is_error(problem: &Problem) -> bool {
    problem.severity == Severity::Error
}

fn with_path(error: Error, path: &Path) -> Error {
    let path = path.display();
    match error {
        Error::Io { .. } => error,
        _ => Error::Refused(format!("{path}: {error}")),
    }
}

fn tell(line: String) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(io::stderr(), "{line}");
}
