//! The typed query of a concept template.

use heck::ToShoutySnakeCase;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::definition::list_field;
use super::file::File;
use super::module::Concept;
use super::names::{Scope, ident};
use crate::concept::Node;
use crate::ir::{AttributeId, Type};

pub fn query(file: &File, concept: &Concept) -> TokenStream {
    let query = concept.query;
    let mut scope = Scope::reserving(&[&["instance"]]);
    let fields: Vec<_> = query
        .columns
        .iter()
        .map(|column| ident(&scope.snake(&column.name)))
        .collect();
    let declarations = query.columns.iter().zip(&fields).map(|(column, field)| {
        let docs = file.docs(&[&column.doc]);
        let ty = file.result_type(&column.ty, column.may_be_built);
        quote!(#docs pub #field: Option<#ty>)
    });
    let row = ident(&concept.row);
    let root_type = file.rust_type(&query.root.target);
    let slug = &query.slug;
    let docs = file.docs(&[&query.doc, &format!("One row of the concept `{slug}`.")]);
    let columns = query.columns.iter().map(|column| &column.name);

    let mut patterns = Patterns {
        file,
        scope: Scope::reserving(&[&["CONCEPT"]]),
        constants: Vec::new(),
    };
    let root = patterns.node(&query.root, "root");
    let constants = patterns.constants;
    quote! {
        #docs
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct #row {
            /// The instance that the template starts from.
            pub instance: #root_type,
            #(#declarations,)*
        }

        impl #row {
            /// Every row, in the order of the file.
            #[inline]
            pub fn query(model: &Model) -> Result<Vec<Self>> {
                call::query(model, &CONCEPT, |fields| {
                    Ok(Self { instance: fields.read()?, #(#fields: fields.read()?),* })
                })
            }
        }

        pub(super) static CONCEPT: support::Concept = support::Concept {
            name: #slug,
            columns: &[#(#columns),*],
            root: #root,
        };

        #(#constants)*
    }
}

/// A constant for each node of a template, from the root down.
struct Patterns<'a> {
    file: &'a File<'a>,
    scope: Scope,
    constants: Vec<TokenStream>,
}

impl Patterns<'_> {
    /// `way` says how the node is reached. Gives the name of its constant.
    fn node(&mut self, node: &Node, way: &str) -> Ident {
        let file = self.file;
        let name = self.name(node, way);
        let position = self.constants.len();
        self.constants.push(TokenStream::new());

        let number = Literal::usize_unsuffixed(node.number);
        let bindings = node.bindings.iter().map(|&(attribute, column)| {
            let key = file.attribute_key(attribute);
            let column = Literal::usize_unsuffixed(column);
            quote!((#key, #column))
        });
        let branches: Vec<_> = node
            .branches
            .iter()
            .map(|(attribute, choices)| self.branch(*attribute, choices))
            .collect();
        let refinements = node.refinements.iter().map(|refinement| {
            let name = self.node(refinement, "as");
            quote!(#name)
        });
        let fields = [
            target(file, &node.target),
            (!node.bindings.is_empty()).then(|| quote!(node: #number,)),
            list_field("equals", node.equals.iter().map(|text| quote!(#text))),
            list_field("bindings", bindings),
            list_field("branches", branches),
            list_field("refinements", refinements),
        ];
        let rest = fields
            .iter()
            .any(Option::is_none)
            .then(|| quote!(..support::Pattern::ANY));
        self.constants[position] = quote! {
            const #name: support::Pattern = support::Pattern { #(#fields)* #rest };
        };
        name
    }

    fn name(&mut self, node: &Node, way: &str) -> Ident {
        let target = self
            .file
            .module
            .names
            .of_named(&node.target)
            .unwrap_or("node");
        let name = format!("{way}_{target}").to_shouty_snake_case();
        ident(&self.scope.numbered(&name))
    }

    fn branch(&mut self, attribute: AttributeId, choices: &[Node]) -> TokenStream {
        let key = self.file.attribute_key(attribute);
        let way = &self.file.schema[attribute].head.name;
        let choices = choices.iter().map(|choice| self.node(choice, way));
        quote!(support::Branch { attribute: (#key), choices: &[#(#choices),*] })
    }
}

fn target(file: &File, ty: &Type) -> Option<TokenStream> {
    let (variant, id) = match *ty {
        Type::Entity(id) => (quote!(Entity), file.entity_id(id)),
        Type::Defined(id) => (quote!(Defined), file.type_id(id)),
        _ => return None,
    };
    Some(quote!(target: support::Target::#variant(#id),))
}
