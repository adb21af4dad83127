//! `rewrite`, byte for byte and normalized.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::{Suite, file_name};
use crate::cargo;

pub fn check(suite: &mut Suite, program: &Path, folder: &str) -> Result<()> {
    let (files, out) = (suite.files(folder)?, cargo::scratch("rewritten")?);
    let rewrite = |from: &Path, name: &str, flags: &[&str]| -> Result<Vec<u8>> {
        let output =
            Command::new(program).arg("rewrite").arg(from).arg(out.join(name)).args(flags).output()?;
        ensure!(output.status.success(), "{}: {}", from.display(), String::from_utf8_lossy(&output.stderr));
        Ok(fs::read(out.join(name))?)
    };
    let (mut changed, mut unstable) = (Vec::new(), Vec::new());
    for file in &files {
        changed.extend((rewrite(file, "copy", &[])? != content(file)?).then(|| file_name(file)));
        let normal = rewrite(file, "normal", &["--normalize"])?;
        unstable.extend(
            (!normal.is_ascii() || rewrite(&out.join("normal"), "again", &["--normalize"])? != normal)
                .then(|| file_name(file)),
        );
    }
    suite.check(format!("all {} files in {folder} are rewritten byte for byte", files.len()), changed);
    suite.check("normalized, they are ASCII and read back to the same text", unstable);
    Ok(())
}

/// The file, or the largest member of a zip archive.
fn content(file: &Path) -> Result<Vec<u8>> {
    let mut largest = fs::read(file)?;
    if largest.starts_with(b"PK") {
        let mut archive = zip::ZipArchive::new(fs::File::open(file)?)?;
        largest.clear();
        for number in 0..archive.len() {
            let mut member = Vec::new();
            archive.by_index(number)?.read_to_end(&mut member)?;
            largest = std::cmp::max_by_key(largest, member, Vec::len);
        }
    }
    Ok(largest)
}
