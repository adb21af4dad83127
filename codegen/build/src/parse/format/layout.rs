//! Where lines break, and how deep each is indented.
//!
//! A remark documents what it stands above or behind, so it stays there.

use std::collections::VecDeque;
use std::ops::Range;

use pest::iterators::Pairs;

use super::spacing::has_space;
use crate::parse::Rule;
use crate::parse::scan::Scanned;
use crate::parse::token::{Token, tokens};

const INDENT: &str = "  ";

/// Something that starts a line.
#[derive(Clone, Copy)]
struct Part {
    rule: Rule,
    start: usize,
    end: usize,
    /// That of its first line, once it is written.
    depth: usize,
    /// A declaration on one line stays so if it is nothing but its head, or if a remark behind it
    /// is about all of it.
    is_one_line: bool,
}

struct Bracket {
    /// Among the tokens.
    position: usize,
    /// That of the line which opens it.
    depth: usize,
}

/// Where a token goes.
struct Position {
    /// If it starts a line.
    depth: usize,
    must_start_line: bool,
}

struct Layout<'a> {
    text: &'a str,
    remarks: VecDeque<Range<usize>>,
    waiting: VecDeque<Part>,
    open: Vec<Part>,
    brackets: Vec<Bracket>,
    /// The end in `text` of what was last written.
    written: usize,
    line_depth: usize,
    /// Whether the line has nothing but remarks so far.
    has_no_code: bool,
    wants_empty_line: bool,
    out: String,
}

pub fn lay_out(text: &str, scanned: &Scanned, pairs: Pairs<Rule>) -> String {
    let mut layout = Layout {
        text,
        remarks: scanned.remarks.iter().cloned().collect(),
        waiting: parts(scanned, pairs),
        open: Vec::new(),
        brackets: Vec::new(),
        written: 0,
        line_depth: 0,
        has_no_code: true,
        wants_empty_line: false,
        out: String::new(),
    };
    let all = tokens(&scanned.folded);
    for position in 0..all.len() {
        layout.token(&all[..position], all[position]);
    }
    layout.remarks_before(text.len(), 0);
    if !layout.out.is_empty() {
        layout.out.push('\n');
    }
    layout.out
}

fn parts(scanned: &Scanned, pairs: Pairs<Rule>) -> VecDeque<Part> {
    let mut parts = VecDeque::new();
    for pair in pairs.flatten().filter(|it| starts_line(it.as_rule())) {
        let code = pair.as_str().trim_end();
        let start = pair.as_span().start();
        let end = start + code.len();
        let remarks = &scanned.remarks;
        let next_remark = remarks.get(remarks.partition_point(|it| it.start < end));
        let is_adjacent =
            |it: &Range<usize>| scanned.folded[end..it.start].bytes().all(|it| it == b' ');
        let has_remark_behind = next_remark.is_some_and(is_adjacent);
        parts.push_back(Part {
            rule: pair.as_rule(),
            start,
            end,
            depth: 0,
            is_one_line: is_declaration(pair.as_rule())
                && !code.contains('\n')
                && (has_remark_behind || code.matches(';').count() == 2),
        });
    }
    parts
}

fn is_declaration(rule: Rule) -> bool {
    use Rule::*;

    matches!(
        rule,
        entity_decl
            | type_decl
            | function_decl
            | procedure_decl
            | rule_decl
            | subtype_constraint_decl
    )
}

fn starts_line(rule: Rule) -> bool {
    use Rule::*;

    is_declaration(rule)
        || matches!(
            rule,
            schema_decl
                | use_clause
                | reference_clause
                | constant_body
                | local_variable
                | explicit_attr
                | derived_attr
                | inverse_attr
                | unique_rule
                | domain_rule
                | if_stmt
                | return_stmt
                | repeat_stmt
                | assignment_stmt
                | procedure_call_stmt
                | case_stmt
                | compound_stmt
                | alias_stmt
                | escape_stmt
                | skip_stmt
                | case_action
                | otherwise
        )
}

impl Layout<'_> {
    fn token(&mut self, earlier: &[Token], token: Token) {
        while self.open.last().is_some_and(|it| it.end <= token.start) {
            self.open.pop();
        }
        let Position {
            depth,
            must_start_line,
        } = self.position(earlier, token);
        let is_end = token.text.starts_with("END") && token.text != "END_SCHEMA";
        let has_remarks = self.remarks_before(token.start, depth + usize::from(is_end));

        let stays_on_line = self.open.iter().any(|it| it.is_one_line);
        let breaks = self.breaks_before(token.start);
        if breaks > 0 || (must_start_line && !stays_on_line && !self.has_no_code) {
            // An empty line would part a keyword from what it closes.
            self.start_line(if is_end && !has_remarks { 1 } else { breaks }, depth);
        } else if has_remarks
            || has_space(earlier, token, self.brackets.last().map(|it| it.position))
        {
            self.out.push(' ');
        }
        self.write(token);
        self.track(earlier, token);
    }

    fn write(&mut self, token: Token) {
        let written = &self.text[token.range()];
        self.out += if token.is_keyword() {
            token.text
        } else {
            written
        };
        self.written = token.range().end;
        self.has_no_code = false;
    }

    /// Takes in what a token that was just written opens and closes.
    fn track(&mut self, earlier: &[Token], token: Token) {
        while self
            .waiting
            .front()
            .is_some_and(|it| it.start == token.start)
        {
            let started = self.waiting.pop_front().map(|part| Part {
                depth: self.line_depth,
                ..part
            });
            self.open.extend(started);
        }
        match token.text {
            "(" | "[" | "{" => self.brackets.push(Bracket {
                position: earlier.len(),
                depth: self.line_depth,
            }),
            ")" | "]" | "}" => drop(self.brackets.pop()),
            _ => {}
        }
        let ends = |part: &Part| part.end == token.range().end && !part.is_one_line;
        let ends_declaration = self.open.last().is_some_and(|it| {
            ends(it) && (is_declaration(it.rule) || it.rule == Rule::schema_decl)
        });
        self.wants_empty_line = ends_declaration && self.line_depth == 0;
    }

    fn position(&self, earlier: &[Token], token: Token) -> Position {
        let line = |depth| Position {
            depth,
            must_start_line: true,
        };
        let continuation = |depth| Position {
            depth,
            must_start_line: false,
        };
        let parent = self.open.last();
        let is_in = |rule| parent.is_some_and(|it| it.rule == rule);
        let outer = parent.map_or(0, |it| it.depth);
        // What a schema holds is not indented.
        let inner = outer + usize::from(parent.is_some() && !is_in(Rule::schema_decl));

        if let Some(part) = self.waiting.front().filter(|it| it.start == token.start) {
            return match part.rule {
                Rule::constant_body | Rule::local_variable => line(inner + 1),
                _ if is_in(Rule::case_action) || is_in(Rule::otherwise) => continuation(inner),
                _ => line(inner),
            };
        }
        if let Some(bracket) = self.brackets.last() {
            let is_closing = token.is_any(&[")", "]", "}"]);
            return continuation(bracket.depth + usize::from(!is_closing));
        }
        let follows_semicolon = earlier.last().is_some_and(|it| it.text == ";");
        match token.text {
            "LOCAL" | "END_LOCAL" | "CONSTANT" | "END_CONSTANT" => line(inner),
            "DERIVE" | "INVERSE" | "WHERE" | "ELSE" => line(outer),
            "UNIQUE" if follows_semicolon => line(outer),
            "THEN" => continuation(outer),
            word if word.starts_with("END") => line(outer),
            _ if follows_semicolon && token.text != ";" => line(inner),
            _ => continuation(outer + 1),
        }
    }

    /// Writes the remarks up to `offset`, and gives whether there were any.
    fn remarks_before(&mut self, offset: usize, depth: usize) -> bool {
        let mut has_any = false;
        while let Some(remark) = self.remarks.front().filter(|it| it.start < offset).cloned() {
            self.remarks.pop_front();
            match self.breaks_before(remark.start) {
                0 if self.out.is_empty() => {}
                0 => self.out.push(' '),
                breaks => self.start_line(breaks, depth),
            }
            self.out += self.text[remark.clone()].trim_end();
            self.written = remark.end;
            has_any = true;
        }
        has_any
    }

    fn breaks_before(&self, offset: usize) -> usize {
        self.text[self.written..offset].matches('\n').count()
    }

    fn start_line(&mut self, breaks: usize, depth: usize) {
        if !self.out.is_empty() {
            let has_empty_line = breaks > 1 || self.wants_empty_line;
            self.out += if has_empty_line { "\n\n" } else { "\n" };
        }
        self.out += &INDENT.repeat(depth);
        self.line_depth = depth;
        self.has_no_code = true;
        self.wants_empty_line = false;
    }
}
