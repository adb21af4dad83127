//! Doc comments. Markdown from remarks and pages is already safe; this adds links and wraps lines.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::file::File;
use crate::ir::{AlgorithmId, AlgorithmKind, AttributeId, Head, Printer, Role, Schema};

const WIDTH: usize = 92;

/// Gives the Rust name to link to for an EXPRESS name, if there is one.
pub type Linker<'a> = &'a dyn Fn(&str) -> Option<String>;

impl File<'_> {
    /// A doc comment of those paragraphs that are not empty.
    pub fn docs(&self, paragraphs: &[&str]) -> TokenStream {
        let lines = lines(paragraphs, &|name| self.link_to(name));
        quote!(#(#[doc = #lines])*)
    }

    pub fn inner_docs(&self, markdown: &str) -> TokenStream {
        let lines = lines(&[markdown], &|name| self.link_to(name));
        quote!(#(#![doc = #lines])*)
    }

    fn link_to(&self, name: &str) -> Option<String> {
        let ty = self.schema.find_named(name)?;
        if !self.module.emits(&ty) || Printer::new(self.schema).ty(&ty) != name {
            return None;
        }
        let rust = self.module.names.of_named(&ty)?;
        self.link(rust);
        Some(rust.to_owned())
    }
}

/// The lines of a doc comment, from those paragraphs that are not empty.
pub fn lines(paragraphs: &[&str], linker: Linker) -> Vec<String> {
    let paragraphs: Vec<_> = paragraphs
        .iter()
        .copied()
        .filter(|it| !it.is_empty())
        .collect();
    // The length of the fence that opened the code block that a line is in.
    let mut fence = None;
    let mut lines = Vec::new();
    for line in paragraphs.join("\n\n").lines() {
        let line = line.replace('\t', "  ").replace(is_refused_by_rustc, " ");
        let ticks = line.len() - line.trim_start_matches('`').len();
        match fence {
            Some(length) if length == ticks => fence = None,
            Some(_) => {}
            None if ticks >= 3 => fence = Some(ticks),
            None => {
                lines.extend(wrap(&with_links(&line, linker)));
                continue;
            }
        }
        lines.push(line);
    }
    lines
        .iter()
        .map(|line| format!(" {line}").trim_end().to_owned())
        .collect()
}

fn is_refused_by_rustc(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Makes a link of each code span that names an emitted entity or type.
fn with_links(line: &str, linker: Linker) -> String {
    let mut linked = String::new();
    let mut rest = line;
    while let Some((before, span)) = rest.split_once('`')
        && let Some((name, after)) = span.split_once('`')
    {
        let is_in_markup =
            before.ends_with(['\\', '[', '!', ']']) || after.starts_with(['(', '[', ']', ':']);
        if !is_in_markup && let Some(rust) = linker(name) {
            linked += &format!("{before}[`{rust}`]");
        } else {
            linked += &format!("{before}`{name}`");
        }
        rest = after;
    }
    linked + rest
}

/// EXPRESS as Markdown: inline if it is short, and else a block that is no doctest.
pub fn express(text: &str) -> String {
    if text.len() <= WIDTH - 4 && !text.contains(['\n', '`']) {
        return format!("`{text}`");
    }
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    if text.contains('\n') {
        return format!("{fence}text\n{text}\n{fence}");
    }
    let lines = break_at_spaces(text, |_| true).join("\n");
    format!("{fence}text\n{lines}\n{fence}")
}

/// The path of an attribute, as in `Loan.lent`.
pub fn path(schema: &Schema, id: AttributeId) -> String {
    format!("{}.{}", schema[id.entity].head.name, schema[id].head.name)
}

/// A sentence that lists the attributes which can refer to an entity. Empty if there are none.
pub fn referred_to_by(paths: &BTreeSet<String>) -> String {
    let spans = Vec::from_iter(paths.iter().map(|it| format!("`{it}`")));
    if spans.is_empty() {
        return String::new();
    }
    format!("Referred to by {}.", spans.join(", "))
}

/// The declaration of an attribute, in EXPRESS.
pub fn declaration(schema: &Schema, id: AttributeId) -> String {
    let name = &schema[id].head.name;
    let ty = Printer::new(schema).ty(&schema[id].ty);
    match &schema[id].role {
        Role::Explicit { optional: false } => format!("{name} : {ty}"),
        Role::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
        Role::Derived { text, .. } => format!("DERIVE {name} : {ty} := {text}"),
        Role::Inverse(referring) => {
            format!("INVERSE {name} : {ty} FOR {}", schema[*referring].head.name)
        }
    }
}

/// The head of a function or a constant, in EXPRESS.
pub fn signature(schema: &Schema, id: AlgorithmId) -> String {
    let name = &schema[id].head.name;
    let signature = Printer::new(schema).signature(id);
    match schema[id].kind {
        AlgorithmKind::Constant => format!("CONSTANT {name} : {signature}"),
        _ => format!("FUNCTION {name}{signature}"),
    }
}

/// An enumeration item's remark, or else its spelling in a file.
pub fn of_item(item: &Head) -> String {
    if item.doc.is_empty() {
        format!("`.{}.`", item.name.to_ascii_uppercase())
    } else {
        item.doc.clone()
    }
}

/// Breaks a long line of prose, never before a word that would start a list or a quote.
fn wrap(line: &str) -> Vec<String> {
    let body = line.trim_start_matches(['>', ' ']);
    if body.starts_with(['|', '#']) {
        return vec![line.to_owned()];
    }
    let quote = &line[..line.len() - body.len()];
    let hanging = " ".repeat(list_marker(body).map_or(0, |marker| marker.len() + 1));
    let mut lines = break_at_spaces(body, |word| {
        word.starts_with(|c: char| c.is_alphabetic() || c == '(')
            || word.starts_with("[`")
            || (word.starts_with('`') && !word.starts_with("``") && word.ends_with("`,"))
    });
    for (number, text) in lines.iter_mut().enumerate() {
        let indent = if number == 0 { "" } else { &hanging };
        *text = format!("{quote}{indent}{text}");
    }
    lines
}

/// The `-` or `1.` that a line starts with.
fn list_marker(line: &str) -> Option<&str> {
    let (first, _) = line.split_once(' ')?;
    let is_number = first
        .strip_suffix('.')
        .is_some_and(|it| it.parse::<u32>().is_ok());
    (first == "-" || is_number).then_some(first)
}

fn break_at_spaces(text: &str, may_start_line: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH || !may_start_line(word) => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
