//! The commands and their flags.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::Result;
use crate::schema::Tables;

pub fn command(name: &'static str, version: &'static str, schemas: &[&Tables]) -> Command {
    let names: Vec<_> = schemas.iter().map(|tables| tables.name).collect();
    let path = |id, shown| Arg::new(id).value_name(shown).required(true).value_parser(value_parser!(PathBuf));
    let file = path("file", "FILE").help("A Part 21 file, or a zip archive that holds one");
    let flag = |id| Arg::new(id).long(id).action(ArgAction::SetTrue);
    let option = |id, shown| Arg::new(id).long(id).value_name(shown);
    let format =
        option("format", "FORMAT").value_parser(["text", "json"]).default_value("text").help("How to print");
    let subject = |shown| Arg::new("subject").value_name(shown).required(true);

    let validate =
        Command::new("validate").about("Check files against the schema and all of its rules").args([
            file.clone().num_args(1..),
            format.clone(),
            flag("undecided").help("Also list the rules that come out UNKNOWN"),
            option("skip", "RULE")
                .action(ArgAction::Append)
                .value_delimiter(',')
                .help("Leave out a rule, named as Entity.Label"),
            flag("all").help("In text, list every repeat of a finding"),
        ]);
    let stats =
        Command::new("stats").about("Read a file and count its instances by entity").args([&file, &format]);
    let show = Command::new("show")
        .about("Print one instance, with its derived and inverse attributes")
        .args([file.clone(), subject("NUMBER").help("The number of the instance, as in #12")]);
    let query = Command::new("query").about("Print the rows of a concept template").args([
        file.clone(),
        subject("CONCEPT").help("The template's title, in lower case with hyphens"),
        format,
    ]);
    let rewrite = Command::new("rewrite").about("Read a file and write it again, byte for byte").args([
        file.value_name("IN"),
        path("out", "OUT").help("The file to write, which may be the same"),
        flag("normalize").help("Write strict ASCII Part 21, one record on each line"),
    ]);
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(Arg::new("shell").required(true).value_parser(value_parser!(Shell)));

    Command::new(name)
        .version(version)
        .about(format!("Read, check and rewrite Part 21 files of {}", names.join(", ")))
        .after_help(format!(
            "Examples:\n  {name} validate FILE --format json\n  {name} show FILE 12\n  {name} rewrite IN OUT --normalize\n\n\
             Exit codes: 0 clean, 1 errors found in the input, 2 could not run"
        ))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args([
            option("schema", "NAME").global(true).help("Use this schema, whatever the header says"),
            option("encoding", "LABEL").global(true).help("The encoding of raw 8-bit text, such as shift_jis"),
            option("threads", "N").global(true).value_parser(value_parser!(usize)).help("The most threads to use [default: all cores]"),
        ])
        .subcommands([validate, stats, show, query, rewrite, completions])
}

pub fn completions(command: &mut Command, arguments: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    if let Some(&shell) = arguments.get_one::<Shell>("shell") {
        clap_complete::generate(shell, command, name, &mut script);
    }
    Ok(out.write_all(&script)?)
}
