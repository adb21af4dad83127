//! Where two materials disagree.

use super::view::{AnyValue, IfcMaterial};

/// What a material says of itself, beside its name.
pub(crate) const DETAILS: [&str; 2] = ["Description", "Category"];

/// Something that two materials both state, and differently.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MaterialConflict<'m> {
    /// The set of a property. `None` for an attribute of the material itself.
    pub set: Option<&'m str>,
    /// The name of the property or the attribute.
    pub name: &'m str,
    /// What the first material says. For a property of several values, it is the property.
    pub own: AnyValue<'m>,
    /// What the second says.
    pub other: AnyValue<'m>,
}

impl<'m> IfcMaterial<'m> {
    /// What merging `duplicate` into this material would discard, since this one says otherwise.
    pub fn conflicts_with(&self, duplicate: &Self) -> Vec<MaterialConflict<'m>> {
        let mut conflicts = Vec::new();
        for name in DETAILS {
            if let Some((own, other)) = self.get(name).zip(duplicate.get(name))
                && own != other
            {
                conflicts.push(MaterialConflict {
                    set: None,
                    name,
                    own,
                    other,
                });
            }
        }
        let known = self.properties();
        for other in duplicate.properties().into_iter().filter(|it| it.is_set()) {
            if let Some(own) = known
                .iter()
                .find(|it| it.is_set() && it.is_namesake_of(&other))
                && !own.agrees_with(&other)
            {
                conflicts.push(MaterialConflict {
                    set: Some(own.set_name()),
                    name: own.name(),
                    own: own.whole_value(),
                    other: other.whole_value(),
                });
            }
        }
        conflicts
    }
}
