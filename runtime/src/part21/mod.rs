//! ISO 10303-21: read leniently, write strictly.

mod header;
mod number;
mod reader;
mod record;
mod source;
mod string;
mod value;
mod writer;

pub use header::{HeaderRecord, new_file};
pub use reader::{Outline, read};
pub use source::{ReadOptions, Source};
pub use writer::{save, write, write_normalized};

/// Whether `name` can be written as an entity, a type or an enumeration item.
pub fn is_keyword(name: &str) -> bool {
    let name = name.strip_prefix('!').unwrap_or(name);
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && name.bytes().all(is_name_byte)
}

#[inline]
fn is_name_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

fn upper_case(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_ascii_uppercase()
}
