//! Zip archives that hold one model, and perhaps its textures and documents.

use std::fmt::Display;
use std::io::{BufWriter, Cursor, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::source::starts_as_part21;
use crate::error::list_some;
use crate::{Error, Refusal, Result, limits};

/// How much of a member is unpacked to see whether it is a model. A comment may come first.
const SAMPLE_BYTES: u64 = 64 << 10;

/// The archive that a model came from.
#[derive(Clone)]
pub struct Archive {
    bytes: Vec<u8>,
    /// The position of the model among the members.
    model: usize,
}

/// Writes the text of a model.
type Content<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

type Reader<'a> = ZipArchive<Cursor<&'a [u8]>>;

struct Member {
    position: usize,
    name: String,
    /// Whether it is a model, or why it cannot be unpacked.
    is_model: Result<bool, String>,
}

impl Archive {
    /// The archive, and the text of its one model.
    pub fn unpack(bytes: Vec<u8>) -> Result<(Self, Vec<u8>)> {
        let limit = (bytes.len() as u64 * limits::ZIP_RATIO)
            .clamp(limits::ZIP_GRACE_BYTES, limits::FILE_BYTES);
        let mut reader = ZipArchive::new(Cursor::new(&bytes[..])).map_err(unreadable)?;
        let members: Vec<_> = (0..reader.len())
            .map(|position| Member::sample(&mut reader, position))
            .collect();
        let model = the_one_model(&members)?;
        let text = model.unpack(&mut reader, limit)?;
        let model = model.position;
        Ok((Self { bytes, model }, text))
    }

    /// The archive as it was read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The archive with a new text for its model. The other members are copied still packed.
    pub fn repack(&self, content: Content) -> Result<Vec<u8>> {
        let mut reader = ZipArchive::new(Cursor::new(&self.bytes[..])).map_err(unreadable)?;
        if count_entries(&self.bytes, reader.central_directory_start()) > reader.len() {
            return Err(unwritable("two of its members have the same name"));
        }
        let mut writer = new_writer();
        writer
            .set_raw_comment(reader.comment().into())
            .map_err(unwritable)?;
        for position in 0..reader.len() {
            let member = reader.by_index_raw(position).map_err(unreadable)?;
            if position != self.model {
                writer.raw_copy_file(member).map_err(unwritable)?;
                continue;
            }
            let mut options = member
                .options()
                .large_file(is_large(content)?)
                .into_full_options();
            if !member.comment().is_empty() {
                options = options.with_file_comment(member.comment());
            }
            writer
                .start_file(member.name(), options)
                .map_err(unwritable)?;
            content(&mut BufWriter::new(&mut writer))?;
        }
        Ok(writer.finish().map_err(unwritable)?.into_inner())
    }

    /// A new archive whose only member is a model.
    pub fn pack(name: &str, content: Content) -> Result<Vec<u8>> {
        let mut writer = new_writer();
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .large_file(is_large(content)?);
        writer.start_file(name, options).map_err(unwritable)?;
        content(&mut BufWriter::new(&mut writer))?;
        Ok(writer.finish().map_err(unwritable)?.into_inner())
    }
}

/// The entries of the central directory at `start`. The reader keeps only one of each name.
fn count_entries(bytes: &[u8], start: u64) -> usize {
    const FIXED_BYTES: usize = 46;
    /// Where an entry has the lengths of its name, its extra fields and its comment.
    const LENGTHS: [usize; 3] = [28, 30, 32];

    let mut rest = bytes.get(start as usize..).unwrap_or_default();
    let mut count = 0;
    while rest.starts_with(b"PK\x01\x02") && rest.len() >= FIXED_BYTES {
        let length = |at: usize| usize::from(u16::from_le_bytes([rest[at], rest[at + 1]]));
        let whole = FIXED_BYTES + LENGTHS.into_iter().map(length).sum::<usize>();
        rest = rest.get(whole..).unwrap_or_default();
        count += 1;
    }
    count
}

/// Whether a member needs the format's 64-bit sizes, which must be chosen before it is written.
/// Old programs cannot read those, so a small member does without.
fn is_large(content: Content) -> Result<bool> {
    /// Well short of 4 GiB, since packing may add bytes.
    const MOST_SMALL: u64 = 3 << 30;

    let mut counter = Counter(0);
    content(&mut counter)?;
    Ok(counter.0 > MOST_SMALL)
}

/// Counts the bytes that it is given.
struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn new_writer() -> ZipWriter<Cursor<Vec<u8>>> {
    ZipWriter::new(Cursor::new(Vec::new())).set_auto_large_file()
}

impl Member {
    fn sample(reader: &mut Reader, position: usize) -> Self {
        let name = reader
            .name_for_index(position)
            .unwrap_or_default()
            .to_owned();
        let mut start = Vec::new();
        let outcome = match reader.by_index(position) {
            Ok(member) => member.take(SAMPLE_BYTES).read_to_end(&mut start),
            Err(error) => Err(std::io::Error::other(error)),
        };
        let is_model = match outcome {
            _ if starts_as_part21(&start) => Ok(true),
            Ok(_) => Ok(false),
            Err(error) => Err(error.to_string()),
        };
        Self {
            position,
            name,
            is_model,
        }
    }

    fn unpack(&self, reader: &mut Reader, limit: u64) -> Result<Vec<u8>> {
        let member = reader.by_index(self.position).map_err(unreadable)?;
        let claimed = member.size();
        let mut text = Vec::new();
        if claimed <= limit {
            member
                .take(limit + 1)
                .read_to_end(&mut text)
                .map_err(unreadable)?;
        }
        if claimed.max(text.len() as u64) > limit {
            return Err(Error::Unreadable(format!(
                "{:?} unpacks past the limit of {} MiB for this zip archive",
                self.name,
                limit >> 20
            )));
        }
        Ok(text)
    }

    fn has_extension_of(&self, other: &Self) -> bool {
        let extensions = [self, other].map(|member| Path::new(&member.name).extension());
        matches!(extensions, [Some(own), Some(theirs)] if own.eq_ignore_ascii_case(theirs))
    }
}

fn the_one_model(members: &[Member]) -> Result<&Member> {
    let Some(model) = members.iter().find(|member| member.is_model == Ok(true)) else {
        return Err(no_model(members));
    };
    // A member that cannot be unpacked is in the way only if its name makes it a second model.
    let models: Vec<_> = members
        .iter()
        .filter(|member| match member.is_model {
            Ok(is_model) => is_model,
            Err(_) => member.has_extension_of(model),
        })
        .map(|member| format!("{:?}", member.name))
        .collect();
    if models.len() > 1 {
        return Err(Error::Unreadable(format!(
            "the zip archive holds several models: {}",
            list_some(&models)
        )));
    }
    Ok(model)
}

fn no_model(members: &[Member]) -> Error {
    let mut names = Vec::new();
    for Member { name, is_model, .. } in members {
        if let Err(reason) = is_model {
            return unreadable(format!("{name:?}: {reason}"));
        }
        names.push(format!("{name:?}"));
    }
    Error::Unreadable(format!(
        "the zip archive holds no Part 21 file, only [{}]",
        list_some(&names)
    ))
}

fn unreadable(reason: impl Display) -> Error {
    Error::Unreadable(format!("cannot read the zip archive: {reason}"))
}

fn unwritable(reason: impl Display) -> Error {
    Refusal::Archive(format!("cannot write the zip archive: {reason}")).into()
}
