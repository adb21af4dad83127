//! The changes as plain text.

use super::{Detail, Question};
use crate::diff::change::{Change, DiffReport};

/// The most names in a list.
const MOST_NAMES: usize = 6;

impl DiffReport {
    /// For a terminal, with the summary first.
    pub fn to_text(&self) -> String {
        let mut lines = vec![self.headline()];
        if !self.changes.is_empty() {
            for &question in self.questions() {
                let [breaks, may_break, safe] = self.tally(question);
                let counts =
                    format!("{breaks:4} break, {may_break:4} may break, {safe:4} are safe");
                lines.push(format!(
                    "  {:10} {counts}  ({})",
                    question.name, question.subject
                ));
            }
        }
        for change in &self.changes {
            lines.push(String::new());
            lines.extend(describe(change, self.questions()));
        }
        if !self.new_warnings.is_empty() {
            lines.push("\nNew warnings:".to_owned());
            lines.extend(self.warning_lines().map(|it| format!("  {it}")));
        }
        lines.join("\n") + "\n"
    }
}

fn describe(change: &Change, questions: &[Question]) -> Vec<String> {
    let sign = match change.sort() {
        "added" => '+',
        "removed" => '-',
        _ => '~',
    };
    let Change {
        path,
        description,
        kind,
        ..
    } = change;
    let mut lines = vec![format!("{sign} {path}: {description} [{kind}]")];
    for line in change.excerpt() {
        lines.push(format!("      {line}"));
    }
    for Detail { label, text } in change.details(MOST_NAMES) {
        lines.push(format!("    {label:10} {text}"));
    }
    for question in questions {
        let verdict = (question.verdict)(change);
        lines.push(format!(
            "    {:10} {}: {}",
            question.name, verdict.impact, verdict.reason
        ));
    }
    lines
}
