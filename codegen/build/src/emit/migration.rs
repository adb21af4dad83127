//! The tables of a schema's maps to other schemas.

use proc_macro2::TokenStream;
use quote::quote;

use super::code;
use super::file::File;
use crate::ir::{AlgorithmId, Assignment, EntityMap, Migration, WithdrawnItem};

pub fn table(file: &File) -> TokenStream {
    let migrations = file.schema.migrations.iter().map(|it| migration(file, it));
    quote!(pub const DEFINITIONS: &[support::SchemaMap] = &[#(#migrations),*];)
}

/// For the docs of the schema's module.
pub fn gaps_in_markdown(migrations: &[Migration]) -> String {
    let mut text = String::new();
    for Migration { target, gaps, .. } in migrations.iter().filter(|it| !it.gaps.is_empty()) {
        text += &format!(
            "\n\n# Migrating to {target}\n\nNo map covers these changes, so a model that meets one needs a lossy migration.\n"
        );
        for gap in gaps {
            text += &format!("\n- {gap}");
        }
    }
    text
}

fn migration(file: &File, migration: &Migration) -> TokenStream {
    let target = &migration.target;
    let maps = migration.maps.iter().map(|it| entity_map(file, it));
    let inlines = migration.inlines.iter().map(|it| {
        let source = file.entity_id(it.source);
        let value = code::with_arguments_in_a_slice(file, it.value);
        quote!(support::Inline { source: #source, value: #value })
    });
    let withdrawn = migration.withdrawn.iter().map(|it| {
        let entity = file.entity_id(it.entity);
        let attribute = optional(it.attribute.as_ref().map(|name| quote!(#name)));
        let reason = &it.reason;
        quote!(support::Withdrawn { entity: #entity, attribute: #attribute, reason: #reason })
    });
    let items = migration
        .withdrawn_items
        .iter()
        .map(|WithdrawnItem { item, reason }| quote!((#item, #reason)));
    quote! {
        support::SchemaMap {
            target: #target,
            maps: &[#(#maps),*],
            inlines: &[#(#inlines),*],
            withdrawn: &[#(#withdrawn),*],
            withdrawn_items: &[#(#items),*],
        }
    }
}

fn entity_map(file: &File, map: &EntityMap) -> TokenStream {
    let source = file.entity_id(map.source);
    let target = &map.target;
    let condition = function(file, map.condition);
    let assignments = map.assignments.iter().map(|Assignment { attribute, reads, compute }| {
        let compute = function(file, *compute);
        let name = attribute.as_ref().map_or(quote!(support::Assignment::ALSO), |it| quote!(#it));
        quote!(support::Assignment { attribute: #name, reads: &[#(#reads),*], compute: #compute })
    });
    quote! {
        support::EntityMap { source: #source, target: #target, condition: #condition, assignments: &[#(#assignments),*] }
    }
}

fn function(file: &File, id: Option<AlgorithmId>) -> TokenStream {
    optional(id.map(|id| code::with_arguments_in_a_slice(file, id)))
}

fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(None), |it| quote!(Some(#it)))
}
