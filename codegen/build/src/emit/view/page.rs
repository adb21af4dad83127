//! One file of views: the names that it uses, and the imports that those need.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::ViewNames;
use crate::emit::doc;
use crate::emit::names::ident;
use crate::emit::print::{parse, unparse};
use crate::view::{Key, Shape, Views};

/// A file being written. Asking it for a name is what imports the name.
pub struct Page<'a> {
    pub views: &'a Views<'a>,
    pub names: &'a ViewNames,
    used: RefCell<BTreeSet<(Origin, String)>>,
    defined: RefCell<BTreeSet<String>>,
}

/// Where a name is imported from, in the order of the `use` lines.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Runtime,
    Support,
    Views,
    /// The module of views, for a link in the docs.
    Docs,
}

impl<'a> Page<'a> {
    pub fn new(views: &'a Views<'a>, names: &'a ViewNames) -> Self {
        Self {
            views,
            names,
            used: RefCell::default(),
            defined: RefCell::default(),
        }
    }

    fn import(&self, origin: Origin, name: &str) -> Ident {
        self.used.borrow_mut().insert((origin, name.to_owned()));
        ident(name)
    }

    pub fn support(&self, name: &str) -> Ident {
        self.import(Origin::Support, name)
    }

    /// A name that the module of views exports.
    pub fn exported(&self, name: &str) -> Ident {
        self.import(Origin::Views, name)
    }

    pub fn name_of(&self, key: &Key) -> Ident {
        self.exported(&self.names[key].rust)
    }

    /// The name of the view that this file declares.
    pub fn define(&self, key: &Key) -> Ident {
        self.defined
            .borrow_mut()
            .insert(self.names[key].rust.clone());
        self.name_of(key)
    }

    pub fn rust_type(&self, shape: &Shape) -> TokenStream {
        let name = match shape {
            Shape::Integer => return quote!(i64),
            Shape::Real => return quote!(f64),
            Shape::Boolean => return quote!(bool),
            Shape::Text => return quote!(&'m str),
            Shape::List(member) => {
                let list = self.exported("List");
                let member = self.rust_type(member);
                return quote!(#list<'m, #member>);
            }
            Shape::Optional(member) => {
                let member = self.rust_type(member);
                return quote!(Option<#member>);
            }
            Shape::Logical => self.import(Origin::Runtime, "Logical"),
            Shape::Named(key) => self.name_of(key),
            Shape::AnyEntity => self.exported("AnyEntity"),
            Shape::Any => self.exported("AnyValue"),
        };
        if self.borrows(shape) {
            quote!(#name<'m>)
        } else {
            quote!(#name)
        }
    }

    /// Whether the Rust type has a lifetime.
    pub fn borrows(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Integer | Shape::Real | Shape::Boolean | Shape::Logical => false,
            Shape::Named(key) => self.names[key].borrows,
            Shape::Optional(member) => self.borrows(member),
            _ => true,
        }
    }

    /// A doc comment of those paragraphs that are not empty.
    pub fn docs(&self, paragraphs: &[&str]) -> TokenStream {
        let link = |name: &str| {
            let rust = self.names.of_spelling(name)?;
            self.import(Origin::Docs, rust);
            Some(rust.to_owned())
        };
        let lines = doc::lines(paragraphs, &link);
        quote!(#(#[doc = #lines])*)
    }

    /// A sentence that names the versions, unless they are all of `among`.
    pub fn only_in(&self, versions: &[usize], among: usize) -> String {
        if versions.len() >= among {
            return String::new();
        }
        let names: Vec<_> = versions
            .iter()
            .map(|&it| &*self.views.schema(it).head.name)
            .collect();
        format!("Only in `{}`.", names.join("`, `"))
    }

    pub fn print(self, items: TokenStream) -> String {
        let used = self.used.into_inner();
        let defined = self.defined.into_inner();
        let mut imports = TokenStream::new();
        for origin in [
            Origin::Runtime,
            Origin::Support,
            Origin::Views,
            Origin::Docs,
        ] {
            let is_imported = |name: &String| {
                origin == Origin::Docs && used.contains(&(Origin::Views, name.clone()))
            };
            let own = used.iter().filter(|(own, name)| {
                *own == origin && !defined.contains(name) && !is_imported(name)
            });
            imports.extend(origin.use_line(&own.map(|(_, name)| ident(name)).collect::<Vec<_>>()));
        }
        unparse(parse(quote!(#imports #items)))
    }
}

impl Origin {
    fn use_line(self, names: &[Ident]) -> TokenStream {
        let start = match self {
            Self::Runtime => quote!(use expressgen_runtime),
            Self::Support => quote!(use expressgen_runtime::support),
            Self::Views => quote!(use super),
            Self::Docs => quote!(#[cfg(doc)] use super),
        };
        match names {
            [] => TokenStream::new(),
            [name] => quote!(#start::#name;),
            _ => quote!(#start::{#(#names),*};),
        }
    }
}
