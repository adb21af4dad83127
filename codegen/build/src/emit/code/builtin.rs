//! The built-in functions.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment};
use crate::ir::{AttributeId, Builtin, EntityId, Expr, ExprKind};

impl Translator<'_> {
    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Fragment {
        let first = &arguments[0];
        let own_name = builtin.symbol().to_ascii_lowercase();
        let (form, method) = match builtin {
            Builtin::Sizeof => return self.size(first),
            Builtin::Usedin => return self.used_in(first, &arguments[1]),
            Builtin::Lobound | Builtin::Hibound => return self.declared_bound(builtin, first),
            Builtin::Typeof => {
                let subject = self.typed(first).reference();
                return Fragment::of_context("type_of", quote!(#subject));
            }
            Builtin::Nvl => {
                let substitute = self.expr(&arguments[1]).owned();
                let make = match &arguments[1].kind {
                    ExprKind::Aggregate(members) if members.is_empty() => quote!(Value::empty),
                    _ => quote!(|| #substitute),
                };
                return self.value_method(first, "or_else", make);
            }
            _ if builtin.is_for_maps() => {
                let values = arguments.iter().map(|it| self.typed(it).reference());
                return Fragment::of_context(&own_name, quote!(#(#values),*));
            }
            Builtin::Exists => (Form::Bool, "exists"),
            Builtin::Odd => (Form::Logical, "odd"),
            Builtin::ValueIn => (Form::Logical, "has_value"),
            Builtin::ValueUnique => (Form::Logical, "has_unique_values"),
            Builtin::Hiindex => (Form::Temporary, "high_index"),
            Builtin::Loindex => (Form::Temporary, "low_index"),
            Builtin::Blength | Builtin::Length => (Form::Temporary, "length"),
            Builtin::Rolesof => (Form::Temporary, "roles"),
            Builtin::Value => (Form::Temporary, "parse_number"),
            _ => (Form::Temporary, own_name.as_str()),
        };
        self.apply(form, method, &arguments.iter().collect::<Vec<_>>())
    }

    fn size(&mut self, aggregate: &Expr) -> Fragment {
        if let ExprKind::Query(..) = aggregate.kind {
            return self.query(aggregate, Form::Temporary, "count");
        }
        match self.count_of_types(aggregate) {
            Some(count) => count,
            None => self.value_method(aggregate, "size", quote!()),
        }
    }

    fn declared_bound(&mut self, builtin: Builtin, aggregate: &Expr) -> Fragment {
        let is_lower = builtin == Builtin::Lobound;
        match self.declared_bounds(aggregate) {
            Some(declared) if is_lower => self.bound(&declared.lower).owned(),
            Some(declared) => self.bound(&declared.upper).owned(),
            None if is_lower => self.value_method(aggregate, "low_bound", quote!()),
            None => self.value_method(aggregate, "high_bound", quote!()),
        }
    }

    fn used_in(&mut self, target: &Expr, role: &Expr) -> Fragment {
        if role.as_string() == Some("") {
            return self.value_method(target, "used_anywhere", quote!());
        }
        let ExprKind::Role(entity, attribute) = role.kind else {
            return self.apply(Form::Temporary, "used_in_role", &[target, role]);
        };
        self.value_method(target, "used_in", self.role(entity, attribute))
    }

    /// The ids of an entity, and of the name that it has for an attribute.
    pub fn role(&self, entity: EntityId, attribute: AttributeId) -> TokenStream {
        let member = self.schema.member_from(entity, attribute);
        let own = member.map_or(attribute, |member| member.latest);
        let id = self.file.entity_id(entity);
        let name = self.file.name_id(&self.schema[own].head.name);
        quote!(#id, #name)
    }
}
