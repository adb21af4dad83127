//! A validator's findings beside the peers'.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::Suite;

pub const STRUCTURE: &str = "(structure)";

/// The file, the instance (0 for a global rule), and the rule or [`STRUCTURE`].
pub type Key = (String, u64, String);

pub struct Validated {
    pub instances: BTreeMap<String, u64>,
    /// The first error of each key, as its JSON.
    pub errors: BTreeMap<Key, Value>,
}

/// The files that both peers read, and who found what in them.
pub fn expected(suite: &Suite) -> Result<(Vec<String>, BTreeMap<Key, String>)> {
    let (mut files, mut rows) = (Vec::new(), BTreeMap::new());
    for row in suite.expected("findings.tsv")? {
        let [file, instance, rule, found_by] =
            <[String; 4]>::try_from(row).ok().context("findings.tsv has four columns")?;
        if found_by == "checked" {
            files.push(file)
        } else {
            rows.extend([((file, instance.parse()?, rule), found_by)])
        }
    }
    Ok((files, rows))
}

/// Runs `validate` on files of the corpus.
pub fn validate(suite: &Suite, program: &Path, files: &[String], threads: &str) -> Result<Validated> {
    let output = Command::new(program)
        .current_dir(suite.corpus(""))
        .args(["validate", "--format", "json", "--threads", threads])
        .args(files)
        .output()?;
    ensure!(
        matches!(output.status.code(), Some(0 | 1)),
        "validate could not run: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut validated = Validated { instances: BTreeMap::new(), errors: BTreeMap::new() };
    for line in String::from_utf8(output.stdout)?.lines() {
        let report: Value = serde_json::from_str(line)?;
        let file = report["file"].as_str().context("a report names its file")?;
        validated
            .instances
            .insert(file.to_owned(), report["instances"].as_u64().context("a report counts instances")?);
        for finding in report["findings"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|finding| finding["severity"] == "error")
        {
            let rule = finding["rule"].as_str().filter(|_| finding["kind"] == "rule").unwrap_or(STRUCTURE);
            let key = (file.to_owned(), finding["instance"].as_u64().unwrap_or(0), rule.to_owned());
            validated.errors.entry(key).or_insert_with(|| finding.clone());
        }
    }
    Ok(validated)
}

pub fn describe((file, instance, rule): &Key) -> String {
    format!("{file} #{instance} {rule}")
}
