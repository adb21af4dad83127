//! `rewrite`, byte for byte and normalized.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::tokens::tokens;
use super::{Suite, file_name};
use crate::cargo;
use crate::protocols::flags_for;

pub fn check(suite: &mut Suite, program: &Path, folder: &str) -> Result<()> {
    let files = suite.files(folder)?;
    let mut changed = Vec::new();
    let mut unstable = Vec::new();
    let mut altered = Vec::new();
    for file in &files {
        let name = file_name(file);
        let original = fs::read(file)?;
        let flags = flags_for(file);
        let normalizing = [&flags[..], &["--normalize"]].concat();
        if fs::read(rewrite(program, file, &name, &flags)?)? != original {
            changed.push(name.clone());
        }
        let normalized = rewrite(program, file, "normalized", &normalizing)?;
        let again = rewrite(program, &normalized, "again", &normalizing)?;
        let normalized = fs::read(normalized)?;
        if !normalized.is_ascii() || fs::read(again)? != normalized {
            unstable.push(name.clone());
        }
        let difference = first_difference(&unpacked(original)?, &normalized);
        if let Some(difference) = difference.with_context(|| name.clone())? {
            altered.push(format!("{name}: {difference}"));
        }
    }
    suite.check(
        format!(
            "all {} files in {folder} are rewritten byte for byte",
            files.len()
        ),
        changed,
    );
    suite.check(
        "normalized, they are ASCII and read back to the same text",
        unstable,
    );
    suite.check(
        "normalized, they have the values that another reader finds in the originals",
        altered,
    );
    Ok(())
}

/// Gives the path of the new file, which is called `name`.
fn rewrite(program: &Path, file: &Path, name: &str, flags: &[&str]) -> Result<PathBuf> {
    let path = cargo::scratch("rewritten")?.join(name);
    let output = Command::new(program)
        .arg("rewrite")
        .args([file, &path])
        .args(flags)
        .output()?;
    ensure!(
        output.status.success(),
        "{}: {}",
        file.display(),
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(path)
}

fn first_difference(original: &[u8], normalized: &[u8]) -> Result<Option<String>> {
    let before = tokens(original)?;
    let after = tokens(normalized)?;
    let mut positions = 0..before.len().max(after.len());
    let position = positions.find(|&at| before.get(at) != after.get(at));
    Ok(position.map(|at| format!("{:?} became {:?}", before.get(at), after.get(at))))
}

/// The file, or the largest member of a zip archive.
pub fn unpacked(file: Vec<u8>) -> Result<Vec<u8>> {
    if !file.starts_with(b"PK") {
        return Ok(file);
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(file))?;
    let mut largest = Vec::new();
    for position in 0..archive.len() {
        let mut member = Vec::new();
        archive.by_index(position)?.read_to_end(&mut member)?;
        largest = std::cmp::max_by_key(largest, member, Vec::len);
    }
    Ok(largest)
}
