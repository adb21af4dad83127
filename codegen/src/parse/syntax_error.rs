//! Putting a failed parse into words.

use std::collections::BTreeSet;

use pest::error::{Error, InputLocation};

use super::Rule;
use super::scan::KEYWORDS;
use crate::diagnostic::{Notes, nearest};
use crate::source::Span;

/// Reports the error, and gives its offset.
pub fn report(error: &Error<Rule>, file: usize, text: &str, folded: &str, notes: &mut Notes) -> usize {
    let (InputLocation::Pos(reported) | InputLocation::Span((reported, _))) = error.location;
    let attempts = error.parse_attempts();
    let furthest = attempts.as_ref().map_or(reported, |attempts| attempts.max_position.max(reported));
    let tokens = attempts.iter().flat_map(|attempts| attempts.expected_tokens());
    let mut expected: BTreeSet<String> = tokens.filter_map(|token| describe(&token.to_string())).collect();

    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut start = folded.len() - folded.get(furthest..).unwrap_or_default().trim_start().len();
    if folded[start..].starts_with(is_word) {
        start = folded[..start].trim_end_matches(is_word).len();
    }
    let rest = &folded[start..];
    let length = (rest.len() - rest.trim_start_matches(is_word).len())
        .max(rest.chars().next().map_or(0, char::len_utf8));
    let word = text.get(start..start + length).unwrap_or_default();
    let found =
        if word.is_empty() { "the end of the file".to_owned() } else { format!("`{}`", word.escape_debug()) };

    let previous_end = folded[..start].trim_end().len();
    let previous_start = folded[..previous_end].trim_end_matches(is_word).len();
    let previous = text.get(previous_start..previous_end).unwrap_or_default();
    if start == previous_end && !previous.is_empty() {
        // That was only the name before, looking for more letters.
        expected.remove("a name");
    }
    let starts_line = text.get(previous_end..start).is_some_and(|gap| gap.contains('\n'));
    let keywords = || KEYWORDS.iter().copied().filter(|keyword| keyword.len() > 2);
    let is_keyword = |word: &str| KEYWORDS.contains(&&*word.to_ascii_uppercase());
    let slip = |word: &str| nearest(word, keywords()).filter(|_| word.len() > 3 && !is_keyword(word));
    let span = Span { file, start, end: start + length };

    if expected.contains("`;`") && !folded[..previous_end].ends_with(';') && (starts_line || word.is_empty())
    {
        let span = Span { file, start: previous_end, end: previous_end };
        let note = notes.error(span, format!("expected `;`, found {found}"));
        note.help(slip(previous).map_or("add a `;` here".to_owned(), |near| {
            format!("add a `;` here, or did you mean `{near}`?")
        }));
    } else {
        let note = notes.error(span, format!("expected {}, found {found}", summarize(&expected)));
        let meant =
            slip(word).filter(|near| expected.contains(&format!("`{near}`"))).or_else(|| slip(previous));
        match meant {
            Some(near) => note.help(format!("did you mean `{near}`?")),
            None if is_keyword(word) && expected.contains("a name") && !starts_line => {
                note.help(format!("{found} is a reserved word"))
            }
            None => {}
        }
    }
    start
}

fn describe(token: &str) -> Option<String> {
    match token {
        "a..z" => Some("a name".to_owned()),
        "_" | "e" | "BUILTIN_RULE" => None,
        _ if token.trim().is_empty() || token.contains("..") => None,
        _ => Some(format!("`{token}`")),
    }
}

/// Long lists of tokens say less than a word for them.
fn summarize(expected: &BTreeSet<String>) -> String {
    let mut words: Vec<&str> = expected.iter().map(String::as_str).collect();
    let mut fold = |witness: &str, members: &str, word| {
        if words.contains(&witness) {
            words.retain(|own| {
                !members.split(' ').any(|member| own.trim_matches('`') == member.replace('~', " "))
            });
            words.push(word);
        }
    };
    fold("`QUERY`", "QUERY SELF NOT ( [ { ' \" % ? - + a~name", "an expression");
    fold(
        "`DIV`",
        "= <> <= >= < > :=: :<>: IN LIKE + - OR XOR * / AND || DIV MOD ** . \\ [ ( ' a~name",
        "an operator",
    );
    fold(
        "`BOOLEAN`",
        "LIST SET BAG ARRAY AGGREGATE STRING REAL BINARY INTEGER BOOLEAN LOGICAL NUMBER GENERIC GENERIC_ENTITY a~name",
        "a type",
    );
    fold("`RETURN`", "IF RETURN REPEAT CASE BEGIN ALIAS ESCAPE SKIP ; a~name", "a statement");
    fold(
        "`PROCEDURE`",
        "ENTITY TYPE FUNCTION PROCEDURE SUBTYPE_CONSTRAINT CONSTANT RULE USE REFERENCE",
        "a declaration",
    );
    match words.split_last() {
        None => "something else".to_owned(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}
