//! `ifc-tools`: the take-off, and the commands of a generated program for whole IFC files.

mod takeoff;

use std::io::{Write, stderr};
use std::process::ExitCode;

use clap::{Args, Command, FromArgMatches};
use expressgen_runtime::cli;
use ifc_materials::AnyModel;

use self::takeoff::TakeoffCommand;

const EXAMPLES: &str = "Examples:
  ifc-tools takeoff model.ifc --by material,storey
  ifc-tools takeoff model.ifc --factors factors.xlsx --out takeoff.html
  ifc-tools validate model.ifc
  ifc-tools migrate old.ifc new.ifc --to IFC4

Exit codes: 0 clean, 1 errors found in the input, 2 could not run";

fn main() -> ExitCode {
    let versions = AnyModel::versions();
    let takeoff = TakeoffCommand::augment_args(Command::new("takeoff")).display_order(0);
    let mut program = cli::command(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"), &versions)
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .subcommand(takeoff)
        .mut_subcommand("validate", |it| {
            it.about("Check the structure of whole files, and the rules of their materials")
                .mut_arg("whole", |whole| whole.default_value("true").hide(true))
        });
    let matches = program.get_matches_mut();
    let Some(("takeoff", arguments)) = matches.subcommand() else {
        return cli::execute(&mut program, &matches, &versions);
    };
    let command = TakeoffCommand::from_arg_matches(arguments).unwrap_or_else(|it| it.exit());
    command.run(arguments).unwrap_or_else(|error| {
        tell(&format!("error: {error:#}"));
        ExitCode::from(2)
    })
}

fn tell(line: &str) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(stderr(), "{}", line.replace(char::is_control, "\u{fffd}"));
}
