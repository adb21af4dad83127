//! The project's tasks: `cargo xtask --help` lists them.

mod bench;
mod cargo;
mod catalogue;
mod conformance;
mod protocols;
mod python;
mod random;
mod regenerate;
mod soundness;
mod versions;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use crate::versions::Version;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write generated/ from schema/
    Regenerate {
        /// Write nothing, and fail if a file is stale, missing or left over
        #[arg(long)]
        check: bool,
    },
    /// Write schema/catalogue.txt from the official schemas in DIR/corpus
    Catalogue { dir: PathBuf },
    /// As `expressgen diff`, which here also takes ifc2x3, ifc4 and ifc4x3 for the files in schema/
    #[command(disable_help_flag = true)]
    Diff {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Hold the product against DIR/corpus and DIR/expected
    Conformance {
        dir: PathBuf,
        /// Run only these parts
        #[arg(long, value_enum, value_delimiter = ',')]
        only: Vec<conformance::Part>,
    },
    /// Make up well-formed schemas, and fail unless their code compiles with no warning
    Random {
        /// That of the first schema. The others take the numbers after it
        #[arg(long, default_value_t = 0)]
        seed: u64,
        #[arg(long, default_value_t = 20)]
        count: u64,
    },
    /// Mutate random schemas, and fail if a change that the diff calls safe breaks a valid file
    Soundness {
        /// That of the first schema. The others take the numbers after it
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// How many schemas to make, each with twelve mutants
        #[arg(long, default_value_t = 20)]
        count: u64,
    },
    /// Time the product beside its peers, and print ratios
    Bench {
        dir: PathBuf,
        /// Run only these parts
        #[arg(long, value_enum, value_delimiter = ',')]
        only: Vec<bench::Part>,
    },
    /// Time one program, for the bench
    #[command(hide = true)]
    Time {
        program: OsString,
        arguments: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Regenerate { check } => regenerate::run(check),
        Task::Catalogue { dir } => {
            catalogue::merged(&dir).and_then(|text| Ok(std::fs::write(catalogue::path(), text)?))
        }
        Task::Diff { arguments } => return diff(arguments),
        Task::Conformance { dir, only } => conformance::run(&dir, &only),
        Task::Random { seed, count } => random::run(seed..seed.saturating_add(count)),
        Task::Soundness { seed, count } => soundness::run(seed..seed.saturating_add(count)),
        Task::Time { program, arguments } => bench::time(&program, &arguments),
        Task::Bench { dir, only } => bench::run(&dir, &only),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn diff(arguments: Vec<OsString>) -> ExitCode {
    let mut words = vec![OsString::from("expressgen"), OsString::from("diff")];
    for argument in arguments {
        words.push(match argument.to_str().and_then(Version::called) {
            Some(version) => version.own_schema().into(),
            None => argument,
        });
    }
    expressgen::cli::run(words)
}

/// The root of the workspace.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is inside the workspace")
}

/// A whole Part 21 file with these records.
fn exchange_file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{records}ENDSEC;END-ISO-10303-21;\n"
    )
}
