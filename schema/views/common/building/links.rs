//! Following IFC's relationships, each of which is an instance between the two things that it joins.

use super::view::{AnyEntity, List};

/// The instances in an attribute, whether it holds one or several.
pub(crate) fn linked<'m>(instance: AnyEntity<'m>, attribute: &str) -> List<'m, AnyEntity<'m>> {
    instance.get(attribute).unwrap_or_default()
}

/// A way from an instance, through a relationship, to others.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The inverse attribute that lists the relationships.
    pub inverse: &'static str,
    /// The relationship's attribute for the far end. Those that lack it are of another sort.
    pub far_end: &'static str,
}

impl Link {
    pub const fn new(inverse: &'static str, far_end: &'static str) -> Self {
        Self { inverse, far_end }
    }

    pub fn from(self, instance: AnyEntity<'_>) -> impl Iterator<Item = AnyEntity<'_>> {
        linked(instance, self.inverse).flat_map(move |it| linked(it, self.far_end))
    }
}

/// An element's type. Unlike `element_type`, this serves the model of a crate that has no preset.
pub(crate) fn type_of(element: AnyEntity<'_>) -> Option<AnyEntity<'_>> {
    // IFC2X3 lists the link among those to property sets.
    let mut links = ["IsTypedBy", "IsDefinedBy"].into_iter();
    links.find_map(|it| Link::new(it, "RelatingType").from(element).next())
}
