//! The program `ifc-tools`: the take-off, the IDS check, and the commands of a generated program for
//! whole IFC files. It is a library so that the Python package can carry it too.

mod check;
mod files;
mod takeoff;

use std::ffi::OsString;
use std::io::{Write, stderr};
use std::process::ExitCode;

use clap::{Args, Command, FromArgMatches};
use expressgen_runtime::cli;
use ifc_materials::AnyModel;

use self::check::CheckCommand;
use self::takeoff::TakeoffCommand;

/// What the Python package does just as the program does.
#[doc(hidden)]
pub mod shared {
    pub use crate::check::{format_of as check_format, read_ids};
    pub use crate::takeoff::{damage, format_of as takeoff_format, unused_factors};
}

const EXAMPLES: &str = "Examples:
  ifc-tools takeoff model.ifc --by material,storey
  ifc-tools takeoff model.ifc --factors factors.xlsx --out takeoff.html
  ifc-tools check model.ifc --ids client.ids
  ifc-tools validate model.ifc
  ifc-tools migrate old.ifc new.ifc --to IFC4

Exit codes: 0 clean, 1 errors found in the input, 2 could not run";

/// Runs the program with these arguments, of which the first is its name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let versions = AnyModel::versions();
    let takeoff = TakeoffCommand::augment_args(Command::new("takeoff")).display_order(0);
    let mut program = cli::command(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"), &versions)
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(EXAMPLES)
        .subcommand(takeoff)
        .subcommand(CheckCommand::augment_args(Command::new("check")).display_order(0))
        .mut_subcommand("validate", |it| {
            it.about("Check the structure of whole files, and the rules of their materials")
                .mut_arg("whole", |whole| whole.default_value("true").hide(true))
        });
    let parsed = program.try_get_matches_from_mut(arguments);
    let matches = parsed.unwrap_or_else(|it| it.exit());
    let outcome = match matches.subcommand() {
        Some(("takeoff", own)) => TakeoffCommand::from_arg_matches(own).map(|it| it.run(own)),
        Some(("check", own)) => CheckCommand::from_arg_matches(own).map(|it| it.run(own)),
        _ => return cli::execute(&mut program, &matches, &versions),
    };
    outcome
        .unwrap_or_else(|it| it.exit())
        .unwrap_or_else(|error| {
            tell(&format!("error: {error:#}"));
            ExitCode::from(2)
        })
}

fn tell(line: &str) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(stderr(), "{}", line.replace(char::is_control, "\u{fffd}"));
}
