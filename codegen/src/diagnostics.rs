//! Errors and warnings as JSON.

use serde_json::{Value, json};

use crate::Diagnostic;

pub fn to_json(diagnostic: &Diagnostic) -> Value {
    json!({
        "severity": if diagnostic.is_error { "error" } else { "warning" },
        "message": diagnostic.message,
        "help": diagnostic.help,
        "file": diagnostic.path.to_string_lossy(),
        "line": diagnostic.line,
        "column": diagnostic.column,
    })
}
