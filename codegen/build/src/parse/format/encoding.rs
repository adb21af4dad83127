//! Reading a file so that it can be written back as it came.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::source;

pub struct Encoded {
    /// With `\n` at the ends of lines.
    pub text: String,
    encoding: &'static Encoding,
    byte_order_mark: Vec<u8>,
    line_end: &'static str,
}

impl Encoded {
    /// `None` if some bytes are no text in the file's encoding.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (encoding, length) =
            Encoding::for_bom(bytes).unwrap_or_else(|| (source::guess_encoding(bytes), 0));
        let (mark, rest) = bytes.split_at(length);
        let text = encoding.decode_without_bom_handling_and_without_replacement(rest)?;
        let first_line = text.split_inclusive('\n').next().unwrap_or_default();
        let is_of_windows = first_line.ends_with("\r\n");
        Some(Self {
            text: source::with_plain_line_ends(&text),
            encoding,
            byte_order_mark: mark.to_vec(),
            line_end: if is_of_windows { "\r\n" } else { "\n" },
        })
    }

    pub fn encode(&self, text: &str) -> Vec<u8> {
        let lines = text.replace('\n', self.line_end);
        let mut bytes = self.byte_order_mark.clone();
        // The library writes no UTF-16.
        if self.encoding == UTF_16LE {
            bytes.extend(lines.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(lines.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            bytes.extend_from_slice(&self.encoding.encode(&lines).0);
        }
        bytes
    }
}
