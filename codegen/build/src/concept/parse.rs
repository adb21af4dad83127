//! Finding the templates in a Markdown page, and parsing their graphs.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use crate::diagnostic::Notes;
use crate::ir::Schema;
use crate::source::{File, Span};

#[derive(pest_derive::Parser)]
#[grammar = "../src/concept/concept.pest"]
struct Grammar;

const KEYWORD: &str = "concept";

pub struct Template {
    pub title: String,
    /// The page's first paragraph.
    pub doc: String,
    pub span: Span,
    pub statements: Vec<Statement>,
    /// Names that a schema must have for the template to apply.
    pub requires: Vec<String>,
    /// Names that it must lack.
    unless: Vec<String>,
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
        let has = |name: &String| schema.find_named(name).is_some();
        self.requires.iter().all(has) && !self.unless.iter().any(has)
    }

    /// Whether another template's graph means this one by `name`.
    pub fn is_called(&self, name: &str) -> bool {
        let letters = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        letters(&self.title).eq_ignore_ascii_case(&letters(name))
    }
}

/// The templates in a Markdown page.
pub fn page(file: usize, page: &File, notes: &mut Notes) -> Vec<Template> {
    let text = &page.text;
    let mut templates = Vec::new();
    let mut previous = 0;
    for (start, _) in text.match_indices(KEYWORD) {
        let before = text[..start].trim_end_matches(' ');
        let starts_line = before.is_empty() || before.ends_with('\n');
        let end = start + KEYWORD.len();
        if !starts_line || !text[end..].trim_start().starts_with('{') {
            continue;
        }
        let span = Span { file, start, end };
        if let Some(statements) = statements(text, span, notes) {
            templates.push(Template {
                title: title(page),
                doc: crate::docs::first_paragraph(text),
                span,
                statements,
                requires: tagged(&text[previous..start], "@requires "),
                unless: tagged(&text[previous..start], "@unless "),
            });
        }
        previous = start;
    }
    templates
}

/// Parses the graph whose keyword is at `keyword`.
fn statements(text: &str, keyword: Span, notes: &mut Notes) -> Option<Vec<Statement>> {
    let place = |start: usize, end: usize| Span {
        file: keyword.file,
        start: keyword.start + start,
        end: keyword.start + end,
    };
    match Grammar::parse(Rule::concept, &text[keyword.start..]) {
        Ok(pairs) => {
            let statements = pairs.flat_map(Pair::into_inner).map(|pair| {
                let span = place(pair.as_span().start(), pair.as_span().end());
                statement(pair, span)
            });
            Some(statements.collect())
        }
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let note = notes.error(
                place(at, at + 1),
                "this is no statement of a concept template",
            );
            note.help(
                "write `Entity:Attribute -> Target` or `Entity:Attribute[binding=\"Name\"]`, and \
                 close the block with `}`",
            );
            None
        }
    }
}

/// The first heading, or else the name of the file.
fn title(page: &File) -> String {
    let mut lines = page
        .text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let is_underlined = lines
        .next()
        .is_some_and(|line| line.starts_with(['=', '-']));
    if first.starts_with('#') || is_underlined {
        return first.trim_matches(['#', ' ']).to_owned();
    }
    let name = page.path.file_stem().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The names after `tag` in comments such as `<!-- @requires A B -->`.
fn tagged(text: &str, tag: &str) -> Vec<String> {
    let mut names = Vec::new();
    for rest in text.split("<!--").skip(1) {
        if let Some((comment, _)) = rest.split_once("-->")
            && let Some(list) = comment.trim().strip_prefix(tag)
        {
            names.extend(list.split_whitespace().map(str::to_owned));
        }
    }
    names
}

fn statement(pair: Pair<Rule>, span: Span) -> Statement {
    let text = pair.as_str().to_owned();
    let parts: Vec<&str> = pair.into_inner().map(|part| part.as_str()).collect();
    let says = match parts[..] {
        [_, "binding", value] => Says::Binding(value.trim_matches('"').to_owned()),
        [_, _, value] => Says::Label(value.trim_matches('"').to_owned()),
        _ => Says::Edge(endpoint(parts[1])),
    };
    Statement {
        span,
        text,
        from: endpoint(parts[0]),
        says,
    }
}

fn endpoint(text: &str) -> Endpoint {
    let mut names = text.split(':').map(str::to_owned);
    Endpoint {
        node: names.next().unwrap_or_default(),
        attribute: names.next(),
    }
}
