//! Schemas and files from mechanical CAD.
//!
//! No peer checks STEP's rules. So step_findings.tsv pins the count of each kind of
//! error, with its cause as read from the rule and the records: the `file`, the `schema`, or an
//! `edition` of the schema other than the one that the file was written for. The causes are
//! model-labelled. A kind is a rule, an `.attribute`, or `(record)` for a whole record.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::findings::{Finding, Validated};
use super::{Suite, file_name, restated, round_trip, step_guide, views};
use crate::cargo::{self, Profile};
use crate::protocols::{PROTOCOLS, flags_for};

const EXPLAINED: &str = include_str!("step_findings.tsv");
/// The characters of a message. Some rules alone have thousands.
const LONGEST_MESSAGE: usize = 1200;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    schema: String,
    name: String,
    has_erratum: bool,
}

pub fn run(suite: &mut Suite) -> Result<()> {
    let is_protocol = |path: &_| {
        PROTOCOLS
            .iter()
            .any(|it| file_name(path) == format!("{}.exp", it.file))
    };
    let (protocols, others): (Vec<_>, Vec<_>) = suite
        .valid_schemas("schemas/step")?
        .into_iter()
        .partition(|path| is_protocol(path.as_path()));
    for (name, schemas) in [
        ("small", suite.valid_schemas("schemas/small")?),
        ("step", others),
    ] {
        let claim = format!(
            "{} schemas in {name} compile with no warning",
            schemas.len()
        );
        suite.check(claim, cargo::check(name, &cargo::generator(schemas)).err());
    }

    let generator = cargo::generator(protocols.clone()).preset("step");
    let program = cargo::build_validator("cad", &generator, Profile::Dev)?;
    check_findings(suite, &program)?;
    restated::check(suite, &program, protocols)?;
    views::check_cad_files(suite)?;
    step_guide::check(suite, &program)?;
    round_trip::check(suite, &program, "step")?;
    round_trip::check(suite, &program, "cad")
}

fn check_findings(suite: &mut Suite, program: &Path) -> Result<()> {
    let files = [suite.files("step")?, suite.files("cad")?].concat();
    let mut counts = BTreeMap::<Kind, usize>::new();
    let mut unevaluated = Vec::new();
    let mut unreadable = Vec::new();
    for path in &files {
        let file = path.to_string_lossy().into_owned();
        let found = Validated::by(
            program,
            suite,
            std::slice::from_ref(&file),
            &flags_for(path),
        )?;
        let schema = &found.schemas[&file];
        let protocol = PROTOCOLS
            .iter()
            .find(|it| it.name.eq_ignore_ascii_case(schema));
        let protocol = protocol.with_context(|| format!("{schema} is no protocol"))?;
        for (key, errors) in &found.errors {
            for error in errors {
                *counts.entry(Kind::of(protocol.file, error)).or_default() += 1;
                if error.not_evaluated {
                    unevaluated.push(key.clone());
                }
                let has_prefix = error
                    .message
                    .contains(&format!("'{}.", schema.to_uppercase()));
                if error.message.len() > LONGEST_MESSAGE || has_prefix {
                    unreadable.push(key.clone());
                }
            }
        }
    }
    let explained = explained()?;
    let mut differences = Vec::new();
    for kind in counts
        .keys()
        .chain(explained.keys().filter(|it| !counts.contains_key(it)))
    {
        let [found, pinned] = [&counts, &explained].map(|it| it.get(kind).copied().unwrap_or(0));
        if found != pinned {
            differences.push(format!("{kind:?} is found {found} times, not {pinned}"));
        }
    }
    let total: usize = explained.values().sum();
    let claim = format!(
        "{} STEP files have just the {total} errors that are explained",
        files.len()
    );
    suite.check(claim, differences);
    suite.check("every rule is evaluated", unevaluated);
    suite.check(
        "each message is short, with no schema's name in its strings",
        unreadable,
    );
    Ok(())
}

fn explained() -> Result<BTreeMap<Kind, usize>> {
    let mut counts = BTreeMap::new();
    for row in EXPLAINED.lines().skip(1) {
        let [schema, name, count, cause, _reason] = row.split('\t').collect::<Vec<_>>()[..] else {
            bail!("step_findings.tsv has five columns: {row}");
        };
        let kind = Kind {
            schema: schema.to_owned(),
            name: name.to_owned(),
            has_erratum: cause == "schema",
        };
        counts.insert(kind, count.parse()?);
    }
    Ok(counts)
}

impl Kind {
    fn of(schema: &str, error: &Finding) -> Self {
        let name = match (&error.rule, &error.attribute) {
            (Some(rule), _) => rule.clone(),
            (None, Some(attribute)) => format!(".{attribute}"),
            (None, None) => "(record)".to_owned(),
        };
        Self {
            schema: schema.to_owned(),
            name,
            has_erratum: error.erratum.is_some(),
        }
    }
}
