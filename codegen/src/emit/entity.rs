//! The file of one entity: its struct, its typed functions, its table entry and its compiled rules.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::definition::Definitions;
use super::doc;
use super::file::File;
use super::names::{self, Scope, ident};
use crate::ir::{AttributeId, EntityId, Member, Printer, Role, State, Type};

/// Clippy's limit on parameters.
pub const MANY_PARAMETERS: usize = 7;

struct Field<'a> {
    name: Ident,
    member: &'a Member,
    ty: &'a Type,
    /// Whether some subtype derives it.
    is_derivable: bool,
}

pub fn entity(file: &File, id: EntityId) -> TokenStream {
    let mut definitions = Definitions::new(file);
    let (definition, checks) = definitions.entity(id);
    let typed = file.module.emits(&Type::Entity(id)).then(|| typed(file, id, &checks));
    let functions = definitions.functions;
    quote! {
        #typed
        pub(super) const DEFINITION: EntityDef = #definition;
        #functions
    }
}

fn typed(file: &File, id: EntityId, checks: &[Ident]) -> TokenStream {
    let (schema, entity) = (file.schema, &file.schema[id]);
    let fields = schema.fields(id).zip(names::fields(schema, id)).map(|(member, name)| Field {
        name: ident(&name),
        member,
        ty: &schema[member.latest].ty,
        is_derivable: file.module.is_derivable(id, member.origin),
    });
    let fields: Vec<_> = fields.collect();
    let is_concrete = !entity.is_abstract && !entity.is_opaque;
    let (name, marker, constant) =
        (file.entity_type(id), file.exported(&file.module.names.marker), file.entity_id(id));

    let (docs, serde) = (file.docs(&[&entity.head.doc, &summary(file, id)]), file.serde());
    let default = (is_concrete && fields.iter().all(|field| field.member.state == State::Optional))
        .then(|| quote!(, Default));
    let declarations = fields.iter().map(|field| field.declaration(file));
    let methods =
        is_concrete.then(|| constructor(file, &fields)).into_iter().chain(methods(file, id, checks));
    let methods = Some(methods.collect::<TokenStream>())
        .filter(|it| !it.is_empty())
        .map(|methods| quote!(impl #name { #methods }));
    let names: Vec<_> = fields.iter().map(|field| &field.name).collect();
    let source = ident(if fields.is_empty() { "_fields" } else { "fields" });
    let concrete = is_concrete.then(|| quote!(impl Concrete for #name {}));
    let supertypes = entity.lineage.iter().rev().skip(1).map(|&parent| file.entity_type(parent));
    quote! {
        #docs
        #[derive(Clone, Debug #default, PartialEq)]
        #serde
        pub struct #name { #(#declarations),* }

        #methods

        impl Entity for #name {
            type Schema = #marker;
            const ID: EntityId = #constant;

            #[inline]
            fn decode(#source: &mut Fields) -> Result<Self> {
                Ok(Self { #(#names: fields.read()?),* })
            }

            #[inline]
            fn encode(&self) -> Vec<Data> {
                call::encode(&[#(&self.#names),*])
            }
        }

        #concrete
        #(impl Is<#supertypes> for #name {})*
    }
}

fn summary(file: &File, id: EntityId) -> String {
    let (schema, entity) = (file.schema, &file.schema[id]);
    let list = |ids: &[EntityId]| {
        ids.iter().map(|&id| format!("`{}`", schema[id].head.name)).collect::<Vec<_>>().join(", ")
    };
    if entity.is_opaque {
        return format!(
            "`ENTITY {}`, which this partial schema only names. Its instances are foreign.",
            entity.head.name
        );
    }
    let mut summary = format!("`ENTITY {}`", entity.head.name);
    for (is_so, text) in [
        (!entity.supertypes.is_empty(), format!(", a subtype of {}", list(&entity.supertypes))),
        (entity.is_abstract, ". It is abstract: instances can be read as it, but not inserted".to_owned()),
        (!entity.subtypes.is_empty(), format!(". Subtypes: {}", list(&entity.subtypes))),
    ] {
        summary += if is_so { &text } else { "" };
    }
    summary + "."
}

impl Field<'_> {
    fn given_type(&self, file: &File) -> TokenStream {
        let ty = file.rust_type(self.ty);
        if self.member.state == State::Optional { quote!(Option<#ty>) } else { ty }
    }

    fn declaration(&self, file: &File) -> TokenStream {
        let (schema, name, ty) = (file.schema, &self.name, self.given_type(file));
        let head = &schema[self.member.latest].head;
        let optional = if self.member.state == State::Optional { "OPTIONAL " } else { "" };
        let remark =
            [&head.doc, &schema[self.member.origin].head.doc].into_iter().find(|doc| !doc.is_empty());
        let express =
            doc::express(&format!("{} : {optional}{}", head.name, Printer::new(schema).ty(self.ty)));
        // The Rust type says all of a plain attribute that has a remark.
        let is_plain = remark.is_some() && !matches!(self.ty, Type::Aggregate(_) | Type::String { .. });
        let docs = file.docs(&[remark.map_or("", String::as_str), if is_plain { "" } else { &express }]);
        if self.is_derivable { quote!(#docs pub #name: Derivable<#ty>) } else { quote!(#docs pub #name: #ty) }
    }
}

fn constructor(file: &File, fields: &[Field]) -> TokenStream {
    let required = fields.iter().filter(|field| field.member.state == State::Required);
    let parameters = required.map(|Field { name, ty, .. }| {
        let rust = file.rust_type(ty);
        if file.takes_into(ty) { quote!(#name: impl Into<#rust>) } else { quote!(#name: #rust) }
    });
    let parameters: Vec<_> = parameters.collect();
    let values = fields.iter().map(|&Field { ref name, member, ty, is_derivable }| {
        let value = match member.state {
            State::Optional => quote!(None),
            _ if file.takes_into(ty) => quote!(#name.into()),
            _ if is_derivable => quote!(#name),
            _ => return quote!(#name),
        };
        if is_derivable { quote!(#name: Derivable::Given(#value)) } else { quote!(#name: #value) }
    });
    let allow = (parameters.len() > MANY_PARAMETERS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        /// A value with the required attributes, and the optional ones unset.
        #allow
        #[inline]
        pub fn new(#(#parameters),*) -> Self {
            Self { #(#values),* }
        }
    }
}

fn methods(file: &File, id: EntityId, checks: &[Ident]) -> Vec<TokenStream> {
    let (schema, entity) = (file.schema, &file.schema[id]);
    let mut scope = Scope::reserving(&["check clone decode default encode eq ne new"]);
    let computed = schema.attribute_ids(id).filter(|&it| !matches!(schema[it].role, Role::Explicit { .. }));
    let mut methods: Vec<_> =
        computed.filter_map(|it| accessor(file, it, ident(&scope.snake(&schema[it].head.name)))).collect();
    for (rule, check) in entity.rules.iter().zip(checks) {
        let (name, label) = (ident(&scope.snake(&rule.head.name)), format!("The rule `{}`:", rule.head.name));
        let docs = file.docs(&[&rule.head.doc, &label, &doc::express(&rule.text)]);
        methods.push(quote! {
            #docs
            #[inline]
            pub fn #name(&self, model: &Model) -> Logical {
                call::rule(model, self, #check)
            }
        });
    }
    for unique in &entity.unique {
        let (name, label, constant) =
            (ident(&scope.snake(&unique.head.name)), &unique.head.name, file.entity_id(id));
        let key = unique.attributes.iter().map(|&it| &*schema[it].head.name).collect::<Vec<_>>().join(", ");
        let docs =
            file.docs(&[&unique.head.doc, &format!("The instances that break `UNIQUE {label} : {key}`.")]);
        methods.push(quote! {
            #docs
            #[inline]
            pub fn #name(model: &Model) -> Vec<Finding> {
                call::unique(model, #constant, #label)
            }
        });
    }
    methods
}

/// The function of a derived or inverse attribute, unless its type is not emitted.
fn accessor(file: &File, id: AttributeId, name: Ident) -> Option<TokenStream> {
    let (schema, attribute) = (file.schema, &file.schema[id]);
    file.module.emits(&attribute.ty).then_some(())?;
    let declared = format!("{} : {}", attribute.head.name, Printer::new(schema).ty(&attribute.ty));
    let (express, ty) = match &attribute.role {
        Role::Derived { expr, text } => {
            let may_be_built = schema.holds_entities(&attribute.ty) && schema.builds_entities(expr);
            (format!("DERIVE {declared} := {text}"), file.result_type(&attribute.ty, may_be_built))
        }
        Role::Inverse(referring) => (
            format!("INVERSE {declared} FOR {}", schema[*referring].head.name),
            file.rust_type(attribute.ty.innermost()),
        ),
        Role::Explicit { .. } => return None,
    };
    let (docs, key) = (
        file.docs(&[&attribute.head.doc, &doc::express(&express)]),
        file.attribute_key(attribute.redeclares.unwrap_or(id)),
    );
    let is_many = matches!((&attribute.role, &attribute.ty), (Role::Inverse(_), Type::Aggregate(_)));
    let (result, default) = if is_many {
        (quote!(Vec<#ty>), quote!(.unwrap_or_default()))
    } else {
        (quote!(Option<#ty>), quote!())
    };
    Some(quote! {
        #docs
        pub fn #name(model: &Model, this: Ref<impl Is<Self>>) -> #result {
            call::attribute(model, this.erase(), #key) #default
        }
    })
}
