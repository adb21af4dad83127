//! The table entries of entities and defined types.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::file::File;
use super::names::{Declared, ident};
use crate::ir::{
    Aggregate, AggregateKind, AttributeId, Bound, EntityId, Expr, Role, Rule, Subtypes, Type,
    TypeBody, TypeId, Unique,
};

pub fn entities(file: &File) -> TokenStream {
    let entries = file.schema.entity_ids().map(|id| entity(file, id));
    table(quote!(EntityDef), &file.module.names.entities, entries)
}

pub fn types(file: &File) -> TokenStream {
    let entries = file.schema.type_ids().map(|id| defined_type(file, id));
    table(quote!(TypeDef), &file.module.names.types, entries)
}

/// A constant for each entry, and the list of them.
fn table(
    ty: TokenStream,
    names: &[Declared],
    entries: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let constants: Vec<_> = names.iter().map(|it| ident(&it.constant)).collect();
    quote! {
        pub const DEFINITIONS: &[#ty] = &[#(#constants),*];
        #(const #constants: #ty = #entries;)*
    }
}

/// `name: &[..],` unless there are no items.
pub fn list_field(name: &str, items: impl IntoIterator<Item = TokenStream>) -> Option<TokenStream> {
    let items: Vec<_> = items.into_iter().collect();
    let name = ident(name);
    (!items.is_empty()).then(|| quote!(#name: &[#(#items),*],))
}

fn entity(file: &File, id: EntityId) -> TokenStream {
    let entity = &file.schema[id];
    let name = &entity.head.name;
    if entity.is_outline {
        let supertype = file.entity_id(entity.supertypes[0]);
        let modifier = entity.is_abstract.then(|| quote!(.as_abstract()));
        return quote!(EntityDef::outline(#name, &[#supertype]) #modifier);
    }
    let supertypes = entity.supertypes.iter().map(|&it| file.entity_id(it));
    let constraints = entity.constraints.iter().map(|it| subtypes(file, it));
    let attributes = file.schema.attribute_ids(id).map(|it| attribute(file, it));
    let fields = [
        entity.is_abstract.then(|| quote!(is_abstract: true,)),
        entity.is_opaque.then(|| quote!(is_opaque: true,)),
        entity.was_foreign.then(|| quote!(was_foreign: true,)),
        entity.is_dependent.then(|| quote!(is_dependent: true,)),
        list_field("supertypes", supertypes),
        list_field("constraints", constraints),
        list_field("attributes", attributes),
        list_field("unique", entity.unique.iter().map(|it| unique(file, it))),
        list_field("rules", entity.rules.iter().map(|it| rule(file, it))),
    ];
    quote!(EntityDef { name: #name, #(#fields)* ..EntityDef::EMPTY })
}

fn subtypes(file: &File, constraint: &Subtypes) -> TokenStream {
    let entities = |ids: &[EntityId]| {
        let ids = ids.iter().map(|&id| file.entity_id(id));
        quote!(&[#(#ids),*])
    };
    let nested = |terms: &[Subtypes]| {
        let terms = terms.iter().map(|term| subtypes(file, term));
        quote!(&[#(#terms),*])
    };
    let (variant, content) = match constraint {
        Subtypes::Entity(id) => ("Entity", file.entity_id(*id)),
        Subtypes::OneOf(terms) => match plain_entities(terms) {
            Some(ids) => ("Exclusive", entities(&ids)),
            None => ("OneOf", nested(terms)),
        },
        Subtypes::And(terms) => ("And", nested(terms)),
        Subtypes::AndOr(terms) => ("AndOr", nested(terms)),
        Subtypes::TotalOver(ids) => ("TotalOver", entities(ids)),
    };
    let variant = ident(variant);
    quote!(Subtypes::#variant(#content))
}

/// `None` unless each term is one entity.
fn plain_entities(terms: &[Subtypes]) -> Option<Vec<EntityId>> {
    let entity = |term: &Subtypes| match term {
        Subtypes::Entity(id) => Some(*id),
        _ => None,
    };
    terms.iter().map(entity).collect()
}

fn attribute(file: &File, id: AttributeId) -> TokenStream {
    let attribute = &file.schema[id];
    let name = file.name_id(&attribute.head.name);
    let ty = ty(file, &attribute.ty);
    let entry = match &attribute.role {
        Role::Explicit { optional: false } => quote!(Attribute::required(#name, #ty)),
        Role::Explicit { optional: true } => quote!(Attribute::optional(#name, #ty)),
        Role::Derived { expr, .. } => {
            let derive = compiled(file, expr);
            let direct = file.schema.is_direct(id).then(|| quote!(.direct()));
            let sized = file.schema.sized_attribute(id);
            let has_own_name = |&it: &AttributeId| !file.module.namesakes.has(it, false);
            let size_of = sized.filter(has_own_name).map(|it| {
                let name = file.name_id(&file.schema[it].head.name);
                quote!(.size_of(#name))
            });
            let checked = file.schema.needs_checking(id).then(|| {
                // A bound of its type may read other attributes.
                let has_fixed_type = attribute.ty.computed_bounds().is_empty();
                let reading = reading(file, expr).filter(|_| has_fixed_type);
                quote!(.checked() #reading)
            });
            quote!(Attribute::derived(#name, #ty, #derive) #direct #size_of #checked)
        }
        Role::Inverse(referring) => {
            let referring = file.attribute_key(*referring);
            quote!(Attribute::inverse(#name, #ty, #referring))
        }
    };
    let Some(original) = attribute.redeclares else {
        return entry;
    };
    let original = file.attribute_key(original);
    quote!(#entry.redeclares(#original))
}

fn unique(file: &File, unique: &Unique) -> TokenStream {
    let label = &unique.head.name;
    let attributes = unique.attributes.iter().map(|&it| file.attribute_key(it));
    quote!(Unique { label: #label, attributes: &[#((#attributes)),*] })
}

fn rule(file: &File, rule: &Rule) -> TokenStream {
    let label = &rule.head.name;
    let text = &rule.text;
    let check = compiled(file, &rule.expr);
    let parts = super::code::wording(file.schema, rule);
    let parts = (!parts.is_empty()).then(|| quote!(.in_parts(&[#(#parts),*])));
    let reading = reading(file, &rule.expr);
    quote!(Rule::new(#label, #text, #check) #parts #reading)
}

fn reading(file: &File, expr: &Expr) -> Option<TokenStream> {
    let inputs = file.schema.inputs_if_costly(expr);
    let names = inputs
        .iter()
        .map(|&it| file.name_id(&file.schema[it].head.name));
    (!inputs.is_empty()).then(|| quote!(.reading(&[#(#names),*])))
}

/// The path of the function that an expression became.
fn compiled(file: &File, expr: &Expr) -> TokenStream {
    let (page, function) = file.module.pages.home_of(expr);
    let folder = file.exported(page.folder);
    let page = ident(&page.file);
    let function = ident(function);
    quote!(#folder::#page::#function)
}

fn defined_type(file: &File, id: TypeId) -> TokenStream {
    let defined = &file.schema[id];
    let name = &defined.head.name;
    let body = match &defined.body {
        TypeBody::Alias(inner) => {
            let inner = ty(file, inner);
            quote!(TypeBody::Alias(#inner))
        }
        TypeBody::Enumeration(items) => {
            let items = items.iter().map(|item| file.item_id(&item.name));
            quote!(TypeBody::Enumeration(&[#(#items),*]))
        }
        TypeBody::Select(members) => select(file, id, members),
    };
    let rules = defined.rules.iter().map(|it| rule(file, it));
    quote!(TypeDef { name: #name, body: #body, rules: &[#(#rules),*] })
}

fn select(file: &File, id: TypeId, members: &[Type]) -> TokenStream {
    let schema = file.schema;
    let leaves = schema.leaves(id);
    let entities = leaves.entities.iter().map(|&it| file.entity_id(it));
    let types = leaves.types.iter().map(|&it| file.type_id(it));
    let is_renamed = |it: &&TypeId| matches!(schema[**it].body, TypeBody::Alias(_));
    let renamed = leaves
        .selects
        .iter()
        .filter(is_renamed)
        .map(|&it| file.type_id(it));
    let has_rules = |&nested: &TypeId| {
        let mut chain = schema.type_chain(nested);
        chain.any(|it| !schema[it].rules.is_empty())
    };
    // A select that holds itself has no branch that ends.
    let has_branches = leaves.selects.iter().any(has_rules) && !leaves.selects.contains(&id);
    let branches = members
        .iter()
        .filter(|_| has_branches)
        .map(|it| ty(file, it));
    quote! {
        TypeBody::Select {
            entities: &[#(#entities),*],
            types: &[#(#types),*],
            renamed: &[#(#renamed),*],
            branches: &[#(#branches),*]
        }
    }
}

fn ty(file: &File, ty: &Type) -> TokenStream {
    let (variant, content) = match ty {
        Type::Any => return quote!(Type::Any),
        Type::Integer => return quote!(Type::Integer),
        Type::Real => return quote!(Type::Real),
        Type::Number => return quote!(Type::Number),
        Type::Boolean => return quote!(Type::Boolean),
        Type::Logical => return quote!(Type::Logical),
        Type::String { width, is_fixed } => ("String", self::width(file, width, *is_fixed)),
        Type::Binary { width, is_fixed } => ("Binary", self::width(file, width, *is_fixed)),
        Type::Entity(id) => ("Entity", file.entity_id(*id)),
        Type::Defined(id) => ("Defined", file.type_id(*id)),
        Type::Aggregate(inner) => ("Aggregate", aggregate(file, inner)),
    };
    let variant = ident(variant);
    quote!(Type::#variant(#content))
}

fn aggregate(file: &File, aggregate: &Aggregate) -> TokenStream {
    let kind = match aggregate.kind {
        AggregateKind::Array => quote!(array),
        AggregateKind::List => quote!(list),
        AggregateKind::Set => quote!(set),
        AggregateKind::Bag | AggregateKind::Any => quote!(bag),
    };
    let lower = bound(file, &aggregate.lower);
    let upper = bound(file, &aggregate.upper);
    let element = ty(file, &aggregate.element);
    let unique = aggregate.unique.then(|| quote!(.unique()));
    let sparse = aggregate.sparse.then(|| quote!(.sparse()));
    quote!(&Aggregate::#kind(#lower, #upper, #element) #unique #sparse)
}

fn width(file: &File, width: &Bound, is_fixed: bool) -> TokenStream {
    if let Bound::Open = width {
        return quote!(Width::Any);
    }
    let width = bound(file, width);
    if is_fixed {
        quote!(Width::Fixed(#width))
    } else {
        quote!(Width::AtMost(#width))
    }
}

fn bound(file: &File, bound: &Bound) -> TokenStream {
    match bound {
        Bound::Open => quote!(Open),
        Bound::At(value) => {
            let value = Literal::i64_unsuffixed(*value);
            quote!(At(#value))
        }
        Bound::Computed(expr) => {
            let compute = compiled(file, expr);
            quote!(ComputedBound(#compute))
        }
    }
}
