//! The quick look at a value, which passes nearly all of them.
//!
//! A shape is a type with its aliases and bounds worked out. It only ever says that a value is
//! faultless. Whatever it does not pass goes to the full check, which words the findings.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use foldhash::fast::FixedState;

use super::instance::Checker;
use crate::Logical;
use crate::eval::Value;
use crate::schema::{
    Aggregate, AggregateKind, Bound, EntityId, ItemId, Member, Role, Tables, Type, TypeBody,
    TypeId, Width,
};
use crate::store::{Cell, Unpacked};

/// A defined type may be an aggregate of itself.
const DEEPEST: usize = 8;
const KEPT_VALUES: usize = 1024;

pub enum Shape {
    /// Only the full check can tell.
    Unknown,
    Derived,
    Real,
    Integer,
    Number,
    Boolean,
    Logical,
    /// A string of this many characters.
    Text(RangeInclusive<usize>),
    Item(&'static [ItemId]),
    Instance(EntityId),
    /// A select, and its members that are no entities.
    Select(TypeId, &'static [TypeId]),
    List(Box<ListShape>),
    /// A value that must also keep the rules of this type.
    Ruled(TypeId, Box<Shape>),
}

pub struct ListShape {
    sizes: RangeInclusive<usize>,
    pub member: Shape,
    aggregate: &'static Aggregate,
}

impl Shape {
    /// That of a value which is not `$`.
    pub fn of_attribute(tables: &Tables, member: &Member) -> Self {
        match member.role {
            Role::Explicit { .. } if member.narrowed.is_empty() => {
                Self::new(tables, member.declared, 0)
            }
            Role::Explicit { .. } => Self::Unknown,
            _ => Self::Derived,
        }
    }

    /// Those of all defined types, by their ids.
    pub fn of_types(tables: &Tables) -> Vec<Self> {
        let ids = (0..tables.types.len() as u16).map(TypeId);
        ids.map(|id| Self::of_defined(tables, id, 0)).collect()
    }

    fn new(tables: &Tables, ty: &'static Type, depth: usize) -> Self {
        match ty {
            _ if depth > DEEPEST => Self::Unknown,
            Type::Real => Self::Real,
            Type::Integer => Self::Integer,
            Type::Number => Self::Number,
            Type::Boolean => Self::Boolean,
            Type::Logical => Self::Logical,
            Type::String(width) => lengths(width).map_or(Self::Unknown, Self::Text),
            Type::Entity(entity) => Self::Instance(*entity),
            Type::Defined(id) => Self::of_defined(tables, *id, depth),
            Type::Aggregate(aggregate) => match sizes(aggregate) {
                Some(sizes) => Self::List(Box::new(ListShape {
                    sizes,
                    member: Self::new(tables, &aggregate.element, depth + 1),
                    aggregate,
                })),
                None => Self::Unknown,
            },
            Type::Any | Type::Binary(_) => Self::Unknown,
        }
    }

    fn of_defined(tables: &Tables, id: TypeId, depth: usize) -> Self {
        let defined = tables.defined(id);
        let shape = match &defined.body {
            TypeBody::Alias(inner) => Self::new(tables, inner, depth + 1),
            TypeBody::Enumeration(items) => Self::Item(items),
            TypeBody::Select {
                types,
                branches: [],
                ..
            } => Self::Select(id, types),
            TypeBody::Select { .. } => Self::Unknown,
        };
        if defined.rules.is_empty() {
            shape
        } else {
            Self::Ruled(id, Box::new(shape))
        }
    }
}

/// `None` if they depend on the instance.
fn lengths(width: &Width) -> Option<RangeInclusive<usize>> {
    match *width {
        Width::Any => Some(0..=usize::MAX),
        Width::AtMost(bound) => Some(0..=count(bound)?),
        Width::Fixed(bound) => Some(count(bound)?..=count(bound)?),
    }
}

/// `None` if they depend on the instance.
fn sizes(aggregate: &Aggregate) -> Option<RangeInclusive<usize>> {
    match (aggregate.kind, aggregate.lower, aggregate.upper) {
        (AggregateKind::Array, Bound::At(first), Bound::At(last)) => {
            let size = count(Bound::At(last.checked_sub(first)?.checked_add(1)?))?;
            Some(size..=size)
        }
        (AggregateKind::Array, ..) => None,
        (_, lower, Bound::Open) => Some(count(lower)?..=usize::MAX),
        (_, lower, upper) => Some(count(lower)?..=count(upper)?),
    }
}

fn count(bound: Bound) -> Option<usize> {
    match bound {
        Bound::At(count) => usize::try_from(count).ok(),
        Bound::Open | Bound::Computed(_) => None,
    }
}

/// Some of the values that have kept the rules of their types, each in the place of its hash.
#[derive(Default)]
pub struct Lawful(Vec<Option<(Cell, TypeId)>>);

impl Lawful {
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<'m> Checker<'_, 'm> {
    #[inline(always)]
    pub fn has_shape(&mut self, cell: Cell, shape: &Shape) -> bool {
        match (shape, cell.as_instance()) {
            (Shape::Instance(entity), Some(index)) => self.cx.store.kind(index).is(*entity),
            (Shape::Real, _) => cell.is_real(),
            (Shape::Text(lengths), _) => self.is_text_of(cell, lengths),
            (Shape::List(list), _) => self.has_list_shape(cell, list),
            (Shape::Ruled(id, inner), _) => self.has_ruled_shape(cell, *id, inner),
            _ => self.has_other_shape(cell, shape),
        }
    }

    #[inline]
    pub fn is_text_of(&self, cell: Cell, lengths: &RangeInclusive<usize>) -> bool {
        match cell.source_text_length() {
            Some(length) => (*lengths.start()..=*lengths.end()).contains(&length),
            None => *lengths.start() == 0 && self.is_text_within(cell, *lengths.end()),
        }
    }

    /// A byte is a character, or a part of one.
    fn is_text_within(&self, cell: Cell, most: usize) -> bool {
        matches!(self.cx.store.unpack(cell), Unpacked::Text(text) if text.len() <= most)
    }

    /// Tests values in a row, which are mostly of one kind.
    #[inline]
    pub fn instance_test(&self, entity: EntityId) -> impl FnMut(Cell) -> bool + use<'m> {
        let store = self.cx.store;
        let mut passed = None;
        move |cell| {
            let Some(index) = cell.as_instance() else {
                return false;
            };
            let kind = store.record(index).kind;
            if passed != Some(kind) && store.kind(index).is(entity) {
                passed = Some(kind);
            }
            passed == Some(kind)
        }
    }

    fn has_other_shape(&mut self, cell: Cell, shape: &Shape) -> bool {
        let store = self.cx.store;
        match (shape, store.unpack(cell)) {
            (Shape::Item(items), Unpacked::Item(item)) => items.contains(&item),
            (Shape::Select(id, _), Unpacked::Instance(index)) => {
                store.kind(index).is_in_select(*id)
            }
            (Shape::Select(_, types), Unpacked::Typed(own, inner)) => {
                let own_shape = self.type_shapes.get(usize::from(own.0));
                types.binary_search(&own).is_ok()
                    && own_shape.is_some_and(|it| self.has_shape(inner, it))
            }
            (Shape::Boolean, Unpacked::Logical(value)) => value != Logical::Unknown,
            (Shape::Derived, Unpacked::Derived)
            | (Shape::Logical, Unpacked::Logical(_))
            | (Shape::Integer | Shape::Number, Unpacked::Integer(_))
            | (Shape::Number, Unpacked::Real(_)) => true,
            _ => false,
        }
    }

    /// Most lists are of numbers or of instances, so those have loops of their own.
    pub fn has_list_shape(&mut self, cell: Cell, shape: &ListShape) -> bool {
        match shape.member {
            Shape::Real => self.is_list_of(cell, shape, |_, it| it.is_real()),
            Shape::Instance(entity) => {
                let mut is_instance = self.instance_test(entity);
                self.is_list_of(cell, shape, |_, it| is_instance(it))
            }
            _ => self.is_list_of(cell, shape, |this, it| this.has_shape(it, &shape.member)),
        }
    }

    #[inline(always)]
    pub fn is_list_of(
        &mut self,
        cell: Cell,
        shape: &ListShape,
        mut passes: impl FnMut(&mut Self, Cell) -> bool,
    ) -> bool {
        let Some(list) = cell.as_list() else {
            return false;
        };
        let members = self.cx.store.arena.list(list);
        let may_repeat = shape.aggregate.unique && members.len() > 1;
        (*shape.sizes.start()..=*shape.sizes.end()).contains(&members.len())
            && members.iter().all(|&it| passes(self, it))
            && !(may_repeat && self.repeat_in(members, &shape.aggregate.element).is_some())
    }

    #[inline]
    fn has_ruled_shape(&mut self, cell: Cell, id: TypeId, inner: &Shape) -> bool {
        let place = FixedState::default().hash_one(cell) as usize % KEPT_VALUES;
        self.lawful.0.get(place) == Some(&Some((cell, id)))
            || self.keeps_rules(cell, id, inner, place)
    }

    #[inline(never)]
    fn keeps_rules(&mut self, cell: Cell, id: TypeId, inner: &Shape, place: usize) -> bool {
        if !self.has_shape(cell, inner) {
            return false;
        }
        let cx = self.cx;
        let value = Value::load_typed(cx, cell, id);
        for rule in cx.tables().defined(id).rules {
            if cx.judge(|| (rule.check)(cx, &value)).outcome != Ok(Logical::True) {
                return false;
            }
        }
        self.lawful.0.resize(KEPT_VALUES, None);
        self.lawful.0[place] = Some((cell, id));
        true
    }
}
