//! The changes as Markdown.

use super::group::{self, Block};
use super::{Detail, Question};
use crate::diff::change::{Change, DiffReport};
use expressgen_build::internal::from_remark as escaped;

/// The most names in a list.
const MOST_NAMES: usize = 20;

impl DiffReport {
    /// For a change log or a review: grouped by declaration, with what breaks first.
    pub fn to_markdown(&self) -> String {
        let mut paragraphs = vec![
            format!("# {}", escaped(&self.headline())),
            self.summary_table(),
        ];
        for group in group::groups(&self.changes) {
            let quote = if group.is_declaration { "`" } else { "" };
            paragraphs.push(format!("## {quote}{}{quote}", group.title));
            for block in &group.blocks {
                paragraphs.extend(match block {
                    Block::One(change) => one(change, self.questions()),
                    Block::Run(changes) => run(changes, self.questions()),
                });
            }
        }
        if !self.new_warnings.is_empty() {
            let items = self.warning_lines().map(|it| format!("- {}", escaped(&it)));
            paragraphs.push("## New warnings".to_owned());
            paragraphs.push(Vec::from_iter(items).join("\n"));
        }
        paragraphs.join("\n\n") + "\n"
    }

    pub(super) fn summary_table(&self) -> String {
        let mut table = "| | Breaks | May break | Safe |\n|---|--:|--:|--:|".to_owned();
        for &question in self.questions() {
            let [breaks, may_break, safe] = self.tally(question);
            let title = format!("**{}**: {}", question.name, question.subject);
            table += &format!("\n| {title} | {breaks} | {may_break} | {safe} |");
        }
        table
    }
}

fn one(change: &Change, questions: &[Question]) -> Vec<String> {
    let description = escaped(&change.description);
    let mut paragraphs = vec![format!(
        "**`{}`**: {description} (`{}`)",
        change.path, change.kind
    )];
    let excerpt = change.excerpt();
    if !excerpt.is_empty() {
        paragraphs.push(format!("```diff\n{}\n```", excerpt.join("\n")));
    }
    let mut list = verdicts(change, questions);
    for Detail { label, text } in change.details(MOST_NAMES) {
        list.push(format!("- {label}: {}", escaped(&text)));
    }
    paragraphs.push(list.join("\n"));
    paragraphs
}

fn run(changes: &[&Change], questions: &[Question]) -> Vec<String> {
    let names = group::names(changes).join("`, `");
    let heading = format!(
        "**{}** (`{}`): `{names}`",
        group::summary(changes),
        changes[0].kind
    );
    vec![heading, verdicts(changes[0], questions).join("\n")]
}

fn verdicts(change: &Change, questions: &[Question]) -> Vec<String> {
    let items = questions.iter().map(|question| {
        let verdict = (question.verdict)(change);
        format!(
            "- {}: **{}**, {}",
            question.name,
            verdict.impact,
            escaped(&verdict.reason)
        )
    });
    items.collect()
}
