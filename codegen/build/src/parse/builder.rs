//! What the parts of the AST builder share: walking pest's pairs, and finding the remark on a thing.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::Rule;
use super::ast::{Name, Remark};
use super::scan::Scanned;
use crate::diagnostic::Notes;
use crate::source::Span;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub struct Builder<'a> {
    pub file: usize,
    pub text: &'a str,
    pub scanned: &'a Scanned,
    pub notes: &'a mut Notes,
}

/// The children of a pair, in order.
pub struct Children<'a>(Peekable<Pairs<'a, Rule>>);

impl<'a> Children<'a> {
    pub fn of(pair: Pair<'a>) -> Self {
        Self(pair.into_inner().peekable())
    }

    /// The next child, which the grammar guarantees.
    pub fn one(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar requires this child")
    }

    pub fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    pub fn has(&mut self, rule: Rule) -> bool {
        self.optional(rule).is_some()
    }

    pub fn many(&mut self, rule: Rule) -> Vec<Pair<'a>> {
        std::iter::from_fn(|| self.optional(rule)).collect()
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        self.0.next()
    }
}

impl Builder<'_> {
    /// Without the space that pest passes while it looks for more.
    pub fn span(&self, pair: &Pair) -> Span {
        let start = pair.as_span().start();
        Span {
            file: self.file,
            start,
            end: start + pair.as_str().trim_end().len(),
        }
    }

    pub fn name(&self, pair: Pair) -> Name {
        let span = self.span(&pair);
        Name {
            text: self.text[span.start..span.end].to_owned(),
            span,
        }
    }

    pub fn names(&self, list: Pair) -> Vec<Name> {
        list.into_inner().map(|pair| self.name(pair)).collect()
    }

    /// The remarks on the lines just above `span`, or else the one that ends its last line.
    pub fn remark(&self, span: Span) -> Remark {
        let mut pieces = self.remarks_above(span);
        if pieces.is_empty() {
            pieces.extend(self.remark_after(span));
        }
        parse_remark(pieces.into_iter())
    }

    /// Those that start their lines, with no empty line between them and `span`.
    fn remarks_above(&self, span: Span) -> Vec<&str> {
        let remarks = &self.scanned.remarks;
        let earlier = &remarks[..remarks.partition_point(|it| it.start < span.start)];
        let mut above = Vec::new();
        let mut end = span.start;
        for remark in earlier.iter().rev() {
            let gap = self.text[remark.end..end].trim_matches([' ', '\t']);
            let before = self.text[..remark.start].trim_end_matches([' ', '\t']);
            let starts_line = before.is_empty() || before.ends_with('\n');
            if !starts_line || !matches!(gap, "" | "\n") {
                break;
            }
            above.insert(0, &self.text[remark.clone()]);
            end = remark.start;
        }
        above
    }

    fn remark_after(&self, span: Span) -> Option<&str> {
        let remarks = &self.scanned.remarks;
        let next = remarks.get(remarks.partition_point(|it| it.start < span.end))?;
        let is_one_line = !self.text[span.start..span.end].contains('\n');
        let mut gap = self.text[span.end..next.start].bytes();
        let is_adjacent = is_one_line && gap.all(|byte| b" \t,);".contains(&byte));
        is_adjacent.then(|| &self.text[next.clone()])
    }

    /// The last remark before `span`, however far above.
    pub fn heading(&self, span: Span) -> Remark {
        let remarks = &self.scanned.remarks;
        let code_end = self.scanned.folded[..span.start].trim_end().len();
        let above = remarks
            .iter()
            .filter(|remark| remark.start >= code_end && remark.end <= span.start);
        parse_remark(above.map(|range| &self.text[range.clone()]))
    }
}

/// The words that make a line of a remark an instruction, after an `@`.
const TAGS: &[&str] = &[
    "erratum",
    "fingerprint",
    "foreign",
    "hidden",
    "internal",
    "method",
    "outline",
    "partial",
    "requires",
    "restates",
    "schema",
    "unless",
    "warning",
    "was-foreign",
];

/// `pieces` are whole remarks, with their `--` or their brackets.
fn parse_remark<'a>(pieces: impl Iterator<Item = &'a str>) -> Remark {
    let mut remark = Remark::default();
    let mut prose = Vec::new();
    for piece in pieces {
        let closing = if piece.starts_with('(') { "*)" } else { "" };
        let inner = &piece[2..piece.len() - closing.len()];
        for line in inner.trim().split('\n').map(str::trim) {
            let mut words = line.split([' ', ',', '\t']).filter(|word| !word.is_empty());
            match words.next().and_then(|first| first.strip_prefix('@')) {
                Some(tag) if TAGS.contains(&tag) => {
                    remark
                        .tags
                        .push((tag.to_owned(), words.map(str::to_owned).collect()));
                }
                _ => prose.push(line),
            }
        }
    }
    remark.text = prose.join("\n").trim().to_owned();
    remark
}
