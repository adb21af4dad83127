//! The lexical pass before the grammar: it lifts out remarks, folds letter case and bounds nesting.
//!
//! Its output has the length of its input, so offsets in one are offsets in the other.

use std::ops::Range;

/// How deep brackets, statements, types and chains of operators may go, all counted together.
pub const NESTING_LIMIT: usize = 200;
/// Operators and qualifiers in one statement, since each makes its tree one level deeper.
pub const CHAIN_LIMIT: usize = 5_000;

/// Sorted.
#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "ABSTRACT", "AGGREGATE", "ALIAS", "AND", "ANDOR", "ARRAY", "AS", "BAG", "BASED_ON", "BEGIN", "BINARY", "BOOLEAN",
    "BY", "CASE", "CONSTANT", "DERIVE", "DIV", "ELSE", "END", "END_ALIAS", "END_CASE", "END_CONSTANT", "END_ENTITY",
    "END_FUNCTION", "END_IF", "END_LOCAL", "END_PROCEDURE", "END_REPEAT", "END_RULE", "END_SCHEMA",
    "END_SUBTYPE_CONSTRAINT", "END_TYPE", "ENTITY", "ENUMERATION", "ESCAPE", "EXTENSIBLE", "FIXED", "FOR", "FROM",
    "FUNCTION", "GENERIC", "GENERIC_ENTITY", "IF", "IN", "INTEGER", "INVERSE", "LIKE", "LIST", "LOCAL", "LOGICAL",
    "MOD", "NOT", "NUMBER", "OF", "ONEOF", "OPTIONAL", "OR", "OTHERWISE", "PROCEDURE", "QUERY", "REAL", "REFERENCE",
    "RENAMED", "REPEAT", "RETURN", "RULE", "SCHEMA", "SELECT", "SELF", "SET", "SKIP", "STRING", "SUBTYPE",
    "SUBTYPE_CONSTRAINT", "SUPERTYPE", "THEN", "TO", "TOTAL_OVER", "TYPE", "UNIQUE", "UNTIL", "USE", "VAR", "WHERE",
    "WHILE", "WITH", "XOR",
];

#[derive(Default)]
pub struct Scanned {
    pub folded: String,
    pub remarks: Vec<Range<usize>>,
    /// Where each declaration of a schema, and each schema, starts or ends. Recovery skips to these.
    pub boundaries: Vec<usize>,
    pub schema_names: Vec<String>,
}

pub fn scan(text: &str) -> Result<Scanned, (Range<usize>, String)> {
    let mut bytes = text.as_bytes().to_vec();
    let mut scanned = Scanned::default();
    let mut depth = Depth::default();
    let (mut at, mut follows_schema) = (0, false);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        let unclosed = |what: &str| (start..start + 1, format!("this {what} is never closed"));
        at += 1;
        match (byte, bytes.get(at)) {
            (b'(', Some(b'*')) | (b'-', Some(b'-')) => {
                at = if byte == b'(' {
                    remark_end(&bytes, start).ok_or_else(|| unclosed("remark"))?
                } else {
                    line_end(text, start)
                };
                bytes[start..at].fill(b' ');
                scanned.remarks.push(start..at);
            }
            (b'\'' | b'"', _) => {
                at += text[at..].find(char::from(byte)).ok_or_else(|| unclosed("string"))? + 1
            }
            (b'\t' | 0x0B | 0x0C, _) => bytes[start] = b' ',
            _ if byte.is_ascii_digit() => at = number_end(&bytes, at),
            _ if byte.is_ascii_alphabetic() => {
                at += bytes[at..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
                    .count();
                let word = &mut bytes[start..at];
                word.make_ascii_uppercase();
                let keyword = keyword(word);
                if std::mem::replace(&mut follows_schema, keyword == Some("SCHEMA")) {
                    scanned.schema_names.push(text[start..at].to_ascii_uppercase());
                }
                match keyword {
                    Some(keyword) if depth.keyword(keyword) => scanned.boundaries.push(start),
                    Some(_) => {}
                    None => word.make_ascii_lowercase(),
                }
            }
            _ => depth.symbol(byte),
        }
        depth.check().map_err(|message| (start..at, message))?;
    }
    scanned.folded = String::from_utf8_lossy(&bytes).into_owned();
    Ok(scanned)
}

fn keyword(upper: &[u8]) -> Option<&'static str> {
    KEYWORDS.binary_search_by(|keyword| keyword.as_bytes().cmp(upper)).ok().map(|at| KEYWORDS[at])
}

fn line_end(text: &str, start: usize) -> usize {
    text[start..].find('\n').map_or(text.len(), |length| start + length)
}

fn remark_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    let mut open = 0_usize;
    loop {
        match bytes.get(at..at + 2)? {
            b"(*" => (open, at) = (open + 1, at + 2),
            b"*)" if open == 1 => return Some(at + 2),
            b"*)" => (open, at) = (open - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// Passes digits and any exponent, whose `E` is no name.
fn number_end(bytes: &[u8], mut at: usize) -> usize {
    at += bytes[at..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    at + usize::from(matches!(bytes[at..], [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..]))
}

/// An upper bound on the depth of the tree that the text so far would give.
#[derive(Default)]
struct Depth {
    brackets: usize,
    blocks: usize,
    algorithms: usize,
    /// `OF`s since the last `;`.
    prefixes: usize,
    chain: usize,
}

impl Depth {
    fn symbol(&mut self, byte: u8) {
        match byte {
            b'(' | b'[' | b'{' => {
                (self.brackets, self.chain) = (self.brackets + 1, self.chain + usize::from(byte == b'['))
            }
            b')' | b']' | b'}' => self.brackets = self.brackets.saturating_sub(1),
            b';' => (self.prefixes, self.chain) = (0, 0),
            b'+' | b'-' | b'*' | b'/' | b'|' | b'.' | b'\\' => self.chain += 1,
            _ => {}
        }
    }

    /// Gives whether the keyword starts something at the level of a schema.
    fn keyword(&mut self, keyword: &str) -> bool {
        let is_outermost = self.algorithms == 0;
        match keyword {
            "IF" | "REPEAT" | "CASE" | "BEGIN" | "ALIAS" => self.blocks += 1,
            "END_IF" | "END_REPEAT" | "END_CASE" | "END" | "END_ALIAS" => {
                self.blocks = self.blocks.saturating_sub(1)
            }
            "FUNCTION" | "PROCEDURE" | "RULE" => self.algorithms += 1,
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" => {
                self.algorithms = self.algorithms.saturating_sub(1)
            }
            "END_SCHEMA" => *self = Self::default(),
            "OF" => self.prefixes += 1,
            "AND" | "OR" | "XOR" | "NOT" | "DIV" | "MOD" => self.chain += 1,
            _ => {}
        }
        let starts = [
            "ENTITY",
            "TYPE",
            "FUNCTION",
            "PROCEDURE",
            "RULE",
            "SUBTYPE_CONSTRAINT",
            "CONSTANT",
            "USE",
            "REFERENCE",
        ];
        keyword.ends_with("SCHEMA") || (is_outermost && starts.contains(&keyword))
    }

    fn check(&self) -> Result<(), String> {
        if self.brackets + self.blocks + self.algorithms + self.prefixes > NESTING_LIMIT {
            Err(format!("nesting passes the limit of {NESTING_LIMIT} levels here"))
        } else if self.chain > CHAIN_LIMIT {
            Err(format!("one statement passes the limit of {CHAIN_LIMIT} operators here"))
        } else {
            Ok(())
        }
    }
}
