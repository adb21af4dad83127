//! The list of changes in each format, and what the formats share.

mod group;
mod html;
mod json;
mod markdown;
mod review;
mod text;

use similar::{ChangeTag, TextDiff};

use super::change::{Change, DiffReport, Impact, Verdict};
use super::kind::ChangeKind;

/// One of the three things that a change may break.
#[derive(Clone, Copy)]
struct Question {
    name: &'static str,
    subject: &'static str,
    verdict: fn(&Change) -> &Verdict,
}

const QUESTIONS: [Question; 3] = [
    Question {
        name: "upgrade",
        subject: "old files under the new schema",
        verdict: |it| &it.upgrade,
    },
    Question {
        name: "downgrade",
        subject: "new files under the old schema",
        verdict: |it| &it.downgrade,
    },
    Question {
        name: "api",
        subject: "Rust written against the old crate",
        verdict: |it| &it.api,
    },
];

const IMPACTS: [Impact; 3] = [Impact::Breaks, Impact::MayBreak, Impact::Safe];

/// A further fact about a change.
struct Detail {
    label: &'static str,
    text: String,
}

impl Change {
    /// `added`, `removed` or `changed`.
    fn sort(&self) -> &'static str {
        match self.kind.id().rsplit_once('-') {
            Some((_, "added")) => "added",
            Some((_, "removed")) => "removed",
            _ => "changed",
        }
    }

    /// The old and the new EXPRESS as lines marked `-`, `+` or ` `, with little context.
    fn excerpt(&self) -> Vec<String> {
        use ChangeKind::{AttributeRelaxed, AttributeRetyped, AttributeTightened};

        // Their descriptions have both types.
        if matches!(
            self.kind,
            AttributeRelaxed | AttributeTightened | AttributeRetyped
        ) {
            return Vec::new();
        }
        let as_lines = |text: &Option<String>| match text {
            Some(text) => format!("{}\n", text.trim_end()),
            None => String::new(),
        };
        let old = as_lines(&self.old);
        let new = as_lines(&self.new);
        if old == new && self.kind == ChangeKind::RuleChanged {
            return vec![format!(
                "  {}",
                old.trim_end().replace(char::is_control, " ")
            )];
        }
        let diff = TextDiff::from_lines(&old, &new);
        let mut lines = Vec::new();
        for hunk in diff.grouped_ops(1) {
            if !lines.is_empty() {
                lines.push("  ...".to_owned());
            }
            for line in hunk.iter().flat_map(|op| diff.iter_changes(op)) {
                let sign = match line.tag() {
                    ChangeTag::Delete => '-',
                    ChangeTag::Insert => '+',
                    ChangeTag::Equal => ' ',
                };
                let text = line.value().trim_end().replace(char::is_control, " ");
                lines.push(format!("{sign} {text}"));
            }
        }
        lines
    }

    /// Lists have at most `most` names.
    fn details(&self, most: usize) -> Vec<Detail> {
        let mut details = Vec::new();
        if self.is_accepted {
            details.push(Detail {
                label: "accepted",
                text: "yes".to_owned(),
            });
        }
        if let Some(count) = self.instances {
            details.push(Detail {
                label: "instances",
                text: count.to_string(),
            });
        }
        for (label, names) in [("reaches", &self.reaches), ("affects", &self.affects)] {
            let text = match names.len().saturating_sub(most) {
                _ if names.is_empty() => continue,
                0 => names.join(", "),
                more => format!("{} and {more} more", names[..most].join(", ")),
            };
            details.push(Detail { label, text });
        }
        details
    }
}

impl DiffReport {
    fn questions(&self) -> &'static [Question] {
        if self.hides_api {
            &QUESTIONS[..2]
        } else {
            &QUESTIONS
        }
    }

    /// Each new warning as a line of text.
    fn warning_lines(&self) -> impl Iterator<Item = String> {
        let warnings = self.new_warnings.iter();
        warnings.map(|it| format!("{}:{}: {}", it.path.display(), it.line, it.message))
    }

    fn headline(&self) -> String {
        let count = |sort| self.changes.iter().filter(|it| it.sort() == sort).count();
        let Self {
            old, new, changes, ..
        } = self;
        match changes.len() {
            0 => format!("{old} to {new}: no changes"),
            1 => format!("{old} to {new}: 1 change"),
            all => {
                let [added, removed, changed] = ["added", "removed", "changed"].map(count);
                format!(
                    "{old} to {new}: {all} changes ({added} added, {removed} removed, {changed} changed)"
                )
            }
        }
    }

    /// How many changes have each of the [`IMPACTS`].
    fn tally(&self, question: Question) -> [usize; 3] {
        let count = |impact| {
            self.changes
                .iter()
                .filter(|it| (question.verdict)(it).impact == impact)
                .count()
        };
        IMPACTS.map(count)
    }
}
