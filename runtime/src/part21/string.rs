//! Strings with escapes, line breaks or raw 8-bit text. Finding the end and decoding are one pass,
//! since `\S\'` hides an apostrophe.

use encoding_rs::Encoding;

pub struct Decoded {
    pub text: String,
    /// The offset after the closing apostrophe.
    pub end: usize,
    pub warnings: Vec<&'static str>,
}

/// Decodes the string whose content begins at `start`. `None` if it is never closed.
pub fn decode(source: &[u8], start: usize, encoding: Option<&'static Encoding>) -> Option<Decoded> {
    let decoded = Decoded { text: String::new(), end: start, warnings: Vec::new() };
    let mut decoder = Decoder { source, encoding, page: None, raw: Vec::new(), out: decoded };
    loop {
        match decoder.next()? {
            b'\'' if decoder.eat(b"'") => decoder.raw.push(b'\''),
            b'\'' => break,
            b'\\' => decoder.escape(),
            byte => decoder.raw_byte(byte),
        }
    }
    decoder.flush();
    Some(decoder.out)
}

struct Decoder<'a> {
    source: &'a [u8],
    encoding: Option<&'static Encoding>,
    /// The part of ISO 8859 that `\S\` draws on, unless it is the first.
    page: Option<&'static Encoding>,
    /// Unescaped bytes that wait to be decoded together.
    raw: Vec<u8>,
    out: Decoded,
}

impl Decoder<'_> {
    /// Line breaks are no part of a string, even inside an escape.
    fn next(&mut self) -> Option<u8> {
        loop {
            let byte = *self.source.get(self.out.end)?;
            self.out.end += 1;
            if byte != b'\n' && byte != b'\r' {
                return Some(byte);
            }
        }
    }

    /// Runs `read`, and steps back if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.out.end;
        let result = read(self);
        if result.is_none() {
            self.out.end = start;
        }
        result
    }

    fn eat(&mut self, expected: &[u8]) -> bool {
        self.attempt(|this| expected.iter().all(|&byte| this.next() == Some(byte)).then_some(())).is_some()
    }

    fn hex(&mut self, width: usize) -> Option<u32> {
        self.attempt(|this| {
            (0..width).try_fold(0, |sum, _| Some(sum << 4 | char::from(this.next()?).to_digit(16)?))
        })
    }

    fn warn(&mut self, warning: &'static str) {
        if !self.out.warnings.contains(&warning) {
            self.out.warnings.push(warning);
        }
    }

    fn raw_byte(&mut self, byte: u8) {
        self.raw.push(byte);
        // In double-byte encodings, the second byte may look like a backslash.
        let leads_pair = self.encoding.is_some_and(|encoding| match byte {
            0xA1..=0xDF if encoding == encoding_rs::SHIFT_JIS => false,
            _ => byte > 0x80 && !encoding.is_single_byte() && encoding != encoding_rs::UTF_8,
        });
        if leads_pair && let Some(trail) = self.attempt(|this| this.next().filter(|&trail| trail >= b'0')) {
            self.raw.push(trail);
        }
    }

    fn flush(&mut self) {
        let mut raw = std::mem::take(&mut self.raw);
        let encoding = self.encoding.unwrap_or(encoding_rs::UTF_8);
        match encoding.decode_without_bom_handling_and_without_replacement(&raw) {
            Some(text) => self.out.text.push_str(&text),
            None => {
                self.out.text.push_str(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(&raw).0);
                self.warn("raw 8-bit text was read as Windows-1252; --encoding picks another encoding");
            }
        }
        raw.clear();
        self.raw = raw;
    }

    fn push(&mut self, c: char) {
        self.flush();
        self.out.text.push(c);
    }

    fn escape(&mut self) {
        if self.eat(b"\\") {
            self.raw.push(b'\\');
        } else if let Some(byte) = self.attempt(|this| this.eat(b"X\\").then(|| this.hex(2))?) {
            self.push(char::from(byte as u8));
        } else if self.eat(b"X2\\") {
            self.run(4);
        } else if self.eat(b"X4\\") {
            self.run(8);
        } else if let Some(byte) =
            self.attempt(|this| this.eat(b"S\\").then(|| this.next())?.filter(u8::is_ascii))
        {
            self.upper_half(byte);
        } else if let Some(part) = self.attempt(Self::page_directive) {
            self.page =
                (part > 1).then(|| Encoding::for_label(format!("iso-8859-{part}").as_bytes())).flatten();
        } else {
            self.raw.push(b'\\');
            self.warn("a backslash that starts no escape was kept as text; Part 21 doubles it");
        }
    }

    fn page_directive(&mut self) -> Option<u8> {
        let letter = self.eat(b"P").then(|| self.next())?.filter(|letter| (b'A'..=b'I').contains(letter))?;
        self.eat(b"\\").then_some(letter - b'A' + 1)
    }

    fn upper_half(&mut self, byte: u8) {
        // Some writers double this apostrophe. The second one ends the string only before a delimiter.
        if byte == b'\'' {
            self.attempt(|this| {
                let after = this.eat(b"'").then(|| this.source[this.out.end..].trim_ascii_start())?;
                let apostrophes = after.iter().take_while(|&&byte| byte == b'\'').count();
                let is_last = matches!(after.get(apostrophes), Some(b',' | b')'));
                (if apostrophes % 2 == 1 { is_last } else { apostrophes == 0 && !is_last }).then_some(())
            });
        }
        let latin = char::from(byte | 0x80);
        let paged =
            self.page.and_then(|page| page.decode_without_bom_handling(&[byte | 0x80]).0.chars().next());
        self.push(paged.unwrap_or(latin));
    }

    /// A `\X2\` or `\X4\` run. What cannot be decoded is kept as it was written.
    fn run(&mut self, width: usize) {
        const BROKEN: &str = "an empty or broken \\X2\\ or \\X4\\ run was kept as text";
        let start = self.out.end;
        let units: Vec<u32> = std::iter::from_fn(|| self.hex(width)).collect();
        let text: Option<String> = match width {
            4 => char::decode_utf16(units.iter().map(|&unit| unit as u16)).map(Result::ok).collect(),
            _ => units.iter().map(|&unit| char::from_u32(unit)).collect(),
        };
        let is_closed = self.eat(b"\\X0") && self.eat(b"\\");
        self.flush();
        match text.filter(|text| !text.is_empty()) {
            Some(text) => {
                self.out.text.push_str(&text);
                if !is_closed {
                    self.warn("a \\X2\\ or \\X4\\ run is cut off before its \\X0\\; its text was kept");
                }
            }
            None => {
                self.raw.extend(if width == 4 { b"\\X2\\" } else { b"\\X4\\" });
                self.raw
                    .extend(self.source[start..self.out.end].iter().filter(|byte| byte.is_ascii_graphic()));
                self.warn(BROKEN);
            }
        }
    }
}
