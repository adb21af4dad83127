//! Programs that read whole schemas through views.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use anyhow::Result;
use regex::bytes::Regex;

use super::findings::{Expected, STRUCTURE};
use super::{Suite, file_name};
use crate::cargo::{self, Profile};
use crate::protocols::flags_for;
use crate::python::{self, printed};

/// Readers differ in what they make of an ill-formed record, so models that have one are left out.
pub fn check_spatial_trees(suite: &mut Suite, expected: &Expected) -> Result<()> {
    let program = cargo::build_program("ifc", "tree", Profile::Dev)?;
    if !python::has_ifcopenshell("comparing spatial trees") {
        return Ok(());
    }
    let elements = suite.expected("elements.tsv")?;
    let mut files: BTreeSet<_> = elements.iter().map(|row| &row[0]).collect();
    for key in expected.found_by_both().filter(|key| key.rule == STRUCTURE) {
        files.remove(&key.file);
    }
    let own = printed(
        Command::new(program)
            .current_dir(suite.corpus(""))
            .args(&files),
    )?;
    let mut peer = python::script(&cargo::program_file("tree.py"));
    let theirs = printed(peer.current_dir(suite.corpus("")).args(&files))?;
    let own_rows = rows(&own);
    let their_rows = rows(&theirs);
    suite.check(
        format!(
            "one program gives IfcOpenShell's {} rows of tree, properties and items in {} models",
            their_rows.len(),
            files.len()
        ),
        own_rows.symmetric_difference(&their_rows),
    );
    Ok(())
}

/// Each line, behind the file that it is of.
fn rows(text: &str) -> BTreeSet<String> {
    let mut file = "";
    let mut rows = BTreeSet::new();
    for line in text.lines() {
        match line.strip_prefix("file\t") {
            Some(path) => file = path,
            None => {
                rows.insert(format!("{file}\t{line}"));
            }
        }
    }
    rows
}

/// The expected counts are those of the entities' names in each file's text.
pub fn check_cad_files(suite: &mut Suite) -> Result<()> {
    let program = cargo::build_program("cad", "products", Profile::Dev)?;
    let product = Regex::new(r"[=()]\s*PRODUCT\s*\(")?;
    let face = Regex::new(r"=\s*ADVANCED_FACE\s*\(|[=()]\s*FACE_SURFACE\s*\(")?;
    let mut totals = BTreeMap::<&str, usize>::new();
    let mut faults = Vec::new();
    for path in suite.files("cad")? {
        let text = fs::read(&path)?;
        let listing = printed(Command::new(&program).arg(&path).args(flags_for(&path)))?;
        let products = listing
            .lines()
            .filter(|it| it.starts_with("product\t") && !it.ends_with("\t?"));
        let faces = listing
            .lines()
            .find_map(|it| it.strip_prefix("faces\t")?.parse().ok());
        for (what, found, pattern) in [
            ("products", products.count(), &product),
            ("faces", faces.unwrap_or(0), &face),
        ] {
            let written = pattern.find_iter(&text).count();
            *totals.entry(what).or_default() += written;
            if found != written {
                faults.push(format!("{}: {found} {what} of {written}", file_name(&path)));
            }
        }
    }
    suite.check(
        format!(
            "views find the {} products and {} faces of corpus/cad",
            totals["products"], totals["faces"]
        ),
        faults,
    );
    Ok(())
}
