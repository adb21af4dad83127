//! A file of changes that someone has agreed to: a kind and a path on each line.

use std::path::Path;

use expressgen_build::internal::{Notes, Sources, Span};

use super::entry::Entry;
use super::kind::ChangeKind;
use crate::{Diagnostic, Result};

/// Marks the changes that the file lists, and gives a warning for each line that lists none.
pub fn mark(entries: &mut [Entry], path: &Path) -> Result<Vec<Diagnostic>> {
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    let mut notes = Notes::default();
    let mut start = 0;
    for line in sources.files[file].text.split_inclusive('\n') {
        let end = start + line.len();
        mark_line(entries, line, Span { file, start, end }, &mut notes);
        start = end;
    }
    notes.finish(&sources)
}

fn mark_line(entries: &mut [Entry], line: &str, span: Span, notes: &mut Notes) {
    let before_remark = line.split('#').next().unwrap_or_default();
    let (id, path) = match Vec::from_iter(before_remark.split_whitespace())[..] {
        [] => return,
        [id, path] => (id, path),
        _ => {
            let note = notes.error(span, "expected a kind of change and a path");
            return note.help("such as `attribute-added Loan.fee`; a remark starts with `#`");
        }
    };
    let Some(&kind) = ChangeKind::ALL.iter().find(|it| it.id() == id) else {
        let note = notes.error(span, format!("no kind of change is called `{id}`"));
        return note.suggest(id, ChangeKind::ALL.iter().map(|it| it.id()));
    };
    let is_called = |name: &String| name.eq_ignore_ascii_case(path);
    let mut is_used = false;
    let changes = entries.iter_mut().map(|it| &mut it.change);
    for change in changes.filter(|it| it.kind == kind) {
        if is_called(&change.path) || change.renamed_from.as_ref().is_some_and(is_called) {
            change.is_accepted = true;
            is_used = true;
        }
    }
    if !is_used {
        notes.warning(span, "the schemas have no such change");
    }
}
