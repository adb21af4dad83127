//! Changes in the order for reading: by declaration, with what breaks first, and with runs of
//! additions folded.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::diff::change::{Change, Impact};
use crate::diff::kind::ChangeKind;

/// Fewer additions than this are shown one by one.
const SHORTEST_RUN: usize = 3;

/// The changes to one declaration, or the new declarations of one sort.
pub struct Group<'a> {
    pub title: &'a str,
    /// Whether the title is a declaration's name.
    pub is_declaration: bool,
    pub blocks: Vec<Block<'a>>,
}

pub enum Block<'a> {
    One(&'a Change),
    /// Additions of one kind that have the same verdicts.
    Run(Vec<&'a Change>),
}

pub fn groups(changes: &[Change]) -> Vec<Group<'_>> {
    let mut by_title = BTreeMap::<_, Vec<&Change>>::new();
    for change in changes {
        let key = match change.kind {
            ChangeKind::EntityAdded => (false, "New entities"),
            ChangeKind::TypeAdded => (false, "New types"),
            ChangeKind::FunctionAdded => (false, "New functions"),
            _ => (true, change.path.split('.').next().unwrap_or_default()),
        };
        by_title.entry(key).or_default().push(change);
    }
    let mut groups = Vec::new();
    for ((is_declaration, title), changes) in by_title {
        groups.push(Group {
            title,
            is_declaration,
            blocks: blocks(changes),
        });
    }
    groups.sort_by_key(|group| Reverse(group.blocks.first().map(|it| impacts(it.first()))));
    groups
}

fn impacts(change: &Change) -> [Impact; 3] {
    [
        change.upgrade.impact,
        change.downgrade.impact,
        change.api.impact,
    ]
}

fn blocks(mut changes: Vec<&Change>) -> Vec<Block<'_>> {
    changes.sort_by_key(|it| (Reverse(impacts(it)), noun(it.kind)));
    let are_alike = |left: &&Change, right: &&Change| {
        left.kind == right.kind
            && noun(left.kind).is_some()
            && [&left.upgrade, &left.downgrade, &left.api]
                == [&right.upgrade, &right.downgrade, &right.api]
    };
    let mut blocks = Vec::new();
    for run in changes.chunk_by(are_alike) {
        if run.len() >= SHORTEST_RUN {
            blocks.push(Block::Run(run.to_vec()));
        } else {
            blocks.extend(run.iter().copied().map(Block::One));
        }
    }
    blocks
}

/// What several additions of a kind are called, if they are folded.
fn noun(kind: ChangeKind) -> Option<&'static str> {
    match kind {
        ChangeKind::EntityAdded => Some("entities"),
        ChangeKind::TypeAdded => Some("types"),
        ChangeKind::FunctionAdded => Some("functions"),
        ChangeKind::ItemAdded => Some("items"),
        ChangeKind::MemberAdded => Some("members"),
        _ => None,
    }
}

impl<'a> Block<'a> {
    /// The change whose verdicts stand for the block.
    pub fn first(&self) -> &'a Change {
        match self {
            Self::One(change) => change,
            Self::Run(changes) => changes[0],
        }
    }
}

/// Such as `12 new items`.
pub fn summary(run: &[&Change]) -> String {
    format!(
        "{} new {}",
        run.len(),
        noun(run[0].kind).unwrap_or_default()
    )
}

/// What each change of a run adds.
pub fn names<'a>(run: &[&'a Change]) -> Vec<&'a str> {
    run.iter()
        .filter_map(|it| it.path.rsplit('.').next())
        .collect()
}
