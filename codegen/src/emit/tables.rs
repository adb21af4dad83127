//! The ids of a schema's names, and the table that ties the schema together.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::file::File;
use super::names::ident;
use crate::docs::plain_text;
use crate::ir::Erratum;

pub fn ids(file: &File) -> TokenStream {
    let names = &file.module.names;
    let groups: [(&str, &str, Vec<&String>); 4] = [
        ("entity", "EntityId", names.entities.iter().map(|it| &it.constant).collect()),
        ("ty", "TypeId", names.types.iter().map(|it| &it.constant).collect()),
        ("attr", "NameId", names.attributes.values().map(|(_, constant)| constant).collect()),
        ("item", "ItemId", names.items.iter().collect()),
    ];
    let group = |(module, ty, constants): (&str, &str, Vec<&String>)| {
        let (module, ty, numbers) =
            (ident(module), ident(ty), (0..constants.len()).map(Literal::usize_unsuffixed));
        let constants = constants.into_iter().map(|name| ident(name));
        quote! {
            pub mod #module {
                use super::#ty;
                #(pub const #constants: #ty = #ty(#numbers);)*
            }
        }
    };
    groups.into_iter().filter(|(.., constants)| !constants.is_empty()).map(group).collect()
}

pub fn tables(file: &File) -> TokenStream {
    let (schema, module) = (file.schema, file.module);
    let heads = schema.entities.iter().map(|it| &it.head).chain(schema.types.iter().map(|it| &it.head));
    let imported = heads.filter_map(|head| {
        let (name, qualified) = (&head.name, head.imported_as.as_ref()?);
        Some(quote!((#name, #qualified)))
    });
    let rules = schema.rules.iter().zip(&module.names.rules).map(|(rule, function)| {
        let clauses = rule.clauses.iter().map(|clause| {
            let (label, text, reason) = (&clause.head.name, &clause.text, plain_text(&clause.head.doc));
            quote!(Clause { label: #label, text: #text, reason: #reason })
        });
        let (name, is_warning, algorithms, function) = (&rule.head.name, rule.is_warning, file.exported("algorithms"), ident(function));
        quote!(GlobalRule { name: #name, is_warning: #is_warning, clauses: &[#(#clauses),*], run: #algorithms::#function })
    });
    let errata = schema.errata.iter().map(|it| erratum(file, it));
    let definitions = |name, is_empty: bool| {
        let module = (!is_empty).then(|| file.exported(name));
        module.map_or(quote!(&[]), |module| quote!(#module::DEFINITIONS))
    };
    let entities = definitions("entities", schema.entities.is_empty());
    let types = definitions("types", schema.types.is_empty());
    let concepts = definitions("concepts", module.concepts.is_empty());
    let (name, partial, items) = (&schema.head.name, schema.is_partial, &module.names.items);
    let names = module.names.attributes.values().map(|(name, _)| name);
    quote! {
        pub static TABLES: Tables = Tables {
            name: #name,
            partial: #partial,
            imported: &[#(#imported),*],
            entities: #entities,
            types: #types,
            names: &[#(#names),*],
            items: &[#(#items),*],
            rules: &[#(#rules),*],
            errata: &[#(#errata),*],
            concepts: #concepts,
        };
    }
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
