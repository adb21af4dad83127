//! Running Python: the peers, and our own packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::cargo::{self, Profile};
use crate::root;

/// Whether IfcOpenShell is installed. If it is not, this says what is left undone.
pub fn has_ifcopenshell(work: &str) -> bool {
    let reason = format!("{work} needs IfcOpenShell (`pip install ifcopenshell pytest`)");
    has("ifcopenshell.express.rule_executor, pytest", &reason)
}

/// Whether these modules can be imported. If not, this prints `reason`.
pub fn has(modules: &str, reason: &str) -> bool {
    let import = format!("import {modules}");
    let output = Command::new("python3").args(["-c", &import]).output();
    let is_there = output.is_ok_and(|it| it.status.success());
    if !is_there {
        println!("not run: {reason}");
    }
    is_there
}

pub fn script(path: &Path) -> Command {
    let mut command = Command::new("python3");
    command.arg(path);
    command
}

/// What a command that must succeed prints.
pub fn printed(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} said:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// A package that pip has built, and installed into a folder of its own.
pub struct Installed(PathBuf);

impl Installed {
    pub fn from(project: &Path, profile: Profile) -> Result<Self> {
        let name = project.file_name().unwrap_or_default().display();
        let folder = cargo::scratch(&format!("installed/{name}-{}", profile.name()))?;
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "install", "--quiet", "--upgrade", "--target"])
            .args([&folder, project])
            .env("CARGO_TARGET_DIR", cargo::scratch("python-build")?)
            .env(
                "MATURIN_PEP517_ARGS",
                format!("--profile {}", profile.name()),
            );
        printed(&mut pip)?;
        Ok(Self(folder))
    }

    pub fn ifc_materials(profile: Profile) -> Result<Self> {
        Self::from(&root().join("tools/python"), profile)
    }

    /// A Python that can import it.
    pub fn python(&self) -> Command {
        let mut command = Command::new("python3");
        command.env("PYTHONPATH", &self.0);
        command
    }

    pub fn recipe(&self, name: &str) -> Command {
        let mut command = self.python();
        command.arg(recipe_file(name));
        command
    }
}

pub fn recipe_file(name: &str) -> PathBuf {
    root().join(format!("examples/recipes/python/{name}.py"))
}
