//! The ANCHOR and REFERENCE sections. They are kept as text, and only their numbers are read,
//! since edits must respect those.

use super::number::instance_number;
use super::string;
use super::value::Lexer;
use crate::Severity;
use crate::store::{Mention, Problem, Unread};

/// One statement of either section, such as `<door>=#12;` or `#3=<other.stp#door>;`.
#[derive(Default)]
struct Statement {
    /// What stands in its first angle brackets.
    name: Option<String>,
    /// Each number after a `#`, or after the `@` of a value in another file.
    numbers: Vec<u64>,
}

/// Passes these sections, if the file has them here.
pub fn skim(lexer: &mut Lexer) -> Unread {
    let mut unread = Unread::default();
    loop {
        lexer.skip_space();
        let start = lexer.at;
        let section = if lexer.eat_word("ANCHOR") {
            for Statement { name, numbers } in statements(lexer) {
                for number in numbers {
                    unread.mention(number, Mention::Anchor(name.clone().unwrap_or_default()));
                }
            }
            "ANCHOR"
        } else if lexer.eat_word("REFERENCE") {
            for statement in statements(lexer) {
                unread.external.extend(statement.numbers);
            }
            "REFERENCE"
        } else {
            return unread;
        };
        let message = format!("the {section} section is kept but not read");
        let problem = Problem::syntax(Severity::Warning, start, message);
        lexer.problems.push(problem.skipping(start..lexer.at));
    }
}

/// The statements up to the end of the section.
fn statements(lexer: &mut Lexer) -> Vec<Statement> {
    let mut statements = Vec::new();
    while !lexer.eat_word("ENDSEC") {
        let start = lexer.at;
        if lexer.is_at_end() || lexer.eat_word("DATA") {
            lexer.at = start;
            lexer.error(start, "the section before this has no ENDSEC;");
            return statements;
        }
        statements.push(statement(lexer));
    }
    lexer.eat(b';');
    statements
}

fn statement(lexer: &mut Lexer) -> Statement {
    let text = lexer.text;
    let mut statement = Statement::default();
    loop {
        let byte = lexer.skip_space();
        if lexer.is_at_end() {
            return statement;
        }
        lexer.at += 1;
        match byte {
            b';' => return statement,
            b'#' | b'@' => {
                if let Some((number, end)) = instance_number(text, lexer.at) {
                    statement.numbers.push(number);
                    lexer.at = end;
                }
            }
            b'\'' => {
                if let Some(decoded) = string::decode(text, lexer.at, lexer.encoding) {
                    lexer.at = decoded.end;
                }
            }
            b'<' => {
                if let Some(length) = memchr::memchr(b'>', &text[lexer.at..]) {
                    let name = String::from_utf8_lossy(&text[lexer.at..][..length]);
                    statement.name.get_or_insert(name.into_owned());
                    lexer.at += length + 1;
                }
            }
            _ => {}
        }
    }
}
