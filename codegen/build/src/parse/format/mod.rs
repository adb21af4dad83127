//! Formatting EXPRESS. Only white space and the letter case of keywords change.
//!
//! Each declaration, attribute, rule and statement starts a line, and is indented by its depth.
//! Within one, the author's line breaks stay, since they show how a long rule is built.

mod encoding;
mod layout;
mod spacing;

use std::path::Path;

use pest::Parser;

use self::encoding::Encoded;
use super::token::tokens;
use super::{Grammar, Rule, scan};
use crate::diagnostic::Notes;
use crate::source::{self, Sources};
use crate::{Error, Result};

/// The content that the file at `path` should have, in its own encoding and with its own line ends.
/// It recurses as deeply as the input nests.
pub fn formatted(path: &Path, bytes: &[u8]) -> Result<Vec<u8>> {
    let mut sources = Sources::default();
    let file = sources.add(path, source::decode(bytes));
    let mut notes = Notes::default();
    super::parse(file, &sources.files[file].text, true, &mut notes);
    notes.finish(&sources)?;

    let cannot = |reason| Error::Usage(format!("{} cannot be formatted: {reason}", path.display()));
    let original = Encoded::decode(bytes).ok_or_else(|| cannot("its text is damaged"))?;
    let text = lay_out(&original.text).filter(|it| contents(it) == contents(&original.text));
    let checked = text.ok_or_else(|| cannot("that would change more than its layout"))?;
    Ok(original.encode(&checked))
}

fn lay_out(text: &str) -> Option<String> {
    let scanned = scan::scan(&with_plain_spaces(text)).ok()?;
    let pairs = Grammar::parse(Rule::rules_file, &scanned.folded).ok()?;
    Some(layout::lay_out(text, &scanned, pairs))
}

/// The tokens and the remarks, which formatting must keep.
fn contents(text: &str) -> Option<[Vec<String>; 2]> {
    let scanned = scan::scan(&with_plain_spaces(text)).ok()?;
    let code = tokens(&scanned.folded).into_iter().map(|it| it.text.into());
    let remarks = scanned.remarks.iter();
    let trimmed = remarks.map(|it| text[it.clone()].trim_end().to_owned());
    Some([code.collect(), trimmed.collect()])
}

/// A no-break space has two bytes, so offsets stay as they are.
fn with_plain_spaces(text: &str) -> String {
    text.replace('\u{a0}', "  ")
}
