//! From a record, or from the evaluator, to a value that borrows the model.

use super::entity::Place;
use super::list::Members;
use super::value::Content;
use super::{AnyEntity, AnyValue, Argument};
use crate::eval::{Context, Cx, Value};
use crate::schema::{Member, Role, Tables, Type};
use crate::store::Store;

/// An attribute, with the tables that its ids are from: the schema's, or its catalogue's.
#[derive(Clone, Copy)]
pub struct Attribute<'m> {
    pub member: &'m Member,
    pub tables: &'static Tables,
}

impl<'m> Attribute<'m> {
    pub fn name(self) -> &'m str {
        self.tables.name(self.member.name)
    }

    /// Whether it is derived, and only the catalogue has it.
    pub fn needs_absent_code(self, entity: AnyEntity<'m>) -> bool {
        matches!(self.member.role, Role::Derived(_)) && self.compiled(entity).is_none()
    }

    /// The same attribute in the schema's own tables, which alone have code.
    fn compiled(self, entity: AnyEntity<'m>) -> Option<&'m Member> {
        let store = entity.store;
        if std::ptr::eq(self.tables, store.tables) {
            return Some(self.member);
        }
        let own = store.kind(entity.index()?).member_called(self.name());
        own.filter(|it| matches!(it.role, Role::Derived(_)))
    }
}

#[inline]
pub fn attribute<'m>(entity: AnyEntity<'m>, attribute: Attribute<'m>) -> AnyValue<'m> {
    let store = entity.store;
    let Attribute { member, tables } = attribute;
    let value = match (entity.place, member.role) {
        (Place::Record(index), Role::Explicit { .. }) => stored(store, index, attribute),
        (Place::Record(target), Role::Inverse(..)) if matches!(member.ty, Type::Aggregate(_)) => {
            Content::List(Members::Users {
                store,
                target,
                inverse: attribute,
            })
            .into()
        }
        (Place::Record(target), Role::Inverse(..)) if !std::ptr::eq(tables, store.tables) => {
            match store.inverse(target, member, tables)[..] {
                [only] => AnyEntity::of_record(store, only).as_value(),
                _ => Content::Unset.into(),
            }
        }
        _ => attribute
            .compiled(entity)
            .map_or(Content::IllFormed.into(), |it| derived(entity, it)),
    };
    match member.ty {
        Type::Defined(id) if value.type_name.is_none() && !tables.is_select(member.ty) => {
            value.named(tables.defined(*id).name)
        }
        _ => value,
    }
}

#[inline]
fn stored<'m>(
    store: &'m Store,
    index: u32,
    Attribute { member, tables }: Attribute,
) -> AnyValue<'m> {
    let Some(&cell) = member.slot.and_then(|slot| store.cells(index).get(slot)) else {
        return Content::IllFormed.into();
    };
    let value = if member.is_narrowed_to_integers {
        AnyValue::keeping(store, store.attribute_data(cell, member))
    } else {
        AnyValue::of_cell(store, cell)
    };
    // A list reads one value as its only member, which is right only where a schema declares one.
    let lacks_brackets = !matches!(value.content, Content::List(_) | Content::Unset)
        && matches!(tables.underlying(member.ty), Type::Aggregate(_));
    if lacks_brackets {
        Content::IllFormed.into()
    } else {
        value
    }
}

fn derived<'m>(entity: AnyEntity<'m>, member: &Member) -> AnyValue<'m> {
    let (owner, name) = member.origin;
    evaluate(entity, |_, this| this.get_as(owner, name))
}

/// `None` if the model's schema has no such function.
pub fn function<'m>(
    entity: AnyEntity<'m>,
    name: &str,
    arguments: &[&dyn Argument],
) -> Option<AnyValue<'m>> {
    let function = entity.store.tables.find_function(name)?;
    if function.arity != 1 + arguments.len() {
        return None;
    }
    Some(evaluate(entity, |cx, this| {
        let others = arguments
            .iter()
            .map(|it| Value::from_data(cx, &it.to_argument(), &Type::Any));
        (function.run)(cx, &Vec::from_iter([this].into_iter().chain(others)))
    }))
}

/// A result that runs out of budget is ill-formed.
fn evaluate<'m>(
    entity: AnyEntity<'m>,
    compute: impl for<'c> FnOnce(Cx<'c>, Value<'c>) -> Value<'c>,
) -> AnyValue<'m> {
    let store = entity.store;
    let cx = Context::new(store);
    let outcome = cx.metered(|| {
        let this = match entity.place {
            Place::Record(index) => cx.instance(index),
            Place::Built(data) => Value::from_data(&cx, data, &Type::Any),
        };
        compute(&cx, this).to_data(&cx, &Type::Any)
    });
    match outcome {
        Ok(data) => AnyValue::keeping(store, data),
        Err(_) => Content::IllFormed.into(),
    }
}
