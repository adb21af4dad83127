//! The tokens of a scanned text, for what works below the grammar: formatting, and naming slips.

use std::ops::Range;

/// Longest first.
const SYMBOLS: [&str; 9] = [":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Token<'a> {
    /// As `scan` folds it: a keyword is in upper case, and a name in lower.
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_keyword(self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_uppercase())
    }

    pub fn is_name(self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_lowercase())
    }

    /// Whether an operand can end with it.
    pub fn ends_operand(self) -> bool {
        let is_literal = |c: char| c.is_ascii_digit() || "'\"%?".contains(c);
        self.is_name() || self.text.starts_with(is_literal) || self.is_any(&[")", "]", "}", "SELF"])
    }

    pub fn is_any(self, texts: &[&str]) -> bool {
        texts.contains(&self.text)
    }
}

pub fn tokens(folded: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = folded.trim_start();
    while !rest.is_empty() {
        let (text, after) = rest.split_at(length(rest));
        tokens.push(Token {
            text,
            start: folded.len() - rest.len(),
        });
        rest = after.trim_start();
    }
    tokens
}

/// That of the token which `text` starts with.
fn length(text: &str) -> usize {
    let run = |start: usize, is_part: fn(char) -> bool| {
        text.len() - text[start..].trim_start_matches(is_part).len()
    };
    let digits = |start| run(start, |c| c.is_ascii_digit());
    match text.chars().next().unwrap_or_default() {
        quote @ ('\'' | '"') => {
            let mut end = 0;
            // Two quotes in a row stand for one.
            while text[end..].starts_with(quote) {
                let inner = text[end + 1..].find(quote);
                end = inner.map_or(text.len(), |length| end + length + 2);
            }
            end
        }
        '%' => digits(1),
        '0'..='9' => {
            let whole = digits(0);
            if !text[whole..].starts_with('.') {
                return whole;
            }
            let end = digits(whole + 1);
            match text.as_bytes()[end..] {
                [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
                _ => end,
            }
        }
        'a'..='z' | 'A'..='Z' => run(0, |c| c.is_ascii_alphanumeric() || c == '_'),
        other => {
            let symbol = SYMBOLS.iter().find(|it| text.starts_with(**it));
            symbol.map_or(other.len_utf8(), |it| it.len())
        }
    }
}
