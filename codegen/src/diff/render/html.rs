//! The changes as one self-contained page.

use html_escape::encode_text;

use super::group::{self, Block, Group};
use super::{Detail, IMPACTS, Question};
use crate::diff::change::{Change, DiffReport, Impact};

/// A longer list of names is folded.
const MOST_UNFOLDED: usize = 6;

impl DiffReport {
    /// One page that needs no other file, with search and filters by verdict. Changes are grouped
    /// by declaration, with what breaks first.
    pub fn to_html(&self) -> String {
        let questions = self.questions();
        let filters: String = questions.iter().map(|&it| self.filter(it)).collect();
        let groups = group::groups(&self.changes);
        let mut sections = self.warnings_as_html();
        sections.extend(groups.iter().map(|it| section(it, questions)));
        // The changes go in last, so that no text of theirs is taken for a placeholder.
        include_str!("page.html")
            .replace("{title}", &encode_text(&self.headline()))
            .replace("{filters}", &filters)
            .replace("{changes}", &sections)
    }

    fn warnings_as_html(&self) -> String {
        let lines = self.warning_lines();
        let items: String = lines
            .map(|it| format!("<p>{}</p>", encode_text(&it)))
            .collect();
        if items.is_empty() {
            items
        } else {
            format!("<aside><h2>New warnings</h2>{items}</aside>\n")
        }
    }

    fn filter(&self, question: Question) -> String {
        let Question { name, subject, .. } = question;
        let mut boxes = String::new();
        for (impact, count) in IMPACTS.into_iter().zip(self.tally(question)) {
            let input =
                format!(r#"<input type="checkbox" name="{name}" value="{impact}" checked>"#);
            let words = words(impact);
            boxes += &format!(r#"<label class="{impact}">{input} {words} ({count})</label>"#);
        }
        format!("<fieldset><legend><b>{name}</b>: {subject}</legend>{boxes}</fieldset>")
    }
}

fn words(impact: Impact) -> String {
    impact.to_string().replace('-', " ")
}

fn section(group: &Group, questions: &[Question]) -> String {
    let mut html = format!("<section><h2>{}</h2>\n", encode_text(group.title));
    for block in &group.blocks {
        html += &match block {
            Block::One(change) => article(change, &verdicts(change, questions), questions),
            Block::Run(changes) => run(changes, questions),
        };
    }
    html + "</section>\n"
}

/// The verdicts are the same for all, so they are shown once.
fn run(changes: &[&Change], questions: &[Question]) -> String {
    let summary = group::summary(changes);
    let names = encode_text(&group::names(changes).join(", ")).into_owned();
    let articles: String = changes
        .iter()
        .map(|it| article(it, "", questions))
        .collect();
    let folded = format!("<summary><b>{summary}</b> {names}</summary>\n{articles}");
    format!(
        "<div class=\"run\"><details>{folded}</details>{}</div>\n",
        verdicts(changes[0], questions)
    )
}

fn article(change: &Change, verdicts: &str, questions: &[Question]) -> String {
    let mut data = String::new();
    for question in questions {
        data += &format!(
            r#" data-{}="{}""#,
            question.name,
            (question.verdict)(change).impact
        );
    }
    let path = encode_text(&change.path);
    let description = encode_text(&change.description);
    let heading = format!(
        "<h3>{path} <span>{description}</span> <code>{}</code></h3>",
        change.kind
    );
    let details: String = change.details(usize::MAX).iter().map(detail).collect();
    format!(
        "<article{data}>{heading}{}{details}{verdicts}</article>\n",
        excerpt(change)
    )
}

fn verdicts(change: &Change, questions: &[Question]) -> String {
    let mut items = String::new();
    for question in questions {
        let verdict = (question.verdict)(change);
        let title = format!("{}: {}", question.name, words(verdict.impact));
        let reason = encode_text(&verdict.reason);
        items += &format!(
            r#"<li class="{}"><b>{title}</b> {reason}</li>"#,
            verdict.impact
        );
    }
    format!("<ul>{items}</ul>")
}

fn excerpt(change: &Change) -> String {
    let mut lines = String::new();
    for line in change.excerpt() {
        let tag = match line.chars().next() {
            Some('-') => "del",
            Some('+') => "ins",
            _ => "span",
        };
        lines += &format!("<{tag}>{}</{tag}>", encode_text(&line));
    }
    if lines.is_empty() {
        lines
    } else {
        format!("<pre>{lines}</pre>")
    }
}

fn detail(Detail { label, text }: &Detail) -> String {
    let count = text.split(',').count();
    let text = encode_text(text);
    if count <= MOST_UNFOLDED {
        format!("<p><small>{label}: {text}</small></p>")
    } else {
        format!("<details><summary>{label} {count}</summary><small>{text}</small></details>")
    }
}
