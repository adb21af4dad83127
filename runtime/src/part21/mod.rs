//! ISO 10303-21: read leniently, write strictly.

#[cfg(feature = "zip")]
mod archive;
mod header;
mod header_checks;
mod header_edit;
mod links;
#[cfg(not(feature = "zip"))]
mod no_archive;
mod number;
mod other_schemas;
mod outline;
mod read_back;
mod reader;
mod record;
mod rewrite;
mod save;
mod scope;
mod sections;
mod source;
mod string;
mod value;
mod writer;

pub use header::{HeaderRecord, new_file};
pub use header_edit::SavedHeader;
pub use rewrite::{NewValue, Patch, Rewrite};
pub use source::{ReadOptions, Source};
pub use writer::Style;

#[cfg(not(feature = "zip"))]
use self::no_archive as archive;
use self::outline::Outline;
use self::source::Packaging;
use crate::store::Store;

/// A whole file: its instances, and what it takes to write them back as they came.
#[derive(Clone)]
pub struct Document {
    pub store: Store,
    pub header: Vec<HeaderRecord>,
    header_places: Vec<header_edit::HeaderPlace>,
    /// Where a further record of the header would go.
    header_end: usize,
    outline: Outline,
    packaging: Packaging,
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
