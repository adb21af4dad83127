//! The text of input files, and places in it.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Bytes in one input file. The largest published schemas have a few megabytes.
const SIZE_LIMIT: u64 = 64 << 20;

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, other: Self) -> Self {
        Self {
            end: other.end,
            ..self
        }
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Every file that one run has read.
#[derive(Default)]
pub struct Sources {
    pub files: Vec<File>,
}

impl Sources {
    pub fn read(&mut self, path: &Path) -> Result<usize> {
        Ok(self.add(path, read_text(path)?))
    }

    pub fn add(&mut self, path: &Path, text: String) -> usize {
        self.files.push(File {
            path: path.to_owned(),
            text,
        });
        self.files.len() - 1
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.start..span.end]
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    use std::io::Read;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes))
        .map_err(Error::io(path))?;
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(Error::Usage(format!(
            "{} is past the limit of {} MiB",
            path.display(),
            SIZE_LIMIT >> 20
        )));
    }
    Ok(bytes)
}

/// The files under `folder` that have this extension, in a fixed order.
pub fn files_under(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in walkdir::WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
    {
        let entry = entry.map_err(|error| {
            Error::io(folder)(
                error
                    .into_io_error()
                    .unwrap_or(std::io::ErrorKind::Other.into()),
            )
        })?;
        let extension = entry.path().extension().unwrap_or_default();
        if entry.file_type().is_file()
            && (entry.depth() == 0
                || extensions
                    .iter()
                    .any(|it| extension.eq_ignore_ascii_case(it)))
        {
            paths.push(entry.into_path());
        }
    }
    Ok(paths)
}

/// The one place where encodings, line ends and odd spaces are evened out.
pub fn decode(bytes: &[u8]) -> String {
    // A byte-order mark overrides the guess.
    let text = guess_encoding(bytes).decode(bytes).0;
    with_plain_line_ends(&text).replace('\u{a0}', " ")
}

pub fn guess_encoding(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    }
}

/// With `\n` at the end of each line, and none of the padding that old programs put after the last.
pub fn with_plain_line_ends(text: &str) -> String {
    text.trim_end_matches(|c: char| c == '\u{1a}' || c == '\0' || c.is_whitespace())
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        + "\n"
}
