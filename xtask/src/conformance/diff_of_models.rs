//! `diff --model` against reading each model with the other schema.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use expressgen::{Diff, Impact};

use super::findings::{STRUCTURE, Validated};
use super::{Suite, VERSIONS, file_name, migration, whole_ifc};

pub fn run(suite: &mut Suite) -> Result<()> {
    let program = whole_ifc::validator(suite)?;
    let mut faults = Vec::new();
    let mut broken = 0;
    let mut unharmed = 0;
    for (model, schema) in migration::readable_models(suite, &program)? {
        let own_faults = ill_formed(suite, &program, &model, &schema)?;
        for step in VERSIONS.windows(2) {
            let Some(side) = step
                .iter()
                .position(|it| it.own.eq_ignore_ascii_case(&schema))
            else {
                continue;
            };
            let other = step[1 - side].own;
            let gains_faults = !ill_formed(suite, &program, &model, other)?.is_subset(&own_faults);
            let diff = Diff::new(
                suite.official(step[0].official),
                suite.official(step[1].official),
            );
            let changes = diff.model(&model).run()?.changes;
            let is_said_to_break = changes
                .iter()
                .any(|it| [&it.upgrade, &it.downgrade][side].impact == Impact::Breaks);
            *(if gains_faults {
                &mut broken
            } else {
                &mut unharmed
            }) += 1;
            if is_said_to_break != gains_faults {
                let what = if gains_faults {
                    "a miss"
                } else {
                    "a false alarm"
                };
                faults.push(format!("{} as {other}: {what}", file_name(&model)));
            }
        }
    }
    suite.check(format!("the diff says \"breaks\" of the {broken} moves that do, and of none of the other {unharmed}"), faults);
    Ok(())
}

/// The instances that have a structural error under a schema.
fn ill_formed(suite: &Suite, program: &Path, model: &Path, schema: &str) -> Result<BTreeSet<u64>> {
    let found = Validated::by(
        program,
        suite,
        &[model.display().to_string()],
        &["--schema", schema],
    )?;
    let structural = found.errors.iter().filter(|(key, errors)| {
        key.rule == STRUCTURE && key.instance != 0 && errors.iter().any(|it| it.kind == "structure")
    });
    Ok(structural.map(|(key, _)| key.instance).collect())
}
