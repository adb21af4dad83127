//! The list of changes as one self-contained page.

use html_escape::encode_text;

use super::render::QUESTIONS;
use super::{Change, DiffReport};

impl DiffReport {
    /// One page that needs no other file, with search and filters by verdict.
    pub fn to_html(&self) -> String {
        let filter = |(at, (name, question)): (usize, (&str, &str))| {
            let boxes = ["breaks", "may-break", "safe"].into_iter().zip(self.tally(at)).map(|(impact, count)| {
                let words = impact.replace('-', " ");
                format!(r#"<label class="{impact}"><input type="checkbox" name="{name}" value="{impact}" checked> {words} ({count})</label>"#)
            });
            format!(
                "<fieldset><legend><b>{name}</b>: {question}</legend>{}</fieldset>",
                boxes.collect::<String>()
            )
        };
        let filters: String = QUESTIONS.into_iter().enumerate().map(filter).collect();
        // The changes go in last, so that no text of theirs is taken for a placeholder.
        let frame = include_str!("page.html")
            .replace("{title}", &encode_text(&self.headline()))
            .replace("{filters}", &filters);
        frame.replace("{changes}", &self.changes.iter().map(article).collect::<String>())
    }
}

fn article(change: &Change) -> String {
    let verdicts = || QUESTIONS.iter().map(|(name, _)| name).zip(change.verdicts());
    let data: String =
        verdicts().map(|(name, verdict)| format!(r#" data-{name}="{}""#, verdict.impact)).collect();
    let cells = verdicts().map(|(name, verdict)| {
        let words = verdict.impact.to_string().replace('-', " ");
        format!(
            r#"<li class="{}"><b>{name}: {words}</b> {}</li>"#,
            verdict.impact,
            encode_text(&verdict.reason)
        )
    });
    let lines = change.excerpt().into_iter().map(|line| {
        let tag = [("-", "del"), ("+", "ins")]
            .into_iter()
            .find(|(sign, _)| line.starts_with(sign))
            .map_or("span", |(_, tag)| tag);
        format!("<{tag}>{}</{tag}>", encode_text(&line))
    });
    let excerpt = Some(lines.collect::<String>())
        .filter(|it| !it.is_empty())
        .map(|lines| format!("<pre>{lines}</pre>"))
        .unwrap_or_default();
    let details =
        change.details(usize::MAX).into_iter().map(|(label, text)| match text.matches(',').count() {
            0..6 => format!("<p><small>{label}: {}</small></p>", encode_text(&text)),
            commas => format!(
                "<details><summary>{label} {}</summary><small>{}</small></details>",
                commas + 1,
                encode_text(&text)
            ),
        });
    format!(
        "<article{data}><h2>{} <code>{}</code></h2><p>{}</p>{excerpt}{}<ul>{}</ul></article>\n",
        encode_text(&change.path),
        change.kind,
        encode_text(&change.description),
        details.collect::<String>(),
        cells.collect::<String>()
    )
}
