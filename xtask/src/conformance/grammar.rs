//! Parsing and resolving.

use anyhow::Result;
use expressgen::{Error, Generator};

use super::{OFFICIAL, Suite, file_name};

/// The WHERE rules that the standard has in each of the [`OFFICIAL`] schemas.
const WHERE_RULES: [usize; 3] = [363, 677, 777];

pub fn run(suite: &mut Suite) -> Result<()> {
    let (invalid, valid): (Vec<_>, Vec<_>) =
        suite.files("schemas")?.into_iter().partition(|path| file_name(path).starts_with("fail_"));
    let parse = |path| Generator::new().schema(path).check_syntax();
    suite.check(
        format!("all {} valid schemas parse", valid.len()),
        valid.iter().filter_map(|path| parse(path).err()),
    );
    let accepted = invalid.iter().filter(|path| !matches!(parse(path), Err(Error::Invalid(_))));
    suite.check(
        format!("all {} invalid schemas are refused", invalid.len()),
        accepted.map(|path| file_name(path)),
    );

    for ((_, name), expected) in OFFICIAL.into_iter().zip(WHERE_RULES) {
        let report = Generator::new().schema(suite.official(name)).check()?;
        let found = report.schemas[0].where_rules;
        suite.check(
            format!("{name} resolves, with {expected} WHERE rules"),
            (found != expected).then(|| format!("found {found}")),
        );
        if name == "IFC4_ADD2_TC1" {
            let is_missed =
                |name: &&str| !report.warnings.iter().any(|warning| warning.message.contains(name));
            suite.check(
                "its tests for misspelt types get warnings",
                ["IFCTRANFORMERTYPE", "IFCSWEPTDISCSOLID"].into_iter().filter(is_missed),
            );
        }
    }
    Ok(())
}
