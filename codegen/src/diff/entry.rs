//! A change as it is being found, with what a model must have for the change to touch it.

use super::change::{Change, Place, Verdict, safe};
use super::kind::ChangeKind;
use super::meaning::Source;
use super::sides::Pair;

pub struct Entry {
    pub change: Change,
    pub scope: Scope,
    /// What remains of each verdict on files for a model that stays structurally valid.
    pub by_rules: Option<Verdicts>,
    /// The code that changed, which is judged by all that depends on it.
    pub source: Option<Pair<Source>>,
}

/// The two verdicts on files.
#[derive(Clone)]
pub struct Verdicts {
    pub upgrade: Verdict,
    pub downgrade: Verdict,
}

/// Names in it are those of either schema.
#[derive(Clone)]
pub enum Scope {
    /// Instances of these entities and their subtypes.
    Entities(Vec<String>),
    /// Instances of just these entities.
    Exactly(Vec<String>),
    /// Instances that can hold a value of a type, and that have the item or the type's name, if
    /// one is given.
    Values { ty: String, mark: Option<String> },
}

impl Scope {
    pub const NOTHING: Self = Self::Exactly(Vec::new());

    pub fn entity(name: &str) -> Self {
        Self::Entities(vec![name.to_owned()])
    }

    pub fn values(ty: &str, mark: Option<&str>) -> Self {
        Self::Values {
            ty: ty.to_owned(),
            mark: mark.map(str::to_owned),
        }
    }
}

impl Verdicts {
    pub fn new(upgrade: Verdict, downgrade: Verdict) -> Self {
        Self { upgrade, downgrade }
    }

    pub fn both(verdict: Verdict) -> Self {
        Self::new(verdict.clone(), verdict)
    }

    /// Those of the opposite change.
    pub fn reversed(self) -> Self {
        Self::new(self.downgrade, self.upgrade)
    }

    /// `judge` is asked of going from `old` to `new`, and then of the way back.
    pub fn each_way<T: Copy>(pair: Pair<T>, judge: impl Fn(Pair<T>) -> Verdict) -> Self {
        Self::new(judge(pair), judge(pair.reversed()))
    }
}

impl Entry {
    /// A change that touches no instance and breaks nothing, until the calls that follow say so.
    pub fn new(kind: ChangeKind, path: impl Into<String>, description: impl Into<String>) -> Self {
        let change = Change {
            kind,
            path: path.into(),
            renamed_from: None,
            description: description.into(),
            old: None,
            new: None,
            reaches: Vec::new(),
            affects: Vec::new(),
            upgrade: safe("files are as they were"),
            downgrade: safe("files are as they were"),
            api: safe("no Rust type changes"),
            instances: None,
            broken: Vec::new(),
            old_place: Place::default(),
            new_place: Place::default(),
            is_accepted: false,
        };
        Self {
            change,
            scope: Scope::NOTHING,
            by_rules: None,
            source: None,
        }
    }

    pub fn files(mut self, verdicts: Verdicts) -> Self {
        self.change.upgrade = verdicts.upgrade;
        self.change.downgrade = verdicts.downgrade;
        self
    }

    pub fn api(mut self, verdict: Verdict) -> Self {
        self.change.api = verdict;
        self
    }

    pub fn by_rules(mut self, verdicts: Verdicts) -> Self {
        self.by_rules = Some(verdicts);
        self
    }

    pub fn touching(mut self, scope: Scope) -> Self {
        self.scope = scope;
        self
    }

    pub fn showing(mut self, old: Option<String>, new: Option<String>) -> Self {
        self.change.old = old;
        self.change.new = new;
        self
    }

    pub fn renamed_from(mut self, path: impl Into<String>) -> Self {
        self.change.renamed_from = Some(path.into());
        self
    }

    pub fn reaching(mut self, subtypes: Vec<String>) -> Self {
        self.change.reaches = subtypes;
        self
    }

    pub fn of_code(mut self, source: Pair<Source>) -> Self {
        self.source = Some(source);
        self
    }
}
