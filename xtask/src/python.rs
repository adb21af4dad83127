//! Running IfcOpenShell.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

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
