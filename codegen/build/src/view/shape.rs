//! The plain types that views give, and the one that serves where versions differ.

use super::{Key, Occurrence, Views};
use crate::ir::Type;

/// A type may be an aggregate of itself, so the descent into members needs an end.
const DEEPEST_LIST: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Integer,
    Real,
    Boolean,
    Logical,
    Text,
    /// An entity's view, an enumeration or a select.
    Named(Key),
    AnyEntity,
    List(Box<Shape>),
    /// A member of an `ARRAY OF OPTIONAL`.
    Optional(Box<Shape>),
    Any,
}

impl Views<'_> {
    pub fn shape(&self, version: usize, ty: &Type) -> Shape {
        self.shape_within(version, ty, 0)
    }

    fn shape_within(&self, version: usize, ty: &Type, depth: usize) -> Shape {
        match self.schema(version).underlying(ty) {
            Type::Integer => Shape::Integer,
            Type::Real | Type::Number => Shape::Real,
            Type::Boolean => Shape::Boolean,
            Type::Logical => Shape::Logical,
            Type::String { .. } => Shape::Text,
            Type::Entity(id) => {
                let key = self.entity_key(version, *id);
                if self.entities.contains_key(&key) {
                    Shape::Named(key)
                } else {
                    Shape::AnyEntity
                }
            }
            Type::Defined(id) => match self.type_key(version, *id) {
                Some(key) if self.types.contains_key(&key) => Shape::Named(key),
                _ => Shape::Any,
            },
            Type::Aggregate(it) if depth < DEEPEST_LIST => {
                let member = self.shape_within(version, &it.element, depth + 1);
                Shape::List(
                    if it.sparse {
                        Shape::Optional(member.into())
                    } else {
                        member
                    }
                    .into(),
                )
            }
            Type::Aggregate(_) | Type::Binary { .. } | Type::Any => Shape::Any,
        }
    }

    /// The narrowest shape that reads the values of both.
    pub fn unify(&self, left: &Shape, right: &Shape) -> Shape {
        match (left, right) {
            _ if left == right => left.clone(),
            (Shape::Integer | Shape::Real, Shape::Integer | Shape::Real) => Shape::Real,
            (Shape::Boolean | Shape::Logical, Shape::Boolean | Shape::Logical) => Shape::Logical,
            (Shape::Any, _) | (_, Shape::Any) => Shape::Any,
            (Shape::List(left), Shape::List(right)) => Shape::List(self.unify(left, right).into()),
            (Shape::Optional(left), Shape::Optional(right)) => {
                Shape::Optional(self.unify(left, right).into())
            }
            (Shape::Optional(member), other) | (other, Shape::Optional(member)) => {
                Shape::Optional(self.unify(member, other).into())
            }
            (Shape::List(member), other) | (other, Shape::List(member)) => {
                Shape::List(self.unify(member, other).into())
            }
            (Shape::Named(left), Shape::Named(right)) => self.unify_named(left, right),
            _ if self.is_of_entities(left) && self.is_of_entities(right) => Shape::AnyEntity,
            _ => Shape::Any,
        }
    }

    fn unify_named(&self, left: &Key, right: &Key) -> Shape {
        let mut candidates = vec![right, left];
        for key in [right, left] {
            if let Key::Entity(_) = key {
                candidates.extend(self.chain(key));
            }
        }
        if let Some(key) = candidates
            .into_iter()
            .find(|it| self.covers(it, left) && self.covers(it, right))
        {
            return Shape::Named(key.clone());
        }
        let are_entities = [left, right]
            .iter()
            .all(|&it| self.is_of_entities(&Shape::Named(it.clone())));
        if are_entities {
            Shape::AnyEntity
        } else {
            Shape::Any
        }
    }

    /// Whether each value of `narrow` can be read as `wide`, in the versions that have `narrow`.
    fn covers(&self, wide: &Key, narrow: &Key) -> bool {
        match (wide, narrow) {
            _ if wide == narrow => true,
            (Key::Entity(_), Key::Entity(_)) => self.inherits_any(narrow, |it| it == wide),
            (Key::Select(_), Key::Entity(_)) => {
                let members = self.entities_in(wide);
                self.inherits_any(narrow, |it| members.contains(it))
            }
            (Key::Entity(_) | Key::Select(_), Key::Select(_)) => {
                let listed = if let Key::Select(_) = wide {
                    self.value_names(wide)
                } else {
                    Vec::new()
                };
                self.value_names(narrow)
                    .iter()
                    .all(|it| listed.contains(it))
                    && self
                        .entities_in(narrow)
                        .iter()
                        .all(|it| self.covers(wide, it))
            }
            _ => false,
        }
    }

    fn inherits_any(&self, entity: &Key, is_wanted: impl Fn(&Key) -> bool) -> bool {
        self.entities[entity]
            .occurrences
            .iter()
            .all(|&Occurrence { version, id }| {
                let mut lineage = self.schema(version)[id].lineage.iter();
                lineage.any(|&it| is_wanted(&self.entity_key(version, it)))
            })
    }

    /// The names of a select's members that are no entities, in upper case.
    fn value_names(&self, select: &Key) -> Vec<String> {
        let mut names = Vec::new();
        for &Occurrence { version, id } in &self.types[select].occurrences {
            let schema = self.schema(version);
            names.extend(
                schema
                    .leaves(id)
                    .types
                    .iter()
                    .map(|&it| schema[it].head.name.to_ascii_uppercase()),
            );
        }
        names
    }

    pub fn is_of_entities(&self, shape: &Shape) -> bool {
        match shape {
            Shape::AnyEntity | Shape::Named(Key::Entity(_)) => true,
            Shape::Named(select @ Key::Select(_)) => self.value_names(select).is_empty(),
            _ => false,
        }
    }
}
