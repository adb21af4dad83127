//! The command line of every generated crate.

mod arguments;
mod inspect;
mod progress;
mod report;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ArgMatches;

use self::progress::Progress;
use crate::part21::{self, Source};
use crate::schema::Tables;
use crate::store::Store;
use crate::{Error, ReadOptions, Result, Severity, ValidateOptions, schema_choice, validate};

/// How a command went. The numbers are the exit codes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Clean = 0,
    FoundErrors = 1,
    CouldNotRun = 2,
}

struct Session<'a> {
    schemas: &'a [&'static Tables],
    arguments: &'a ArgMatches,
    out: BufWriter<io::StdoutLock<'static>>,
    outcome: Outcome,
}

/// Runs the program called `name`, which reads files of these schemas.
pub fn main(name: &'static str, version: &'static str, schemas: &[&'static Tables]) -> ExitCode {
    let mut command = arguments::command(name, version, schemas);
    let matches = command.get_matches_mut();
    let Some((subcommand, arguments)) = matches.subcommand() else { return ExitCode::from(2) };
    let mut session =
        Session { schemas, arguments, out: BufWriter::new(io::stdout().lock()), outcome: Outcome::Clean };
    let result = match subcommand {
        "validate" => session.validate(),
        "rewrite" => session.rewrite(),
        "completions" => arguments::completions(&mut command, arguments, &mut session.out),
        inspection => session.inspect(inspection),
    };
    match result.and_then(|()| Ok(session.out.flush()?)) {
        // The reader has seen enough, as `head` does.
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {}
        Err(Error::Io { path: None, source }) => session.fail(&format!("cannot write the output: {source}")),
        Err(error) => session.fail(&error),
        Ok(()) => {}
    }
    ExitCode::from(session.outcome as u8)
}

impl Session<'_> {
    fn fail(&mut self, error: &dyn std::fmt::Display) {
        self.outcome = Outcome::CouldNotRun;
        // There is nowhere left to report a failure to write this.
        let _ = writeln!(io::stderr(), "error: {error}");
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.arguments.get_one::<String>(name).map(String::as_str)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.arguments.get_one::<PathBuf>(name).cloned().unwrap_or_default()
    }

    fn threads(&self) -> usize {
        self.arguments.get_one("threads").copied().unwrap_or(0)
    }

    fn open(&self, path: &Path, progress: &Progress) -> Result<Store> {
        let mut options = ReadOptions::default().threads(self.threads());
        if let Some(label) = self.text("encoding") {
            options = options.encoding(label)?;
        }
        let with_path = |error| match error {
            Error::Io { .. } => error,
            Error::WrongSchema { .. } => {
                Error::Refused(format!("{}: {error}; --schema picks one", path.display()))
            }
            _ => Error::Refused(format!("{}: {error}", path.display())),
        };
        let source = Source::open(path, &options).map_err(with_path)?;
        let tables = match self.text("schema") {
            Some(name) => schema_choice::nearest(name, self.schemas).ok_or_else(|| {
                let known: Vec<_> = self.schemas.iter().map(|tables| tables.name).collect();
                Error::Refused(format!("no schema is called `{name}`; there are {}", known.join(", ")))
            })?,
            None => source.choose(self.schemas).map_err(with_path)?,
        };
        Ok(part21::read(source, tables, &|share| progress.show("reading", share)))
    }

    /// Opens the one file of a command that does not validate, and reports what reading found.
    fn open_and_report(&mut self) -> Result<Store> {
        const MOST_SHOWN: usize = 20;
        let path = self.path("file");
        let store = self.open(&path, &Progress::new())?;
        if store.problems.iter().any(|problem| problem.severity == Severity::Error) {
            self.outcome = Outcome::FoundErrors;
        }
        let mut lines: Vec<_> =
            store.reading_findings().take(MOST_SHOWN).map(|finding| finding.to_string()).collect();
        if store.problems.len() > MOST_SHOWN {
            lines.push(format!("and {} more, which `validate` lists", store.problems.len() - MOST_SHOWN));
        }
        let _ = lines.iter().try_for_each(|line| writeln!(io::stderr(), "{}: {line}", path.display()));
        Ok(store)
    }

    fn validate(&mut self) -> Result<()> {
        let options = ValidateOptions::default()
            .undecided(self.arguments.get_flag("undecided"))
            .threads(self.threads());
        let options = self
            .arguments
            .get_many::<String>("skip")
            .into_iter()
            .flatten()
            .fold(options, ValidateOptions::skip);
        options.check_names(self.schemas)?;
        for path in self.arguments.get_many::<PathBuf>("file").into_iter().flatten() {
            let progress = Progress::new();
            let store = match self.open(path, &progress) {
                Ok(store) => store,
                Err(error) => {
                    drop(progress);
                    self.fail(&error);
                    continue;
                }
            };
            let findings = validate::validate(&store, &options, &|share| progress.show("checking", share));
            drop(progress);
            if findings.iter().any(|finding| finding.severity == Severity::Error) {
                self.outcome = self.outcome.max(Outcome::FoundErrors);
            }
            let report = report::Report { path, store: &store, findings: &findings };
            match self.text("format") {
                Some("json") => report.write_json(&mut self.out)?,
                _ => report.write_text(&mut self.out, self.arguments.get_flag("all"))?,
            }
            self.out.flush()?;
        }
        Ok(())
    }

    fn rewrite(&mut self) -> Result<()> {
        let store = self.open_and_report()?;
        let write =
            if self.arguments.get_flag("normalize") { part21::write_normalized } else { part21::write };
        // Faults that a copy keeps are no failure of the copy, but a file that stops early is never a success.
        if !store
            .problems
            .iter()
            .any(|it| (it.kind, it.severity) == (crate::FindingKind::Syntax, Severity::Error))
        {
            self.outcome = Outcome::Clean;
        }
        part21::save(&self.path("out"), |out| write(&store, out))
    }

    fn inspect(&mut self, command: &str) -> Result<()> {
        let store = self.open_and_report()?;
        let is_json = command != "show" && self.text("format") == Some("json");
        let argument =
            if command == "stats" { "" } else { self.text("subject").unwrap_or_default() }.to_owned();
        match command {
            "stats" => inspect::stats(&store, is_json, &mut self.out),
            "show" => inspect::show(&store, &argument, &mut self.out),
            _ => inspect::query(&store, &argument, is_json, &mut self.out),
        }
    }
}
