//! Whether a value can stay just as it is. Nearly all can, so this allocates nothing.

use super::plan::{Plan, Plans};
use crate::Logical;
use crate::schema::{ItemId, Kind, Type, TypeBody, TypeId};
use crate::store::{Cell, Unpacked};

/// The target's id for each item and each defined type of the source.
pub struct Namesakes {
    items: Vec<Option<ItemId>>,
    types: Vec<Option<TypeId>>,
}

impl Namesakes {
    pub fn new(plans: &Plans) -> Self {
        let source = plans.store.tables;
        Self {
            items: source
                .items
                .iter()
                .map(|it| plans.target.find_item(it))
                .collect(),
            types: source
                .types
                .iter()
                .map(|it| plans.target.find_type(it.name))
                .collect(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Fit<'a> {
    pub plans: &'a Plans<'a>,
    pub namesakes: &'a Namesakes,
}

impl Fit<'_> {
    /// `from` is the value's type in the source, and `to` in the target.
    pub fn holds(self, cell: Cell, from: &'static Type, to: &'static Type) -> bool {
        let source = self.plans.store.tables;
        let target = self.plans.target;
        match (self.plans.store.unpack(cell), target.underlying(to)) {
            (Unpacked::Real(_), Type::Real | Type::Number)
            | (Unpacked::Integer(_), Type::Integer | Type::Number)
            | (Unpacked::Text(_), Type::String(_))
            | (Unpacked::Binary(_), Type::Binary(_))
            | (Unpacked::Logical(_), Type::Logical) => true,
            (Unpacked::Instance(index), wanted) => match self.plans.of(index) {
                Plan::Convert(conversion) => self.takes(wanted, &conversion.target),
                Plan::Leave => true,
                Plan::Inline(_) | Plan::Drop(_) => false,
            },
            (Unpacked::List(at), Type::Aggregate(aggregate)) => {
                let members = self.plans.store.arena.list(at);
                let element = source.element(from);
                aggregate.has_room_for(members.len())
                    && members
                        .iter()
                        .all(|&it| self.holds(it, element, &aggregate.element))
            }
            // A whole number for a REAL is the source's own leniency.
            (Unpacked::Integer(_), Type::Real) => matches!(source.underlying(from), Type::Real),
            (Unpacked::Logical(value), Type::Boolean) => value != Logical::Unknown,
            (Unpacked::Item(item), _) => {
                self.namesakes.items[usize::from(item.0)].is_some_and(|it| self.has_item(to, it))
            }
            (Unpacked::Typed(own, inner), _) => self.holds_typed(own, inner, to),
            (
                Unpacked::Unset | Unpacked::Derived | Unpacked::Dangling(_) | Unpacked::Invalid(_),
                _,
            ) => true,
            _ => false,
        }
    }

    /// Whether an attribute of the type `wanted` can refer to an instance of `kind`.
    pub fn takes(self, wanted: &'static Type, kind: &Kind) -> bool {
        match self.plans.target.underlying(wanted) {
            Type::Entity(entity) => kind.is(*entity),
            Type::Defined(select) => kind.is_in_select(*select),
            other => matches!(other, Type::Any),
        }
    }

    fn has_item(self, ty: &'static Type, item: ItemId) -> bool {
        matches!(self.plans.target.body(ty), Some(TypeBody::Enumeration(items)) if items.contains(&item))
    }

    fn holds_typed(self, own: TypeId, inner: Cell, to: &'static Type) -> bool {
        let target = self.plans.target;
        match (self.namesakes.types[usize::from(own.0)], target.body(to)) {
            (Some(namesake), Some(TypeBody::Select { types, .. })) if types.contains(&namesake) => {
                self.holds(
                    inner,
                    self.plans.store.tables.aliased(own),
                    target.aliased(namesake),
                )
            }
            _ => false,
        }
    }
}
