//! The table entries of entities and defined types, and the compiled rules that they point to.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::doc;
use super::expr::Translator;
use super::file::{File, parameter};
use super::names::{Scope, ident};
use crate::ir::{AttributeId, Bound, EntityId, Expr, Printer, Role, Rule, Subtypes, Type, TypeBody, TypeId};

/// Collects the functions that the table entries of one file need.
pub struct Definitions<'a> {
    file: &'a File<'a>,
    scope: Scope,
    pub functions: TokenStream,
}

impl<'a> Definitions<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, scope: Scope::default(), functions: TokenStream::new() }
    }

    /// A private function of `cx` and `this`.
    fn function(&mut self, name: &str, text: &str, result: TokenStream, body: TokenStream) -> Ident {
        let names = std::iter::repeat_with(|| self.scope.snake(name));
        let name = ident(
            &names.into_iter().find(|name| !self.file.module.names.functions.has(name)).unwrap_or_default(),
        );
        let (docs, cx, this) =
            (self.file.docs(&[&doc::express(text)]), parameter("cx", &body), parameter("this", &body));
        self.functions.extend(quote! {
            #docs
            fn #name<'m>(#cx: Cx<'m>, #this: &Value<'m>) -> #result { #body }
        });
        name
    }

    fn value_function(&mut self, name: &str, text: &str, expr: &Expr, ty: &Type) -> Ident {
        let value = Translator::new(self.file).converted(expr, ty).owned();
        self.function(name, text, quote!(Value<'m>), quote!(#value))
    }

    /// The entries of WHERE rules, and the names of their functions.
    fn rules(&mut self, prefix: &str, rules: &[Rule]) -> (Vec<TokenStream>, Vec<Ident>) {
        let rule = |Rule { head, expr, text }: &Rule| {
            let (label, verdict) = (&head.name, Translator::new(self.file).truth(expr).logical());
            let check = self.function(&format!("{prefix}{label}"), text, quote!(Logical), quote!(#verdict));
            (quote!(Rule { label: #label, text: #text, check: #check }), check)
        };
        rules.iter().map(rule).unzip()
    }

    /// The `EntityDef`, and the functions of the entity's rules.
    pub fn entity(&mut self, id: EntityId) -> (TokenStream, Vec<Ident>) {
        let (file, schema) = (self.file, self.file.schema);
        let entity = &schema[id];
        let attributes = schema.attribute_ids(id).map(|attribute| self.attribute(attribute)).collect();
        let (rules, checks) = self.rules("", &entity.rules);
        let unique = entity.unique.iter().map(|unique| {
            let (label, attributes) =
                (&unique.head.name, unique.attributes.iter().map(|&it| file.attribute_key(it)));
            quote!(Unique { label: #label, attributes: &[#((#attributes)),*] })
        });
        let lists = [
            (
                "supertypes",
                entity.supertypes.iter().map(|&parent| file.entity_id(parent)).collect::<Vec<_>>(),
            ),
            ("constraints", entity.constraints.iter().map(|constraint| self.subtypes(constraint)).collect()),
            ("attributes", attributes),
            ("unique", unique.collect()),
            ("rules", rules),
        ];
        let lists = lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(field, list)| {
            let field = ident(field);
            quote!(#field: &[#(#list),*],)
        });
        let flags = [("is_abstract", entity.is_abstract), ("is_opaque", entity.is_opaque)];
        let (name, flags) =
            (&entity.head.name, flags.into_iter().filter(|flag| flag.1).map(|(field, _)| ident(field)));
        (quote!(EntityDef { name: #name, #(#flags: true,)* #(#lists)* ..EntityDef::EMPTY }), checks)
    }

    fn subtypes(&self, constraint: &Subtypes) -> TokenStream {
        let entity = |term: &Subtypes| {
            if let Subtypes::Entity(id) = term { Some(self.file.entity_id(*id)) } else { None }
        };
        let nested = |terms: &[Subtypes]| terms.iter().map(|term| self.subtypes(term)).collect::<Vec<_>>();
        let (variant, terms) = match constraint {
            Subtypes::Entity(_) => {
                let id = entity(constraint);
                return quote!(Subtypes::Entity(#id));
            }
            Subtypes::OneOf(terms) => terms
                .iter()
                .map(entity)
                .collect::<Option<_>>()
                .map_or_else(|| ("OneOf", nested(terms)), |ids| ("Exclusive", ids)),
            Subtypes::And(terms) => ("And", nested(terms)),
            Subtypes::AndOr(terms) => ("AndOr", nested(terms)),
            Subtypes::TotalOver(ids) => {
                ("TotalOver", ids.iter().map(|&id| self.file.entity_id(id)).collect())
            }
        };
        let variant = ident(variant);
        quote!(Subtypes::#variant(&[#(#terms),*]))
    }

    fn attribute(&mut self, id: AttributeId) -> TokenStream {
        let (file, attribute) = (self.file, &self.file.schema[id]);
        let (name, ty) = (file.name_id(&attribute.head.name), self.ty(&attribute.head.name, &attribute.ty));
        let entry = match &attribute.role {
            Role::Explicit { optional: false } => quote!(Attribute::required(#name, #ty)),
            Role::Explicit { optional: true } => quote!(Attribute::optional(#name, #ty)),
            Role::Derived { expr, text } => {
                let derive = self.value_function(&attribute.head.name, text, expr, &attribute.ty);
                quote!(Attribute::derived(#name, #ty, #derive))
            }
            Role::Inverse(referring) => {
                let referring = file.attribute_key(*referring);
                quote!(Attribute::inverse(#name, #ty, #referring))
            }
        };
        let original = attribute.redeclares.map(|original| file.attribute_key(original)).into_iter();
        quote!(#entry #(.redeclares(#original))*)
    }

    /// The `TypeDef`, and the functions of the type's rules.
    pub fn defined_type(&mut self, id: TypeId) -> (TokenStream, Vec<Ident>) {
        let (file, schema) = (self.file, self.file.schema);
        let name = &schema[id].head.name;
        let body = match &schema[id].body {
            TypeBody::Alias(ty) => {
                let ty = self.ty(name, ty);
                quote!(TypeBody::Alias(#ty))
            }
            TypeBody::Enumeration(items) => {
                let items = items.iter().map(|item| file.item_id(&item.name));
                quote!(TypeBody::Enumeration(&[#(#items),*]))
            }
            TypeBody::Select(_) => {
                let leaves = schema.leaves(id);
                let entities = leaves.entities.into_iter().map(|id| file.entity_id(id));
                let types = leaves.types.into_iter().map(|id| file.type_id(id));
                let is_renamed = |id: &TypeId| matches!(schema[*id].body, TypeBody::Alias(_));
                let renamed = leaves.selects.iter().copied().filter(is_renamed);
                let renamed: Vec<_> = renamed.map(|id| file.type_id(id)).collect();
                let with_rules = leaves
                    .selects
                    .into_iter()
                    .filter(|&nested| nested != id && !schema[nested].rules.is_empty());
                let selects = with_rules.map(|id| file.type_id(id));
                quote!(TypeBody::Select { entities: &[#(#entities),*], types: &[#(#types),*], renamed: &[#(#renamed),*], selects: &[#(#selects),*] })
            }
        };
        let (rules, checks) = self.rules(&format!("{name}_"), &schema[id].rules);
        (quote!(TypeDef { name: #name, body: #body, rules: &[#(#rules),*] }), checks)
    }

    /// `owner` names the functions of any computed bounds.
    fn ty(&mut self, owner: &str, ty: &Type) -> TokenStream {
        let (variant, content) = match ty {
            Type::Any => ("Any", None),
            Type::Integer => ("Integer", None),
            Type::Real => ("Real", None),
            Type::Number => ("Number", None),
            Type::Boolean => ("Boolean", None),
            Type::Logical => ("Logical", None),
            Type::String { width, is_fixed } => ("String", Some(self.width(owner, width, *is_fixed))),
            Type::Binary { width, is_fixed } => ("Binary", Some(self.width(owner, width, *is_fixed))),
            Type::Entity(id) => ("Entity", Some(self.file.entity_id(*id))),
            Type::Defined(id) => ("Defined", Some(self.file.type_id(*id))),
            Type::Aggregate(it) => {
                let kind = ident(&it.kind.keyword().replace("AGGREGATE", "BAG").to_ascii_lowercase());
                let (lower, upper) = (
                    self.bound(owner, "lower_bound", &it.lower),
                    self.bound(owner, "upper_bound", &it.upper),
                );
                let element = self.ty(owner, &it.element);
                let flags = [("unique", it.unique), ("sparse", it.sparse)]
                    .into_iter()
                    .filter(|flag| flag.1)
                    .map(|(flag, _)| ident(flag));
                ("Aggregate", Some(quote!(&Aggregate::#kind(#lower, #upper, #element) #(.#flags())*)))
            }
        };
        let (variant, content) = (ident(variant), content.into_iter());
        quote!(Type::#variant #((#content))*)
    }

    fn width(&mut self, owner: &str, width: &Bound, is_fixed: bool) -> TokenStream {
        if let Bound::Open = width {
            return quote!(Width::Any);
        }
        let width = self.bound(owner, "width", width);
        if is_fixed { quote!(Width::Fixed(#width)) } else { quote!(Width::AtMost(#width)) }
    }

    fn bound(&mut self, owner: &str, what: &str, bound: &Bound) -> TokenStream {
        match bound {
            Bound::Open => quote!(Open),
            Bound::At(value) => {
                let value = Literal::i64_unsuffixed(*value);
                quote!(At(#value))
            }
            Bound::Computed(expr) => {
                let text = Printer::new(self.file.schema).expr(expr);
                let compute = self.value_function(&format!("{owner}_{what}"), &text, expr, &Type::Any);
                quote!(ComputedBound(#compute))
            }
        }
    }
}

impl File<'_> {
    /// The declaring entity and the name, by which the runtime knows an attribute.
    pub fn attribute_key(&self, id: AttributeId) -> TokenStream {
        let (entity, name) = (self.entity_id(id.entity), self.name_id(&self.schema[id].head.name));
        quote!(#entity, #name)
    }
}
