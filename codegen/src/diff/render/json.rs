//! The changes as JSON.

use serde_json::{Value, json};

use super::QUESTIONS;
use crate::diff::change::{Change, DiffReport};

impl DiffReport {
    /// One object. A rename is a `removed` and an `added` entry that point to each other.
    pub fn to_json(&self) -> String {
        let changes: Vec<Value> = self.changes.iter().flat_map(entries).collect();
        let report = json!({ "old": self.old, "new": self.new, "changes": changes });
        format!("{report:#}\n")
    }
}

fn entries(change: &Change) -> Vec<Value> {
    let Some(old_path) = &change.renamed_from else {
        return vec![entry(change, &change.path, change.sort())];
    };
    let mut removed = entry(change, old_path, "removed");
    removed["renamed_to"] = json!(change.path);
    let mut added = entry(change, &change.path, "added");
    added["renamed_from"] = json!(old_path);
    vec![removed, added]
}

fn entry(change: &Change, path: &str, sort: &str) -> Value {
    let mut entry = json!({
        "path": path,
        "change": sort,
        "kind": change.kind.id(),
        "description": change.description,
        "old": change.old,
        "new": change.new,
        "reaches": change.reaches,
        "affects": change.affects,
    });
    for question in QUESTIONS {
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
