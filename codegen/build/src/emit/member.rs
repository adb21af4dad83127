//! How any member goes into the enum of a select in one step.
//!
//! Rust finds the way in by the member's type, so there must be just one way for each.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::file::File;
use crate::ir::{EntityId, Schema, Type, TypeId};

/// What a select takes.
#[derive(Default)]
struct Taken {
    /// None of them inherits from another, since a subtype goes in as its supertype.
    entities: BTreeSet<EntityId>,
    /// Nested selects are among them, as values of their own.
    values: BTreeSet<TypeId>,
}

impl Taken {
    fn by(schema: &Schema, select: TypeId) -> Self {
        let leaves = schema.leaves(select);
        let is_top = |&id: &EntityId| !schema.ancestors(id).any(|it| leaves.entities.contains(&it));
        Self {
            entities: leaves.entities.iter().copied().filter(is_top).collect(),
            values: leaves.types.union(&leaves.selects).copied().collect(),
        }
    }
}

/// `variants` are the select's members with their variants, less those that contain the select.
pub fn members(file: &File, select: TypeId, variants: &[(&Type, Ident)]) -> TokenStream {
    let schema = file.schema;
    let mut left = Taken::by(schema, select);
    let mut entities = Vec::new();
    let mut values = Vec::new();
    let mut selects = Vec::new();
    for (member, variant) in variants {
        match **member {
            Type::Entity(id) if left.entities.remove(&id) => {
                let entity = file.entity_type(id);
                entities.push(quote!(#entity: #variant));
            }
            Type::Defined(id) if left.values.remove(&id) => {
                let value = file.defined_type(id);
                values.push(quote!(#value: #variant));
            }
            _ => {}
        }
    }
    for (member, variant) in variants {
        let Some(nested) = plain_select(schema, member) else {
            continue;
        };
        let own = Taken::by(schema, nested);
        let has_no_rival =
            own.entities.is_subset(&left.entities) && own.values.is_subset(&left.values);
        if has_no_rival {
            let nested = file.defined_type(nested);
            selects.push(quote!(#nested: #variant));
        }
        for &id in own
            .entities
            .iter()
            .filter(|it| left.entities.remove(it) && !has_no_rival)
        {
            let entity = file.entity_type(id);
            entities.push(quote!(#entity: #variant nested));
        }
        for &id in own
            .values
            .iter()
            .filter(|it| left.values.remove(it) && !has_no_rival)
        {
            let value = file.defined_type(id);
            values.push(quote!(#value: #variant nested));
        }
    }
    let lists = [
        ("entities", entities),
        ("values", values),
        ("selects", selects),
    ];
    let lists = lists
        .into_iter()
        .filter(|(_, list)| !list.is_empty())
        .map(|(label, list)| {
            let label = super::names::ident(label);
            quote!(, #label: [#(#list),*])
        });
    let members = file.support("members");
    let name = file.defined_type(select);
    quote!(#members!(#name #(#lists)*);)
}

/// The member, if it is a select in which all that is nested is a select under its own name, and
/// nothing contains itself. Only those have a way in for each of their members.
fn plain_select(schema: &Schema, member: &Type) -> Option<TypeId> {
    let &Type::Defined(id) = member else {
        return None;
    };
    let is_plain = |&it: &TypeId| {
        schema.as_select(&Type::Defined(it)) == Some(it) && !schema.leaves(it).selects.contains(&it)
    };
    (is_plain(&id) && schema.leaves(id).selects.iter().all(is_plain)).then_some(id)
}
