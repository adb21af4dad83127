//! The diff of the official schemas, against a peer's tables, the standard's notes and the
//! schemas' plain text.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::Result;
use expressgen::{Change, ChangeKind, Diff, DiffReport, Impact};
use serde::Deserialize;

use super::{Suite, VERSIONS, Version};

/// A path, the kind of its change, and words of the description.
type Note = (&'static str, ChangeKind, &'static str);

/// What the standard's own notes say of each step.
const NOTES: [&[Note]; 2] = [
    &[
        (
            "IfcMaterialLayer.Name",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        (
            "IfcMaterialLayer.Description",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        (
            "IfcMaterialLayer.Category",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        (
            "IfcMaterialLayer.Priority",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        (
            "IfcMaterialLayer.LayerThickness",
            ChangeKind::AttributeRelaxed,
            "relaxed",
        ),
        (
            "IfcMaterial.Description",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        (
            "IfcMaterial.Category",
            ChangeKind::AttributeAdded,
            "at the end",
        ),
        ("IfcMaterialProfile", ChangeKind::EntityAdded, "new"),
        ("IfcCorrectDimensions", ChangeKind::FunctionChanged, "body"),
    ],
    &[(
        "IfcMaterialRelationship.MaterialExpression",
        ChangeKind::AttributeRenamed,
        "from Expression",
    )],
];

#[derive(Deserialize)]
struct JsonReport {
    changes: Vec<JsonEntry>,
}

#[derive(Deserialize)]
struct JsonEntry {
    path: String,
    change: String,
    kind: String,
}

pub fn run(suite: &mut Suite) -> Result<()> {
    for (versions, notes) in VERSIONS.windows(2).zip(NOTES) {
        let [old, new] = [&versions[0], &versions[1]];
        let report = Diff::new(suite.official(old.official), suite.official(new.official)).run()?;
        let before = Declarations::read(&suite.official(old.official), &report.old)?;
        let after = Declarations::read(&suite.official(new.official), &report.new)?;
        let mut unlisted = check_table(suite, &report, old, new)?;
        // The table has an entity's own attributes, but records also change with inherited ones.
        unlisted.retain(|entry| {
            let has_it = [&before, &after].map(|side| side.has_attribute(&entry.path));
            has_it != [entry.change == "removed", entry.change == "added"]
        });
        suite.check(
            "nothing else is said to have come or gone",
            unlisted.iter().map(|it| &it.path),
        );

        let is_said = |&(path, kind, words): &Note| {
            let says =
                |it: &Change| it.path == path && it.kind == kind && it.description.contains(words);
            report.changes.iter().any(says)
        };
        let unsaid = notes
            .iter()
            .filter(|note| !is_said(note))
            .map(|note| note.0);
        suite.check("it says what the standard's notes say", unsaid);

        check_against_text(suite, &report, &before, &after);
    }
    let newest = suite.official("IFC4X3_ADD2");
    let same = Diff::new(&newest, &newest).run()?;
    suite.check(
        "a schema against itself gives nothing",
        same.changes.iter().map(|it| &it.path),
    );
    Ok(())
}

/// The peer's table has the entities, types, attributes and items that came or went. Gives the
/// changes of those sorts that it does not have.
fn check_table(
    suite: &mut Suite,
    report: &DiffReport,
    old: &Version,
    new: &Version,
) -> Result<Vec<JsonEntry>> {
    let row = |path: &str, change: &str| format!("{} {change}", path.to_ascii_uppercase());
    let table = suite.expected(&format!("diff-{}-{}.tsv", old.own, new.own))?;
    let expected: BTreeSet<_> = table.iter().map(|it| row(&it[0], &it[1])).collect();
    let entries = serde_json::from_str::<JsonReport>(&report.to_json())?.changes;
    let found: BTreeSet<_> = entries.iter().map(|it| row(&it.path, &it.change)).collect();
    suite.check(
        format!(
            "{} to {}: all {} expected rows are found",
            old.own,
            new.own,
            expected.len()
        ),
        expected.difference(&found),
    );

    let is_unlisted = |entry: &JsonEntry| {
        let (sort, _) = entry.kind.split_once('-').unwrap_or_default();
        ["entity", "type", "attribute", "item"].contains(&sort)
            && entry.change != "changed"
            && !expected.contains(&row(&entry.path, &entry.change))
    };
    Ok(entries.into_iter().filter(is_unlisted).collect())
}

fn check_against_text(
    suite: &mut Suite,
    report: &DiffReport,
    old: &Declarations,
    new: &Declarations,
) {
    let is_unfounded = |change: &&Change| {
        let name = change
            .path
            .split('.')
            .next()
            .unwrap_or_default()
            .to_ascii_uppercase();
        // An entity's records change with its supertypes.
        new.with_supertypes(&name)
            .iter()
            .all(|name| old.0.get(name) == new.0.get(name))
            && new.0.contains_key(&name)
            && change.kind != ChangeKind::MeaningChanged
    };
    suite.check(
        format!(
            "of its {} changes, only those of meaning are in a declaration whose text is the same",
            report.changes.len()
        ),
        report
            .changes
            .iter()
            .filter(is_unfounded)
            .map(|it| format!("{} {}", it.kind, it.path)),
    );

    let is_wrongly_safe = |change: &&Change| {
        let name = change.path.to_ascii_uppercase();
        change.kind == ChangeKind::FunctionChanged
            && change.upgrade.impact == Impact::Safe
            && new.is_named_in_a_rule(&name)
    };
    suite.check(
        "no changed function counts as safe whose name stands in a WHERE clause",
        report
            .changes
            .iter()
            .filter(is_wrongly_safe)
            .map(|it| &it.path),
    );
}

/// The words and signs of each declaration, in upper case, found without the product.
struct Declarations(BTreeMap<String, Vec<String>>);

impl Declarations {
    fn read(path: &Path, schema: &str) -> Result<Self> {
        let text = String::from_utf8_lossy(&fs::read(path)?).to_ascii_uppercase();
        let text = text.replace(&format!("'{schema}."), "'");
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let mut words = text
            .as_bytes()
            .chunk_by(|left, right| is_in_word(left) && is_in_word(right))
            .filter(|word| !word[0].is_ascii_whitespace())
            .map(|word| String::from_utf8_lossy(word).into_owned())
            .skip_while(|word| word != schema);
        let mut declarations = BTreeMap::new();
        let mut previous = String::new();
        while let Some(word) = words.next() {
            if previous == ";" && ["ENTITY", "TYPE", "FUNCTION", "RULE"].contains(&word.as_str()) {
                let end = format!("END_{word}");
                let body: Vec<_> = words.by_ref().take_while(|word| *word != end).collect();
                declarations.insert(body[0].clone(), body);
            }
            previous = word;
        }
        Ok(Self(declarations))
    }

    fn with_supertypes(&self, name: &str) -> Vec<String> {
        let mut names = vec![name.to_owned()];
        if let Some(words) = self.0.get(name)
            && let Some(keyword) = words.iter().position(|word| word == "SUBTYPE")
        {
            // `SUBTYPE OF ( name )`
            names.extend(self.with_supertypes(&words[keyword + 3]));
        }
        names
    }

    /// Whether an `Entity.Attribute` is explicit in that entity or in one of its supertypes.
    fn has_attribute(&self, path: &str) -> bool {
        let path = path.to_ascii_uppercase();
        let (entity, attribute) = path.split_once('.').unwrap_or_default();
        let ends_explicit =
            |word: &String| ["DERIVE", "INVERSE", "UNIQUE", "WHERE"].contains(&word.as_str());
        let declares = |words: &Vec<String>| {
            let explicit = words.split(ends_explicit).next().unwrap_or_default();
            explicit.windows(2).any(|pair| pair == [attribute, ":"])
        };
        self.with_supertypes(entity)
            .iter()
            .filter_map(|name| self.0.get(name))
            .any(declares)
    }

    fn is_named_in_a_rule(&self, name: &str) -> bool {
        let clauses = self
            .0
            .values()
            .map(|words| words.iter().skip_while(|word| *word != "WHERE"));
        clauses.flatten().any(|word| word == name)
    }
}
