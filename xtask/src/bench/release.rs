//! The last release as a peer, so that no change makes the product slower unnoticed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::measure;
use crate::cargo::{self, Profile};
use crate::root;

const COMMIT: &str = "14c2883";

pub struct Release {
    /// Its `expressgen`.
    pub generator: PathBuf,
    /// Its `ifc-materials` is built from here.
    pub tree: PathBuf,
}

impl Release {
    pub fn build() -> Result<Self> {
        let tree = cargo::scratch("release")?.join(COMMIT);
        if !tree.exists() {
            let mut clone = Command::new("git");
            measure::once(clone.args(["clone", "--no-checkout"]).args([root(), &tree]))?;
            measure::once(
                Command::new("git")
                    .current_dir(&tree)
                    .args(["checkout", COMMIT]),
            )?;
        }
        let mut build = Self::cargo("build", &tree);
        measure::once(build.args(["--release", "-p", "expressgen"]))?;
        let generator = Profile::Release.program(&Self::build_folder(), "expressgen");
        Ok(Self { generator, tree })
    }

    /// Cargo cannot tell the release's packages from today's, so they are built apart.
    fn build_folder() -> PathBuf {
        root().join("target/xtask/release/build")
    }

    pub fn cargo(subcommand: &str, folder: &Path) -> Command {
        let mut command = cargo::cargo(subcommand, folder);
        command.env("CARGO_TARGET_DIR", Self::build_folder());
        command
    }

    /// Writes a crate, and gives its folder.
    pub fn generate(&self, name: &str, schemas: &[PathBuf], flags: &[&str]) -> Result<PathBuf> {
        let folder = cargo::scratch("release")?.join(name);
        let mut generate = Command::new(&self.generator);
        generate
            .arg("generate")
            .args(schemas)
            .args(flags)
            .args(["--name", name, "--out"])
            .arg(&folder);
        measure::once(generate.arg("--runtime").arg(self.tree.join("runtime")))?;
        fs::copy(self.tree.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(folder)
    }

    pub fn validator(&self, name: &str, schemas: &[PathBuf], preset: &str) -> Result<PathBuf> {
        let mut build = Self::cargo(
            "build",
            &self.generate(name, schemas, &["--preset", preset])?,
        );
        measure::once(build.args(["--release", "--features", "cli"]))?;
        Ok(Profile::Release.program(&Self::build_folder(), name))
    }
}
