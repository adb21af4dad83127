//! Stage four: bringing a folder in line with the generated files.
//!
//! Each file starts with a line that names it. Only a file with its own such line is ever replaced
//! or removed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use crate::{Diagnostic, Error, Result};

/// Generated files, not yet written.
#[derive(Debug)]
pub struct Output {
    folder: PathBuf,
    files: BTreeMap<String, String>,
    /// The subfolders and files in which files of an earlier run may be left.
    owned: &'static [&'static str],
    warnings: Vec<Diagnostic>,
}

/// What would bring the folder in line.
#[derive(Default)]
struct Plan<'a> {
    missing: Vec<(PathBuf, &'a str)>,
    outdated: Vec<(PathBuf, &'a str)>,
    leftovers: Vec<PathBuf>,
    /// Files in the way, which the generator did not write.
    strangers: Vec<PathBuf>,
}

impl Output {
    pub(crate) fn new(
        folder: &Path,
        mut files: BTreeMap<String, String>,
        owned: &'static [&'static str],
        warnings: Vec<Diagnostic>,
    ) -> Self {
        for (name, text) in &mut files {
            *text = format!("{}\n\n{text}", marker(name));
        }
        Self {
            folder: folder.to_owned(),
            files,
            owned,
            warnings,
        }
    }

    /// The warnings about the input.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The path within the folder, and the text, of each file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// The files that are missing, differ or are left from an earlier run.
    pub fn stale(&self) -> Result<Vec<PathBuf>> {
        let plan = self.plan()?;
        let writes = plan.missing.into_iter().chain(plan.outdated);
        let mut stale: Vec<_> = writes.map(|(path, _)| path).collect();
        stale.sort();
        stale.extend(plan.leftovers.into_iter().chain(plan.strangers));
        Ok(stale)
    }

    /// Writes the files that differ and removes leftovers, and gives how many those were.
    /// If a file that the generator did not write is in the way, it changes nothing.
    pub fn write(&self) -> Result<usize> {
        let plan = self.plan()?;
        if let Some(stranger) = plan.strangers.first() {
            return Err(Error::Usage(format!(
                "{} was not written by expressgen; move it, or choose another folder",
                stranger.display()
            )));
        }
        let outdated = plan.outdated.iter().map(|(path, _)| path);
        outdated
            .chain(&plan.leftovers)
            .try_for_each(|path| check_writable(path))?;
        let folders: BTreeSet<_> = plan
            .missing
            .iter()
            .filter_map(|(path, _)| path.parent())
            .collect();
        for folder in folders {
            fs::create_dir_all(folder).map_err(Error::io(folder))?;
        }
        let missing = plan.missing.par_iter();
        missing.try_for_each(|(path, text)| create_file(path, text.as_bytes()))?;
        for (path, text) in &plan.outdated {
            replace_file(path, text.as_bytes())?;
        }
        for path in &plan.leftovers {
            fs::remove_file(path).map_err(Error::io(path))?;
            self.remove_empty_folders_above(path);
        }
        Ok(plan.missing.len() + plan.outdated.len() + plan.leftovers.len())
    }

    fn remove_empty_folders_above(&self, path: &Path) {
        for folder in path.ancestors().skip(1) {
            if folder == self.folder || fs::remove_dir(folder).is_err() {
                break;
            }
        }
    }

    fn plan(&self) -> Result<Plan<'_>> {
        let mut plan = Plan::default();
        for (name, text) in &self.files {
            let path = self.folder.join(name);
            let old = match fs::read(&path) {
                Ok(old) => Some(old),
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(Error::io(&path)(error)),
            };
            match old {
                Some(old) if is_same_text(&old, text.as_bytes()) => {}
                Some(old) if !old.starts_with(marker(name).as_bytes()) => plan.strangers.push(path),
                _ if path.is_symlink() => plan.strangers.push(path),
                Some(_) => plan.outdated.push((path, text)),
                None => plan.missing.push((path, text)),
            }
        }
        for subfolder in self.owned {
            let entries = WalkDir::new(self.folder.join(subfolder)).sort_by_file_name();
            for entry in entries.into_iter().flatten() {
                if entry.file_type().is_file() && self.is_leftover(entry.path()) {
                    plan.leftovers.push(entry.into_path());
                }
            }
        }
        Ok(plan)
    }

    fn is_leftover(&self, path: &Path) -> bool {
        let within = path.strip_prefix(&self.folder).unwrap_or(path);
        let name = within.to_string_lossy().replace('\\', "/");
        if self.files.contains_key(&name) {
            return false;
        }
        let marker = marker(&name);
        let mut start = vec![0; marker.len()];
        let is_read = File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok());
        is_read && start == marker.as_bytes()
    }
}

fn marker(name: &str) -> String {
    let comment = if name.ends_with(".rs") { "//" } else { "#" };
    format!("{comment} @generated by expressgen as {name}. Do not edit.")
}

/// Line ends do not count, since git may have changed them.
fn is_same_text(left: &[u8], right: &[u8]) -> bool {
    let counts = |byte: &&u8| **byte != b'\r';
    left == right || left.iter().filter(counts).eq(right.iter().filter(counts))
}

/// A file that cannot be written whole is removed, or a later run might take it for a stranger's.
fn create_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = File::create_new(path).map_err(Error::io(path))?;
    file.write_all(bytes).map_err(|error| {
        let _ = fs::remove_file(path);
        Error::io(path)(error)
    })
}

/// A rename or a removal asks only the folder's permission.
fn check_writable(path: &Path) -> Result<()> {
    if fs::metadata(path).is_ok_and(|it| it.permissions().readonly()) {
        let refusal = std::io::Error::new(ErrorKind::PermissionDenied, "the file is read-only");
        return Err(Error::io(path)(refusal));
    }
    Ok(())
}

/// Writes a temporary file and renames it, so that a failure leaves the old file whole.
fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let replace = || -> std::io::Result<()> {
        let mut temporary = tempfile::Builder::new().make_in(folder, |it| File::create_new(it))?;
        temporary.write_all(bytes)?;
        temporary.persist(path)?;
        Ok(())
    };
    replace().map_err(Error::io(path))
}
