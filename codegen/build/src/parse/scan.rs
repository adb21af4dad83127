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
    "ABSTRACT", "AGGREGATE", "ALIAS", "AND", "ANDOR", "ARRAY", "AS", "BAG", "BASED_ON", "BEGIN",
    "BINARY", "BOOLEAN", "BY", "CASE", "CONSTANT", "DERIVE", "DIV", "ELSE", "END", "END_ALIAS",
    "END_CASE", "END_CONSTANT", "END_ENTITY", "END_FUNCTION", "END_IF", "END_LOCAL",
    "END_PROCEDURE", "END_REPEAT", "END_RULE", "END_SCHEMA", "END_SUBTYPE_CONSTRAINT", "END_TYPE",
    "ENTITY", "ENUMERATION", "ESCAPE", "EXTENSIBLE", "FIXED", "FOR", "FROM", "FUNCTION", "GENERIC",
    "GENERIC_ENTITY", "IF", "IN", "INTEGER", "INVERSE", "LIKE", "LIST", "LOCAL", "LOGICAL", "MOD",
    "NOT", "NUMBER", "OF", "ONEOF", "OPTIONAL", "OR", "OTHERWISE", "PROCEDURE", "QUERY", "REAL",
    "REFERENCE", "RENAMED", "REPEAT", "RETURN", "RULE", "SCHEMA", "SELECT", "SELF", "SET", "SKIP",
    "STRING", "SUBTYPE", "SUBTYPE_CONSTRAINT", "SUPERTYPE", "THEN", "TO", "TOTAL_OVER", "TYPE",
    "UNIQUE", "UNTIL", "USE", "VAR", "WHERE", "WHILE", "WITH", "XOR",
];

#[derive(Default)]
pub struct Scanned {
    pub folded: String,
    pub remarks: Vec<Range<usize>>,
    /// Where each declaration of a schema, and each schema, starts or ends. Recovery skips to these.
    pub boundaries: Vec<usize>,
    pub schema_names: Vec<String>,
}

/// What is wrong with a text, and where.
pub struct Fault {
    pub place: Range<usize>,
    pub message: String,
}

struct Scanner<'a> {
    text: &'a str,
    folded: Vec<u8>,
    scanned: Scanned,
    depth: Depth,
    follows_schema: bool,
}

pub fn scan(text: &str) -> Result<Scanned, Fault> {
    let mut scanner = Scanner {
        text,
        folded: text.as_bytes().to_vec(),
        scanned: Scanned::default(),
        depth: Depth::default(),
        follows_schema: false,
    };
    let mut start = 0;
    while start < text.len() {
        let end = scanner.token(start)?;
        if let Err(message) = scanner.depth.check() {
            return Err(Fault {
                place: start..end,
                message,
            });
        }
        start = end;
    }
    let folded = String::from_utf8_lossy(&scanner.folded).into_owned();
    Ok(Scanned {
        folded,
        ..scanner.scanned
    })
}

impl Scanner<'_> {
    /// Takes in what starts at `start`, and gives its end.
    fn token(&mut self, start: usize) -> Result<usize, Fault> {
        let bytes = self.text.as_bytes();
        let unclosed = |what| Fault {
            place: start..start + 1,
            message: format!("this {what} is never closed"),
        };
        Ok(match bytes[start..] {
            [b'(', b'*', ..] => self.remark(
                start,
                remark_end(bytes, start).ok_or_else(|| unclosed("remark"))?,
            ),
            [b'-', b'-', ..] => self.remark(start, line_end(self.text, start)),
            [quote @ (b'\'' | b'"'), ..] => {
                let length = self.text[start + 1..].find(char::from(quote));
                start + length.ok_or_else(|| unclosed("string"))? + 2
            }
            [b'\t' | 0x0B | 0x0C, ..] => {
                self.folded[start] = b' ';
                start + 1
            }
            [b'0'..=b'9', ..] => number_end(bytes, start),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => self.word(start),
            _ => {
                self.depth.symbol(bytes[start]);
                start + 1
            }
        })
    }

    fn remark(&mut self, start: usize, end: usize) -> usize {
        self.folded[start..end].fill(b' ');
        self.scanned.remarks.push(start..end);
        end
    }

    /// Keywords go to upper case, and names to lower.
    fn word(&mut self, start: usize) -> usize {
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let end = start + self.folded[start..].iter().take_while(is_in_word).count();
        let word = &mut self.folded[start..end];
        word.make_ascii_uppercase();
        let keyword = keyword(word);
        if self.follows_schema {
            self.scanned
                .schema_names
                .push(self.text[start..end].to_ascii_uppercase());
        }
        self.follows_schema = keyword == Some("SCHEMA");
        match keyword {
            Some(keyword) if self.depth.keyword(keyword) => self.scanned.boundaries.push(start),
            Some(_) => {}
            None => word.make_ascii_lowercase(),
        }
        end
    }
}

fn keyword(upper: &[u8]) -> Option<&'static str> {
    KEYWORDS
        .binary_search_by(|keyword| keyword.as_bytes().cmp(upper))
        .ok()
        .map(|at| KEYWORDS[at])
}

fn line_end(text: &str, start: usize) -> usize {
    text[start..]
        .find('\n')
        .map_or(text.len(), |length| start + length)
}

/// Remarks nest.
fn remark_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut open = 1;
    let mut at = start + 2;
    while open > 0 {
        let change = match bytes.get(at..at + 2)? {
            b"(*" => 1,
            b"*)" => -1,
            _ => 0,
        };
        open += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}

/// Passes digits and any exponent, whose `E` is no name.
fn number_end(bytes: &[u8], mut at: usize) -> usize {
    at += bytes[at..]
        .iter()
        .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
        .count();
    at + usize::from(matches!(
        bytes[at..],
        [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..]
    ))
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
            b'(' | b'{' => self.brackets += 1,
            b'[' => {
                self.brackets += 1;
                self.chain += 1;
            }
            b')' | b']' | b'}' => self.brackets = self.brackets.saturating_sub(1),
            b';' => {
                self.prefixes = 0;
                self.chain = 0;
            }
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
            Err(format!(
                "nesting passes the limit of {NESTING_LIMIT} levels here"
            ))
        } else if self.chain > CHAIN_LIMIT {
            Err(format!(
                "one statement passes the limit of {CHAIN_LIMIT} operators here"
            ))
        } else {
            Ok(())
        }
    }
}
