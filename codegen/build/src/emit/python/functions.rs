//! The schemas' functions, as methods of Python's entities.

use std::cmp::Reverse;
use std::collections::HashSet;

use proc_macro2::Literal;
use quote::quote;

use super::is_keyword;
use crate::emit::print::{parse, unparse};
use crate::view::{Key, Method, Shape, Source, Views};

pub struct Function<'a> {
    pub method: &'a Method,
    /// Its name, or that with `_` after it where Python or an attribute has taken it.
    pub name: String,
    /// The entities that have it, with their subtypes.
    pub hosts: Vec<Key>,
    host_names: Vec<&'a str>,
}

/// Those of subtypes come first, since the first that fits an instance is called.
pub fn all<'a>(views: &'a Views) -> Vec<Function<'a>> {
    let mut taken = HashSet::from(["get_info", "id", "is_a", "number"]);
    for schema in views.versions.iter().map(|it| it.schema) {
        taken.extend(
            schema
                .all_attribute_ids()
                .map(|id| schema[id].head.name.as_str()),
        );
    }
    let mut entities = Vec::from_iter(&views.entities);
    entities.sort_by_cached_key(|(key, _)| Reverse(views.chain(key).count()));
    let of_entities = entities
        .into_iter()
        .map(|(key, view)| (vec![key.clone()], &view.methods));
    let of_selects = views.types.iter().filter(|it| !it.1.methods.is_empty());
    let of_members =
        of_selects.map(|(key, view)| (Vec::from_iter(views.members(key).entities), &view.methods));

    let mut functions = Vec::new();
    for (hosts, methods) in of_entities.chain(of_members) {
        for method in methods {
            let Source::Function(id) = method.source.id else {
                continue;
            };
            if views.schema(method.source.version)[id].is_hidden {
                continue;
            }
            let is_free = !taken.contains(method.name.as_str()) && !is_keyword(&method.name);
            let heads = hosts.iter().flat_map(|it| views.heads(it));
            let mut host_names = Vec::from_iter(heads.map(|it| it.name.as_str()));
            host_names.dedup();
            functions.push(Function {
                method,
                name: format!("{}{}", method.name, if is_free { "" } else { "_" }),
                hosts: hosts.clone(),
                host_names,
            });
        }
    }
    functions
}

pub fn table(functions: &[Function]) -> String {
    let rows = functions.iter().map(
        |Function {
             method,
             name,
             host_names,
             ..
         }| {
            let names = &method.lookups;
            let parameters = Literal::usize_unsuffixed(method.parameters.len());
            let gives_list = matches!(method.result, Shape::List(_));
            quote!(Function {
                method: #name,
                hosts: &[#(#host_names),*],
                names: &[#(#names),*],
                parameters: #parameters,
                gives_list: #gives_list
            })
        },
    );
    unparse(parse(quote! {
        //! The schemas' functions that are methods of entities.

        use expressgen_python::Function;

        pub static FUNCTIONS: &[Function] = &[#(#rows),*];
    }))
}
