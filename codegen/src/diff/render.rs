//! The list of changes as text, Markdown and JSON.

use serde_json::{Value, json};
use similar::{ChangeTag, TextDiff};

use super::{Change, ChangeKind, DiffReport, Impact, Verdict};

/// The name of each verdict, and the question that it answers.
pub const QUESTIONS: [(&str, &str); 3] = [
    ("upgrade", "old files under the new schema"),
    ("downgrade", "new files under the old schema"),
    ("api", "Rust written against the old crate"),
];

impl Change {
    pub(super) fn verdicts(&self) -> [&Verdict; 3] {
        [&self.upgrade, &self.downgrade, &self.api]
    }

    /// `added`, `removed` or `changed`.
    pub(super) fn sort(&self) -> &'static str {
        ["added", "removed"].into_iter().find(|word| self.kind.id().ends_with(word)).unwrap_or("changed")
    }

    /// The old and the new EXPRESS as lines marked `-`, `+` or ` `, with little context.
    pub(super) fn excerpt(&self) -> Vec<String> {
        let [old, new] = [&self.old, &self.new]
            .map(|text| text.as_ref().map(|text| format!("{}\n", text.trim_end())).unwrap_or_default());
        let is_told = matches!(
            self.kind,
            ChangeKind::AttributeRelaxed | ChangeKind::AttributeTightened | ChangeKind::AttributeRetyped
        );
        let diff = TextDiff::from_lines(&old, &new);
        let hunks = diff.grouped_ops(1).into_iter().filter(|_| !is_told).map(|hunk| {
            let line = |change: similar::Change<&str>| {
                let sign = match change.tag() {
                    ChangeTag::Delete => '-',
                    ChangeTag::Insert => '+',
                    ChangeTag::Equal => ' ',
                };
                format!("{sign} {}", change.value().trim_end().replace(char::is_control, " "))
            };
            hunk.iter().flat_map(|op| diff.iter_changes(op)).map(line).collect::<Vec<_>>()
        });
        hunks.collect::<Vec<_>>().join(&"  ...".to_owned())
    }

    /// Further facts, each as a label and a text.
    pub(super) fn details(&self, most: usize) -> Vec<(&'static str, String)> {
        let list = |names: &[String]| match names.len().checked_sub(most) {
            Some(more @ 1..) => format!("{} and {more} more", names[..most].join(", ")),
            _ => names.join(", "),
        };
        let instances = self.instances.map(|count| count.to_string()).unwrap_or_default();
        let all =
            [("instances", instances), ("reaches", list(&self.reaches)), ("affects", list(&self.affects))];
        all.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}

impl DiffReport {
    pub(super) fn headline(&self) -> String {
        let count = |sort| self.changes.iter().filter(|change| change.sort() == sort).count();
        let (old, new) = (&self.old, &self.new);
        match self.changes.len() {
            0 => format!("{old} to {new}: no changes"),
            1 => format!("{old} to {new}: 1 change"),
            all => format!(
                "{old} to {new}: {all} changes ({} added, {} removed, {} changed)",
                count("added"),
                count("removed"),
                count("changed")
            ),
        }
    }

    /// How many changes break, may break and are safe, for one of the questions.
    pub(super) fn tally(&self, question: usize) -> [usize; 3] {
        [Impact::Breaks, Impact::MayBreak, Impact::Safe]
            .map(|impact| self.changes.iter().filter(|it| it.verdicts()[question].impact == impact).count())
    }

    /// For a terminal, with the summary first.
    pub fn to_text(&self) -> String {
        let mut lines = vec![self.headline()];
        for (at, (name, question)) in QUESTIONS.into_iter().enumerate().filter(|_| !self.changes.is_empty()) {
            let [breaks, may_break, safe] = self.tally(at);
            lines.push(format!(
                "  {name:10} {breaks:4} break, {may_break:4} may break, {safe:4} are safe  ({question})"
            ));
        }
        for change in &self.changes {
            let sign = ["added+", "removed-", "changed~"]
                .into_iter()
                .find_map(|it| it.strip_prefix(change.sort()))
                .unwrap_or_default();
            lines.push(format!("\n{sign} {}: {} [{}]", change.path, change.description, change.kind));
            lines.extend(change.excerpt().into_iter().map(|line| format!("      {line}")));
            lines.extend(change.details(6).into_iter().map(|(label, text)| format!("    {label:10} {text}")));
            let verdicts = QUESTIONS.iter().zip(change.verdicts());
            lines.extend(
                verdicts.map(|((name, _), verdict)| {
                    format!("    {name:10} {}: {}", verdict.impact, verdict.reason)
                }),
            );
        }
        lines.join("\n") + "\n"
    }

    /// For a change log or a review.
    pub fn to_markdown(&self) -> String {
        let text = crate::docs::from_remark;
        let mut lines = vec![
            format!("# {}\n", text(&self.headline())),
            "| | Breaks | May break | Safe |\n|---|--:|--:|--:|".to_owned(),
        ];
        for (at, (name, question)) in QUESTIONS.into_iter().enumerate() {
            lines.push(format!(
                "| **{name}**: {question} | {} |",
                self.tally(at).map(|count| count.to_string()).join(" | ")
            ));
        }
        for change in &self.changes {
            lines.push(format!(
                "\n## `{}`\n\n`{}`: {}\n",
                change.path,
                change.kind,
                text(&change.description)
            ));
            let excerpt = change.excerpt();
            lines.extend((!excerpt.is_empty()).then(|| format!("```diff\n{}\n```\n", excerpt.join("\n"))));
            let verdicts = QUESTIONS.iter().zip(change.verdicts());
            lines.extend(verdicts.map(|((name, _), verdict)| {
                format!("- {name}: **{}**, {}", verdict.impact, text(&verdict.reason))
            }));
            lines.extend(
                change.details(20).into_iter().map(|(label, list)| format!("- {label}: {}", text(&list))),
            );
        }
        lines.join("\n") + "\n"
    }

    /// One object. A rename is a `removed` and an `added` entry that point to each other.
    pub fn to_json(&self) -> String {
        let changes: Vec<Value> = self.changes.iter().flat_map(entries).collect();
        format!("{:#}\n", json!({ "old": self.old, "new": self.new, "changes": changes }))
    }
}

fn entries(change: &Change) -> Vec<Value> {
    let entry = |path: &str, sort: &str, link: Option<(&str, &String)>| {
        let mut entry = json!({
            "path": path, "change": sort, "kind": change.kind.id(), "description": change.description,
            "old": change.old, "new": change.new, "reaches": change.reaches, "affects": change.affects,
        });
        for ((name, _), verdict) in QUESTIONS.iter().zip(change.verdicts()) {
            entry[name] = json!({ "verdict": verdict.impact.to_string(), "reason": verdict.reason });
        }
        link.into_iter().for_each(|(key, other)| entry[key] = json!(other));
        change.instances.into_iter().for_each(|count| entry["instances"] = json!(count));
        entry
    };
    match &change.renamed_from {
        Some(old) => vec![
            entry(old, "removed", Some(("renamed_to", &change.path))),
            entry(&change.path, "added", Some(("renamed_from", old))),
        ],
        None => vec![entry(&change.path, change.sort(), None)],
    }
}
