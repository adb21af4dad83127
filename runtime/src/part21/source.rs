//! Getting from a path to the text of an exchange file, through zip archives and UTF-16.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::Encoding;

use super::header::Header;
use crate::schema::Tables;
use crate::{Error, Result, limits, schema_choice};

/// How to read a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) any_schema: bool,
    pub(crate) threads: usize,
}

impl ReadOptions {
    /// Names the encoding of raw 8-bit text in strings, such as `shift_jis` or `windows-1251`.
    /// Without it, such text is UTF-8 where that is valid and Windows-1252 elsewhere.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let find =
            |label: &str| Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible());
        match find(label).or_else(|| find(&label.replace('_', "-"))) {
            Some(encoding) => Ok(Self { encoding: Some(encoding), ..self }),
            None => {
                Err(Error::Refused(format!("`{label}` is no 8-bit encoding; try windows-1251 or shift_jis")))
            }
        }
    }

    /// Reads the file whatever schema its header names.
    pub fn any_schema(self, any_schema: bool) -> Self {
        Self { any_schema, ..self }
    }

    /// The most threads to use, or 0 for one on each core. It needs the `threads` feature.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// An exchange file whose header has been read.
pub struct Source {
    text: Vec<u8>,
    /// The file itself, if it was UTF-16 and `text` is a copy.
    pub(super) utf16: Option<(&'static Encoding, Vec<u8>)>,
    pub(crate) options: ReadOptions,
    pub(crate) header: Header,
}

impl Source {
    /// Reads a file.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        Self::new(read_file(path, options.threads)?, options)
    }

    /// Takes the content of a file.
    pub fn new(mut bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            bytes = unzip(&bytes)?;
        }
        let (text, utf16) = match utf16_encoding(&bytes) {
            Some(encoding) => (
                encoding.decode_without_bom_handling(&bytes).0.into_owned().into_bytes(),
                Some((encoding, bytes)),
            ),
            None => (bytes, None),
        };
        check_size(text.len() as u64, "the file")?;
        let mut options = options.clone();
        if text.starts_with("\u{feff}".as_bytes()) || utf16.is_some() {
            options.encoding = None;
        }
        let header =
            Header::read(&text, options.encoding).ok_or_else(|| Error::Unreadable(identify(&text)))?;
        Ok(Self { text, utf16, options, header })
    }

    /// The schema among `known` that the header names, or the nearest one.
    pub fn choose(&self, known: &[&'static Tables]) -> Result<&'static Tables> {
        let names = self.header.schema_names();
        let nearest = names.iter().find_map(|name| schema_choice::nearest(name, known));
        let fallback = (known.len() == 1 && (self.options.any_schema || names.is_empty())).then(|| known[0]);
        nearest.or(fallback).ok_or_else(|| Error::WrongSchema {
            found: names.join(", "),
            known: known.iter().map(|tables| tables.name).collect(),
        })
    }

    #[inline]
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }
}

fn read_file(path: &Path, threads: usize) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::at(path))?;
    let size = file.metadata().map_err(Error::at(path))?.len();
    check_size(size, "the file")?;
    #[cfg(unix)]
    if size > PIECE_BYTES as u64 {
        return read_pieces(&file, size as usize, threads).map_err(Error::at(path));
    }
    let _ = threads;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(Error::at(path))?;
    Ok(bytes)
}

#[cfg(unix)]
const PIECE_BYTES: usize = 4 << 20;

/// Most of the time goes into faulting in fresh pages, which threads can share.
#[cfg(unix)]
fn read_pieces(file: &File, size: usize, threads: usize) -> std::io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use crate::parallel;

    let mut bytes = vec![0; size];
    let failure = std::sync::OnceLock::new();
    let pieces = parallel::Queue::new(bytes.chunks_mut(PIECE_BYTES).enumerate());
    parallel::run(parallel::worker_count(threads, size.div_ceil(PIECE_BYTES)), || {
        while let Some((number, piece)) = pieces.take() {
            if let Err(error) = file.read_exact_at(piece, (number * PIECE_BYTES) as u64) {
                let _ = failure.set(error);
            }
        }
    });
    failure.into_inner().map_or(Ok(bytes), Err)
}

fn check_size(size: u64, what: &str) -> Result<()> {
    if size > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 30;
        return Err(Error::Unreadable(format!("{what} has {size} bytes, past the limit of {limit} GiB")));
    }
    Ok(())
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
        _ if start.starts_with('<') && (start.contains("<html") || start.contains("<!doctype html")) => {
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

#[cfg(not(feature = "zip"))]
fn unzip(_: &[u8]) -> Result<Vec<u8>> {
    Err(Error::Unreadable("the file is a zip archive, and the `zip` feature is off".to_owned()))
}

#[cfg(feature = "zip")]
fn unzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let broken =
        |error: &dyn std::fmt::Display| Error::Unreadable(format!("cannot read the zip archive: {error}"));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).map_err(|error| broken(&error))?;
    let allowed = (bytes.len() as u64 * limits::ZIP_RATIO).clamp(limits::ZIP_GRACE_BYTES, limits::FILE_BYTES);
    let (mut models, mut others) = (Vec::new(), Vec::new());
    for number in 0..archive.len() {
        let mut member = archive.by_index(number).map_err(|error| broken(&error))?;
        let name = format!("{:?}", String::from_utf8_lossy(member.name_raw()));
        let mut start = Vec::new();
        member.by_ref().take(4096).read_to_end(&mut start).map_err(|error| broken(&error))?;
        start.retain(|&byte| byte != 0);
        let is_model = memchr::memmem::find(&start.to_ascii_uppercase(), b"ISO-10303-21;").is_some();
        if is_model || member.size() > allowed { &mut models } else { &mut others }.push((number, name));
    }
    let names = |members: Vec<(usize, String)>| {
        crate::error::list_some(&members.into_iter().map(|(_, name)| name).collect::<Vec<_>>())
    };
    let (number, name) = match models.len() {
        1 => models.remove(0),
        0 => {
            return Err(Error::Unreadable(format!(
                "the zip archive holds no Part 21 file, only [{}]",
                names(others)
            )));
        }
        _ => {
            return Err(Error::Unreadable(format!(
                "the zip archive holds several models: {}",
                names(models)
            )));
        }
    };
    let member = archive.by_index(number).map_err(|error| broken(&error))?;
    let mut unpacked = Vec::new();
    let claimed = member.size();
    if claimed <= allowed {
        member.take(allowed + 1).read_to_end(&mut unpacked).map_err(|error| broken(&error))?;
    }
    if claimed.max(unpacked.len() as u64) > allowed {
        let limit = allowed >> 20;
        return Err(Error::Unreadable(format!(
            "{name} unpacks past the limit of {limit} MiB for this zip archive"
        )));
    }
    Ok(unpacked)
}
