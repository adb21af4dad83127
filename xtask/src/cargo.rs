//! Generating and building crates under target/, where code from other people's schemas stays.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, bail, ensure};
use expressgen::{Generator, Package};

use crate::root;

/// How much of a failed command's messages to show.
const MOST_CHARACTERS: usize = 6000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Dev,
    Release,
}

impl Profile {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dev => "dev",
            Self::Release => "release",
        }
    }

    /// Where Cargo puts a program that it builds into `build_folder`.
    pub fn program(self, build_folder: &Path, name: &str) -> PathBuf {
        let folder = match self {
            Self::Dev => "debug",
            Self::Release => "release",
        };
        build_folder
            .join(folder)
            .join(name)
            .with_extension(EXE_EXTENSION)
    }
}

/// A folder for this task's files.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/xtask").join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// All crates below [`scratch`] share this, and so their dependencies.
pub fn build_folder() -> PathBuf {
    root().join("target/xtask/build")
}

/// Cargo, for a generated crate in `folder`.
pub fn cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = plain_cargo(subcommand, folder);
    command
        .env("CARGO_TARGET_DIR", build_folder())
        .env("CARGO_INCREMENTAL", "0");
    command
}

fn plain_cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command
        .arg(subcommand)
        .current_dir(folder)
        .env("CARGO_TERM_COLOR", "never");
    command
}

/// Runs a command that must succeed with no warning.
pub fn run_cleanly(command: &mut Command) -> Result<Output> {
    let output = command
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    let messages = String::from_utf8_lossy(&output.stderr);
    let is_warning =
        |line: &str| line.starts_with("warning") && !line.contains("spurious network error");
    let shown: String = messages.chars().take(MOST_CHARACTERS).collect();
    ensure!(
        output.status.success() && !messages.lines().any(is_warning),
        "{command:?} said:\n{shown}"
    );
    Ok(output)
}

/// A generator of all these schemas.
pub fn generator(schemas: impl IntoIterator<Item = PathBuf>) -> Generator {
    schemas
        .into_iter()
        .fold(Generator::new(), Generator::schema)
}

/// Writes a crate, and gives its folder.
pub fn generate(name: &str, generator: &Generator) -> Result<PathBuf> {
    let folder = scratch(name)?;
    let package = Package::new(name, &folder).runtime(root().join("runtime").to_string_lossy());
    generator.generate(&package)?.write()?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(folder)
}

/// Generates a crate, and fails unless it compiles with no warning.
pub fn check(name: &str, generator: &Generator) -> Result<()> {
    run_cleanly(&mut cargo("check", &generate(name, generator)?))?;
    Ok(())
}

/// Generates a crate and builds its program. The runtime is optimised in either profile.
pub fn build_validator(name: &str, generator: &Generator, profile: Profile) -> Result<PathBuf> {
    run_cleanly(&mut build_in(&generate(name, generator)?, profile))?;
    Ok(profile.program(&build_folder(), name))
}

/// Builds `xtask/programs/PROGRAM.rs` as an example of the crate that [`build_validator`] wrote.
pub fn build_program(name: &str, program: &str, profile: Profile) -> Result<PathBuf> {
    let source = fs::read_to_string(program_file(&format!("{program}.rs")))?;
    build_example(name, program, &source, profile)
}

/// [`build_program`], for a program with this source.
pub fn build_example(name: &str, program: &str, source: &str, profile: Profile) -> Result<PathBuf> {
    let folder = scratch(name)?;
    fs::create_dir_all(folder.join("examples"))?;
    fs::write(folder.join(format!("examples/{program}.rs")), source)?;
    run_cleanly(build_in(&folder, profile).args(["--example", program]))?;
    Ok(profile.program(&build_folder(), &format!("examples/{program}")))
}

pub fn program_file(name: &str) -> PathBuf {
    root().join("xtask/programs").join(name)
}

fn build_in(folder: &Path, profile: Profile) -> Command {
    let mut build = cargo("build", folder);
    build
        .args(["--features", "cli", "--profile", profile.name()])
        .args(["--config", "profile.dev.debug=false"])
        .args([
            "--config",
            "profile.dev.package.expressgen-runtime.opt-level=2",
        ]);
    build
}

/// Builds a program of the workspace, optimised.
pub fn build_optimised(name: &str) -> Result<PathBuf> {
    run_cleanly(in_workspace("build").args(["--release", "--package", name]))?;
    Ok(Profile::Release.program(&root().join("target"), name))
}

/// Gives a program of the workspace as `cargo test` builds it, so that nothing is built twice.
///
/// The path comes from Cargo, since `target/` may hold an old program that the tests do not build.
pub fn build_as_tested(name: &str) -> Result<PathBuf> {
    let output = run_cleanly(in_workspace("test").args(["--no-run", "--message-format=json"]))?;
    for line in String::from_utf8(output.stdout)?.lines() {
        let message: serde_json::Value = serde_json::from_str(line)?;
        if message["target"]["name"] == name
            && message["profile"]["test"] == false
            && let Some(path) = message["executable"].as_str()
        {
            return Ok(path.into());
        }
    }
    bail!("`cargo test` builds no program called {name}")
}

/// Cargo, for this project itself.
pub fn in_workspace(subcommand: &str) -> Command {
    let mut command = plain_cargo(subcommand, root());
    command.env("CARGO_TARGET_DIR", root().join("target"));
    command
}
