//! Getting from a path to the text of an exchange file, through zip archives and UTF-16.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;

use super::archive::Archive;
use super::header::Header;
use crate::schema::{Tables, choice};
use crate::store::Text;
use crate::{Error, Refusal, Result, limits};

/// How to read a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) any_schema: bool,
    pub(crate) schema: Option<String>,
    pub(crate) threads: usize,
}

impl ReadOptions {
    /// Names the encoding of raw 8-bit text in strings, such as `shift_jis` or `windows-1251`.
    /// Without it, such text is UTF-8 where that is valid and Windows-1252 elsewhere.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let find = |label: &str| {
            Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible())
        };
        let Some(encoding) = find(label).or_else(|| find(&label.replace('_', "-"))) else {
            return Err(Refusal::NoEncoding(label.to_owned()).into());
        };
        Ok(Self {
            encoding: Some(encoding),
            ..self
        })
    }

    /// Reads the file with the schema of this name, whatever its header says.
    pub fn schema(self, name: impl Into<String>) -> Self {
        Self {
            schema: Some(name.into()),
            ..self
        }
    }

    /// [`schema`](Self::schema), for a reader that knows only one.
    #[doc(hidden)]
    pub fn any_schema(self, any_schema: bool) -> Self {
        Self { any_schema, ..self }
    }

    /// The most threads to use, or 0 for one on each core. It needs the `threads` feature.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(super) fn with_encoding(self, encoding: Option<&'static Encoding>) -> Self {
        Self { encoding, ..self }
    }
}

/// An exchange file whose header has been read.
pub struct Source {
    pub(super) text: Text,
    pub(super) packaging: Packaging,
    pub(super) header: Header,
    pub(super) options: ReadOptions,
}

/// What lay between the bytes of a file and its text.
#[derive(Clone)]
pub struct Packaging {
    pub archive: Option<Archive>,
    pub utf16: Option<Utf16>,
    /// The encoding of raw 8-bit text in strings, if one was named.
    pub encoding: Option<&'static Encoding>,
    /// That of the file's name.
    pub extension: Option<String>,
}

#[derive(Clone)]
pub struct Utf16 {
    encoding: &'static Encoding,
    /// The file itself, of which the text is a copy in UTF-8.
    pub original: Vec<u8>,
}

impl Utf16 {
    /// `text` in the byte order of the original.
    pub fn encode(&self, text: &[u8]) -> Vec<u8> {
        let to_bytes = if self.encoding == encoding_rs::UTF_16LE {
            u16::to_le_bytes
        } else {
            u16::to_be_bytes
        };
        let text = String::from_utf8_lossy(text);
        text.encode_utf16().flat_map(to_bytes).collect()
    }
}

impl Source {
    /// Reads a file.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let mut source = Self::unpack(read_file(path, options.threads)?, options)?;
        source.packaging.extension = path.extension().map(|it| it.to_string_lossy().into_owned());
        Ok(source)
    }

    /// Takes the content of a file.
    pub fn new(bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        Self::unpack(bytes.into(), options)
    }

    fn unpack(bytes: Text, options: &ReadOptions) -> Result<Self> {
        let (archive, mut text) = if is_zip(&bytes) {
            let (archive, model) = Archive::unpack(bytes.into_vec())?;
            (Some(archive), model.into())
        } else {
            (None, bytes)
        };
        let mut utf16 = None;
        if let Some(encoding) = utf16_encoding(&text) {
            let original = text.into_vec();
            text = to_utf8(&original, encoding).into();
            utf16 = Some(Utf16 { encoding, original });
        }
        check_size(text.len() as u64)?;

        let is_unicode = utf16.is_some() || text.starts_with("\u{feff}".as_bytes());
        let encoding = if is_unicode { None } else { options.encoding };
        let Some(header) = Header::read(&text, encoding) else {
            return Err(Error::Unreadable(identify(&text)));
        };
        Ok(Self {
            text,
            packaging: Packaging {
                archive,
                utf16,
                encoding,
                extension: None,
            },
            header,
            options: options.clone(),
        })
    }

    /// The schema among `known` that the header names, or the nearest one.
    pub fn choose(&self, known: &[&'static Tables]) -> Result<&'static Tables> {
        if let Some(name) = &self.options.schema {
            return choice::nearest(name, known).ok_or_else(|| {
                let known = known.iter().map(|tables| tables.name).collect();
                let name = name.clone();
                Refusal::NoSchema { name, known }.into()
            });
        }
        let names = self.header.schema_names();
        let nearest = names.iter().find_map(|name| choice::nearest(name, known));
        match (nearest, known) {
            (Some(tables), _) => Ok(tables),
            (None, [only]) if self.options.any_schema || names.is_empty() => Ok(only),
            (None, _) => Err(Error::WrongSchema {
                found: names.join(", "),
                known: known.iter().map(|tables| tables.name).collect(),
                // A partial schema would take the records of any other for foreign ones.
                advice: known.iter().any(|it| !it.partial).then_some(
                    "to read it with one of those anyway, give `ReadOptions::schema` to `open_with`",
                ),
            }),
        }
    }
}

fn read_file(path: &Path, threads: usize) -> Result<Text> {
    let file = File::open(path).map_err(Error::at(path))?;
    let size = file.metadata().map_err(Error::at(path))?.len();
    check_size(size)?;
    #[cfg(unix)]
    if size > PIECE_BYTES as u64 {
        return read_pieces(&file, size as usize, threads).map_err(Error::at(path));
    }
    let _ = threads;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::at(path))?;
    Ok(bytes.into())
}

#[cfg(unix)]
const PIECE_BYTES: usize = 4 << 20;

/// Most of the time goes into faulting in fresh pages, which threads can share.
#[cfg(unix)]
fn read_pieces(file: &File, size: usize, threads: usize) -> std::io::Result<Text> {
    use std::os::unix::fs::FileExt;

    use crate::parallel;

    let mut bytes = Text::zeros(size);
    let failure = std::sync::OnceLock::new();
    let pieces = parallel::Queue::new(bytes.chunks_mut(PIECE_BYTES).enumerate());
    parallel::run(
        parallel::worker_count(threads, size.div_ceil(PIECE_BYTES)),
        || {
            while let Some((number, piece)) = pieces.take() {
                if let Err(error) = file.read_exact_at(piece, (number * PIECE_BYTES) as u64) {
                    let _ = failure.set(error);
                }
            }
        },
    );
    failure.into_inner().map_or(Ok(bytes), Err)
}

fn check_size(size: u64) -> Result<()> {
    if size > limits::FILE_BYTES {
        return Err(Error::Unreadable(format!(
            "the file has {size} bytes, past the limit of {} GiB",
            limits::FILE_BYTES >> 30
        )));
    }
    Ok(())
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Whether these are the first bytes of a Part 21 file.
#[cfg(feature = "zip")]
pub fn starts_as_part21(bytes: &[u8]) -> bool {
    match utf16_encoding(bytes) {
        Some(encoding) => Header::read(&to_utf8(bytes, encoding), None).is_some(),
        None => Header::read(bytes, None).is_some(),
    }
}

fn to_utf8(bytes: &[u8], encoding: &'static Encoding) -> Vec<u8> {
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    text.into_owned().into_bytes()
}

fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// Says what a file that is no Part 21 appears to be.
fn identify(text: &[u8]) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(2048)]).to_ascii_lowercase();
    let start = start.trim_start_matches('\u{feff}').trim_start();
    let what = match start {
        "" => return "the file is empty".to_owned(),
        _ if start.starts_with("version https://git-lfs") => {
            "a Git LFS pointer; `git lfs pull` fetches the real file"
        }
        _ if start.starts_with('<')
            && (start.contains("<html") || start.contains("<!doctype html")) =>
        {
            "an HTML page"
        }
        _ if start.starts_with('<') => "XML, such as ifcXML",
        _ if start.starts_with(['{', '[']) => "JSON, such as IFC5",
        _ if start.starts_with("%pdf") => "a PDF document",
        _ if text.starts_with(b"\x1f\x8b") => "gzip data; unpack it first",
        _ if start.starts_with("schema") || start.starts_with("(*") => "an EXPRESS schema",
        _ => return "not a Part 21 file: it does not begin with ISO-10303-21;".to_owned(),
    };
    format!("not a Part 21 file: it appears to be {what}")
}
