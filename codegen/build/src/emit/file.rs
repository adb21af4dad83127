//! One Rust file: the names that it uses, and the imports that those need.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::visit::{self, Visit};

use super::Layout;
use super::module::Module;
use super::names::{self, ident};
use super::print::{parse, unparse};
use super::whole::WHOLE;
use crate::ir::{AlgorithmId, AttributeId, EntityId, Schema, TypeId};

/// A file being written. Asking it for a name is what imports the name.
pub struct File<'a> {
    pub module: &'a Module<'a>,
    pub schema: &'a Schema,
    /// How many modules lie between this file and the schema's.
    depth: usize,
    used: RefCell<BTreeSet<(Origin, String)>>,
}

/// Where a name is imported from, in the order of the `use` lines.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Support,
    Runtime,
    Algorithms,
    Ids,
    Schema,
    /// The schema's module, for a link in the docs.
    Docs,
}

impl<'a> File<'a> {
    pub fn new(module: &'a Module<'a>, depth: usize) -> Self {
        Self {
            module,
            schema: module.schema,
            depth,
            used: RefCell::default(),
        }
    }

    fn import(&self, origin: Origin, name: &str) -> Ident {
        self.used.borrow_mut().insert((origin, name.to_owned()));
        ident(name)
    }

    /// A name that the schema's module exports.
    pub fn exported(&self, name: &str) -> Ident {
        self.import(Origin::Schema, name)
    }

    pub fn link(&self, name: &str) {
        self.import(Origin::Docs, name);
    }

    pub fn support(&self, name: &str) -> Ident {
        self.import(Origin::Support, name)
    }

    pub fn entity_type(&self, id: EntityId) -> Ident {
        self.exported(&self.module.names.entities[id.0].rust)
    }

    pub fn defined_type(&self, id: TypeId) -> Ident {
        self.exported(&self.module.names.types[id.0].rust)
    }

    pub fn algorithm(&self, id: AlgorithmId) -> Ident {
        self.import(Origin::Algorithms, &self.module.names.algorithms[id.0])
    }

    fn id(&self, module: &str, constant: &str) -> TokenStream {
        if let Some(Ok(mut used)) = self.module.used_ids.as_ref().map(Mutex::lock) {
            used.insert(format!("{module}::{constant}"));
        }
        let module = self.import(Origin::Ids, module);
        let constant = ident(constant);
        quote!(#module::#constant)
    }

    pub fn entity_id(&self, id: EntityId) -> TokenStream {
        self.id("entity", &self.module.names.entities[id.0].constant)
    }

    pub fn type_id(&self, id: TypeId) -> TokenStream {
        self.id("ty", &self.module.names.types[id.0].constant)
    }

    pub fn name_id(&self, attribute: &str) -> TokenStream {
        let name = &self.module.names.attributes[&attribute.to_ascii_uppercase()];
        self.id("attr", &name.constant)
    }

    /// The declaring entity and the name, by which the runtime knows an attribute.
    pub fn attribute_key(&self, id: AttributeId) -> TokenStream {
        let entity = self.entity_id(id.entity);
        let name = self.name_id(&self.schema[id].head.name);
        quote!(#entity, #name)
    }

    pub fn item_id(&self, item: &str) -> TokenStream {
        self.id("item", &item.to_ascii_uppercase())
    }

    /// The path of the schema's module.
    pub fn root(&self) -> TokenStream {
        match self.module.layout {
            Layout::Crate { .. } => {
                let module = ident(self.module.name);
                let inner = self
                    .module
                    .used_ids
                    .as_ref()
                    .map(|_| ident(WHOLE))
                    .into_iter();
                quote!(crate::#module #(::#inner)*)
            }
            Layout::Included { .. } => {
                let supers = (0..self.depth).map(|_| ident("super"));
                quote!(#(#supers)::*)
            }
        }
    }

    /// The text of the file: its heading, its imports and `items`.
    pub fn print(self, heading: &str, items: TokenStream) -> String {
        let mut file = parse(items);
        let mut scan = Scan {
            used: self.used.take(),
            defined: BTreeSet::new(),
        };
        scan.visit_file(&file);
        let mut groups = BTreeMap::<Origin, Vec<Ident>>::new();
        for (origin, name) in &scan.used {
            let is_imported =
                *origin == Origin::Docs && scan.used.contains(&(Origin::Schema, name.clone()));
            let is_here = self.depth == 0 && *origin >= Origin::Schema;
            if !scan.defined.contains(name) && !is_imported && !is_here {
                groups.entry(*origin).or_default().push(ident(name));
            }
        }
        let imports = groups
            .into_iter()
            .map(|(origin, names)| self.use_line(origin, &names));
        file.items.splice(0..0, parse(imports.collect()).items);
        file.attrs = parse(self.inner_docs(heading)).attrs;
        unparse(file)
    }

    fn use_line(&self, origin: Origin, names: &[Ident]) -> TokenStream {
        let root = self.root();
        let path = match origin {
            Origin::Support => quote!(expressgen_runtime::support),
            Origin::Runtime => quote!(expressgen_runtime),
            Origin::Algorithms => quote!(#root::algorithms),
            Origin::Ids => quote!(#root::ids),
            Origin::Schema | Origin::Docs => root,
        };
        let condition = (origin == Origin::Docs).then(|| quote!(#[cfg(doc)]));
        if let [name] = names {
            quote!(#condition use #path::#name;)
        } else {
            quote!(#condition use #path::{#(#names),*};)
        }
    }
}

/// Finds the runtime's names in a file, and the names that the file defines itself.
struct Scan {
    used: BTreeSet<(Origin, String)>,
    defined: BTreeSet<String>,
}

impl Visit<'_> for Scan {
    fn visit_path(&mut self, path: &syn::Path) {
        let name = path.segments[0].ident.to_string();
        let is_module = path.segments.len() > 1;
        let origin = match name.as_str() {
            "call" if is_module => Some(Origin::Support),
            "support" if is_module => Some(Origin::Runtime),
            "Model" => Some(Origin::Schema),
            name if !name.starts_with(char::is_uppercase) => None,
            name if names::SUPPORT.contains(&name) => Some(Origin::Support),
            name if names::RUNTIME.contains(&name) => Some(Origin::Schema),
            name if names::RUNTIME_PRIVATE.contains(&name) => Some(Origin::Runtime),
            _ => None,
        };
        if let Some(origin) = origin {
            self.used.insert((origin, name));
        }
        visit::visit_path(self, path);
    }

    fn visit_item(&mut self, item: &syn::Item) {
        let name = match item {
            syn::Item::Struct(item) => Some(&item.ident),
            syn::Item::Enum(item) => Some(&item.ident),
            syn::Item::Fn(item) => Some(&item.sig.ident),
            _ => None,
        };
        self.defined.extend(name.map(Ident::to_string));
        // This macro declares the struct that its first word names.
        if let syn::Item::Macro(call) = item
            && call.mac.path.is_ident("outline")
        {
            let first = call.mac.tokens.clone().into_iter().next();
            self.defined.extend(first.map(|it| it.to_string()));
        }
        visit::visit_item(self, item);
    }
}

/// Whether `tokens` use the variable `name`.
pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    let tokens: Vec<_> = tokens.clone().into_iter().collect();

    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(own) if own == name => {
            let is_method = at >= 1 && starts_with(&tokens[at - 1..], ".");
            let is_in_path = starts_with(&tokens[at + 1..], "::")
                || (at >= 2 && starts_with(&tokens[at - 2..], "::"));
            !is_method && !is_in_path
        }
        TokenTree::Group(group) => mentions(&group.stream(), name),
        _ => false,
    })
}

/// Whether `tokens` start with these punctuation marks.
fn starts_with(tokens: &[TokenTree], marks: &str) -> bool {
    let mut tokens = tokens.iter();
    marks
        .chars()
        .all(|mark| matches!(tokens.next(), Some(TokenTree::Punct(it)) if it.as_char() == mark))
}

/// The name for a parameter, marked if `body` does not use it.
pub fn parameter(name: &str, body: &TokenStream) -> Ident {
    if mentions(body, name) {
        ident(name)
    } else {
        ident(&format!("_{name}"))
    }
}
