//! Writing a model to a path, as text or inside an archive.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::archive::Archive;
use super::source::is_zip;
use super::{Document, Style};
use crate::{Error, Result};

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

/// Writes a temporary file and renames it, so that a failure leaves the old file whole.
fn replace(path: &Path, write: &dyn Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    replace_file(path, write).map_err(|error| match error {
        Error::Io { source, .. } => Error::at(path)(source),
        other => other,
    })
}

fn replace_file(path: &Path, write: &dyn Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    let write_to = |file: &File| -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        Ok(out.flush()?)
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return write_to(&File::options().write(true).open(path)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let temporary = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(existing) = existing {
        temporary
            .as_file()
            .set_permissions(existing.permissions())?;
    }
    write_to(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map_err(|error| error.error)?;
    Ok(sync_folder(folder)?)
}

/// Makes the rename itself outlast a power cut, where the system has a way to.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Windows does not open folders, and some file systems do not sync them.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}
