//! Doc comments. Markdown from remarks and pages is already safe; this adds links and wraps lines.

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use crate::ir::Type;

const WIDTH: usize = 92;

impl File<'_> {
    /// A doc comment of those paragraphs that are not empty.
    pub fn docs(&self, paragraphs: &[&str]) -> TokenStream {
        let lines = self.doc_lines(paragraphs);
        quote!(#(#[doc = #lines])*)
    }

    pub fn inner_docs(&self, markdown: &str) -> TokenStream {
        let lines = self.doc_lines(&[markdown]);
        quote!(#(#![doc = #lines])*)
    }

    fn doc_lines(&self, paragraphs: &[&str]) -> Vec<String> {
        let text = paragraphs.iter().copied().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n");
        let is_unsafe =
            |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let mut fence = None;
        let mut lines = Vec::new();
        for line in text.lines().map(|line| line.replace('\t', "  ").replace(is_unsafe, " ")) {
            let ticks = line.len() - line.trim_start_matches('`').len();
            if fence.is_some() || ticks >= 3 {
                fence = if fence == Some(ticks) { None } else { fence.or(Some(ticks)) };
                lines.push(line);
            } else {
                lines.extend(wrap(&self.with_links(&line)));
            }
        }
        lines.into_iter().map(|line| format!(" {line}").trim_end().to_owned()).collect()
    }

    /// Makes a link of each code span that names an emitted entity or type.
    fn with_links(&self, line: &str) -> String {
        let mut linked = String::new();
        let mut rest = line;
        while let Some((before, (name, after))) =
            rest.split_once('`').and_then(|(before, it)| Some((before, it.split_once('`')?)))
        {
            let is_plain =
                !before.ends_with(['\\', '[', '!', ']']) && !after.starts_with(['(', '[', ']', ':']);
            match self.linkable(name).filter(|_| is_plain) {
                Some(rust) => {
                    self.link(rust);
                    linked += &format!("{before}[`{rust}`]");
                }
                None => linked += &format!("{before}`{name}`"),
            }
            rest = after;
        }
        linked + rest
    }

    fn linkable(&self, name: &str) -> Option<&str> {
        let names = &self.module.names;
        match self.schema.find_named(name).filter(|ty| self.module.emits(ty))? {
            Type::Entity(id) if self.schema[id].head.name == name => Some(&names.entities[id.0].rust),
            Type::Defined(id) if self.schema[id].head.name == name => Some(&names.types[id.0].rust),
            _ => None,
        }
    }
}

/// EXPRESS as Markdown: inline if it is short, and else a block that is no doctest.
pub fn express(text: &str) -> String {
    if text.len() <= WIDTH - 4 && !text.contains(['\n', '`']) {
        return format!("`{text}`");
    }
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let lines = if text.contains('\n') { vec![text.to_owned()] } else { break_at_spaces(text, |_| true) };
    format!("{fence}text\n{}\n{fence}", lines.join("\n"))
}

/// Breaks a long line of prose, never before a word that would start a list or a quote.
fn wrap(line: &str) -> Vec<String> {
    let body = line.trim_start_matches(['>', ' ']);
    let (quote, body) = line.split_at(line.len() - body.len());
    let marker = body
        .split_once(' ')
        .map(|(first, _)| first)
        .filter(|first| *first == "-" || first.strip_suffix('.').is_some_and(|it| it.parse::<u32>().is_ok()));
    if body.starts_with(['|', '#']) {
        return vec![line.to_owned()];
    }
    let indent = " ".repeat(marker.map_or(0, |marker| marker.len() + 1));
    let lines = break_at_spaces(body, |word| {
        word.starts_with(|c: char| c.is_alphabetic() || c == '(') || word.starts_with("[`")
    });
    lines
        .into_iter()
        .enumerate()
        .map(|(number, text)| format!("{quote}{}{text}", if number == 0 { "" } else { &indent }))
        .collect()
}

fn break_at_spaces(text: &str, may_start_line: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH || !may_start_line(word)) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
