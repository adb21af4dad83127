//! The methods of views. Each is one call into the runtime.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::page::Page;
use crate::emit::names::{Scope, ident};
use crate::emit::{doc, function};
use crate::view::{Key, Method, Shape, Source};

/// `reserved` are the names of the view's other methods.
pub fn all(page: &Page, methods: &[Method], reserved: &[&str], is_of_select: bool) -> TokenStream {
    let mut scope = Scope::reserving(&[reserved, &["clone"]]);
    let one = |it: &Method| {
        method(
            page,
            it,
            &ident(&scope.claim(it.name.clone())),
            is_of_select,
        )
    };
    methods.iter().map(one).collect()
}

fn method(page: &Page, method: &Method, name: &Ident, is_of_select: bool) -> TokenStream {
    let mut scope = Scope::reserving(&[&["entity"]]);
    let mut parameters = Vec::new();
    let mut arguments = Vec::new();
    for (name, shape) in &method.parameters {
        let name = ident(&scope.claim(name.clone()));
        let (ty, argument) = parameter(page, &name, shape);
        parameters.push(quote!(#name: #ty));
        arguments.push(argument);
    }
    let entity = if is_of_select {
        quote!(entity)
    } else {
        quote!(self.any())
    };
    let lookup = match &method.lookups[..] {
        [only] => quote!(#only),
        several => quote!(#entity.either(&[#(#several),*])),
    };
    let mut body = match method.source.id {
        Source::Attribute(_) => quote!(#entity.get(#lookup)),
        Source::Function(_) => quote!(#entity.call(#lookup, &[#(#arguments),*])),
    };
    if is_of_select {
        body = quote!(self.value().entity().and_then(|entity| #body));
    } else {
        page.exported("View");
    }
    let mut result = page.rust_type(&method.result);
    if let Shape::List(_) = method.result {
        body = quote!(#body.unwrap_or_default());
    } else {
        result = quote!(Option<#result>);
    }
    let docs = docs(page, method);
    let allow = function::allow_many(1 + parameters.len());
    quote! {
        #docs
        #allow
        #[inline]
        pub fn #name(&self #(, #parameters)*) -> #result { #body }
    }
}

/// The parameter's type, and the argument that it gives the runtime.
fn parameter(page: &Page, name: &Ident, shape: &Shape) -> (TokenStream, TokenStream) {
    if let Shape::List(member) = shape {
        let member = page.rust_type(member);
        return (quote!(&[#member]), quote!(&#name));
    }
    let value = page.support("value_of");
    let ty = page.rust_type(shape);
    match shape {
        Shape::Text => (quote!(&str), quote!(&#value(&#name))),
        // A reference to the view of a subtype dereferences to this.
        Shape::AnyEntity | Shape::Named(Key::Entity(_) | Key::Select(_)) => {
            (quote!(&#ty), quote!(&#value(#name)))
        }
        _ => (ty, quote!(&#value(&#name))),
    }
}

fn docs(page: &Page, method: &Method) -> TokenStream {
    let schema = page.views.schema(method.source.version);
    let (remark, express) = match method.source.id {
        Source::Attribute(member) => (
            schema.remark_on(&member),
            doc::declaration(schema, member.latest),
        ),
        Source::Function(id) => (schema[id].head.doc.as_str(), doc::signature(schema, id)),
    };
    let only_in = page.only_in(&method.versions, method.host_versions);
    let docs = page.docs(&[remark, &doc::express(&express), &only_in]);
    let is_hidden = matches!(method.source.id, Source::Function(id) if schema[id].is_hidden);
    let hidden = is_hidden.then(|| quote!(#[doc(hidden)]));
    quote!(#docs #hidden)
}
