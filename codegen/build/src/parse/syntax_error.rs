//! Putting a failed parse into words.

use std::collections::BTreeSet;
use std::ops::Range;

use pest::error::{Error, InputLocation};

use super::Rule;
use super::scan::KEYWORDS;
use super::slip::{self, Slip};
use crate::diagnostic::{Notes, nearest};
use crate::source::Span;

const A_NAME: &str = "a name";

/// Tokens that a few words describe better than their list does.
struct Family {
    description: &'static str,
    /// A token that is expected only where the whole family is.
    witness: &'static str,
    members: &'static str,
    has_names: bool,
}

const FAMILIES: [Family; 5] = [
    Family {
        description: "an expression",
        witness: "`QUERY`",
        members: "QUERY SELF NOT ( [ { ' \" % ? - +",
        has_names: true,
    },
    Family {
        description: "an operator",
        witness: "`DIV`",
        members: "= <> <= >= < > :=: :<>: IN LIKE + - OR XOR * / AND || DIV MOD ** . \\ [ ( '",
        has_names: true,
    },
    Family {
        description: "a type",
        witness: "`BOOLEAN`",
        members: "LIST SET BAG ARRAY AGGREGATE STRING REAL BINARY INTEGER BOOLEAN LOGICAL NUMBER \
                  GENERIC GENERIC_ENTITY",
        has_names: true,
    },
    Family {
        description: "a statement",
        witness: "`RETURN`",
        members: "IF RETURN REPEAT CASE BEGIN ALIAS ESCAPE SKIP ;",
        has_names: true,
    },
    Family {
        description: "a declaration",
        witness: "`PROCEDURE`",
        members: "ENTITY TYPE FUNCTION PROCEDURE SUBTYPE_CONSTRAINT CONSTANT RULE USE REFERENCE",
        has_names: false,
    },
];

/// Reports the error, and gives its offset.
pub fn report(
    error: &Error<Rule>,
    file: usize,
    text: &str,
    folded: &str,
    notes: &mut Notes,
) -> usize {
    let (InputLocation::Pos(mut furthest) | InputLocation::Span((mut furthest, _))) =
        error.location;
    let mut expected = BTreeSet::new();
    if let Some(attempts) = error.parse_attempts() {
        furthest = furthest.max(attempts.max_position);
        let tokens = attempts.expected_tokens();
        expected.extend(tokens.iter().filter_map(|it| describe(&it.to_string())));
    }
    let Range { start, end } = token_at(folded, furthest);
    // For a keyword where only a name can stand, the plain message is the clearest.
    let found_keyword = folded
        .get(start..end)
        .is_some_and(|it| KEYWORDS.contains(&it));
    let is_plain = found_keyword && expected.len() == 1 && expected.contains(A_NAME);
    let known_slip = slip::explain(text, folded, start).filter(|_| !is_plain);
    if let Some(Slip { place, cause, cure }) = known_slip {
        let Range { start, end } = place;
        notes.error(Span { file, start, end }, cause).help(cure);
        return furthest;
    }
    let word = text.get(start..end).unwrap_or_default();
    let found = match word {
        "" => "the end of the file".to_owned(),
        _ => format!("`{}`", word.escape_debug()),
    };

    let before = folded[..start].trim_end();
    let previous_start = before.trim_end_matches(is_in_word).len();
    let previous = text.get(previous_start..before.len()).unwrap_or_default();
    if start == before.len() && !previous.is_empty() {
        // That was only the name before, looking for more letters.
        expected.remove(A_NAME);
    }
    let starts_line = text
        .get(before.len()..start)
        .is_some_and(|gap| gap.contains('\n'));

    if expected.contains("`;`") && !before.ends_with(';') && (starts_line || word.is_empty()) {
        let span = Span {
            file,
            start: before.len(),
            end: before.len(),
        };
        let note = notes.error(span, format!("expected `;`, found {found}"));
        match misspelt_keyword(previous) {
            Some(near) => note.help(format!("add a `;` here, or did you mean `{near}`?")),
            None => note.help("add a `;` here"),
        }
        return start;
    }
    let message = format!("expected {}, found {found}", summarize(&expected));
    let note = notes.error(Span { file, start, end }, message);
    let meant = misspelt_keyword(word).filter(|near| expected.contains(&format!("`{near}`")));
    if let Some(near) = meant.or_else(|| misspelt_keyword(previous)) {
        note.help(format!("did you mean `{near}`?"));
    } else if is_keyword(word) && expected.contains(A_NAME) && !starts_line {
        note.help(format!("{found} is a reserved word"));
    }
    start
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The whole word, or else the one character, that is at `offset` or follows it.
fn token_at(folded: &str, offset: usize) -> Range<usize> {
    let rest = folded.get(offset..).unwrap_or_default().trim_start();
    let start = folded.len() - rest.len();
    match rest.chars().next() {
        Some(first) if is_in_word(first) => {
            let end = folded.len() - rest.trim_start_matches(is_in_word).len();
            folded[..start].trim_end_matches(is_in_word).len()..end
        }
        first => start..start + first.map_or(0, char::len_utf8),
    }
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word.to_ascii_uppercase().as_str())
}

/// Short words are too near to too much.
fn misspelt_keyword(word: &str) -> Option<&'static str> {
    if word.len() <= 3 || is_keyword(word) {
        return None;
    }
    nearest(word, KEYWORDS.iter().copied().filter(|it| it.len() > 2))
}

fn describe(token: &str) -> Option<String> {
    match token {
        "a..z" => Some(A_NAME.to_owned()),
        "_" | "e" | "BUILTIN_RULE" => None,
        _ if token.trim().is_empty() || token.contains("..") => None,
        _ => Some(format!("`{token}`")),
    }
}

fn summarize(expected: &BTreeSet<String>) -> String {
    let mut words: Vec<&str> = expected.iter().map(String::as_str).collect();
    for family in &FAMILIES {
        if words.contains(&family.witness) {
            words.retain(|word| !family.has(word));
            words.push(family.description);
        }
    }
    match words.split_last() {
        None => "something else".to_owned(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

impl Family {
    fn has(&self, word: &str) -> bool {
        let token = word.trim_matches('`');
        (self.has_names && word == A_NAME) || self.members.split(' ').any(|it| it == token)
    }
}
