//! The ids of a schema's names, and the table that ties the schema together.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code;
use super::file::File;
use super::names::ident;
use crate::docs::plain_text;
use crate::ir::{AlgorithmId, Erratum, GlobalRule, Head};

/// For the module of a whole schema, only those that its other files use.
pub fn ids(file: &File) -> TokenStream {
    let names = &file.module.names;
    let modules = [
        id_module(
            file,
            "entity",
            "EntityId",
            names.entities.iter().map(|it| &it.constant),
        ),
        id_module(
            file,
            "ty",
            "TypeId",
            names.types.iter().map(|it| &it.constant),
        ),
        id_module(
            file,
            "attr",
            "NameId",
            names.attributes.values().map(|it| &it.constant),
        ),
        id_module(file, "item", "ItemId", names.items.iter()),
    ];
    quote!(#(#modules)*)
}

/// Nothing, if there are no constants.
fn id_module<'a>(
    file: &File,
    name: &str,
    type_name: &str,
    all: impl Iterator<Item = &'a String>,
) -> TokenStream {
    let used = file.module.used_ids.as_ref().and_then(|it| it.lock().ok());
    let is_wanted = |(_, constant): &(usize, &String)| {
        used.as_ref()
            .is_none_or(|it| it.contains(&format!("{name}::{constant}")))
    };
    let wanted = all.enumerate().filter(is_wanted);
    let (numbers, constants): (Vec<_>, Vec<_>) = wanted
        .map(|(at, it)| (Literal::usize_unsuffixed(at), ident(it)))
        .unzip();
    if constants.is_empty() {
        return TokenStream::new();
    }
    let [module, ty] = [name, type_name].map(ident);
    quote! {
        pub mod #module {
            use super::#ty;
            #(pub const #constants: #ty = #ty(#numbers);)*
        }
    }
}

pub fn tables(file: &File) -> TokenStream {
    let schema = file.schema;
    let module = file.module;
    let mut declarations = TokenStream::new();
    let mut table = |name: &str, is_empty: bool| {
        if is_empty {
            return quote!(&[]);
        }
        let name = ident(name);
        declarations.extend(quote!(mod #name;));
        quote!(#name::DEFINITIONS)
    };
    let entities = table("entities", schema.entities.is_empty());
    let types = table("types", schema.types.is_empty());
    let maps = table("maps", schema.migrations.is_empty());
    let concepts = if module.concepts.is_empty() {
        quote!(&[])
    } else {
        let concepts = file.exported("concepts");
        quote!(#concepts::DEFINITIONS)
    };

    let name = &schema.head.name;
    let partial = schema.is_partial;
    let heads = schema
        .entities
        .iter()
        .map(|it| &it.head)
        .chain(schema.types.iter().map(|it| &it.head));
    let imported = heads.flat_map(imported);
    let names = module.names.attributes.values().map(|it| &it.spelling);
    let items = &module.names.items;
    let roles = roles(file);
    let rules = schema.rules.iter().zip(&module.names.rules);
    let rules = rules.map(|(rule, function)| global_rule(file, rule, function));
    let methods = schema
        .algorithm_ids()
        .filter(|&id| schema.is_method(id))
        .map(|id| method(file, id));
    let errata = schema.errata.iter().map(|it| erratum(file, it));
    quote! {
        #declarations

        pub static TABLES: Tables = Tables {
            name: #name,
            partial: #partial,
            imported: &[#(#imported),*],
            entities: #entities,
            types: #types,
            names: &[#(#names),*],
            items: &[#(#items),*],
            roles: &[#(#roles),*],
            rules: &[#(#rules),*],
            methods: &[#(#methods),*],
            errata: &[#(#errata),*],
            concepts: #concepts,
            maps: #maps,
        };
    }
}

fn imported(head: &Head) -> impl Iterator<Item = TokenStream> {
    let name = &head.name;
    head.imported_as
        .iter()
        .map(move |qualified| quote!((#name, #qualified)))
}

/// In the order of their ids.
fn roles(file: &File) -> impl Iterator<Item = TokenStream> {
    let mut roles = Vec::from_iter(file.schema.roles());
    roles.sort_by_cached_key(|&id| (id.entity, file.schema[id].head.name.to_ascii_uppercase()));
    roles.into_iter().map(|id| {
        let key = file.attribute_key(id);
        quote!((#key))
    })
}

fn global_rule(file: &File, rule: &GlobalRule, function: &str) -> TokenStream {
    let clauses = rule.clauses.iter().map(|clause| {
        let label = &clause.head.name;
        let text = &clause.text;
        let reason = plain_text(&clause.head.doc);
        let parts = code::wording(file.schema, clause);
        quote!(Clause { label: #label, text: #text, parts: &[#(#parts),*], reason: #reason })
    });
    let name = &rule.head.name;
    let is_warning = rule.is_warning;
    let algorithms = file.exported("algorithms");
    let function = ident(function);
    quote! {
        GlobalRule {
            name: #name,
            is_warning: #is_warning,
            clauses: &[#(#clauses),*],
            run: #algorithms::#function
        }
    }
}

fn method(file: &File, id: AlgorithmId) -> TokenStream {
    let name = &file.schema[id].head.name;
    let arity = Literal::usize_unsuffixed(file.schema[id].parameters.len());
    let run = code::with_arguments_in_a_slice(file, id);
    quote!(support::Method { name: #name, arity: #arity, run: #run })
}

fn erratum(file: &File, erratum: &Erratum) -> TokenStream {
    let rule = &erratum.rule;
    let remark = plain_text(&file.schema[erratum.function].head.doc);
    let note = format!("the schema is at fault: {remark}");
    let algorithms = file.exported("algorithms");
    let function = ident(&file.module.names.algorithms[erratum.function.0]);
    let explains = match &erratum.populations {
        None => quote!(|cx, this| #algorithms::#function(cx, this).truth()),
        Some(entities) => {
            let entities = entities.iter().map(|&id| file.entity_id(id));
            quote!(|cx, _| #algorithms::#function(cx #(, &cx.population(#entities))*).truth())
        }
    };
    quote!(support::Erratum { rule: #rule, note: #note, explains: #explains })
}
