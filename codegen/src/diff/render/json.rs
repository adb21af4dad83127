//! The changes as JSON.

use serde_json::{Value, json};

use super::Question;
use crate::diagnostics::to_json;
use crate::diff::change::{Change, DiffReport};

impl DiffReport {
    /// One object. A rename is a `removed` and an `added` entry that point to each other.
    pub fn to_json(&self) -> String {
        let changes = self.changes.iter();
        let report = json!({
            "old": self.old,
            "new": self.new,
            "changes": Value::from_iter(changes.flat_map(|it| entries(it, self.questions()))),
            "new_warnings": Value::from_iter(self.new_warnings.iter().map(to_json)),
        });
        format!("{report:#}\n")
    }
}

fn entries(change: &Change, questions: &[Question]) -> Vec<Value> {
    let Some(old_path) = &change.renamed_from else {
        return vec![entry(change, &change.path, change.sort(), questions)];
    };
    let mut removed = entry(change, old_path, "removed", questions);
    removed["renamed_to"] = json!(change.path);
    let mut added = entry(change, &change.path, "added", questions);
    added["renamed_from"] = json!(old_path);
    vec![removed, added]
}

fn entry(change: &Change, path: &str, sort: &str, questions: &[Question]) -> Value {
    let place = match sort {
        "removed" => &change.old_place,
        _ => &change.new_place,
    };
    let mut entry = json!({
        "path": path,
        "change": sort,
        "kind": change.kind.id(),
        "description": change.description,
        "old": change.old,
        "new": change.new,
        "reaches": change.reaches,
        "affects": change.affects,
        "file": place.file.to_string_lossy(),
        "line": place.line,
        "accepted": change.is_accepted,
    });
    for question in questions {
        let verdict = (question.verdict)(change);
        entry[question.name] =
            json!({ "verdict": verdict.impact.to_string(), "reason": verdict.reason });
    }
    if let Some(count) = change.instances {
        entry["instances"] = json!(count);
        entry["broken"] = json!(change.broken);
    }
    entry
}
