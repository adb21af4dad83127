//! The diff of the official schemas.

use std::collections::HashSet;

use anyhow::Result;
use expressgen::{ChangeKind, Diff, Impact};
use serde_json::Value;

use super::{OFFICIAL, Suite};

/// What the standard's own notes say of the step from IFC2X3 to IFC4.
const NOTES: [(&str, ChangeKind, &str); 9] = [
    ("IfcMaterialLayer.Name", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterialLayer.Description", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterialLayer.Category", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterialLayer.Priority", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterialLayer.LayerThickness", ChangeKind::AttributeRelaxed, "relaxed"),
    ("IfcMaterial.Description", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterial.Category", ChangeKind::AttributeAdded, "at the end"),
    ("IfcMaterialProfile", ChangeKind::EntityAdded, "new"),
    ("IfcCorrectDimensions", ChangeKind::FunctionChanged, "body"),
];

pub fn run(suite: &mut Suite) -> Result<()> {
    for pair in OFFICIAL.windows(2) {
        let [(old, old_file), (new, new_file)] = [pair[0], pair[1]];
        let report = Diff::new(suite.official(old_file), suite.official(new_file)).run()?;
        let json: Value = serde_json::from_str(&report.to_json())?;
        let key = |path: &str, change: &str| (path.to_ascii_uppercase(), change.to_owned());
        let entries = json["changes"].as_array().into_iter().flatten();
        let found: HashSet<_> = entries
            .map(|it| key(it["path"].as_str().unwrap_or_default(), it["change"].as_str().unwrap_or_default()))
            .collect();
        let rows = suite.expected(&format!("diff-{old}-{new}.tsv"))?;
        let missed =
            rows.iter().filter(|row| !found.contains(&key(&row[0], &row[1]))).map(|row| row.join(" "));
        suite.check(
            format!(
                "{old} to {new}: all {} expected rows are among {} changes",
                rows.len(),
                report.changes.len()
            ),
            missed,
        );

        let renamed =
            [("IfcMaterialRelationship.MaterialExpression", ChangeKind::AttributeRenamed, "from Expression")];
        let is_missed = |&&(path, kind, words): &&(&str, ChangeKind, &str)| {
            !report
                .changes
                .iter()
                .any(|it| it.path == path && it.kind == kind && it.description.contains(words))
        };
        let notes: &[_] = if old == "ifc2x3" { &NOTES } else { &renamed };
        suite.check(
            "it says what the standard's notes say",
            notes.iter().filter(is_missed).map(|note| note.0),
        );
        let is_unsound = |it: &&expressgen::Change| {
            it.kind == ChangeKind::FunctionChanged
                && !it.affects.is_empty()
                && it.upgrade.impact == Impact::Safe
        };
        suite.check(
            "no changed function that rules call counts as safe",
            report.changes.iter().filter(is_unsound).map(|it| &it.path),
        );
    }
    let same = Diff::new(suite.official("IFC4X3_ADD2"), suite.official("IFC4X3_ADD2")).run()?;
    suite.check("a schema against itself gives nothing", same.changes.iter().map(|change| &change.path));
    Ok(())
}
