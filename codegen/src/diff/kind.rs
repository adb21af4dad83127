//! The kinds of change, and their stable ids.

use std::fmt;

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident = $id:literal,)*) => {
        /// What sort of change it is. It displays as its stable id, such as `attribute-added`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum ChangeKind {
            $($(#[$doc])* $variant,)*
        }

        impl ChangeKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The stable id.
            pub fn id(self) -> &'static str {
                match self {
                    $(Self::$variant => $id,)*
                }
            }
        }
    };
}

kinds! {
    /// A new entity.
    EntityAdded = "entity-added",
    /// An entity is gone.
    EntityRemoved = "entity-removed",
    /// An entity most likely has a new name.
    EntityRenamed = "entity-renamed",
    /// An entity can no longer have instances of its own.
    EntityMadeAbstract = "entity-made-abstract",
    /// An entity can now have instances of its own.
    EntityMadeConcrete = "entity-made-concrete",
    /// An entity has other direct supertypes.
    SupertypesChanged = "supertypes-changed",
    /// Other subtypes can be combined in one instance.
    SubtypeConstraintChanged = "subtype-constraint-changed",
    /// Records have a new explicit attribute.
    AttributeAdded = "attribute-added",
    /// Records lost an explicit attribute.
    AttributeRemoved = "attribute-removed",
    /// An explicit attribute most likely has a new name.
    AttributeRenamed = "attribute-renamed",
    /// Another entity of the same lineage declares an attribute.
    AttributeMoved = "attribute-moved",
    /// An attribute has another place among the others.
    AttributeReordered = "attribute-reordered",
    /// A required attribute is now OPTIONAL.
    AttributeMadeOptional = "attribute-made-optional",
    /// An OPTIONAL attribute is now required.
    AttributeMadeRequired = "attribute-made-required",
    /// An inherited attribute is now derived, and written as `*`.
    AttributeMadeDerived = "attribute-made-derived",
    /// An inherited attribute is no longer derived.
    AttributeMadeExplicit = "attribute-made-explicit",
    /// An attribute's type or bounds allow all that they did, and more.
    AttributeRelaxed = "attribute-relaxed",
    /// An attribute's type or bounds allow less.
    AttributeTightened = "attribute-tightened",
    /// An attribute's type differs in another way, or only in name.
    AttributeRetyped = "attribute-retyped",
    /// A new derived attribute.
    DerivedAdded = "derived-added",
    /// A derived attribute is gone.
    DerivedRemoved = "derived-removed",
    /// A derived attribute has another type or expression.
    DerivedChanged = "derived-changed",
    /// A new inverse attribute.
    InverseAdded = "inverse-added",
    /// An inverse attribute is gone.
    InverseRemoved = "inverse-removed",
    /// An inverse attribute has other bounds or referrers.
    InverseChanged = "inverse-changed",
    /// A new UNIQUE clause.
    UniqueAdded = "unique-added",
    /// A UNIQUE clause is gone.
    UniqueRemoved = "unique-removed",
    /// A UNIQUE clause has another key.
    UniqueChanged = "unique-changed",
    /// A new WHERE rule or global rule.
    RuleAdded = "rule-added",
    /// A WHERE rule or global rule is gone.
    RuleRemoved = "rule-removed",
    /// A WHERE rule or global rule has another body.
    RuleChanged = "rule-changed",
    /// A rule, UNIQUE clause, or derived or inverse attribute only has a new name.
    ClauseRenamed = "clause-renamed",
    /// A new defined type.
    TypeAdded = "type-added",
    /// A defined type is gone.
    TypeRemoved = "type-removed",
    /// A defined type most likely has a new name.
    TypeRenamed = "type-renamed",
    /// A defined type is built on one that allows more.
    TypeRelaxed = "type-relaxed",
    /// A defined type is built on one that allows less.
    TypeTightened = "type-tightened",
    /// A defined type differs in another way.
    TypeChanged = "type-changed",
    /// A new enumeration item.
    ItemAdded = "item-added",
    /// An enumeration item is gone.
    ItemRemoved = "item-removed",
    /// An enumeration item most likely has a new spelling.
    ItemRenamed = "item-renamed",
    /// Items that a rule compares with `<` or `>` have another order.
    ItemsReordered = "items-reordered",
    /// A new member of a select.
    MemberAdded = "member-added",
    /// A member of a select is gone.
    MemberRemoved = "member-removed",
    /// A new function, procedure or constant.
    FunctionAdded = "function-added",
    /// A function, procedure or constant is gone.
    FunctionRemoved = "function-removed",
    /// A function, procedure or constant only has a new name.
    FunctionRenamed = "function-renamed",
    /// A function, procedure or constant has another signature or body.
    FunctionChanged = "function-changed",
    /// A name has other letter case, which gives it another Rust name.
    NameRecased = "name-recased",
    /// A field became, or stopped being, `Derivable`, because of what subtypes derive.
    FieldDerivableChanged = "field-derivable-changed",
    /// A rule, UNIQUE clause or bound is written as it was, but what it reads or tests for is not.
    MeaningChanged = "meaning-changed",
}

impl ChangeKind {
    pub(super) fn is_of_rust_alone(self) -> bool {
        matches!(self, Self::NameRecased | Self::FieldDerivableChanged)
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}
