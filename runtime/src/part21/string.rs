//! Strings with escapes, line breaks or raw 8-bit text. Finding the end and decoding are one
//! pass, since `\S\'` hides an apostrophe.
//!
//! Damage stays within one escape: a broken one never takes a backslash from the next.

use encoding_rs::Encoding;

const RAW_TEXT: &str = "raw 8-bit text was read as Windows-1252; --encoding picks another encoding";
const LONE_BACKSLASH: &str =
    "a backslash that starts no escape was kept as text; Part 21 doubles it";
const BROKEN_RUN: &str = r"an empty or broken \X2\ or \X4\ run was kept as text";
const CUT_RUN: &str = r"a \X2\ or \X4\ run is cut off before its \X0\; its text was kept";
const PADDED_RUN: &str = r"a \X2\ or \X4\ run ends in stray zeros, which were left out";
const SPLIT_PAIR: &str = r"the halves of one character are in two \X2\ runs, and were joined";

/// The bytes that few strings pass.
const USUAL_LENGTH: usize = 96;

pub struct Decoded {
    pub text: String,
    /// The offset after the closing apostrophe.
    pub end: usize,
    pub warnings: Vec<&'static str>,
}

/// Decodes the string whose content begins at `start`. `None` if it is never closed.
pub fn decode(source: &[u8], start: usize, encoding: Option<&'static Encoding>) -> Option<Decoded> {
    let mut decoder = Decoder {
        source,
        at: start,
        encoding,
        page: None,
        raw: Vec::with_capacity(USUAL_LENGTH),
        text: String::with_capacity(USUAL_LENGTH),
        warnings: Vec::new(),
    };
    loop {
        decoder.plain_run();
        match decoder.next()? {
            b'\'' if decoder.eat("'") => decoder.raw.push(b'\''),
            b'\'' => break,
            b'\\' => decoder.escape(),
            byte => decoder.raw_byte(byte),
        }
    }
    decoder.flush();
    Some(Decoded {
        text: decoder.text,
        end: decoder.at,
        warnings: decoder.warnings,
    })
}

struct Decoder<'a> {
    source: &'a [u8],
    at: usize,
    encoding: Option<&'static Encoding>,
    /// The part of ISO 8859 that `\S\` draws on, unless it is the first.
    page: Option<&'static Encoding>,
    /// Unescaped bytes that wait to be decoded together.
    raw: Vec<u8>,
    text: String,
    warnings: Vec<&'static str>,
}

/// A sort of run: how it opens, after its first backslash, and the digits in each of its units.
#[derive(Clone, Copy, PartialEq)]
struct Run {
    opening: &'static str,
    digits: usize,
}

const UTF_16: Run = Run {
    opening: r"X2\",
    digits: 4,
};
const UTF_32: Run = Run {
    opening: r"X4\",
    digits: 8,
};

impl Decoder<'_> {
    /// Takes all the bytes from here on that stand for themselves.
    fn plain_run(&mut self) {
        let rest = &self.source[self.at..];
        let length = plain_length(rest);
        self.raw.extend_from_slice(&rest[..length]);
        self.at += length;
    }

    /// Line breaks are no part of a string, even inside an escape.
    fn next(&mut self) -> Option<u8> {
        loop {
            let byte = *self.source.get(self.at)?;
            self.at += 1;
            if byte != b'\n' && byte != b'\r' {
                return Some(byte);
            }
        }
    }

    /// Runs `read`, and steps back if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let result = read(self);
        if result.is_none() {
            self.at = start;
        }
        result
    }

    /// Runs `test`, and steps back whatever it finds.
    fn look(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.at;
        let is_found = test(self);
        self.at = start;
        is_found
    }

    fn next_if(&mut self, is_wanted: impl FnOnce(&u8) -> bool) -> Option<u8> {
        self.attempt(|this| this.next().filter(is_wanted))
    }

    fn eat(&mut self, expected: &str) -> bool {
        let start = self.at;
        let is_found = expected.bytes().all(|byte| self.next() == Some(byte));
        if !is_found {
            self.at = start;
        }
        is_found
    }

    /// Reads `opening` and then what `read` does, or else nothing.
    fn after<T>(&mut self, opening: &str, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempt(|this| if this.eat(opening) { read(this) } else { None })
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        self.attempt(|this| {
            let mut number = 0;
            for _ in 0..digits {
                number = number << 4 | char::from(this.next()?).to_digit(16)?;
            }
            Some(number)
        })
    }

    fn warn(&mut self, warning: &'static str) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn raw_byte(&mut self, byte: u8) {
        self.raw.push(byte);
        // In double-byte encodings, the second byte may look like a backslash.
        let leads_pair = self.encoding.is_some_and(|encoding| match byte {
            0xA1..=0xDF if encoding == encoding_rs::SHIFT_JIS => false,
            _ => byte > 0x80 && !encoding.is_single_byte() && encoding != encoding_rs::UTF_8,
        });
        if leads_pair && let Some(trail) = self.next_if(|&trail| trail >= b'0') {
            self.raw.push(trail);
        }
    }

    fn flush(&mut self) {
        if self.raw.is_empty() {
            return;
        }
        let encoding = self.encoding.unwrap_or(encoding_rs::UTF_8);
        match encoding.decode_without_bom_handling_and_without_replacement(&self.raw) {
            Some(text) => self.text.push_str(&text),
            None => {
                let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&self.raw);
                self.text.push_str(&text);
                self.warn(RAW_TEXT);
            }
        }
        self.raw.clear();
    }

    fn push(&mut self, c: char) {
        self.flush();
        self.text.push(c);
    }

    /// Keeps text that means nothing as it is written.
    fn keep(&mut self, text: &[u8], warning: &'static str) {
        self.raw.extend(text);
        self.warn(warning);
    }

    /// Decodes what follows a backslash.
    fn escape(&mut self) {
        if self.look(|this| this.eat(r"\") && this.opens_digits()) {
            // Taking the two backslashes for one would leave the escape after them in pieces.
            self.keep(br"\", LONE_BACKSLASH);
        } else if self.eat(r"\") {
            self.raw.push(b'\\');
        } else if let Some(byte) = self.after(r"X\", |this| this.hex(2)) {
            self.push(char::from(byte as u8));
        } else if let Some(run) = self.run_opening() {
            self.run(run);
        } else if let Some(byte) = self.after(r"S\", |this| this.next_if(u8::is_ascii)) {
            self.upper_half(byte);
        } else if let Some(part) = self.after("P", Self::page_number) {
            self.page = match part {
                1 => None,
                _ => Encoding::for_label(format!("iso-8859-{part}").as_bytes()),
            };
        } else if self.eat(r"N\") || self.eat(r"F\") {
            // These tell a printer to start a line or a page, and are no part of the string.
        } else if self.eat(r"X0\") {
            self.keep(br"\X0\", BROKEN_RUN);
        } else {
            self.keep(br"\", LONE_BACKSLASH);
        }
    }

    fn run_opening(&mut self) -> Option<Run> {
        [UTF_16, UTF_32]
            .into_iter()
            .find(|run| self.eat(run.opening))
    }

    /// Whether a hexadecimal escape follows, less its first backslash. Legal text cannot look like
    /// this, as no escape starts with a backslash and a digit.
    fn opens_digits(&mut self) -> bool {
        self.look(|this| match this.run_opening() {
            Some(run) => this.hex(run.digits).is_some(),
            None => this.eat(r"X\") && this.hex(2).is_some(),
        })
    }

    fn page_number(&mut self) -> Option<u8> {
        let letter = self.next_if(|letter| (b'A'..=b'I').contains(letter))?;
        self.eat(r"\").then_some(letter - b'A' + 1)
    }

    fn upper_half(&mut self, byte: u8) {
        if byte == b'\'' && self.look(Self::has_doubling_apostrophe) {
            self.next();
        }
        let upper = byte | 0x80;
        let paged = self.page.and_then(|page| {
            let bytes = [upper];
            page.decode_without_bom_handling(&bytes).0.chars().next()
        });
        self.push(paged.unwrap_or(char::from(upper)));
    }

    /// Some writers double the apostrophe of `\S\'`. The next one is such a double unless the
    /// string needs it for its end.
    fn has_doubling_apostrophe(&mut self) -> bool {
        if !self.eat("'") {
            return false;
        }
        let after = self.source[self.at..].trim_ascii_start();
        let further = after.iter().take_while(|&&byte| byte == b'\'').count();
        let ends_value = matches!(after.get(further), Some(b',' | b')'));
        if further % 2 == 1 {
            ends_value
        } else {
            further == 0 && !ends_value
        }
    }

    /// Decodes a run whose opening was just read. What cannot be decoded is kept as written.
    fn run(&mut self, run: Run) {
        let mut units = self.units(run);
        let rest = self.rest_of_run();
        let is_closed = self.eat_closing();
        if units.is_empty() {
            let closing = if is_closed { r"\X0\" } else { "" };
            let written = [br"\", run.opening.as_bytes(), &rest, closing.as_bytes()];
            return self.keep(&written.concat(), BROKEN_RUN);
        }
        // BIMserver writes out a whole buffer: a byte-order mark, the character and a spare byte.
        let is_padded = !rest.is_empty() && rest.iter().all(|&byte| byte == b'0');
        if is_padded && units[0] == 0xFEFF {
            units.remove(0);
        }
        self.push_units(run, &units);
        if is_padded {
            self.warn(PADDED_RUN);
        } else if !rest.is_empty() {
            self.keep(&rest, BROKEN_RUN);
        } else if !is_closed {
            self.warn(CUT_RUN);
        }
    }

    fn units(&mut self, run: Run) -> Vec<u32> {
        let mut units = Vec::new();
        while let Some(unit) = self.hex(run.digits) {
            units.push(unit);
            let is_first_half = run == UTF_16 && (0xD800..0xDC00).contains(&unit);
            let second_half =
                |this: &mut Self| this.hex(4).filter(|unit| (0xDC00..0xE000).contains(unit));
            if is_first_half && let Some(second) = self.after(r"\X0\\X2\", second_half) {
                units.push(second);
                self.warn(SPLIT_PAIR);
            }
        }
        units
    }

    /// What lies between the last whole unit and the `\X0\`. Nothing, if no `\X0\` comes.
    fn rest_of_run(&mut self) -> Vec<u8> {
        let rest = self.attempt(|this| {
            let mut rest = Vec::new();
            while let Some(byte) = this.next_if(|byte| byte.is_ascii() && !br"\'".contains(byte)) {
                rest.push(byte);
            }
            this.look(|this| this.eat(r"\X0")).then_some(rest)
        });
        rest.unwrap_or_default()
    }

    /// Passes `\X0\`, but leaves its last backslash to an escape that would otherwise have none.
    fn eat_closing(&mut self) -> bool {
        self.eat(r"\X0")
            && !self.look(|this| this.eat(r"\") && this.opens_digits())
            && self.eat(r"\")
    }

    fn push_units(&mut self, run: Run, units: &[u32]) {
        let characters: Vec<Result<char, u32>> = if run == UTF_16 {
            char::decode_utf16(units.iter().map(|&unit| unit as u16))
                .map(|decoded| decoded.map_err(|half| half.unpaired_surrogate().into()))
                .collect()
        } else {
            let character = |&unit: &u32| char::from_u32(unit).ok_or(unit);
            units.iter().map(character).collect()
        };
        let Run { opening, digits } = run;
        for character in characters {
            match character {
                Ok(character) => self.push(character),
                Err(unit) => {
                    let written = format!(r"\{opening}{unit:0digits$X}\X0\");
                    self.keep(written.as_bytes(), BROKEN_RUN);
                }
            }
        }
    }
}

/// How many leading bytes are printable ASCII other than `'` and `\`, found eight at a time.
#[inline(always)]
pub fn plain_length(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, tail) = text.as_chunks::<8>();
    for (number, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let matching = |byte: u8| (word ^ (ONES * u64::from(byte))).wrapping_sub(ONES);
        // Borrows only mark bytes after the first true hit, so the lowest mark is exact.
        let marks = (matching(b'\'') | matching(b'\\') | word.wrapping_sub(ONES * 0x20) | word)
            & (ONES * 0x80);
        if marks != 0 {
            return number * 8 + marks.trailing_zeros() as usize / 8;
        }
    }
    text.len() - tail.len()
        + tail
            .iter()
            .take_while(|byte| matches!(byte, b' '..=b'&' | b'('..=b'[' | b']'..=b'~'))
            .count()
}
