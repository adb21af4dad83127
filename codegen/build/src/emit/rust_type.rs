//! The Rust type for each EXPRESS type.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Layout;
use super::file::File;
use crate::ir::{Aggregate, Schema, Type, TypeBody};

/// The longest aggregate that becomes an array, which is as far as serde goes.
const LONGEST_ARRAY: i64 = 32;

/// `N`, if the aggregate becomes `[T; N]`. One that could contain itself needs the indirection of a
/// `Vec`.
pub fn array_length(schema: &Schema, aggregate: &Aggregate) -> Option<usize> {
    let innermost = &schema.nesting(aggregate).last()?.element;
    if schema.as_aggregate(innermost).is_some() || schema.as_select(innermost).is_some() {
        return None;
    }
    let (least, most) = aggregate.size();
    let length = least.filter(|length| least == most && (1..=LONGEST_ARRAY).contains(length))?;
    Some(length as usize)
}

impl File<'_> {
    pub fn rust_type(&self, ty: &Type) -> TokenStream {
        self.result_type(ty, false)
    }

    /// The type of a result. Entities in it are `Computed` if they may have been built.
    pub fn result_type(&self, ty: &Type, may_be_built: bool) -> TokenStream {
        match ty {
            Type::Any => quote!(Data),
            Type::Integer => quote!(i64),
            Type::Real | Type::Number => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(Logical),
            Type::String { .. } => quote!(String),
            Type::Binary { .. } => quote!(Binary),
            Type::Entity(id) => {
                let name = self.entity_type(*id);
                if may_be_built {
                    quote!(Computed<#name>)
                } else {
                    quote!(Ref<#name>)
                }
            }
            Type::Defined(id) => {
                let name = self.defined_type(*id);
                if may_be_built && self.schema.holds_entities(ty) {
                    quote!(Computed<#name>)
                } else {
                    quote!(#name)
                }
            }
            Type::Aggregate(aggregate) => {
                let element = self.result_type(&aggregate.element, may_be_built);
                let element = if aggregate.sparse {
                    quote!(Option<#element>)
                } else {
                    element
                };
                match array_length(self.schema, aggregate).map(Literal::usize_unsuffixed) {
                    Some(length) => quote!([#element; #length]),
                    None => quote!(Vec<#element>),
                }
            }
        }
    }

    pub fn parameter_type(&self, ty: &Type) -> TokenStream {
        let rust = self.rust_type(ty);
        if self.takes_into(ty) {
            quote!(impl Into<#rust>)
        } else {
            rust
        }
    }

    /// Whether a parameter of this type is `impl Into<T>`.
    pub fn takes_into(&self, ty: &Type) -> bool {
        // A conversion into a select with no members never returns, and rustc warns of what follows it.
        let is_empty = |select| {
            let leaves = self.schema.leaves(select);
            leaves.entities.is_empty() && leaves.types.is_empty()
        };
        match ty {
            Type::Defined(id) => {
                !matches!(self.schema[*id].body, TypeBody::Enumeration(_))
                    && !self.schema.as_select(ty).is_some_and(is_empty)
            }
            _ => matches!(ty, Type::String { .. } | Type::Logical),
        }
    }

    pub fn is_copy(&self, ty: &Type) -> bool {
        match self.schema.underlying(ty) {
            Type::Integer
            | Type::Real
            | Type::Number
            | Type::Boolean
            | Type::Logical
            | Type::Entity(_) => true,
            underlying => self.schema.as_enumeration(underlying).is_some(),
        }
    }

    pub fn serde(&self) -> Option<TokenStream> {
        let derive = quote!(derive(serde::Serialize, serde::Deserialize));
        match self.module.layout {
            Layout::Crate { .. } => Some(quote!(#[cfg_attr(feature = "serde", #derive)])),
            Layout::Included { serde: true } => Some(quote!(#[#derive])),
            Layout::Included { serde: false } => None,
        }
    }
}
