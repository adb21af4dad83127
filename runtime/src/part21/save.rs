//! Writing a model to a path, as text or inside an archive.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use super::archive::Archive;
use super::source::is_zip;
use super::{Document, Style};
use crate::Result;
use crate::destination::replace;

impl Document {
    /// An archive's name gets an archive, and so does the archive that the model came from,
    /// whatever its name. Any other name gets text.
    pub fn save(&self, style: Style, path: &Path) -> Result<()> {
        let text = |out: &mut dyn Write| self.write(style, out);
        let member = member_name(path, self.packaging.extension.as_deref());
        let packed = match (&self.packaging.archive, member) {
            (Some(archive), member) if member.is_some() || holds_archive(path) => {
                if style == Style::AsRead && self.is_as_read() {
                    return replace(path, &|out| Ok(out.write_all(archive.bytes())?));
                }
                archive.repack(&text)?
            }
            (_, Some(member)) => Archive::pack(&member, &text)?,
            (_, None) => return replace(path, &text),
        };
        replace(path, &|out| Ok(out.write_all(&packed)?))
    }
}

/// If `path` is the name of an archive, the name for a model in it: `a.stpz` holds `a.stp`.
/// `usual` is the extension to give it where the archive's name has no hint.
fn member_name(path: &Path, usual: Option<&str>) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let inner = match &*extension {
        "stpz" | "stepz" => extension.strip_suffix('z')?,
        _ => extension.strip_suffix("zip")?,
    };
    let stem = path.file_stem()?.to_string_lossy();
    Some(if !inner.is_empty() {
        format!("{stem}.{inner}")
    } else if stem.contains('.') {
        stem.into_owned()
    } else {
        format!("{stem}.{}", usual.unwrap_or("stp"))
    })
}

fn holds_archive(path: &Path) -> bool {
    let mut start = [0; 4];
    // Opening a pipe would wait for its writer.
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && is_zip(&start)
}
