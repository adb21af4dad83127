//! Reading the values whose meaning depends on the model: references, selects and enumerations.

use std::cmp::Reverse;

use super::{Field, Mismatch};
use crate::schema::{EntityId, Kind, TypeBody};
use crate::store::Store;
use crate::{Data, Ref, Result, limits};

/// Selects may contain each other, so the search for a member needs an end.
const DEEPEST_SELECT: usize = 4 * limits::NESTING;

/// What reading a value needs to know of its model.
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    store: &'a Store,
    depth: usize,
}

/// The constructor of one variant of the select `S`, whatever its member's type.
pub trait Variant<S> {
    fn read(&self, data: Data, decoder: Decoder) -> Result<S, Mismatch>;
}

impl<S, M: Field> Variant<S> for fn(M) -> S {
    fn read(&self, data: Data, decoder: Decoder) -> Result<S, Mismatch> {
        M::from_data(data, decoder).map(self)
    }
}

/// How closely a member of a select fits a value. Later variants fit better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Foreign,
    NestedSelect,
    NamedType,
    /// With its count of supertypes, since a subtype fits better than they do.
    Entity(usize),
    LooksForeign,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(store: &'a Store) -> Self {
        Self { store, depth: 0 }
    }

    /// Reads `data` as the member of a select that fits it most closely. Among `names`, `None`
    /// stands for foreign instances.
    pub fn select<T>(
        self,
        data: Data,
        select: &str,
        names: &[Option<&str>],
        variants: &[&dyn Variant<T>],
    ) -> Result<T, Mismatch> {
        let nested = Self {
            depth: self.depth + 1,
            ..self
        };
        match (self.closest(&data, names), data) {
            (Some(position), data) => variants[position].read(data, nested),
            (None, Data::Typed(own, inner)) if self.renames_select(&own) => {
                self.select(*inner, select, names, variants)
            }
            (None, data) => Err(self.mismatch(select, &data)),
        }
    }

    /// The position of the first of the members that fit best.
    fn closest(self, data: &Data, names: &[Option<&str>]) -> Option<usize> {
        if self.depth >= DEEPEST_SELECT {
            return None;
        }
        let fits = names
            .iter()
            .enumerate()
            .filter_map(|(position, &name)| Some((self.fit(data, name)?, Reverse(position))));
        fits.max().map(|(_, Reverse(position))| position)
    }

    fn fit(self, data: &Data, member: Option<&str>) -> Option<Fit> {
        let tables = self.store.tables;
        let kind = self.kind(data);
        let Some(name) = member else {
            if kind?.looks_foreign {
                return Some(Fit::LooksForeign);
            }
            return kind?.is_foreign.then_some(Fit::Foreign);
        };
        if let Some(entity) = tables.find_entity(name) {
            // An entity that a partial schema only names is known by that name alone.
            let fits = kind?.is(entity) || kind?.name == name;
            return fits.then(|| Fit::Entity(self.store.layout(entity).entities.len()));
        }
        let base = tables.type_chain(tables.find_type(name)?).last()?;
        let is_nested = match (data, &tables.defined(base).body) {
            (Data::Typed(own, _), _) if own.eq_ignore_ascii_case(name) => {
                return Some(Fit::NamedType);
            }
            (Data::Typed(own, inner), TypeBody::Select { .. }) if self.renames_select(own) => {
                return self.fit(inner, member);
            }
            (Data::Typed(own, _), TypeBody::Select { types, .. }) => {
                types.contains(&tables.find_type(own)?)
            }
            _ => kind?.is_in_select(base),
        };
        is_nested.then_some(Fit::NestedSelect)
    }

    fn renames_select(self, name: &str) -> bool {
        let tables = self.store.tables;
        tables
            .find_type(name)
            .is_some_and(|id| tables.renames_select(id))
    }

    /// The one of an enumeration's `items` that `data` names.
    pub fn item<T: Copy>(
        self,
        data: &Data,
        enumeration: &str,
        names: &[&str],
        items: &[T],
    ) -> Result<T, Mismatch> {
        let position = names.iter().position(|&name| match data.untyped() {
            Data::Item(own) => own == name,
            Data::Logical(value) => value.letter() == name,
            _ => false,
        });
        let item = position.map(|position| items[position]);
        item.ok_or_else(|| Mismatch::new(&format!("an item of {enumeration}"), data))
    }

    /// A reference to an instance that may be an `entity`, or to any instance.
    pub(super) fn reference(self, data: &Data, entity: Option<EntityId>) -> Result<Ref, Mismatch> {
        match (data, self.kind(data), entity) {
            (Data::Ref(instance), Some(_), None) => Ok(*instance),
            (Data::Ref(instance), Some(kind), Some(entity)) if !kind.test(entity).is_false() => {
                Ok(*instance)
            }
            (.., Some(entity)) => Err(self.mismatch(self.store.tables.entity(entity).name, data)),
            (.., None) => Err(self.mismatch("a reference", data)),
        }
    }

    /// The kind of the instance that `data` refers to.
    fn kind(self, data: &Data) -> Option<&'a Kind> {
        match data {
            Data::Ref(instance) => Some(self.store.kind(self.store.index_of(instance.id())?)),
            _ => None,
        }
    }

    fn mismatch(self, wanted: &str, found: &Data) -> Mismatch {
        let Data::Ref(instance) = found else {
            return Mismatch::new(wanted, found);
        };
        Mismatch::other(match self.kind(found) {
            Some(kind) => format!("needs {wanted}, found {instance} {}", kind.name),
            None if self.store.unread.external.contains(&instance.id()) => {
                format!("refers to {instance}, which is in another file")
            }
            None => format!("refers to {instance}, which the model does not have"),
        })
    }
}
