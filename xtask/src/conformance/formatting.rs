//! `expressgen fmt`, on every schema of the corpus.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use expressgen::{Diff, Generator, Package};
use expressgen_build::internal::{formatted, on_deep_stack};
use regex::Regex;

use super::{Suite, file_name};
use crate::cargo;

pub fn check(suite: &mut Suite, schemas: &[PathBuf]) -> Result<()> {
    let mut faults = Vec::new();
    for path in schemas {
        let original = fs::read(path)?;
        let once = on_deep_stack(|| formatted(path, &original))?;
        if without_layout(&once) != without_layout(&original) {
            faults.push(format!("{}: more than its layout changes", file_name(path)));
        }
        if on_deep_stack(|| formatted(path, &once))? != once {
            faults.push(format!("{}: a second run changes it", file_name(path)));
        }
    }
    let count = schemas.len();
    suite.check(
        format!("fmt keeps all but the layout of {count} schemas, and settles at once"),
        faults,
    );

    let mut compiled = suite.valid_schemas("schemas/small")?;
    compiled.extend([
        suite.official("IFC4_ADD2_TC1"),
        suite.corpus("schemas/step/ap203.exp"),
    ]);
    let mut changed = Vec::new();
    for path in &compiled {
        let copy = cargo::scratch("formatted")?.join(file_name(path));
        fs::write(
            &copy,
            on_deep_stack(|| formatted(path, &fs::read(path).unwrap_or_default()))?,
        )?;
        if !Diff::new(path, &copy).run()?.changes.is_empty() || code(path)? != code(&copy)? {
            changed.push(file_name(path));
        }
    }
    let count = compiled.len();
    suite.check(
        format!("formatted, {count} of them have no diff, and give the same code and docs"),
        changed,
    );
    Ok(())
}

/// Every character that is no white space, in upper case.
fn without_layout(text: &[u8]) -> Vec<u8> {
    let is_padding =
        |byte: &u8| byte.is_ascii_whitespace() || [0, 0x0B, 0x1A, 0xA0, 0xC2].contains(byte);
    let kept = text.iter().filter(|it| !is_padding(it));
    kept.map(u8::to_ascii_uppercase).collect()
}

/// The generated files. They quote rules as written, so their own layout is left out too, and with it
/// the parts in which a rule is quoted if it is long.
fn code(schema: &Path) -> Result<BTreeMap<String, Vec<u8>>> {
    let package =
        Package::new("formatted", cargo::scratch("formatted")?.join("crate")).runtime("0.1");
    let output = Generator::new().schema(schema).generate(&package)?;
    let parts = Regex::new(r#"(\.in_parts\(\s*|parts: )&\[(\s*"(\\.|[^"\\])*",?)*\s*\]"#)?;
    let words = |text: &str| {
        let plain = parts
            .replace_all(text, "")
            .replace("```text", "")
            .into_bytes();
        let letters = plain.into_iter().filter(u8::is_ascii_alphanumeric);
        letters.map(|it| it.to_ascii_uppercase()).collect()
    };
    let files = output
        .files()
        .map(|(path, text)| (path.to_owned(), words(text)));
    Ok(files.collect())
}
