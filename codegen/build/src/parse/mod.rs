//! Stage one: from text to an [`ast`]. Pest's types go no further than this module.

pub mod ast;
mod builder;
mod declaration;
mod expression;
mod format;
pub mod map;
mod mentions;
mod scan;
mod slip;
mod statement;
mod syntax_error;
mod token;

use pest::Parser;
use pest::iterators::Pairs;

use self::builder::Builder;
pub use self::format::formatted;
use crate::diagnostic::Notes;
use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "parse/express.pest"]
struct Grammar;

/// Syntax errors to report in one file. Each costs another parse.
const MOST_ERRORS: usize = 20;

/// The schemas in a file. A file of added rules may also be bare declarations.
pub fn parse(file: usize, text: &str, is_rules_file: bool, notes: &mut Notes) -> Vec<ast::Schema> {
    let start = if is_rules_file {
        Rule::rules_file
    } else {
        Rule::syntax
    };
    parse_from(start, file, text, notes, |builder, pairs| {
        builder.file(pairs)
    })
}

/// The maps between schemas in a file.
pub fn parse_maps(file: usize, text: &str, notes: &mut Notes) -> Vec<map::SchemaMap> {
    parse_from(Rule::maps_file, file, text, notes, |builder, pairs| {
        builder.schema_maps(pairs)
    })
}

fn parse_from<T>(
    start: Rule,
    file: usize,
    text: &str,
    notes: &mut Notes,
    build: fn(&mut Builder, Pairs<Rule>) -> Vec<T>,
) -> Vec<T> {
    let mut scanned = match scan::scan(text) {
        Ok(scanned) => scanned,
        Err(scan::Fault { place, message }) => {
            notes.error(
                Span {
                    file,
                    start: place.start,
                    end: place.end,
                },
                message,
            );
            return Vec::new();
        }
    };
    match Grammar::parse(start, &scanned.folded) {
        Ok(pairs) => {
            return build(
                &mut Builder {
                    file,
                    text,
                    scanned: &scanned,
                    notes,
                },
                pairs,
            );
        }
        // Only now is it worth the time that pest needs to track which tokens it expected.
        Err(_) => pest::set_error_detail(true),
    }
    for _ in 0..MOST_ERRORS {
        let Err(error) = Grammar::parse(start, &scanned.folded) else {
            break;
        };
        let position = syntax_error::report(&error, file, text, &scanned.folded, notes);
        // The scan knows where declarations start, and not where maps do.
        if start == Rule::maps_file || !skip_declaration(&mut scanned, position) {
            break;
        }
    }
    Vec::new()
}

/// Blanks the declaration that has an error at `position`, so that the next parse finds the next
/// error. Gives whether there was such a declaration.
fn skip_declaration(scanned: &mut scan::Scanned, position: usize) -> bool {
    let next = scanned
        .boundaries
        .partition_point(|&boundary| boundary < position);
    if next == 0 || next == scanned.boundaries.len() {
        return false;
    }
    let end = scanned.boundaries[next];
    let start = scanned.boundaries.remove(next - 1);
    let text = &scanned.folded[start..];
    if text.starts_with("SCHEMA") || text.starts_with("END_SCHEMA") {
        return false;
    }
    scanned
        .folded
        .replace_range(start..end, &" ".repeat(end - start));
    true
}

/// The names of the schemas in a file, in upper case, found without parsing it.
pub fn schema_names(text: &str) -> Vec<String> {
    scan::scan(text).unwrap_or_default().schema_names
}

/// A piece of EXPRESS on one line, without its remarks.
pub fn one_line(text: &str) -> String {
    let mut line = text.to_owned();
    let remarks = scan::scan(text).unwrap_or_default().remarks;
    for remark in remarks.into_iter().rev() {
        line.replace_range(remark, " ");
    }
    let mut pieces = Vec::new();
    for (position, piece) in line.split('\'').enumerate() {
        let is_string = position % 2 == 1;
        pieces.push(if is_string {
            piece.replace(char::is_control, " ")
        } else {
            squeeze(piece)
        });
    }
    pieces.join("'").trim().to_owned()
}

/// Leaves one space of each run, and none inside a bracket.
fn squeeze(code: &str) -> String {
    let mut squeezed = String::new();
    for c in code.chars() {
        if !c.is_whitespace() {
            squeezed.push(c);
        } else if !squeezed.ends_with([' ', '(']) {
            squeezed.push(' ');
        }
    }
    squeezed.replace(" )", ")")
}
