//! The words and values of a Part 21 file, found without the product, so that they can judge it.
//! It knows only the well-formed files of the corpus.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    /// A keyword, an instance's name, an item or a binary, in upper case.
    Word(String),
    Integer(i64),
    /// Its bits, so that zeros of different sign differ.
    Real(u64),
    Text(String),
    Symbol(char),
}

impl Token {
    /// The number, if it is an instance's name.
    pub fn instance(&self) -> Option<u64> {
        match self {
            Self::Word(word) => word.strip_prefix('#')?.parse().ok(),
            _ => None,
        }
    }
}

/// The tokens of each record after its name, by its number.
pub type Records = BTreeMap<u64, Vec<Token>>;

pub fn records(path: &Path) -> Result<Records> {
    let mut records = Records::new();
    for record in tokens(&std::fs::read(path)?)?.split(|it| *it == Token::Symbol(';')) {
        if let Some(number) = record.first().and_then(Token::instance) {
            records
                .entry(number)
                .or_insert_with(|| record[1..].to_vec());
        }
    }
    Ok(records)
}

pub fn tokens(file: &[u8]) -> Result<Vec<Token>> {
    let text = match str::from_utf8(file) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(file).0,
    };
    let text = text.replace(['\r', '\n', '\u{feff}'], "");
    let mut rest = text.trim_start();
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").context("an open comment")?.1;
        } else if first == '\'' {
            rest = &rest[1..];
            tokens.push(Token::Text(string(&mut rest)?));
        } else if is_in_word(first) {
            let (word, after) = rest.split_at(rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()));
            tokens.push(word_or_number(word));
            rest = after;
        } else {
            // Nothing beside a comma is an unset value.
            if matches!(
                (tokens.last(), first),
                (Some(Token::Symbol(',')), ',' | ')') | (Some(Token::Symbol('(')), ',')
            ) {
                tokens.push(Token::Symbol('$'));
            }
            tokens.push(Token::Symbol(first));
            rest = &rest[first.len_utf8()..];
        }
        rest = rest.trim_start();
    }
    Ok(tokens)
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "#._-+\"".contains(c)
}

fn word_or_number(word: &str) -> Token {
    match (word.parse(), word.parse::<f64>()) {
        (Ok(integer), _) => Token::Integer(integer),
        (_, Ok(real)) => Token::Real(real.to_bits()),
        _ => Token::Word(word.to_ascii_uppercase()),
    }
}

/// Reads up to and including the closing apostrophe.
fn string(rest: &mut &str) -> Result<String> {
    let mut text = String::new();
    loop {
        if eat(rest, "''") {
            text.push('\'');
        } else if eat(rest, "'") {
            return Ok(text);
        } else if eat(rest, r"\\") {
            text.push('\\');
        } else if eat(rest, r"\S\") {
            text.push(char::from(next(rest)? as u8 | 0x80));
        } else if let Some(byte) = byte_escape(rest) {
            text.push(char::from(byte));
        } else if eat(rest, r"\X2\") {
            let units: Vec<_> = run(rest, 4)?.into_iter().map(|unit| unit as u16).collect();
            text += &String::from_utf16(&units)?;
        } else if eat(rest, r"\X4\") {
            text.extend(run(rest, 8)?.into_iter().filter_map(char::from_u32));
        } else if !eat(rest, r"\PA\") {
            text.push(next(rest)?);
        }
    }
}

fn byte_escape(rest: &mut &str) -> Option<u8> {
    let (digits, after) = rest.strip_prefix(r"\X\")?.split_at_checked(2)?;
    let byte = u8::from_str_radix(digits, 16).ok()?;
    *rest = after;
    Some(byte)
}

fn run(rest: &mut &str, digits: usize) -> Result<Vec<u32>> {
    let (hex, after) = rest.split_once(r"\X0").context("an open run")?;
    // One exporter leaves out the last backslash.
    *rest = after.strip_prefix('\\').unwrap_or(after);
    let unit = |chunk| Ok(u32::from_str_radix(str::from_utf8(chunk)?, 16)?);
    hex.as_bytes().chunks(digits).map(unit).collect()
}

fn eat(rest: &mut &str, prefix: &str) -> bool {
    let Some(after) = rest.strip_prefix(prefix) else {
        return false;
    };
    *rest = after;
    true
}

fn next(rest: &mut &str) -> Result<char> {
    let Some(first) = rest.chars().next() else {
        bail!("an open string");
    };
    *rest = &rest[first.len_utf8()..];
    Ok(first)
}
