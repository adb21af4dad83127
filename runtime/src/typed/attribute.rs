//! Reading one attribute of an instance, untyped.

use crate::eval::Context;
use crate::schema::Member;
use crate::schema::Role;
use crate::store::{Cell, Store};
use crate::view::AnyEntity;
use crate::{Data, Result};

/// The attribute that has this name, or had it before a subtype renamed it.
pub fn find<'a>(store: &'a Store, index: u32, name: &str) -> Result<&'a Member> {
    let is_called = |id| store.tables.name(id).eq_ignore_ascii_case(name);
    store
        .known_members(index)
        .iter()
        .find(|member| member.declarations.iter().any(|it| is_called(it.name)))
        .ok_or_else(|| store.ill_formed(index, Some(name), "the entity has no such attribute"))
}

/// What the record holds in an attribute's place.
pub fn cell(store: &Store, index: u32, member: &Member) -> Result<Cell> {
    let cell = member.slot.and_then(|slot| store.cells(index).get(slot));
    cell.copied().ok_or_else(|| {
        let name = store.tables.name(member.name);
        store.ill_formed(index, Some(name), "the record ends before this attribute")
    })
}

/// The value of an explicit, derived or inverse attribute.
pub fn value(store: &Store, index: u32, member: &Member) -> Result<Data> {
    if let Role::Explicit { .. } = member.role {
        return Ok(store.attribute_data(cell(store, index, member)?, member));
    }
    let cx = Context::new(store);
    let outcome = cx.metered(|| cx.instance(index).read(&cx, member).to_data(&cx, member.ty));
    outcome.map_err(|reason| {
        let name = store.tables.name(member.name);
        store.ill_formed(index, Some(name), reason.to_string())
    })
}

/// The catalogue's attribute of this name, if it knows the instance's entity.
pub fn find_in_catalogue<'a>(store: &'a Store, index: u32, name: &str) -> Option<&'a Member> {
    let kind = store.whole_kind(index);
    let member = kind.member_called(name);
    member.filter(|_| !std::ptr::eq(kind.tables, store.tables) && kind.fits_path(name))
}

/// The value of an explicit or inverse attribute that the catalogue has.
pub fn in_catalogue(store: &Store, index: u32, name: &str) -> Option<Result<Data>> {
    let member = find_in_catalogue(store, index, name)?;
    match member.role {
        Role::Derived(_) => None,
        Role::Inverse(..) => Some(
            AnyEntity::of_record(store, index)
                .attribute(name)
                .map(|it| it.to_data()),
        ),
        Role::Explicit { .. } => {
            let missing =
                || store.ill_formed(index, Some(name), "the record ends before this attribute");
            let cell = member
                .slot
                .and_then(|slot| store.cells(index).get(slot))
                .ok_or_else(missing);
            Some(cell.map(|&it| {
                let mut value = store.attribute_data(it, member);
                store.spell_types(&mut value);
                value
            }))
        }
    }
}
