//! Stage one: from text to an [`ast`]. Pest's types go no further than this module.

pub mod ast;
mod builder;
mod declaration;
mod expression;
mod scan;
mod statement;
mod syntax_error;

use pest::Parser;

use self::builder::Builder;
use crate::diagnostic::Notes;
use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "parse/express.pest"]
struct Grammar;

/// Syntax errors to report in one file. Each costs another parse.
const MOST_ERRORS: usize = 20;

/// The schemas in a file. A file of added rules may also be bare declarations.
pub fn parse(file: usize, text: &str, is_rules_file: bool, notes: &mut Notes) -> Vec<ast::Schema> {
    let mut scanned = match scan::scan(text) {
        Ok(scanned) => scanned,
        Err((range, message)) => {
            notes.error(Span { file, start: range.start, end: range.end }, message);
            return Vec::new();
        }
    };
    let start = if is_rules_file { Rule::rules_file } else { Rule::syntax };
    match Grammar::parse(start, &scanned.folded) {
        Ok(pairs) => return Builder { file, text, scanned: &scanned, notes }.file(pairs),
        // Only now is it worth the time that pest needs to track which tokens it expected.
        Err(_) => pest::set_error_detail(true),
    }
    for _ in 0..MOST_ERRORS {
        let Err(error) = Grammar::parse(start, &scanned.folded) else { break };
        let position = syntax_error::report(&error, file, text, &scanned.folded, notes);
        if !skip_declaration(&mut scanned, position) {
            break;
        }
    }
    Vec::new()
}

/// Blanks the declaration that has an error at `position`, so that the next parse finds the next error.
fn skip_declaration(scanned: &mut scan::Scanned, position: usize) -> bool {
    let next = scanned.boundaries.partition_point(|&boundary| boundary < position);
    let (Some(&start), Some(&end)) =
        (scanned.boundaries.get(next.wrapping_sub(1)), scanned.boundaries.get(next))
    else {
        return false;
    };
    let is_declaration =
        !["SCHEMA", "END_SCHEMA"].iter().any(|keyword| scanned.folded[start..].starts_with(keyword));
    scanned.folded.replace_range(start..end, &" ".repeat(end - start));
    scanned.boundaries.remove(next - 1);
    is_declaration
}

/// The names of the schemas in a file, in upper case, found without parsing it.
pub fn schema_names(text: &str) -> Vec<String> {
    scan::scan(text).map(|scanned| scanned.schema_names).unwrap_or_default()
}

/// A piece of EXPRESS on one line, without its remarks.
pub fn one_line(text: &str) -> String {
    let mut line = text.to_owned();
    for remark in scan::scan(text).map(|scanned| scanned.remarks).unwrap_or_default().into_iter().rev() {
        line.replace_range(remark, " ");
    }
    let is_code = [true, false].into_iter().cycle();
    let squeeze = |code: &str| {
        let padded = format!("<{code}>").split_whitespace().collect::<Vec<_>>().join(" ");
        padded[1..padded.len() - 1].replace("( ", "(").replace(" )", ")")
    };
    let pieces = line
        .split('\'')
        .zip(is_code)
        .map(|(piece, is_code)| if is_code { squeeze(piece) } else { piece.replace(char::is_control, " ") });
    pieces.collect::<Vec<_>>().join("'").trim().to_owned()
}
