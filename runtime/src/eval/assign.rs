//! Assignment to a part of a variable. It changes a copy, and never the model.

use std::rc::Rc;

use super::built::Built;
use super::value::{Repr, Value};
use crate::schema::{EntityId, Kind, Member, NameId};

/// One step from a variable to the part of it that is assigned.
pub enum Step<'m> {
    /// `.name`
    Attribute(NameId),
    /// `\entity.name`, which tells namesakes apart.
    AttributeOf(EntityId, NameId),
    /// `\entity`, as the last step.
    Part(EntityId),
    /// `[index]`
    Index(Value<'m>),
    /// `[first:last]` of a string or a binary, as the last step.
    Range(Value<'m>, Value<'m>),
}

impl<'m> Step<'m> {
    /// `[index]`
    pub fn at(index: impl Into<Value<'m>>) -> Self {
        Self::Index(index.into())
    }

    /// `[first:last]`
    pub fn range(first: impl Into<Value<'m>>, last: impl Into<Value<'m>>) -> Self {
        Self::Range(first.into(), last.into())
    }

    fn member<'k>(&self, kind: &'k Kind) -> Option<&'k Member> {
        match *self {
            Self::Attribute(name) => kind.member(name),
            Self::AttributeOf(owner, name) => kind.member_from((owner, name)),
            _ => None,
        }
    }
}

impl<'m> Value<'m> {
    /// `self.a[i] := value`. If there is no such part, the whole that should have it becomes `?`.
    pub fn assign(&mut self, path: &[Step<'m>], value: impl Into<Self>) {
        self.assign_value(path, value.into());
    }

    fn assign_value(&mut self, path: &[Step<'m>], value: Self) {
        let Some((step, rest)) = path.split_first() else {
            *self = value;
            return;
        };
        let outcome = match step {
            Step::Attribute(_) | Step::AttributeOf(..) => self.assign_attribute(step, rest, value),
            Step::Part(entity) => self.assign_part(*entity, &value),
            Step::Range(first, last) => self.assign_range(first, last, &value),
            Step::Index(index) if self.length().exists() => self.assign_range(index, index, &value),
            Step::Index(index) => self.assign_member(index, rest, value),
        };
        if outcome.is_none() {
            *self = Self::UNSET;
        }
    }

    fn assign_member(&mut self, index: &Self, rest: &[Step<'m>], value: Self) -> Option<()> {
        self.member_mut(index.integer()?)?.assign_value(rest, value);
        Some(())
    }

    fn assign_range(&mut self, first: &Self, last: &Self, value: &Self) -> Option<()> {
        self.slice_of(first.integer()?, last.integer()?)?;
        let before = self.slice(1, first - 1);
        let after = self.slice(last + 1, self.length());
        let start = if before.exists() {
            before + value
        } else {
            value.clone()
        };
        *self = if after.exists() { start + after } else { start };
        Some(())
    }

    fn assign_attribute(&mut self, step: &Step<'m>, rest: &[Step<'m>], value: Self) -> Option<()> {
        let built = self.built_mut()?;
        let slot = step.member(built.kind())?.slot?;
        // A changed value is a new user of the built values in it.
        let mut uses_built = Rc::weak_count(built) > 0;
        value.for_each_built(&mut |_| uses_built = true);
        Rc::make_mut(built)
            .values
            .get_mut(slot)?
            .assign_value(rest, value);
        if uses_built {
            built.announce();
        }
        Some(())
    }

    fn assign_part(&mut self, entity: EntityId, value: &Self) -> Option<()> {
        let (cx, kind) = value
            .entity()
            .filter(|_| value.is(entity) && self.is(entity))?;
        let built = self.built_mut()?;
        for member in kind.fields().filter(|it| it.origin.0 == entity) {
            Rc::make_mut(built).set(member, value.read(cx, member));
        }
        built.announce();
        Some(())
    }

    /// An instance of the model becomes a built copy of it.
    fn built_mut(&mut self) -> Option<&mut Rc<Built<'m>>> {
        if let Repr::Instance(cx, _) = self.0 {
            *self = Built::merged(cx, &[self]).into_value();
        }
        match &mut self.0 {
            Repr::Built(built) => Some(built),
            _ => None,
        }
    }
}
