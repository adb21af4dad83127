//! One instance under test. What is looked up about it is kept for all specifications.

use std::cell::{OnceCell, RefCell};

use foldhash::HashMap;
use ifc_materials::view::Units;
use ifc_materials::view::{AnyEntity, List};

use super::{classification, entity, material, property};
use crate::words::likeness;

pub struct Subject<'c, 'm> {
    pub instance: AnyEntity<'m>,
    pub is_of_ifc2x3: bool,
    pub units: &'c Units<'m>,
    pub likenesses: &'c Likenesses<'m>,
    of_type: OnceCell<Option<AnyEntity<'m>>>,
    names: OnceCell<Vec<String>>,
    sets: OnceCell<Vec<property::Set<'m>>>,
    entries: OnceCell<Vec<classification::Entry<'m>>>,
    materials: OnceCell<Option<Vec<&'m str>>>,
}

/// How alike a model's names are to those in the IDS. Thousands of elements have the same few.
#[derive(Default)]
pub struct Likenesses<'m>(RefCell<HashMap<String, HashMap<&'m str, f64>>>);

impl<'c, 'm> Subject<'c, 'm> {
    pub fn new(
        instance: AnyEntity<'m>,
        is_of_ifc2x3: bool,
        units: &'c Units<'m>,
        likenesses: &'c Likenesses<'m>,
    ) -> Self {
        Self {
            instance,
            is_of_ifc2x3,
            units,
            likenesses,
            of_type: OnceCell::new(),
            names: OnceCell::new(),
            sets: OnceCell::new(),
            entries: OnceCell::new(),
            materials: OnceCell::new(),
        }
    }

    /// Another instance of the same model.
    pub(super) fn other(&self, instance: AnyEntity<'m>) -> Self {
        Self::new(instance, self.is_of_ifc2x3, self.units, self.likenesses)
    }

    pub(super) fn element_type(&self) -> Option<AnyEntity<'m>> {
        *self.of_type.get_or_init(|| {
            let inverses = ["IsTypedBy", "IsDefinedBy"].into_iter();
            let mut links = inverses.flat_map(|it| linked(self.instance, it));
            links.find_map(|it| it.get("RelatingType"))
        })
    }

    /// What an entity facet may call it.
    pub(super) fn names(&self) -> &[String] {
        self.names.get_or_init(|| entity::names(self))
    }

    pub(super) fn sets(&self) -> &[property::Set<'m>] {
        self.sets.get_or_init(|| property::sets(self.instance))
    }

    pub(super) fn entries(&self) -> &[classification::Entry<'m>] {
        self.entries.get_or_init(|| classification::entries(self))
    }

    /// The names and categories in its material. `None` if it has no material.
    pub(super) fn material_names(&self) -> Option<&[&'m str]> {
        self.materials
            .get_or_init(|| material::names(self))
            .as_deref()
    }
}

impl<'m> Likenesses<'m> {
    /// Sorts things so that the one whose name is most like `wanted` comes first.
    pub(super) fn rank<T>(&self, wanted: &str, things: &mut [T], name: impl Fn(&T) -> &'m str) {
        let mut all = self.0.borrow_mut();
        if !all.contains_key(wanted) {
            all.insert(wanted.to_owned(), HashMap::default());
        }
        let Some(known) = all.get_mut(wanted) else {
            return;
        };
        things.sort_by_cached_key(|thing| {
            let score = known
                .entry(name(thing))
                .or_insert_with_key(|it| likeness(wanted, it));
            // The bits of a number that is not negative are in its order.
            std::cmp::Reverse(score.to_bits())
        });
    }
}

/// The instances in an attribute, whether it holds one or several.
pub fn linked<'m>(instance: AnyEntity<'m>, attribute: &str) -> List<'m, AnyEntity<'m>> {
    instance.get(attribute).unwrap_or_default()
}
