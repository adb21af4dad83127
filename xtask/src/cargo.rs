//! Generating and building crates under target/, where code from other people's schemas stays.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, ensure};
use expressgen::{Generator, Package};

use crate::root;

/// A folder for this task's files.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/xtask").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Cargo, for the crate in `folder`. All such crates share one build folder, and so their dependencies.
pub fn cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand).current_dir(folder).env("CARGO_TARGET_DIR", build_folder());
    command.env("CARGO_INCREMENTAL", "0").env("CARGO_TERM_COLOR", "never");
    command
}

pub fn build_folder() -> PathBuf {
    root().join("target/xtask/build")
}

pub fn program(profile: &str, name: &str) -> PathBuf {
    build_folder().join(profile).join(name).with_extension(std::env::consts::EXE_EXTENSION)
}

/// Runs a command that must succeed with no warning.
pub fn run_cleanly(command: &mut Command) -> Result<Output> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let messages = String::from_utf8_lossy(&output.stderr);
    let has_warnings =
        messages.lines().any(|line| line.starts_with("warning") && !line.contains("spurious network error"));
    ensure!(
        output.status.success() && !has_warnings,
        "{command:?} said:\n{}",
        messages.chars().take(6000).collect::<String>()
    );
    Ok(output)
}

/// Writes a crate, and gives its folder.
pub fn generate(name: &str, generator: &Generator) -> Result<PathBuf> {
    let folder = scratch(name)?;
    generator
        .generate(&Package::new(name, &folder).runtime(root().join("runtime").to_string_lossy()))?
        .write()?;
    if !folder.join("Cargo.lock").exists() {
        std::fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    }
    Ok(folder)
}

/// Generates a crate and builds its program. Only the runtime is optimised, unless `is_release`.
pub fn build_validator(name: &str, generator: &Generator, is_release: bool) -> Result<PathBuf> {
    let mut build = cargo("build", &generate(name, generator)?);
    build.args(["--features", "cli"]);
    match is_release {
        true => build.arg("--release"),
        false => build.args([
            "--config",
            "profile.dev.debug=false",
            "--config",
            "profile.dev.package.expressgen-runtime.opt-level=2",
        ]),
    };
    run_cleanly(&mut build)?;
    Ok(program(if is_release { "release" } else { "debug" }, name))
}

/// Builds a program of the workspace.
pub fn build_own(name: &str, features: &str, is_release: bool) -> Result<PathBuf> {
    let profile = if is_release { "release" } else { "dev" };
    let mut build = cargo("build", root());
    run_cleanly(
        build.env("CARGO_TARGET_DIR", root().join("target")).env_remove("CARGO_INCREMENTAL").args([
            "--profile",
            profile,
            "-p",
            name,
            "--features",
            features,
        ]),
    )?;
    Ok(root()
        .join("target")
        .join(if is_release { "release" } else { "debug" })
        .join(name)
        .with_extension(std::env::consts::EXE_EXTENSION))
}
