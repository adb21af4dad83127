//! The struct of one entity, and its typed functions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::file::File;
use super::names::{self, Scope, ident};
use super::{doc, function};
use crate::ir::{AttributeId, EntityId, Member, Printer, Role, State, Type, Unique};

/// The functions that every struct has, or may have.
const OWN_FUNCTIONS: &[&str] = &[
    "check", "clone", "decode", "default", "encode", "eq", "ne", "new",
];

/// The most fields that the runtime reads as one tuple.
const WIDEST_TUPLE: usize = 16;

struct Field<'a> {
    name: Ident,
    member: &'a Member,
    ty: &'a Type,
    /// Whether some subtype derives it.
    is_derivable: bool,
}

/// Nothing, if the entity is not among those that were asked for.
pub fn entity(file: &File, id: EntityId) -> TokenStream {
    if !file.module.emits(&Type::Entity(id)) {
        return TokenStream::new();
    }
    let entity = &file.schema[id];
    let name = file.entity_type(id);
    if entity.is_outline {
        let outline = file.support("outline");
        let supertype = file.entity_type(entity.supertypes[0]);
        let constant = file.entity_id(id);
        return quote!(#outline!(#name: #supertype, #constant););
    }
    let fields = fields(file, id);
    let is_concrete = !entity.is_abstract && !entity.is_opaque;

    let referring = file.module.referring[id.0].iter();
    let referrers = doc::referred_to_by(&referring.map(|&it| doc::path(file.schema, it)).collect());
    let docs = file.docs(&[&entity.head.doc, &summary(file, id), &referrers]);
    let has_default = is_concrete && fields.iter().all(|it| it.is_optional() && !it.is_derivable);
    let default = has_default.then(|| quote!(Default,));
    let serde = file.serde();
    let declarations = fields.iter().map(|field| field.declaration(file));

    let mut methods = TokenStream::new();
    if is_concrete {
        methods.extend(constructor(file, &fields));
    }
    methods.extend(schema_methods(file, id));
    let block = (!methods.is_empty()).then(|| quote!(impl #name { #methods }));
    let codec = codec(file, id, &fields, is_concrete);
    quote! {
        #docs
        #[derive(Clone, #default PartialEq)]
        #serde
        pub struct #name { #(#declarations),* }

        #block
        #codec
    }
}

fn fields<'a>(file: &File<'a>, id: EntityId) -> Vec<Field<'a>> {
    let schema = file.schema;
    let named = schema.fields(id).zip(names::fields(schema, id));
    named
        .map(|(member, name)| Field {
            name: ident(&name),
            member,
            ty: &schema[member.latest].ty,
            is_derivable: file.module.is_derivable(id, member.origin),
        })
        .collect()
}

/// The call that reads and writes the struct, and says what else it is.
fn codec(file: &File, id: EntityId, fields: &[Field], is_concrete: bool) -> TokenStream {
    let mut markers = Vec::new();
    if is_concrete {
        let concrete = file.exported("Concrete");
        markers.push(quote!(#concrete));
    }
    for parent in file.schema.ancestors(id) {
        let is = file.exported("Is");
        let parent = file.entity_type(parent);
        markers.push(quote!(#is<#parent>));
    }
    let codec = file.support("codec");
    let name = file.entity_type(id);
    let schema = file.exported(&file.module.names.marker);
    let constant = file.entity_id(id);
    let wide = (fields.len() > WIDEST_TUPLE).then(|| quote!(wide));
    let fields = fields.iter().map(|field| &field.name);
    quote!(#codec!(#name, #schema, #constant, #wide [#(#fields),*] #(, #markers)*);)
}

fn summary(file: &File, id: EntityId) -> String {
    let schema = file.schema;
    let entity = &schema[id];
    let list = |ids: &[EntityId]| {
        let names: Vec<_> = ids
            .iter()
            .map(|&id| format!("`{}`", schema[id].head.name))
            .collect();
        names.join(", ")
    };
    let mut summary = format!("`ENTITY {}`", entity.head.name);
    if entity.is_opaque {
        summary += ", which this partial schema only names. Its instances are foreign";
    }
    if !entity.supertypes.is_empty() {
        summary += &format!(", a subtype of {}", list(&entity.supertypes));
    }
    if entity.is_abstract {
        summary += ". It is abstract: instances can be read as it, but not inserted";
    }
    if !entity.subtypes.is_empty() {
        summary += &format!(". Subtypes: {}", list(&entity.subtypes));
    }
    summary + "."
}

impl Field<'_> {
    fn is_optional(&self) -> bool {
        self.member.state == State::Optional
    }

    fn declaration(&self, file: &File) -> TokenStream {
        let docs = self.docs(file);
        let name = &self.name;
        let mut ty = file.rust_type(self.ty);
        if self.is_optional() {
            ty = quote!(Option<#ty>);
        }
        if self.is_derivable {
            ty = quote!(Derivable<#ty>);
        }
        quote!(#docs pub #name: #ty)
    }

    fn docs(&self, file: &File) -> TokenStream {
        let schema = file.schema;
        let remark = schema.remark_on(self.member);
        // The Rust type says all of a plain attribute that has a remark.
        if !remark.is_empty() && !matches!(self.ty, Type::Aggregate(_) | Type::String { .. }) {
            return file.docs(&[remark]);
        }
        let name = &schema[self.member.latest].head.name;
        let optional = if self.is_optional() { "OPTIONAL " } else { "" };
        let ty = Printer::new(schema).ty(self.ty);
        file.docs(&[remark, &doc::express(&format!("{name} : {optional}{ty}"))])
    }

    /// Its parameter of `new`, if it has one.
    fn parameter(&self, file: &File) -> Option<TokenStream> {
        if self.is_optional() {
            return None;
        }
        let name = &self.name;
        let ty = file.parameter_type(self.ty);
        Some(quote!(#name: #ty))
    }

    /// Its part of the struct that `new` gives.
    fn initializer(&self, file: &File) -> TokenStream {
        let name = &self.name;
        let value = if self.is_optional() {
            quote!(None)
        } else if file.takes_into(self.ty) {
            quote!(#name.into())
        } else if self.is_derivable {
            quote!(#name)
        } else {
            return quote!(#name);
        };
        if self.is_derivable {
            quote!(#name: Derivable::Given(#value))
        } else {
            quote!(#name: #value)
        }
    }
}

fn constructor(file: &File, fields: &[Field]) -> TokenStream {
    let parameters: Vec<_> = fields
        .iter()
        .filter_map(|field| field.parameter(file))
        .collect();
    let values = fields.iter().map(|field| field.initializer(file));
    let allow = function::allow_many(parameters.len());
    quote! {
        /// A value with the required attributes, and the optional ones unset.
        #allow
        #[inline]
        pub fn new(#(#parameters),*) -> Self {
            Self { #(#values),* }
        }
    }
}

/// A function for each derived and inverse attribute, rule and UNIQUE clause.
fn schema_methods(file: &File, id: EntityId) -> TokenStream {
    let schema = file.schema;
    let mut scope = Scope::reserving(&[OWN_FUNCTIONS]);
    let mut methods = TokenStream::new();
    for attribute in schema.attribute_ids(id) {
        if !matches!(schema[attribute].role, Role::Explicit { .. }) {
            let name = ident(&scope.snake(&schema[attribute].head.name));
            methods.extend(accessor(file, attribute, &name));
        }
    }
    for rule in &schema[id].rules {
        methods.extend(function::rule(file, rule, "rule", &mut scope));
    }
    for unique in &schema[id].unique {
        let name = ident(&scope.snake(&unique.head.name));
        methods.extend(unique_check(file, id, unique, &name));
    }
    methods
}

/// The function of a derived or inverse attribute, unless its type is not emitted.
fn accessor(file: &File, id: AttributeId, name: &Ident) -> Option<TokenStream> {
    let schema = file.schema;
    let attribute = &schema[id];
    if !file.module.emits(&attribute.ty) {
        return None;
    }
    let (ty, is_many) = match &attribute.role {
        Role::Derived { expr, .. } => {
            let may_be_built = schema.holds_entities(&attribute.ty) && schema.builds_entities(expr);
            (file.result_type(&attribute.ty, may_be_built), false)
        }
        _ => (
            file.rust_type(attribute.ty.innermost()),
            matches!(attribute.ty, Type::Aggregate(_)),
        ),
    };
    let docs = file.docs(&[
        &attribute.head.doc,
        &doc::express(&doc::declaration(schema, id)),
    ]);
    let express = &attribute.head.name;
    let result = if is_many {
        quote!(Vec<#ty>)
    } else {
        quote!(Option<#ty>)
    };
    let default = is_many.then(|| quote!(.unwrap_or_default()));
    Some(quote! {
        #docs
        pub fn #name(model: &Model, this: Ref<impl Is<Self>>) -> #result {
            call::attribute::<Self, _>(model, this.erase(), #express) #default
        }
    })
}

fn unique_check(file: &File, id: EntityId, unique: &Unique, name: &Ident) -> TokenStream {
    let label = &unique.head.name;
    let key: Vec<_> = unique
        .attributes
        .iter()
        .map(|&it| &*file.schema[it].head.name)
        .collect();
    let summary = format!(
        "The instances that break `UNIQUE {label} : {}`.",
        key.join(", ")
    );
    let docs = file.docs(&[&unique.head.doc, &summary]);
    let entity = file.entity_id(id);
    quote! {
        #docs
        #[inline]
        pub fn #name(model: &Model) -> Vec<Finding> {
            call::unique(model, #entity, #label)
        }
    }
}
