//! One change, its kind and its verdicts.

use std::fmt;

use super::Comparison;

macro_rules! kinds {
    ($($variant:ident = $id:literal: $meaning:literal,)*) => {
        /// What sort of change it is. It displays as its stable id, such as `attribute-added`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum ChangeKind {
            $(#[doc = $meaning] $variant,)*
        }

        impl ChangeKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The stable id.
            pub fn id(self) -> &'static str {
                [$($id),*][self as usize]
            }
        }
    };
}

kinds! {
    EntityAdded = "entity-added": "A new entity.",
    EntityRemoved = "entity-removed": "An entity is gone.",
    EntityRenamed = "entity-renamed": "An entity most likely has a new name.",
    EntityMadeAbstract = "entity-made-abstract": "An entity can no longer have instances of its own.",
    EntityMadeConcrete = "entity-made-concrete": "An entity can now have instances of its own.",
    SupertypesChanged = "supertypes-changed": "An entity has other direct supertypes.",
    SubtypeConstraintChanged = "subtype-constraint-changed": "Other subtypes can be combined in one instance.",
    AttributeAdded = "attribute-added": "Records have a new explicit attribute.",
    AttributeRemoved = "attribute-removed": "Records lost an explicit attribute.",
    AttributeRenamed = "attribute-renamed": "An explicit attribute most likely has a new name.",
    AttributeMoved = "attribute-moved": "Another entity of the same lineage declares an attribute.",
    AttributeReordered = "attribute-reordered": "An attribute has another place among the others.",
    AttributeMadeOptional = "attribute-made-optional": "A required attribute is now OPTIONAL.",
    AttributeMadeRequired = "attribute-made-required": "An OPTIONAL attribute is now required.",
    AttributeMadeDerived = "attribute-made-derived": "An inherited attribute is now derived, and written as `*`.",
    AttributeMadeExplicit = "attribute-made-explicit": "An inherited attribute is no longer derived.",
    AttributeRelaxed = "attribute-relaxed": "An attribute's type or bounds allow all that they did, and more.",
    AttributeTightened = "attribute-tightened": "An attribute's type or bounds allow less.",
    AttributeRetyped = "attribute-retyped": "An attribute's type differs in another way, or only in name.",
    DerivedAdded = "derived-added": "A new derived attribute.",
    DerivedRemoved = "derived-removed": "A derived attribute is gone.",
    DerivedChanged = "derived-changed": "A derived attribute has another type or expression.",
    InverseAdded = "inverse-added": "A new inverse attribute.",
    InverseRemoved = "inverse-removed": "An inverse attribute is gone.",
    InverseChanged = "inverse-changed": "An inverse attribute has other bounds or referrers.",
    UniqueAdded = "unique-added": "A new UNIQUE clause.",
    UniqueRemoved = "unique-removed": "A UNIQUE clause is gone.",
    UniqueChanged = "unique-changed": "A UNIQUE clause has another key.",
    RuleAdded = "rule-added": "A new WHERE rule or global rule.",
    RuleRemoved = "rule-removed": "A WHERE rule or global rule is gone.",
    RuleChanged = "rule-changed": "A WHERE rule or global rule has another body.",
    ClauseRenamed = "clause-renamed": "A rule, UNIQUE clause, or derived or inverse attribute only has a new name.",
    TypeAdded = "type-added": "A new defined type.",
    TypeRemoved = "type-removed": "A defined type is gone.",
    TypeRenamed = "type-renamed": "A defined type most likely has a new name.",
    TypeRelaxed = "type-relaxed": "A defined type is built on one that allows more.",
    TypeTightened = "type-tightened": "A defined type is built on one that allows less.",
    TypeChanged = "type-changed": "A defined type differs in another way.",
    ItemAdded = "item-added": "A new enumeration item.",
    ItemRemoved = "item-removed": "An enumeration item is gone.",
    ItemRenamed = "item-renamed": "An enumeration item most likely has a new spelling.",
    ItemsReordered = "items-reordered": "Items that a rule compares with `<` or `>` have another order.",
    MemberAdded = "member-added": "A new member of a select.",
    MemberRemoved = "member-removed": "A member of a select is gone.",
    FunctionAdded = "function-added": "A new function, procedure or constant.",
    FunctionRemoved = "function-removed": "A function, procedure or constant is gone.",
    FunctionRenamed = "function-renamed": "A function, procedure or constant only has a new name.",
    FunctionChanged = "function-changed": "A function, procedure or constant has another signature or body.",
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

/// Whether something that worked before still does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Impact {
    /// It always does.
    Safe,
    /// That depends on what rules give, which only running them can tell.
    MayBreak,
    /// Not if it uses what changed.
    Breaks,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["safe", "may-break", "breaks"][*self as usize])
    }
}

/// An impact, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The answer.
    pub impact: Impact,
    /// The reason for it.
    pub reason: String,
}

pub fn safe(reason: impl Into<String>) -> Verdict {
    Verdict { impact: Impact::Safe, reason: reason.into() }
}

pub fn may_break(reason: impl Into<String>) -> Verdict {
    Verdict { impact: Impact::MayBreak, reason: reason.into() }
}

pub fn breaks(reason: impl Into<String>) -> Verdict {
    Verdict { impact: Impact::Breaks, reason: reason.into() }
}

/// One difference between two schemas, reported where it is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What sort of change it is.
    pub kind: ChangeKind,
    /// `Declaration` or `Declaration.Member`, by the new name if there are two.
    pub path: String,
    /// The old path, for a rename.
    pub renamed_from: Option<String>,
    /// The change in a sentence.
    pub description: String,
    /// The old EXPRESS, if there was any worth showing.
    pub old: Option<String>,
    /// The new EXPRESS.
    pub new: Option<String>,
    /// The subtypes that have the change too.
    pub reaches: Vec<String>,
    /// The rules whose results can change with a function or a derived attribute.
    pub affects: Vec<String>,
    /// Do old files stay valid under the new schema?
    pub upgrade: Verdict,
    /// Do new files stay valid under the old schema?
    pub downgrade: Verdict,
    /// Does Rust that was written against the old generated crate still compile?
    pub api: Verdict,
    /// The instances that it touches, if a model was given.
    pub instances: Option<usize>,
}

/// A change, and what a model must have for the change to touch it.
pub struct Entry {
    pub change: Change,
    pub scope: Scope,
}

/// Names in it are those of either schema.
#[derive(Clone)]
pub enum Scope {
    /// Instances of these entities and their subtypes.
    Entities(Vec<String>),
    /// Instances of just these entities.
    Exactly(Vec<String>),
    /// Instances that can hold a value of a type, and that have the item or the type's name, if one is given.
    Values { ty: String, mark: Option<String> },
}

impl Comparison<'_> {
    /// Adds a change, with its verdicts on upgrade, downgrade and API.
    pub(super) fn report(
        &mut self,
        kind: ChangeKind,
        path: &str,
        scope: Scope,
        description: String,
        verdicts: [Verdict; 3],
    ) -> &mut Change {
        let [upgrade, downgrade, api] = verdicts;
        let (renamed_from, old, new, reaches, affects, instances) = Default::default();
        let change = Change {
            kind,
            path: path.to_owned(),
            renamed_from,
            description,
            old,
            new,
            reaches,
            affects,
            upgrade,
            downgrade,
            api,
            instances,
        };
        let at = self.entries.len();
        self.entries.push(Entry { change, scope });
        &mut self.entries[at].change
    }
}

impl Change {
    pub(super) fn showing(&mut self, old: Option<String>, new: Option<String>) -> &mut Self {
        (self.old, self.new) = (old, new);
        self
    }
}
