//! `expressgen fmt`.

use std::path::Path;
use std::process::ExitCode;

use expressgen_build::internal::{files_under, formatted, on_deep_stack, read_bytes};

use super::arguments::Fmt;
use super::failure;
use super::terminal::print;
use crate::{Error, Result};

/// A file that cannot be formatted is left alone, and does not stop the others.
pub fn run(arguments: &Fmt) -> Result<ExitCode> {
    let mut paths = Vec::new();
    for given in &arguments.files {
        let found = files_under(given, &["exp"])?;
        if found.is_empty() {
            return Err(Error::Usage(format!(
                "{} has no .exp file",
                given.display()
            )));
        }
        paths.extend(found);
    }
    let mut code = 0;
    for path in paths {
        let own = on_deep_stack(|| format_file(&path, arguments.check));
        code = code.max(own.unwrap_or_else(|error| failure(&error)));
    }
    Ok(ExitCode::from(code))
}

/// Gives the exit code.
fn format_file(path: &Path, only_checks: bool) -> Result<u8> {
    let bytes = read_bytes(path)?;
    let wanted = formatted(path, &bytes)?;
    if wanted == bytes {
        return Ok(0);
    }
    if only_checks {
        let same = bytes
            .iter()
            .zip(&wanted)
            .take_while(|(left, right)| left == right);
        let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
        print(&format!("{}:{line}: not formatted\n", path.display()))?;
        return Ok(1);
    }
    let written = expressgen_runtime::write_report(path, &[], &wanted);
    written.map_err(|error| Error::Usage(error.to_string()))?;
    Ok(0)
}
