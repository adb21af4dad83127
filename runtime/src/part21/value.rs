//! The one lexer: space, comments and parameter values, parsed straight into cells.

use encoding_rs::Encoding;

use super::number::{self, Number};
use super::{is_name_byte, string, upper_case};
use crate::schema::{ItemId, Tables, TypeId};
use crate::store::{Arena, Cell, Problem, SOURCE_TEXT_LIMIT};
use crate::{HashMap, Logical, Severity, limits};

/// A syntax error that ends its record.
#[derive(Clone, Copy)]
pub enum Fault {
    Expected(&'static str),
    TooDeep,
    DecimalComma,
    UnclosedString,
    TooManyValues,
    TooManyKinds,
    NumberTooLarge,
}

pub struct Lexer<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub arena: Arena,
    /// The values of the lists that are still open.
    pub stack: Vec<Cell>,
    pub problems: Vec<Problem>,
    /// Whether `text` is the source itself, so that cells can point into it.
    pub is_source: bool,
    pub tables: &'static Tables,
    pub encoding: Option<&'static Encoding>,
    items: HashMap<&'a [u8], Option<ItemId>>,
    types: HashMap<&'a [u8], Option<TypeId>>,
}

impl<'a> Lexer<'a> {
    pub fn new(
        text: &'a [u8],
        tables: &'static Tables,
        encoding: Option<&'static Encoding>,
    ) -> Self {
        Self {
            text,
            at: 0,
            arena: Arena::default(),
            stack: Vec::new(),
            problems: Vec::new(),
            is_source: true,
            tables,
            encoding,
            items: HashMap::default(),
            types: HashMap::default(),
        }
    }

    /// The next byte, or 0 at the end.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    /// Passes space and comments, and gives the next byte.
    #[inline(always)]
    pub fn skip_space(&mut self) -> u8 {
        loop {
            match self.peek() {
                b' ' | b'\n' | b'\r' | b'\t' | 0x0C => self.at += 1,
                b'/' | b'\\' | 0xC2 | 0xEF if self.skip_unusual_space() => {}
                byte => return byte,
            }
        }
    }

    #[cold]
    fn skip_unusual_space(&mut self) -> bool {
        self.at += match &self.text[self.at..] {
            [b'/', b'*', ..] => self.comment_length(),
            [0xC2, 0xA0, ..] => {
                self.warn(self.at, "a no-break space was read as a space");
                2
            }
            // A byte-order mark, and the directives to print a new line or page.
            [0xEF, 0xBB, 0xBF, ..] | [b'\\', b'N' | b'F', b'\\', ..] => 3,
            _ => return false,
        };
        true
    }

    /// The length of the comment that starts here, with its `/*` and `*/`.
    fn comment_length(&mut self) -> usize {
        let rest = &self.text[self.at..];
        if let Some(length) = memchr::memmem::find(&rest[2..], b"*/") {
            return length + 4;
        }
        let problem = Problem::syntax(Severity::Error, self.at, "this comment is never closed");
        self.problems
            .push(problem.skipping(self.at..self.text.len()));
        rest.len()
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte || self.skip_space() == byte;
        self.at += usize::from(found);
        found
    }

    /// Passes `byte`, which a message calls `what`.
    #[inline(always)]
    pub fn expect(&mut self, byte: u8, what: &'static str) -> Result<(), Fault> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(Fault::Expected(what))
        }
    }

    /// Passes `word`, in any letter case, if it comes next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.skip_space();
        let end = self.at + word.len();
        let found = self
            .text
            .get(self.at..end)
            .is_some_and(|next| next.eq_ignore_ascii_case(word.as_bytes()))
            && !self.text.get(end).copied().is_some_and(is_name_byte);
        self.at = if found { end } else { self.at };
        found
    }

    /// The keyword that starts here, which is empty if none does.
    #[inline(always)]
    pub fn keyword(&mut self) -> &'a [u8] {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let marked = usize::from(rest.first() == Some(&b'!'));
        let length = marked
            + rest[marked..]
                .iter()
                .take_while(|&&byte| is_name_byte(byte))
                .count();
        self.at += length;
        &rest[..length]
    }

    /// Reads `(a, b, ..)` onto the stack.
    #[inline(always)]
    pub fn values(&mut self, depth: usize) -> Result<(), Fault> {
        self.expect(b'(', "`(`")?;
        if self.skip_space() == b')' {
            self.at += 1;
            return Ok(());
        }
        loop {
            let cell = self.value(depth)?;
            self.stack.push(cell);
            match self.skip_space() {
                b',' => self.at += 1,
                b')' => break,
                _ => return Err(Fault::Expected("`,` or `)`")),
            }
        }
        self.at += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn value(&mut self, depth: usize) -> Result<Cell, Fault> {
        let first = self.skip_space();
        let start = self.at;
        match first {
            b'#' => match number::instance_number(self.text, start + 1) {
                Some((id, end)) => {
                    self.at = end;
                    Ok(self.arena.push_reference(id))
                }
                None => self.invalid(start),
            },
            b'$' | b'*' => {
                self.at += 1;
                Ok(if first == b'$' {
                    Cell::UNSET
                } else {
                    Cell::DERIVED
                })
            }
            b'(' => self.list(depth + 1),
            b'\'' => self.string(),
            b'.' if !self.text.get(start + 1).is_some_and(u8::is_ascii_digit) => self.item(),
            b'0'..=b'9' | b'-' | b'+' | b'.' => self.number(),
            b'"' => self.binary(),
            _ => self.typed(depth + 1),
        }
    }

    fn nested_values(&mut self, depth: usize) -> Result<usize, Fault> {
        let base = self.stack.len();
        let outcome = if depth > limits::NESTING {
            Err(Fault::TooDeep)
        } else {
            self.values(depth)
        };
        outcome
            .inspect_err(|_| self.stack.truncate(base))
            .map(|()| base)
    }

    #[inline(always)]
    fn list(&mut self, depth: usize) -> Result<Cell, Fault> {
        let base = self.nested_values(depth)?;
        let list = self.arena.push_list(&self.stack[base..]);
        self.stack.truncate(base);
        Ok(list)
    }

    fn typed(&mut self, depth: usize) -> Result<Cell, Fault> {
        let start = self.at;
        let name = self.keyword();
        if name.is_empty() || self.skip_space() != b'(' {
            return self.invalid(start);
        }
        let base = self.nested_values(depth)?;
        let inner = match self.stack[base..] {
            [inner] => Ok(inner),
            [_, _]
                if self.text[..self.at - 1]
                    .last()
                    .is_some_and(u8::is_ascii_digit) =>
            {
                Err(Fault::DecimalComma)
            }
            _ => Err(Fault::Expected("one value after the name of a type")),
        };
        self.stack.truncate(base);
        let tables = self.tables;
        Ok(
            match *self
                .types
                .entry(name)
                .or_insert_with(|| tables.find_type(&upper_case(name)))
            {
                Some(ty) => self.arena.push_typed(ty, inner?),
                None => self.arena.push_unknown_typed(&upper_case(name), inner?),
            },
        )
    }

    #[inline(always)]
    fn number(&mut self) -> Result<Cell, Fault> {
        let start = self.at;
        let ends_value = |at| {
            matches!(
                self.text.get(at),
                None | Some(b',' | b')' | b'/' | b'\\' | ..=b' ' | 0xC2)
            )
        };
        let Some(scanned) =
            number::scan(self.text, start).filter(|scanned| ends_value(scanned.end))
        else {
            return self.invalid(start);
        };
        self.at = scanned.end;
        if !scanned.is_legal {
            self.warn_of_spelling(start);
        }
        Ok(match scanned.number {
            Number::Integer(value) => self.arena.push_integer(value),
            Number::Real(value) => Cell::real(value),
        })
    }

    #[cold]
    fn warn_of_spelling(&mut self, start: usize) {
        let spelling = String::from_utf8_lossy(&self.text[start..self.at]);
        self.warn(
            start,
            format!("`{spelling}` is no legal REAL: write a digit and a point, then any `E`"),
        );
    }

    fn item(&mut self) -> Result<Cell, Fault> {
        let start = self.at;
        self.at += 1;
        let name = self.keyword();
        if name.is_empty() || self.peek() != b'.' {
            return self.invalid(start);
        }
        self.at += 1;
        if let Some(truth) = Logical::from_letter(name) {
            return Ok(Cell::logical(truth));
        }
        let tables = self.tables;
        let find = || tables.find_item(&upper_case(name));
        Ok(match *self.items.entry(name).or_insert_with(find) {
            Some(id) => Cell::item(id),
            None => self.arena.push_unknown_item(&upper_case(name)),
        })
    }

    fn string(&mut self) -> Result<Cell, Fault> {
        let start = self.at + 1;
        let rest = &self.text[start..];
        let length = string::plain_length(rest);
        let is_plain =
            matches!(rest[length..], [b'\'', next, ..] if !matches!(next, b'\'' | b'\n' | b'\r'));
        if is_plain && length <= SOURCE_TEXT_LIMIT && self.is_source {
            self.at = start + length + 1;
            return Ok(Cell::source_text(start, length));
        }
        let decoded =
            string::decode(self.text, start, self.encoding).ok_or(Fault::UnclosedString)?;
        self.at = decoded.end;
        for warning in decoded.warnings {
            self.warn(start, warning);
        }
        Ok(self.arena.push_text(&decoded.text))
    }

    fn binary(&mut self) -> Result<Cell, Fault> {
        let start = self.at;
        let mut hex = String::new();
        let mut end = start + 1;
        loop {
            match self.text[end..] {
                [digit, ..] if digit.is_ascii_hexdigit() => hex.push(char::from(digit)),
                [b'\r' | b'\n', ..] => {}
                [b'\\', b'N' | b'F', b'\\', ..] => end += 2,
                _ => break,
            }
            end += 1;
        }
        if self.text.get(end) != Some(&b'"')
            || !matches!(hex.as_bytes(), [b'0'] | [b'0'..=b'3', _, ..])
        {
            return self.invalid(start);
        }
        self.at = end + 1;
        Ok(self.arena.push_binary(&hex))
    }

    /// Keeps text that is no value in its slot, if it is clear where it ends.
    #[cold]
    fn invalid(&mut self, start: usize) -> Result<Cell, Fault> {
        let rest = self.text.get(start..).unwrap_or_default();
        let length = rest
            .iter()
            .take_while(|byte| !b",()';=".contains(byte))
            .count();
        let token = rest[..length].trim_ascii();
        self.at = start;
        if !matches!(rest.get(length), Some(b',' | b')'))
            || token.iter().any(|byte| b"\r\n".contains(byte))
        {
            return Err(Fault::Expected("a value"));
        }
        self.at += length;
        if token.is_empty() {
            self.warn(
                start,
                "a value is missing between commas, and was read as `$`",
            );
            return Ok(Cell::UNSET);
        }
        let token = String::from_utf8_lossy(token).into_owned();
        let shown: String = token.escape_debug().take(60).collect();
        let message = match token.trim_start_matches(['-', '+']) {
            digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("`{shown}` is no 64-bit integer")
            }
            _ if is_of_third_edition(&token) => format!(
                "`{shown}` is not a valid value here: references to values and to constants, \
                 from Part 21's third edition, are not supported"
            ),
            _ => format!("`{shown}` is not a valid value"),
        };
        self.error(start, message);
        Ok(self.arena.push_invalid(&token))
    }

    fn warn(&mut self, offset: usize, message: impl Into<String>) {
        self.problems
            .push(Problem::syntax(Severity::Warning, offset, message));
    }

    pub fn error(&mut self, offset: usize, message: impl Into<String>) {
        self.problems
            .push(Problem::syntax(Severity::Error, offset, message));
    }

    /// A fault at the present position, in words.
    pub fn explain(&self, fault: Fault) -> String {
        match fault {
            Fault::Expected(what) if self.is_at_end() => {
                format!("the file ends where {what} should be")
            }
            Fault::Expected(what) => {
                let next = &self.text[self.at..self.text.len().min(self.at + 24)];
                let next = String::from_utf8_lossy(next);
                let next = next
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .replace(char::is_control, "\u{fffd}");
                format!("expected {what}, found `{next}`")
            }
            Fault::TooDeep => format!("brackets are nested past the limit of {}", limits::NESTING),
            Fault::DecimalComma => {
                "two numbers stand for one value; a decimal comma is the likely cause".into()
            }
            Fault::UnclosedString => "this string is never closed".into(),
            Fault::TooManyValues => {
                format!("the record is past the limit of {} attributes", u16::MAX)
            }
            Fault::NumberTooLarge => format!(
                "the instance's number is past the limit of {}",
                limits::INSTANCE_NUMBER
            ),
            Fault::TooManyKinds => {
                format!(
                    "the file is past the limit of {} different entities",
                    limits::KINDS
                )
            }
        }
    }
}

/// `@12`, `@NAME` or `#NAME`.
fn is_of_third_edition(token: &str) -> bool {
    match token.as_bytes() {
        [b'@', _, ..] | [b'#', b'A'..=b'Z', ..] => token.bytes().skip(1).all(is_name_byte),
        _ => false,
    }
}
