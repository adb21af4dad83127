//! Printing results and diagnostics.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use crate::{Diagnostic, Error, Result};

/// Errors to print in one run. One slip can cause thousands.
const MOST_ERRORS: usize = 200;

/// A reader that has closed the pipe has seen enough, which is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(Error::io(Path::new("standard output"))),
    }
}

/// Prints a line to standard error.
pub fn tell(line: &str) {
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(io::stderr(), "{line}");
}

/// If there are errors, warnings wait until those are mended.
pub fn report(diagnostics: &[Diagnostic]) {
    let errors: Vec<_> = diagnostics.iter().filter(|it| it.is_error).collect();
    if errors.is_empty() {
        return show(diagnostics);
    }
    show(errors.iter().copied().take(MOST_ERRORS));
    let mut total = counted(errors.len(), "error", "errors");
    if errors.len() > MOST_ERRORS {
        total += &format!(", of which the first {MOST_ERRORS} are shown");
    }
    tell(&total);
}

fn show<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    let has_colour = io::stderr().is_terminal() && !is_declined;
    for diagnostic in diagnostics {
        if has_colour {
            tell(&format!("{diagnostic:#}\n"));
        } else {
            tell(&format!("{diagnostic}\n"));
        }
    }
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
