//! schema/ against the official schemas.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Context, Result};
use expressgen::{Change, ChangeKind, Diff};
use regex::Regex;

use super::{Suite, Version};
use crate::cargo;

/// What the official schema has and ours lacks: declarations, and `Entity.Name` for the rules and
/// inverses of entities that ours has.
pub struct LeftOut {
    paths: BTreeSet<String>,
    outlined: BTreeSet<String>,
}

impl LeftOut {
    pub fn has(&self, path: &str) -> bool {
        self.paths.contains(&path.to_ascii_uppercase())
    }

    pub fn outlines(&self, entity: &str) -> bool {
        self.outlined.contains(entity)
    }

    /// Whether some entity lacks a rule or an inverse of this name.
    pub fn has_member(&self, name: &str) -> bool {
        let ending = format!(".{}", name.to_ascii_uppercase());
        self.paths.iter().any(|path| path.ends_with(&ending))
    }
}

/// Going from ours to the official schema may only add, or replace the code that we wrote ourselves.
pub fn check(suite: &mut Suite, version: &Version) -> Result<LeftOut> {
    let changes = Diff::new(version.own_schema(), suite.official(version.official))
        .run()?
        .changes;
    let outlined = outlined(version)?;
    let (additions, others): (Vec<_>, Vec<_>) = changes
        .iter()
        .partition(|it| is_addition(it) || fills_in_outline(it, &outlined));
    let lacking = additions
        .iter()
        .filter(|it| it.path.starts_with("IfcMaterial"));
    let faults = others
        .iter()
        .filter(|it| !is_restatement(it))
        .chain(lacking);
    suite.check(
        format!(
            "schema/{}.exp agrees with {}, and has all of IfcMaterial*",
            version.own, version.official
        ),
        faults.map(|change| format!("{}: {}", change.path, change.description)),
    );
    check_outlines_are_complete(suite, version, &additions)?;
    print_left_out(version, &additions)?;
    let mut paths = only_named(version)?;
    paths.extend(additions.iter().map(|it| it.path.to_ascii_uppercase()));
    Ok(LeftOut { paths, outlined })
}

/// The entities that our schema takes from elsewhere, and so knows by name alone.
fn only_named(version: &Version) -> Result<BTreeSet<String>> {
    let text = fs::read_to_string(version.own_schema())?;
    let (_, rest) = text
        .split_once("REFERENCE FROM rest_of_ifc (")
        .context("no names")?;
    let (names, _) = rest.split_once(')').context("an open list of names")?;
    Ok(names
        .split(',')
        .map(|name| name.trim().to_ascii_uppercase())
        .collect())
}

fn outlined(version: &Version) -> Result<BTreeSet<String>> {
    let text = fs::read_to_string(version.own_schema())?;
    let lines = text.lines().filter(|line| line.ends_with("-- @outline"));
    Ok(lines
        .filter_map(|line| line.split(' ').nth(1))
        .map(str::to_owned)
        .collect())
}

/// An outline says nothing of its own attributes, nor of how its subtypes combine.
fn fills_in_outline(change: &Change, outlined: &BTreeSet<String>) -> bool {
    let entity = change.path.split('.').next().unwrap_or_default();
    let is_about_member = change.path.contains('.') && change.old.is_none();
    outlined.contains(entity) && (is_about_member || change.kind.id().contains("constraint"))
}

fn check_outlines_are_complete(
    suite: &mut Suite,
    version: &Version,
    additions: &[&Change],
) -> Result<()> {
    let text = fs::read_to_string(suite.official(version.official))?;
    let heading = Regex::new(r"ENTITY (\w+)[^;]*SUBTYPE OF \((\w+)")?;
    let supertypes: BTreeMap<_, _> = heading
        .captures_iter(&text)
        .map(|it| it.extract().1)
        .map(|[own, parent]| (own, parent))
        .collect();
    let is_wanted = |entity: &&str| {
        let mut lineage = std::iter::successors(Some(*entity), |it| supertypes.get(it).copied());
        lineage.any(|it| ["IfcProduct", "IfcTypeObject", "IfcProfileDef"].contains(&it))
    };
    let lacking = additions
        .iter()
        .filter(|it| it.kind == ChangeKind::EntityAdded);
    suite.check(
        format!(
            "it has all {} subtypes of products, types and profiles",
            supertypes.keys().copied().filter(is_wanted).count()
        ),
        lacking.map(|it| it.path.as_str()).filter(is_wanted),
    );
    Ok(())
}

fn is_addition(change: &Change) -> bool {
    use ChangeKind::{EntityAdded, FunctionAdded, InverseAdded, RuleAdded, TypeAdded};

    matches!(
        change.kind,
        EntityAdded | TypeAdded | FunctionAdded | RuleAdded | InverseAdded
    )
}

fn is_restatement(change: &Change) -> bool {
    let [old, new] = [&change.old, &change.new].map(|it| it.as_deref()?.split(" := ").next());
    match change.kind {
        ChangeKind::RuleChanged => true,
        ChangeKind::FunctionChanged => change.description == "body changed",
        ChangeKind::DerivedChanged => old == new,
        _ => false,
    }
}

fn print_left_out(version: &Version, additions: &[&Change]) -> Result<()> {
    let mut counts = BTreeMap::<_, usize>::new();
    for change in additions {
        *counts
            .entry(change.kind.id().trim_end_matches("-added"))
            .or_default() += 1;
    }
    let counts: Vec<_> = counts
        .iter()
        .map(|(sort, count)| format!("{sort} {count}"))
        .collect();
    let paths: Vec<_> = additions
        .iter()
        .map(|change| change.path.as_str())
        .collect();
    let list = cargo::scratch("left-out")?.join(format!("{}.txt", version.own));
    fs::write(&list, paths.join("\n"))?;
    println!(
        "       left out: {}; listed in {}",
        counts.join(", "),
        list.display()
    );
    Ok(())
}
