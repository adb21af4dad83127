//! Finding the templates in a Markdown page, and parsing their graphs.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use crate::diagnostic::Notes;
use crate::ir::Schema;
use crate::source::{File, Span};

#[derive(pest_derive::Parser)]
#[grammar = "concept/concept.pest"]
struct Grammar;

pub struct Template {
    pub title: String,
    /// The page's first paragraph.
    pub doc: String,
    pub span: Span,
    pub statements: Vec<Statement>,
    /// Names that a schema must have (true) or lack (false) for the template to apply.
    conditions: Vec<(String, bool)>,
}

pub struct Statement {
    pub span: Span,
    /// As it is written.
    pub text: String,
    pub from: Endpoint,
    pub says: Says,
}

pub enum Says {
    Edge(Endpoint),
    Binding(String),
    Label(String),
}

pub struct Endpoint {
    pub node: String,
    pub attribute: Option<String>,
}

impl Template {
    pub fn applies_to(&self, schema: &Schema) -> bool {
        self.conditions.iter().all(|(name, is_wanted)| schema.find_named(name).is_some() == *is_wanted)
    }

    /// Whether another template's graph means this one by `name`.
    pub fn is_called(&self, name: &str) -> bool {
        let letters = |text: &str| {
            text.bytes()
                .filter(u8::is_ascii_alphanumeric)
                .map(|it| it.to_ascii_lowercase())
                .collect::<Vec<_>>()
        };
        letters(&self.title) == letters(name)
    }
}

pub fn page(file: usize, page: &File, notes: &mut Notes) -> Vec<Template> {
    let text = &page.text;
    let starts = text.match_indices("concept").map(|(at, _)| at).filter(|&at| {
        text[..at].trim_end_matches(' ').chars().next_back().is_none_or(|c| c == '\n')
            && text[at + 7..].trim_start().starts_with('{')
    });
    let mut previous = 0;
    let template = |start: usize| {
        let before = &text[std::mem::replace(&mut previous, start)..start];
        let pairs = Grammar::parse(Rule::concept, &text[start..]).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let note = notes.error(Span { file, start: start + at, end: start + at + 1 }, "this is no statement of a concept template");
            note.help("write `Entity:Attribute -> Target` or `Entity:Attribute[binding=\"Name\"]`, and close the block with `}`");
        });
        let statements =
            pairs.ok()?.flat_map(Pair::into_inner).map(|pair| statement(pair, file, start)).collect();
        let span = Span { file, start, end: start + 7 };
        Some(Template {
            title: title(page),
            doc: crate::docs::first_paragraph(text),
            span,
            statements,
            conditions: conditions(before),
        })
    };
    starts.filter_map(template).collect()
}

/// The first heading, or else the name of the file.
fn title(page: &File) -> String {
    let mut lines = page.text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    match first.starts_with('#') || second.starts_with(['=', '-']) {
        true => first.trim_matches(['#', ' ']).to_owned(),
        false => page.path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    }
}

/// `<!-- @requires A B -->` and `<!-- @unless C -->`
fn conditions(text: &str) -> Vec<(String, bool)> {
    let comments = text
        .split("<!--")
        .skip(1)
        .filter_map(|rest| rest.split_once("-->"))
        .map(|(comment, _)| comment.trim());
    let tagged = comments.filter_map(|it| {
        it.strip_prefix("@requires ")
            .map(|it| (it, true))
            .or(it.strip_prefix("@unless ").map(|it| (it, false)))
    });
    tagged
        .flat_map(|(names, is_wanted)| names.split_whitespace().map(move |name| (name.to_owned(), is_wanted)))
        .collect()
}

fn statement(pair: Pair<Rule>, file: usize, offset: usize) -> Statement {
    let endpoint = |pair: &Pair<Rule>| {
        let (node, attribute) = pair
            .as_str()
            .split_once(':')
            .map_or((pair.as_str(), None), |(node, it)| (node, Some(it.to_owned())));
        Endpoint { node: node.to_owned(), attribute }
    };
    let span = Span { file, start: offset + pair.as_span().start(), end: offset + pair.as_span().end() };
    let (text, parts) = (pair.as_str().to_owned(), pair.into_inner().collect::<Vec<_>>());
    let says = match &parts[..] {
        [_, key, value] => {
            let value = value.as_str().trim_matches('"').to_owned();
            if key.as_str() == "binding" { Says::Binding(value) } else { Says::Label(value) }
        }
        _ => Says::Edge(endpoint(&parts[1])),
    };
    Statement { span, text, from: endpoint(&parts[0]), says }
}
