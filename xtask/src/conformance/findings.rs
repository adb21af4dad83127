//! What a validator finds, and what the peers found.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::Suite;

/// What the peers' table calls any fault that is no rule's.
pub const STRUCTURE: &str = "(structure)";

/// One row of the peers' table.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub file: String,
    /// 0 for a global rule.
    pub instance: u64,
    /// The rule, or [`STRUCTURE`].
    pub rule: String,
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} #{} {}", self.file, self.instance, self.rule)
    }
}

pub struct Expected {
    /// The files that both peers read.
    pub files: Vec<String>,
    /// `both`, or the name of the one peer.
    pub found_by: BTreeMap<Key, String>,
}

impl Expected {
    pub fn read(suite: &Suite) -> Result<Self> {
        let mut expected = Self {
            files: Vec::new(),
            found_by: BTreeMap::new(),
        };
        for row in suite.expected("findings.tsv")? {
            let Ok([file, instance, rule, found_by]) = <[String; 4]>::try_from(row) else {
                bail!("findings.tsv has four columns");
            };
            if found_by == "checked" {
                expected.files.push(file);
            } else {
                let instance = instance.parse()?;
                expected.found_by.insert(
                    Key {
                        file,
                        instance,
                        rule,
                    },
                    found_by,
                );
            }
        }
        Ok(expected)
    }

    pub fn found_by_both(&self) -> impl Iterator<Item = &Key> {
        let rows = self
            .found_by
            .iter()
            .filter(|(_, found_by)| *found_by == "both");
        rows.map(|(key, _)| key)
    }
}

/// A line of `validate --format json`.
#[derive(Deserialize)]
struct Report {
    file: String,
    schema: String,
    instances: u64,
    findings: Vec<Finding>,
}

#[derive(Deserialize, PartialEq)]
pub struct Finding {
    pub severity: String,
    pub kind: String,
    pub rule: Option<String>,
    pub instance: Option<u64>,
    pub entity: Option<String>,
    pub attribute: Option<String>,
    pub message: String,
    pub not_evaluated: bool,
    pub erratum: Option<String>,
}

#[derive(Default, PartialEq)]
pub struct Validated {
    /// The schema that read each file.
    pub schemas: BTreeMap<String, String>,
    pub instances: BTreeMap<String, u64>,
    pub errors: BTreeMap<Key, Vec<Finding>>,
    pub warnings: BTreeMap<Key, Vec<Finding>>,
}

impl Validated {
    /// Runs `validate` on files, which are named from the corpus's folder.
    pub fn by(program: &Path, suite: &Suite, files: &[String], flags: &[&str]) -> Result<Self> {
        let output = Command::new(program)
            .current_dir(suite.corpus(""))
            .args(["validate", "--format", "json"])
            .args(flags)
            .args(files)
            .output()?;
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "validate could not run: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let mut validated = Self::default();
        for line in String::from_utf8(output.stdout)?.lines() {
            validated.add(serde_json::from_str(line).context("a report")?);
        }
        Ok(validated)
    }

    /// Takes out the errors on the sizes of these attributes, and gives where they were.
    pub fn take_wrong_sizes_of(&mut self, attributes: &[&str]) -> Vec<Key> {
        let is_meant = |error: &mut Finding| {
            let attribute = error.attribute.as_deref().unwrap_or_default();
            attributes.contains(&attribute) && error.message.contains(" members, and has ")
        };
        let mut taken = Vec::new();
        for (key, errors) in &mut self.errors {
            taken.extend(errors.extract_if(.., is_meant).map(|_| key.clone()));
        }
        self.errors.retain(|_, errors| !errors.is_empty());
        taken
    }

    fn add(&mut self, report: Report) {
        for finding in report.findings {
            let rule = match &finding.rule {
                Some(rule) if finding.kind == "rule" => rule,
                _ => STRUCTURE,
            };
            let key = Key {
                file: report.file.clone(),
                instance: finding.instance.unwrap_or(0),
                rule: rule.to_owned(),
            };
            let sort = if finding.severity == "error" {
                &mut self.errors
            } else {
                &mut self.warnings
            };
            sort.entry(key).or_default().push(finding);
        }
        self.schemas.insert(report.file.clone(), report.schema);
        self.instances.insert(report.file, report.instances);
    }

    /// The errors that neither peer found in a file that both read.
    pub fn beyond(&self, expected: &Expected) -> Vec<String> {
        self.errors
            .iter()
            .filter(|(key, _)| {
                expected.files.contains(&key.file) && !expected.found_by.contains_key(key)
            })
            .map(|(key, findings)| format!("{key}: {}", findings[0].message))
            .collect()
    }
}
