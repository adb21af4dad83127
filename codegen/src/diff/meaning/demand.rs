//! All that a schema holds files to by running code or by following references.

use crate::ir::{
    AttributeId, Code, DefinedType, EntityId, Expr, GlobalRule, Head, Printer, Role, Schema, Type,
    TypeBody,
};

/// A rule, a UNIQUE clause, an inverse's bounds, a computed bound, or a derived attribute's type.
#[derive(Default)]
pub struct Demand<'a> {
    /// As findings name it.
    pub path: String,
    pub noun: &'static str,
    /// Equal for demands that are written alike.
    pub key: String,
    /// Whether a file can fail it at all.
    pub is_checked: bool,
    /// The entities or the type that it is about.
    pub owners: Vec<&'a str>,
    /// The entity that declares it.
    pub entity: Option<EntityId>,
    pub exprs: Vec<&'a Expr>,
    pub code: Option<&'a Code>,
    /// The attributes whose values it takes whole.
    pub attributes: Vec<AttributeId>,
    /// The types that values are tested for.
    pub tested: Vec<Type>,
}

/// Rules come first, as findings do.
pub fn all(schema: &Schema) -> Vec<Demand<'_>> {
    let mut demands = Vec::new();
    for id in schema.entity_ids() {
        for rule in &schema[id].rules {
            demands.push(Demand {
                key: Printer::canonical(schema).expr(&rule.expr),
                exprs: vec![&rule.expr],
                ..Demand::of_entity(schema, id, &rule.head, "rule")
            });
        }
    }
    for defined in &schema.types {
        demands.extend(of_type(schema, defined));
    }
    demands.extend(schema.rules.iter().map(|it| of_global_rule(schema, it)));
    for id in schema.entity_ids() {
        for unique in &schema[id].unique {
            let names = unique.attributes.iter().map(|&it| &*schema[it].head.name);
            demands.push(Demand {
                key: Vec::from_iter(names).join(",").to_ascii_uppercase(),
                attributes: unique.attributes.clone(),
                ..Demand::of_entity(schema, id, &unique.head, "UNIQUE clause")
            });
        }
    }
    let attributes = schema.all_attribute_ids();
    demands.extend(attributes.filter_map(|it| of_attribute(schema, it)));
    demands
}

impl<'a> Demand<'a> {
    fn of(owner: &'a Head, member: &Head, noun: &'static str) -> Self {
        Self {
            path: format!("{}.{}", owner.name, member.name),
            noun,
            is_checked: true,
            owners: vec![&owner.name],
            ..Self::default()
        }
    }

    fn of_entity(schema: &'a Schema, id: EntityId, member: &Head, noun: &'static str) -> Self {
        Self {
            entity: Some(id),
            ..Self::of(&schema[id].head, member, noun)
        }
    }
}

fn of_type<'a>(schema: &'a Schema, defined: &'a DefinedType) -> Vec<Demand<'a>> {
    let mut demands = Vec::new();
    for rule in &defined.rules {
        demands.push(Demand {
            key: Printer::canonical(schema).expr(&rule.expr),
            exprs: vec![&rule.expr],
            ..Demand::of(&defined.head, &rule.head, "rule")
        });
    }
    if let TypeBody::Alias(ty) = &defined.body
        && !ty.computed_bounds().is_empty()
    {
        demands.push(Demand {
            path: defined.head.name.clone(),
            key: Printer::canonical(schema).ty(ty),
            exprs: ty.computed_bounds(),
            ..Demand::of(&defined.head, &defined.head, "bound")
        });
    }
    demands
}

fn of_global_rule<'a>(schema: &'a Schema, rule: &'a GlobalRule) -> Demand<'a> {
    let entities = rule.populations.iter().map(|&(_, entity)| entity);
    Demand {
        path: rule.head.name.clone(),
        noun: "rule",
        key: Printer::canonical(schema).global_rule(rule),
        is_checked: true,
        owners: entities.clone().map(|it| &*schema[it].head.name).collect(),
        exprs: rule.clauses.iter().map(|it| &it.expr).collect(),
        code: Some(&rule.code),
        tested: entities.map(Type::Entity).collect(),
        ..Demand::default()
    }
}

fn of_attribute(schema: &Schema, id: AttributeId) -> Option<Demand<'_>> {
    let attribute = &schema[id];
    let plain = |noun| Demand {
        key: Printer::canonical(schema).ty(&attribute.ty),
        exprs: attribute.ty.computed_bounds(),
        ..Demand::of_entity(schema, id.entity, &attribute.head, noun)
    };
    let origin = attribute.redeclares.unwrap_or(id);
    match &attribute.role {
        Role::Explicit { .. } => {
            (!attribute.ty.computed_bounds().is_empty()).then(|| plain("bound"))
        }
        Role::Inverse(_) => attribute.has_cardinality().then(|| Demand {
            attributes: vec![origin],
            ..plain("inverse")
        }),
        Role::Derived { expr, .. } => Some(Demand {
            key: Printer::canonical(schema).expr(expr),
            is_checked: schema.needs_checking(id),
            attributes: vec![origin],
            tested: vec![attribute.ty.innermost().clone()],
            ..plain("derived attribute")
        }),
    }
}
