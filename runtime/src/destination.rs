//! Writing to a path, so that a failure leaves the old file whole.

use std::fs::{self, File, Permissions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Links that lead on further than this are taken to form a circle.
const MOST_LINKS: usize = 40;

/// Writes all that goes into a file.
type Content<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

/// What a path leads to, through any links.
enum Destination {
    /// A file, which need not exist yet.
    File(PathBuf),
    /// A stream that this process has open, such as `/dev/stdout`, by its number.
    Descriptor(String),
}

/// Writes a report that was made from the files `inputs`, as safely as a model is saved. It fails
/// if `path` is one of them under any name, or is read-only.
pub fn write_report(path: &Path, inputs: &[&Path], bytes: &[u8]) -> Result<()> {
    let target = fs::canonicalize(path).ok().filter(|it| it.is_file());
    if target.is_some() && inputs.iter().any(|it| fs::canonicalize(it).ok() == target) {
        let refusal = io::Error::new(
            ErrorKind::InvalidInput,
            "it is an input, and would be overwritten",
        );
        return Err(Error::at(path)(refusal));
    }
    replace(path, &|out| Ok(out.write_all(bytes)?))
}

/// Writes a temporary file and renames it. A link stays a link, and a device, a pipe or an open
/// stream is written to.
pub fn replace(path: &Path, content: Content) -> Result<()> {
    write(path, content).map_err(|error| match error {
        Error::Io { source, .. } => Error::at(path)(source),
        other => other,
    })
}

fn write(path: &Path, content: Content) -> Result<()> {
    match follow(path)? {
        Destination::Descriptor(number) if number == "1" => stream(io::stdout(), content),
        Destination::Descriptor(number) if number == "2" => stream(io::stderr(), content),
        Destination::Descriptor(_) => stream(File::options().append(true).open(path)?, content),
        Destination::File(target) if fs::metadata(&target).is_ok_and(|it| !it.is_file()) => {
            stream(File::options().write(true).open(path)?, content)
        }
        Destination::File(target) => replace_file(&target, content),
    }
}

fn follow(path: &Path) -> io::Result<Destination> {
    let mut current = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&current))?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            let number = current.file_name().unwrap_or_default().to_string_lossy();
            return Ok(Destination::Descriptor(number.into_owned()));
        }
        match fs::read_link(&current) {
            Ok(next) => current = folder.join(next),
            Err(_) => return Ok(Destination::File(current)),
        }
    }
    Err(io::Error::other("its links form a circle"))
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

fn stream(out: impl Write, content: Content) -> Result<()> {
    let mut buffered = BufWriter::with_capacity(1 << 16, out);
    content(&mut buffered)?;
    Ok(buffered.flush()?)
}

fn replace_file(target: &Path, content: Content) -> Result<()> {
    let permissions = fs::metadata(target).ok().map(|it| it.permissions());
    // A rename asks only the folder's permission.
    if permissions.as_ref().is_some_and(|it| it.readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only").into());
    }
    let folder = folder_of(target);
    let (temporary, file) = create_in(folder)?;
    let outcome =
        fill(file, permissions, content).and_then(|()| Ok(fs::rename(&temporary, target)?));
    if outcome.is_err() {
        // The first error is the one to tell.
        let _ = fs::remove_file(&temporary);
        return outcome;
    }
    // This makes the rename outlast a power cut. The file is replaced by now, so it cannot fail the call.
    let _ = File::open(folder).and_then(|it| it.sync_all());
    Ok(())
}

/// A file whose name nothing else has. The crate `tempfile` would add three seconds to each first build.
fn create_in(folder: &Path) -> io::Result<(PathBuf, File)> {
    loop {
        let random = RandomState::new().hash_one(());
        let path = folder.join(format!(".{random:016x}.tmp"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            outcome => return Ok((path, outcome?)),
        }
    }
}

fn fill(file: File, permissions: Option<Permissions>, content: Content) -> Result<()> {
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    stream(&file, content)?;
    match file.sync_all() {
        Err(error) if !is_unsupported(&error) => Err(error.into()),
        _ => Ok(()),
    }
}

/// Whether the file system has no way to sync a file.
fn is_unsupported(error: &io::Error) -> bool {
    /// `ENOTTY` and `ENOTSUP`, which macOS gives on network shares, and which have no kind.
    const OF_MACOS: [Option<i32>; 2] = [Some(25), Some(45)];

    matches!(
        error.kind(),
        ErrorKind::InvalidInput | ErrorKind::Unsupported
    ) || (cfg!(target_os = "macos") && OF_MACOS.contains(&error.raw_os_error()))
}
