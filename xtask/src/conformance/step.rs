//! Schemas and files from mechanical CAD.

use anyhow::Result;

use super::findings::{Finding, Validated};
use super::{Suite, file_name, round_trip};
use crate::cargo::{self, Profile};

/// A kind of error in the two AP214 files.
struct Explained {
    rule: &'static str,
    count: usize,
    /// What the file does wrong. `None` if the fault is the schema's, which the finding must say.
    file_s_fault: Option<&'static str>,
}

const fn erratum(rule: &'static str, count: usize) -> Explained {
    Explained {
        rule,
        count,
        file_s_fault: None,
    }
}

const fn fault(rule: &'static str, count: usize, reason: &'static str) -> Explained {
    Explained {
        rule,
        count,
        file_s_fault: Some(reason),
    }
}

const EXPLAINED: [Explained; 7] = [
    erratum("annotation_occurrence.wr2", 9),
    erratum("application_protocol_definition_required", 2),
    erratum("draughting_annotation_occurrence.wr7", 6),
    erratum("subtype_mandatory_founded_item", 2),
    fault(
        "draughting_annotation_occurrence.wr16",
        3,
        "a line width has no unit",
    ),
    fault(
        "draughting_pre_defined_text_font.wr1",
        3,
        "a font is 'ISO 3098-1 font A', not 'ISO 3098'",
    ),
    fault(
        "product_requires_id_owner",
        2,
        "no organization is the parts' 'id owner'",
    ),
];

pub fn run(suite: &mut Suite) -> Result<()> {
    let (ap214, others): (Vec<_>, Vec<_>) = suite
        .valid_schemas("schemas/step")?
        .into_iter()
        .partition(|path| file_name(path).starts_with("ap214"));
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

    let generator = cargo::generator(ap214).preset("step");
    let program = cargo::build_validator("ap214", &generator, Profile::Dev)?;
    let files = suite.files("step")?;
    let files: Vec<_> = files
        .iter()
        .map(|it| format!("step/{}", file_name(it)))
        .collect();
    let found = Validated::by(&program, suite, &files, &[])?;
    let errors: Vec<_> = found.errors.values().flatten().collect();
    let mut faults = Vec::new();
    for explained in &EXPLAINED {
        let count = errors
            .iter()
            .filter(|error| explained.covers(error))
            .count();
        let reason = explained.file_s_fault.unwrap_or("an erratum");
        println!("       {count:4} {}: {reason}", explained.rule);
        if count != explained.count {
            faults.push(format!("{} is found {count} times", explained.rule));
        }
    }
    for error in errors {
        if !EXPLAINED.iter().any(|explained| explained.covers(error)) {
            faults.push(format!(
                "{:?}: {} {:?}",
                error.rule, error.message, error.erratum
            ));
        }
    }
    suite.check(
        format!(
            "AP214 finds in {} files just what is explained",
            files.len()
        ),
        faults,
    );
    super::views::check_cad_files(suite)?;
    round_trip::check(suite, &program, "step")
}

impl Explained {
    fn covers(&self, error: &Finding) -> bool {
        error.rule.as_deref() == Some(self.rule)
            && !error.not_evaluated
            && error.erratum.is_some() == self.file_s_fault.is_none()
    }
}
