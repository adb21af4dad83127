//! The commands and their flags.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::Result;
use crate::schema::Tables;

pub fn command(name: &'static str, version: &'static str, schemas: &[&Tables]) -> Command {
    let names: Vec<_> = schemas.iter().map(|tables| tables.name).collect();
    let examples = format!(
        "Examples:\n  \
         {name} validate FILE --format json\n  \
         {name} show FILE 12\n  \
         {name} rewrite IN OUT --normalize\n\n\
         Exit codes: 0 clean, 1 errors found in the input, 2 could not run"
    );
    Command::new(name)
        .version(version)
        .about(format!(
            "Read, check and rewrite Part 21 files of {}",
            names.join(", ")
        ))
        .after_help(examples)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(reading_options().map(|option| option.global(true)))
        .subcommands([
            validate(),
            stats(),
            show(),
            query(),
            rewrite(),
            migrate(),
            shell_completions(),
        ])
}

fn reading_options() -> [Arg; 3] {
    [
        option("schema", "NAME").help("Use this schema, whatever the header says"),
        option("encoding", "LABEL").help("The encoding of raw 8-bit text, such as shift_jis"),
        option("threads", "N")
            .value_parser(value_parser!(usize))
            .help("The most threads to use [default: all cores]"),
    ]
}

fn validate() -> Command {
    let skip = option("skip", "RULE")
        .action(ArgAction::Append)
        .value_delimiter(',')
        .help("Leave out a rule, named as Entity.Label");
    Command::new("validate")
        .about("Check files against the schema and all of its rules")
        .arg(file().num_args(1..))
        .arg(format())
        .arg(
            flag("whole")
                .help("Also check the structure of what a partial schema does not declare"),
        )
        .arg(flag("undecided").help("Also list the rules that come out UNKNOWN"))
        .arg(flag("errata-as-notes").help("Make notes of the findings that are the schema's fault"))
        .arg(skip)
        .arg(flag("all").help("In text, list every repeat of a finding"))
}

fn stats() -> Command {
    Command::new("stats")
        .about("Read a file and count its instances by entity")
        .args([file(), format()])
}

fn show() -> Command {
    Command::new("show")
        .about("Print one instance, with its derived and inverse attributes")
        .arg(file())
        .arg(required("number", "NUMBER").help("The number of the instance, as in #12"))
}

fn query() -> Command {
    Command::new("query")
        .about("Print the rows of a concept template")
        .arg(file())
        .arg(
            required("concept", "CONCEPT").help("The template's title, in lower case with hyphens"),
        )
        .arg(format())
}

fn rewrite() -> Command {
    Command::new("rewrite")
        .about("Read a file and write it again, byte for byte")
        .arg(file().value_name("IN"))
        .arg(path("out", "OUT").help("The file to write, which may be the same"))
        .arg(flag("normalize").help("Write strict ASCII Part 21, one record on each line"))
}

fn migrate() -> Command {
    Command::new("migrate")
        .about("Move a file to another schema, and report what that changed")
        .arg(file().value_name("IN"))
        .arg(path("out", "OUT").help("The file to write"))
        .arg(
            option("to", "SCHEMA")
                .required(true)
                .help("The schema to move to"),
        )
        .arg(flag("lossy").help("Write the file even if some data has no place in it"))
        .arg(format())
}

fn shell_completions() -> Command {
    Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(
            Arg::new("shell")
                .required(true)
                .value_parser(value_parser!(Shell)),
        )
}

fn file() -> Arg {
    path("file", "FILE").help("A Part 21 file, or a zip archive that holds one")
}

fn format() -> Arg {
    option("format", "FORMAT")
        .value_parser(["text", "json"])
        .default_value("text")
        .help("How to print")
}

fn required(id: &'static str, shown: &'static str) -> Arg {
    Arg::new(id).value_name(shown).required(true)
}

fn path(id: &'static str, shown: &'static str) -> Arg {
    required(id, shown).value_parser(value_parser!(PathBuf))
}

fn option(id: &'static str, shown: &'static str) -> Arg {
    Arg::new(id).long(id).value_name(shown)
}

fn flag(id: &'static str) -> Arg {
    Arg::new(id).long(id).action(ArgAction::SetTrue)
}

pub fn completions(
    command: &mut Command,
    arguments: &ArgMatches,
    out: &mut dyn Write,
) -> Result<()> {
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    if let Some(&shell) = arguments.get_one::<Shell>("shell") {
        clap_complete::generate(shell, command, name, &mut script);
    }
    Ok(out.write_all(&script)?)
}
