//! Faults met while reading. They become findings when someone asks for them.

use std::ops::Range;

use crate::{FindingKind, Severity};

#[derive(Clone)]
pub struct Problem {
    pub severity: Severity,
    pub kind: FindingKind,
    pub offset: usize,
    pub record: Option<u32>,
    pub message: String,
    /// Text that was passed over. Only the source holds it, so only a copy of the source keeps it.
    pub skipped: Option<Range<usize>>,
}

impl Problem {
    pub fn syntax(severity: Severity, offset: usize, message: impl Into<String>) -> Self {
        Self {
            severity,
            kind: FindingKind::Syntax,
            offset,
            record: None,
            message: message.into(),
            skipped: None,
        }
    }

    pub fn structure(severity: Severity, offset: usize, message: impl Into<String>) -> Self {
        Self {
            kind: FindingKind::Structure,
            ..Self::syntax(severity, offset, message)
        }
    }

    pub fn skipping(self, text: Range<usize>) -> Self {
        Self {
            skipped: Some(text),
            ..self
        }
    }

    pub fn is_syntax_error(&self) -> bool {
        self.kind == FindingKind::Syntax && self.severity == Severity::Error
    }
}
