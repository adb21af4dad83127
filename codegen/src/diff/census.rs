//! Which entities, items and type names the records of a Part 21 file have.
//!
//! This skims words and reads no values. The runtime's reader is not used, because a generator that
//! depended on the runtime could not be installed from its package alone.

use std::collections::{BTreeSet, HashMap};
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

const UNPACKED_LIMIT: u64 = 8 << 30;

/// All names are in upper case.
#[derive(Default)]
pub struct Census {
    /// The first string of FILE_SCHEMA.
    pub schema: String,
    pub counts: HashMap<Profile, usize>,
}

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Profile {
    /// One name, or the parts of a complex instance.
    pub entities: Vec<String>,
    /// Its enumeration items and the names of its typed values.
    pub marks: BTreeSet<String>,
}

pub fn take(path: &Path) -> Result<Census> {
    let mut bytes = std::fs::read(path).map_err(Error::io(path))?;
    if bytes.starts_with(b"PK") {
        bytes = unzip(bytes).map_err(|error| Error::Usage(format!("{}: {error}", path.display())))?;
    }
    if bytes.iter().take(4).any(|&byte| byte == 0) {
        bytes = crate::source::decode(&bytes).into_bytes();
    }
    skim(&bytes).ok_or_else(|| Error::Usage(format!("{} is no whole Part 21 file", path.display())))
}

fn unzip(bytes: Vec<u8>) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
    let limit = (bytes.len() as u64 * 200).clamp(256 << 20, UNPACKED_LIMIT);
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes))?;
    let mut models = Vec::new();
    for number in 0..archive.len() {
        let (member, mut content) = (archive.by_index(number)?, Vec::new());
        if member.size() > limit || member.take(limit + 1).read_to_end(&mut content)? as u64 > limit {
            return Err(format!(
                "a member unpacks past the limit of {} MiB for this zip archive",
                limit >> 20
            )
            .into());
        }
        models.extend(content.windows(12).take(4096).any(|word| word == b"ISO-10303-21").then_some(content));
        if models.len() > 1 {
            break;
        }
    }
    models
        .pop()
        .filter(|_| models.is_empty())
        .ok_or_else(|| "the zip archive must hold exactly one model".into())
}

fn skim(text: &[u8]) -> Option<Census> {
    let mut census = Census::default();
    let (mut record, mut is_record, mut depth, mut at) = (Profile::default(), false, 0_usize, 0);
    let mut entity_depth = 0;
    loop {
        let (start, byte) = (at, *text.get(at)?);
        at += 1;
        match byte {
            b'/' if text.get(at) == Some(&b'*') => {
                at += text[at + 1..].windows(2).position(|end| end == b"*/")? + 3
            }
            b'\'' => {
                at = string_end(text, at)?;
                if !is_record && census.schema.is_empty() && record.entities == ["FILE_SCHEMA"] {
                    census.schema = String::from_utf8_lossy(&text[start + 1..at - 1]).to_ascii_uppercase();
                }
            }
            b'=' => is_record = true,
            b'(' => {
                (entity_depth, depth) = (entity_depth + usize::from(record.entities.is_empty()), depth + 1)
            }
            b')' => depth = depth.saturating_sub(1),
            b';' if record.entities == ["END", "ISO"] => return Some(census),
            b';' => {
                let finished = std::mem::take(&mut record);
                *census.counts.entry(finished).or_default() += usize::from(is_record);
                (is_record, depth, entity_depth) = (false, 0, 0);
            }
            b'0'..=b'9' => {
                at += text[at..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'.')
                    .count()
            }
            _ if byte.is_ascii_alphabetic() => {
                at += text[at..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
                    .count();
                let word = String::from_utf8_lossy(&text[start..at]).to_ascii_uppercase();
                if depth == entity_depth { record.entities.push(word) } else { record.marks.extend([word]) }
            }
            _ => {}
        }
    }
}

/// A doubled apostrophe reads as two strings, which does no harm here.
fn string_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += match text.get(at..)? {
            [] => return None,
            [b'\'', ..] => return Some(at + 1),
            [b'\\', b'S', b'\\', _, ..] | [b'\\', b'X', b'0', b'\\', ..] => 4,
            [b'\\', b'\\', ..] => 2,
            _ => 1,
        };
    }
}
